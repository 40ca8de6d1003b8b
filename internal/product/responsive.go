package product

import "github.com/nestgrid/nestgrid/internal/vec"

// When lapses respond to the rate credited, the same share of all the policies under one rule
// leaves just after each anniversary. So all of their later flows, the fixed ones too, are
// multiplied by the share that has stayed.

// crediter is a product whose policies each have a rule.
type crediter interface {
	product
	projector
	crediting(policy int) crediting
	terms() *credited
}

func (c *credited) terms() *credited { return c }

// responds is false on the bases that have no random crediting, or no lapses.
func (p *policies) responds() bool {
	return p.pool != nil && p.pool.Lapses != nil && (p.basis == Realistic || p.basis == Base || p.basis == ThirdOrder)
}

// responsive moves a policy's fixed amounts into its rule.
type responsive struct{ crediter }

func newResponsive(c crediter) product {
	c.terms().product = responsive{c}
	return responsive{c}
}

func (r responsive) fold(f *flows, i int) bool {
	fixed, term, m := f.fixed, r.terms().termOf(i), f.perYear
	f.spare = append(f.spare[:0], make(Ledger, term*m+1)...)
	f.fixed = f.spare
	accepted := r.crediter.fold(f, i)
	f.fixed = fixed
	terms := r.crediting(i)
	// A rule that is not accepted is folded again, whole, on each block.
	if rows := f.index(&terms, accepted, unchanged, term, nil).rows; accepted {
		for at := range f.spare {
			rows[at+at/m].AddScaled(1, &f.spare[at])
		}
	}
	return accepted
}

// staying sets dst to the share that does not lapse just after an anniversary, given the
// fund's growth in the year before and 1 plus the market rate.
func (r *rule) staying(dst, growth, market []float64, year int) {
	response := r.pool.Lapses
	vec.Fill(dst, 1+r.technical)
	r.credits[year-1].Apply(dst, growth, 0)
	vec.Axpy(dst, -1, dst, market)
	vec.Affine(dst, response.Slope, dst, -response.Slope*response.Threshold)
	vec.AtLeast(dst, dst, 0)
	vec.Affine(dst, -1, dst, 1)
	vec.AtLeast(dst, dst, 1-response.Cap)
}

func (r *rule) simulateResponsive(income []float64, w *Workspace) {
	block, m, n, g := w.block, r.perYear, len(income), w.yearlyGrowth(r.fund, r.pool)
	// stayed is by year, for the flows after its start.
	stayed, years := g.accounts.stayed, min(len(r.credits)-1, block.To/m)
	vec.Fill(stayed.At(0, n), 1)
	for year := 1; year <= years; year++ {
		r.staying(stayed.At(year, n), g.rows.At(year-1, n), g.accounts.market.At(year, n), year)
		vec.Mul(stayed.At(year, n), stayed.At(year, n), stayed.At(year-1, n))
	}
	held, leaving := w.row(1), w.row(2)
	r.walk(w, func(s *strand, slot, at int, level []float64) {
		row, year, deflator := &s.slots[slot], max(at-1, 0)/m, block.Deflator(at)
		if *row == (Row{}) {
			return
		}
		vec.Mul(held, level, stayed.At(year, n))
		vec.AddProduct(income, row.income(false), deflator, held)
		if w.Ledger != nil {
			paid, memo := vec.Dot(deflator, held), vec.Dot(deflator, level)
			for part, multiple := range row {
				if Part(part) == Charges {
					paid = memo
				}
				w.Ledger[at][part] += float64(paid * multiple)
			}
		}
		if at == 0 || row[Surrender] == 0 {
			return
		}
		vec.Affine(leaving, -1, stayed.At(year+1, n), 0)
		vec.MulAdd(leaving, leaving, level, held)
		if vec.AddProduct(income, -row[Surrender], deflator, leaving); w.Ledger != nil {
			w.Ledger[at][Lapses] += float64(row[Surrender] * vec.Dot(deflator, leaving))
		}
	})
}
