package product

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// crediting is a rule by which amounts grow at each whole year. With I the fund's
// return, the rate credited is max(min(share I, I - retained), floor), or with
// aboveFloor max(floor + share (I - floor), floor); and the amounts grow by that
// over the technical rate.
type crediting struct {
	fund         int
	floor, share life.Yearly
	// retained can be plan.Absent.
	retained, technical float64
	aboveFloor          bool
	// unfloored leaves out the floor, and floorOnly all else.
	unfloored, floorOnly bool
	// responsive is set if lapses depend on the rate credited.
	responsive bool
}

// certain reports whether the fund makes no difference. There can be none if the
// share is a list of zeros.
func (c *crediting) certain() bool {
	return c.floorOnly || c.fund < 0 || c.share == life.Yearly{} && c.retained == plan.Absent && !c.responsive
}

// on completes a rule for a portfolio's basis.
func (c crediting) on(p *policies) crediting {
	c.unfloored, c.floorOnly, c.responsive = p.basis == Base, p.basis == Guaranteed || p.basis.traditional(), p.responds()
	return c
}

// in is the rule for a projection year.
func (c *crediting) in(year int) vec.Credit {
	share, floor, over := c.share.In(year), c.floor.In(year), 1+c.technical
	intercept := 1 - share
	if c.aboveFloor {
		intercept *= 1 + floor
	}
	credit := vec.Credit{Slope: share / over, Intercept: intercept / over, CapIntercept: math.Inf(1), Floor: (1 + floor) / over}
	switch {
	case c.floorOnly:
		credit.CapIntercept = credit.Floor
	case c.retained != plan.Absent:
		credit.CapSlope, credit.CapIntercept = 1/over, -c.retained/over
	}
	if c.unfloored {
		credit.Floor = math.Inf(-1)
	}
	return credit
}

// rule is the flows of all the policies with one crediting. They are linear in a
// few strands.
type rule struct {
	crediting
	perYear int
	pool    *pool
	strands []*strand
	// credits is by projection year.
	credits []vec.Credit
}

// strand is what 1 has grown to under a rule: 1 held at the valuation date, or else
// 1 deposited at each of some whole years. Its level in a year is that before the
// year's deposit.
type strand struct {
	deposits years
	// slots has, for each year, the multiples of that year's level that are paid at
	// its start and at the end of each of its steps.
	slots Ledger
}

// lumpSum is the deposits of the strand that has none, and unchanged those of one that is
// never credited either.
var lumpSum, unchanged = years{}, years{-1, -1}

func (d years) opening() float64 {
	if d == lumpSum || d == unchanged {
		return 1
	}
	return 0
}

// in is a year's deposit.
func (d years) in(year int) float64 {
	if d.has(year) {
		return 1
	}
	return 0
}

// mostSlots bounds the memory of a book whose policies nearly all have rules of
// their own. The policies past it are projected one by one. Only tests change it.
var mostSlots = 1 << 19

// index takes one policy's multiples of a strand.
type index struct {
	rows Ledger
	// stride is the rows in a year.
	stride int
	// levels is nil unless the strand is certain. The rows are then fixed amounts.
	levels []float64
}

// pay adds a multiple of a year's level, paid so many steps into the year.
func (x *index) pay(year, steps int, part Part, multiple float64) {
	switch {
	case x.levels != nil:
		x.rows[year*x.stride+steps][part] += float64(multiple * x.levels[year])
	case x.rows != nil:
		x.rows[year*x.stride+steps][part] += multiple
	}
}

// accepts reports whether there is room for a policy's rule.
func (f *flows) accepts(c *crediting) bool {
	return f.slots < mostSlots || f.boundless || c.certain() || f.byTerms[*c] != nil
}

// index is for a policy of some term. It takes and forgets everything if the rule
// is not accepted. A certain one keeps its levels in the buffer.
func (f *flows) index(c *crediting, accepted bool, deposits years, term int, buffer *[plan.MaxTerm + 1]float64) index {
	if !accepted {
		return index{}
	}
	if c.certain() {
		buffer[0] = deposits.opening()
		for year := range term {
			credit := c.in(year)
			buffer[year+1] = (buffer[year] + deposits.in(year)) * credit.Of(1)
		}
		return index{f.fixed, f.perYear, buffer[:]}
	}
	// Deposits that last to the end are the same for every term.
	if deposits != lumpSum && deposits.to >= term {
		deposits.to = plan.MaxTerm
	}
	s := f.rule(c, term).strand(deposits)
	if last := len(f.unused) - 1; s.slots == nil && last >= 0 {
		s.slots, f.unused = f.unused[last], f.unused[:last]
	}
	if lacking := term*(f.perYear+1) + 1 - len(s.slots); lacking > 0 {
		s.slots, f.slots = append(s.slots, make(Ledger, lacking)...), f.slots+lacking
	}
	return index{rows: s.slots, stride: f.perYear + 1}
}

func (f *flows) rule(c *crediting, term int) *rule {
	r := f.byTerms[*c]
	if r == nil {
		if f.byTerms == nil {
			f.byTerms = map[crediting]*rule{}
		}
		r = &rule{crediting: *c, perYear: f.perYear, pool: f.pool, credits: make([]vec.Credit, 0, term)}
		f.rules, f.byTerms[*c] = append(f.rules, r), r
	}
	for len(r.credits) < term {
		r.credits = append(r.credits, c.in(len(r.credits)))
	}
	return r
}

func (r *rule) strand(deposits years) *strand {
	for _, s := range r.strands {
		if s.deposits == deposits {
			return s
		}
	}
	r.strands = append(r.strands, &strand{deposits: deposits})
	return r.strands[len(r.strands)-1]
}

func (r *rule) needs(n *Needs) {
	cost := 0.0
	for _, s := range r.strands {
		cost += float64(float64(len(s.slots)) * 0.12)
	}
	n.add(r.fund, len(r.credits)*r.perYear, cost)
}

// credit takes a strand's level through a year in which the fund grows by some factor.
func (r *rule) credit(s *strand, level, growth []float64, year int) {
	if s.deposits != unchanged {
		r.credits[year].Apply(level, growth, s.deposits.in(year))
	}
}

// walk visits every slot in the workspace's span, with its time and level.
func (r *rule) walk(w *Workspace, visit func(s *strand, slot, at int, level []float64)) {
	block, m := w.block, r.perYear
	years, first := min(len(r.credits), block.To/m), firstIn(block.From)
	growth := w.yearlyGrowth(r.fund, r.pool).rows
	level := w.row(0)
	for _, s := range r.strands {
		vec.Fill(level, s.deposits.opening())
		for year, slot := 0, 0; slot < len(s.slots) && year <= years; year++ {
			if year > 0 {
				r.credit(s, level, growth.At(year-1, block.Lanes), year-1)
			}
			for at := year * m; at <= (year+1)*m && slot < len(s.slots); at, slot = at+1, slot+1 {
				if first <= at && at <= block.To {
					visit(s, slot, at, level)
				}
			}
		}
	}
}

func (r *rule) simulate(income []float64, w *Workspace) {
	if r.responsive {
		r.simulateResponsive(income, w)
		return
	}
	r.walk(w, func(s *strand, slot, at int, level []float64) {
		row := &s.slots[slot]
		if multiple := row.income(false); multiple != 0 {
			vec.AddProduct(income, multiple, w.block.Deflator(at), level)
		}
		if w.Ledger != nil && *row != (Row{}) {
			w.Ledger[at].AddScaled(vec.Dot(w.block.Deflator(at), level), row)
		}
	})
}

// credited projects the policies whose rules a book had no room for.
type credited struct {
	*policies
	product product
}

// alone folds a policy's rule again, which costs about as much as projecting it.
func (c *credited) alone(i int) *rule {
	f := c.newFlows(c.termOf(i))
	c.product.fold(f, i)
	return f.rules[0]
}

func (c *credited) project(i int, income []float64, w *Workspace) { c.alone(i).simulate(income, w) }

func (c *credited) needs(i int, n *Needs) {
	fund, _ := c.book.Columns["fund"].Ref(i)
	steps := c.termOf(i) * c.perYear
	n.add(fund, steps, float64(steps))
}
