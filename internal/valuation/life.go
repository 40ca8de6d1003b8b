package valuation

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// A life risk changes a book's decrements, and so all of its folded flows. Folding it
// again in each scenario would cost as much as its policies. So it is folded once under
// each of a few stresses, and a scenario's value is interpolated between theirs: in each
// risk by a quartic, and in each pair of risks by a product of quadratics.

// lifeAxis is one risk that a book bears.
type lifeAxis struct {
	plan.LifeRisk
	// driver is a position in Economy.Drivers.
	driver int
}

// risksOf leaves out those that can make no difference to a book.
func (e *Economy) risksOf(b *plan.Book) (axes []lifeAxis) {
	bears := e.bearsOf(b)
	for i, d := range e.Drivers {
		if d.Kind == plan.LifeFactor && bears[e.plan.Market.Life[d.Of].Name] {
			axes = append(axes, lifeAxis{e.plan.Market.Life[d.Of], i})
		}
	}
	return axes
}

// bearsOf is by the name of a life risk.
func (e *Economy) bearsOf(b *plan.Book) map[string]bool {
	books := e.sharingAccounts(b)
	has := func(field string) bool {
		return slices.ContainsFunc(books, func(b *plan.Book) bool { return len(b.Columns[field].Numbers)+len(b.Columns[field].Refs) > 0 })
	}
	bears := map[string]bool{b.LevelRisk(): true, plan.TrendRisk: true, plan.CatastropheRisk: b.LevelRisk() == plan.MortalityRisk,
		plan.LapseRisk: has("lapse") && b.Product != plan.Annuity, plan.ExpenseRisk: has("expense")}
	if b.Formulas != nil {
		program := b.Formulas.Program(1)
		mortal := program.Reads(formula.DeathRate, formula.MortalityFactor)
		bears = map[string]bool{b.LevelRisk(): mortal, plan.TrendRisk: mortal,
			plan.CatastropheRisk: bears[plan.CatastropheRisk] && program.Reads(formula.DeathRate, formula.MortalityExcess),
			plan.LapseRisk:       program.Reads(formula.LapseRate) && has("lapse") || program.Reads(formula.LapseFactor),
			plan.ExpenseRisk:     program.Reads(formula.Expense) && has("expense") || program.Reads(formula.ExpenseFactor)}
	}
	return bears
}

// sharingAccounts lists a book, and any whose flows move the return that it is credited from.
func (e *Economy) sharingAccounts(b *plan.Book) []*plan.Book {
	books := []*plan.Book{b}
	fund, segregated := e.plan.Backing(b)
	for i := 0; segregated && i < len(e.plan.Books); i++ {
		if other, ok := e.plan.Backing(&e.plan.Books[i]); ok && other == fund {
			books = append(books, &e.plan.Books[i])
		}
	}
	return books
}

// set puts the driver's value into a stress.
func (a lifeAxis) set(s *life.Stress, value float64) {
	switch a.Name {
	case plan.LapseRisk:
		s.Lapse = value - 1
	case plan.ExpenseRisk:
		s.Expense = value - 1
	case plan.TrendRisk:
		s.Trend = value
	case plan.CatastropheRisk:
		s.Catastrophe = value
	default:
		s.Mortality = value - 1
	}
}

// Values are linear in the expenses, and all but linear in a catastrophe. For the other
// risks the points are Chebyshev's within 3.4 standard deviations, after 0. The first two
// are those that a pair of risks uses.
var linearPoints, curvedPoints = []float64{1}, []float64{-2, 2, -3.25, 3.25}

func (a lifeAxis) points() []float64 {
	if a.Name == plan.ExpenseRisk || a.Name == plan.CatastropheRisk {
		return linearPoints
	}
	return curvedPoints
}

// valueAt is the driver's at a point, and locate the reverse.
func (a lifeAxis) valueAt(point float64) float64 {
	switch a.Name {
	case plan.CatastropheRisk:
		return 3 * a.Size * point
	case plan.ExpenseRisk:
		return 1 + point
	case plan.TrendRisk:
		return a.Volatility * point
	}
	return fmath.Exp(a.Volatility * point)
}

func (a lifeAxis) locate(points, values []float64) {
	switch a.Name {
	case plan.CatastropheRisk:
		vec.Affine(points, 1/(3*a.Size), values, 0)
	case plan.ExpenseRisk:
		vec.Affine(points, 1, values, -1)
	case plan.TrendRisk:
		vec.Affine(points, 1/a.Volatility, values, 0)
	default:
		vec.Log(points, values)
		vec.Affine(points, 1/a.Volatility, points, 0)
	}
}

// lagrange is the polynomial that is 1 at one of the points, and 0 at the others and at 0.
func lagrange(points []float64, at int) []float64 {
	p := []float64{0, 1 / points[at]}
	for i, root := range points {
		if i == at {
			continue
		}
		next := make([]float64, len(p)+1)
		for power, c := range p {
			c /= points[at] - root
			next[power], next[power+1] = math.FMA(-root, c, next[power]), c
		}
		p = next
	}
	return p
}

// stressed is a book under each stress. The first node has none.
type stressed struct {
	axes  []lifeAxis
	nodes []resolved
	terms []term
	// all lists the nodes, and inner those that inner paths must run. Any other has
	// the same simulated part as its twin.
	all, inner []int
	twins      map[int]int
}

// term is what one stress, or a pair of them, adds to what fewer would give.
type term struct {
	// Its weight is the product of a polynomial in each of one or two axes.
	axes        []int
	polynomials [][]float64
	// That goes to the plus nodes, and comes off the minus ones.
	plus, minus []int
}

func (c *Company) newStressed(b *plan.Book, whole resolved) stressed {
	s := stressed{axes: c.risksOf(b), nodes: []resolved{whole}, all: []int{0}, twins: map[int]int{}}
	stresses := []life.Stress{{}}
	// node takes pairs of an axis and a point.
	node := func(where ...int) int {
		var stress life.Stress
		for pair := range slices.Chunk(where, 2) {
			axis := s.axes[pair[0]]
			axis.set(&stress, axis.valueAt(axis.points()[pair[1]]))
		}
		if !slices.Contains(stresses, stress) {
			stresses = append(stresses, stress)
		}
		return slices.Index(stresses, stress)
	}
	paired := func(axis int) []float64 { return s.axes[axis].points()[:min(2, len(s.axes[axis].points()))] }
	for i, axis := range s.axes {
		for x := range axis.points() {
			s.terms = append(s.terms, term{[]int{i}, [][]float64{lagrange(axis.points(), x)}, []int{node(i, x)}, []int{0}})
		}
		// A catastrophe takes too few policies to change what the other risks do.
		for j := 0; j < i && axis.Name != plan.CatastropheRisk; j++ {
			for x := range paired(i) {
				for y := range paired(j) {
					s.terms = append(s.terms, term{[]int{i, j}, [][]float64{lagrange(paired(i), x), lagrange(paired(j), y)},
						[]int{node(i, x, j, y), 0}, []int{node(i, x), node(j, y)}})
				}
			}
		}
	}
	for n, stress := range stresses {
		if n > 0 {
			s.nodes, s.all = append(s.nodes, resolve(c.portfolio(b, product.Realistic, stress).All())), append(s.all, n)
		}
		if stress.Expense != 0 && !whole.SimulatesExpenses() {
			stress.Expense = 0
			s.twins[n] = slices.Index(stresses, stress)
		} else if len(stresses) > 1 {
			s.inner = append(s.inner, n)
		}
	}
	return s
}

func (s stressed) needed() product.Needs {
	needs := s.nodes[0].needs
	for n, node := range s.nodes[1:] {
		needs.Funds, needs.Stepwise = slices.Concat(needs.Funds, node.needs.Funds), slices.Concat(needs.Stepwise, node.needs.Stepwise)
		if needs.Steps = max(needs.Steps, node.needs.Steps); slices.Contains(s.inner, n+1) {
			needs.Cost += node.needs.Cost + 0.2
		}
	}
	return needs
}

func (c *Company) newWeights() []vec.Rows {
	weights := make([]vec.Rows, len(c.plan.Books))
	for i, book := range c.books() {
		if len(book.nodes) > 1 {
			weights[i] = vec.NewRows(0, len(book.nodes))
		}
	}
	return weights
}

// weigh gives each node its weight in each scenario. They add up to 1.
func (s *stressed) weigh(weights, drivers vec.Rows, lanes int, scratch vec.Rows) {
	for node := range s.nodes {
		vec.Fill(weights.At(node, lanes), 0)
	}
	vec.Fill(weights.At(0, lanes), 1)
	for i, axis := range s.axes {
		axis.locate(scratch.At(2+i, lanes), drivers.At(axis.driver, lanes))
	}
	weight, other := scratch.At(0, lanes), scratch.At(1, lanes)
	for _, t := range s.terms {
		vec.Polynomial(weight, scratch.At(2+t.axes[0], lanes), t.polynomials[0])
		if len(t.axes) > 1 {
			vec.Polynomial(other, scratch.At(2+t.axes[1], lanes), t.polynomials[1])
			vec.Mul(weight, weight, other)
		}
		for _, node := range t.plus {
			vec.Add(weights.At(node, lanes), weights.At(node, lanes), weight)
		}
		for _, node := range t.minus {
			vec.Axpy(weights.At(node, lanes), -1, weight, weights.At(node, lanes))
		}
	}
}

// mergeTwins readies the weights for inner paths.
func (s *stressed) mergeTwins(weights vec.Rows, lanes int) {
	for _, node := range s.all {
		if twin, ok := s.twins[node]; ok {
			vec.Add(weights.At(twin, lanes), weights.At(twin, lanes), weights.At(node, lanes))
		}
	}
}

// combine sets dst to the weighted sum of what value adds to a row of zeros for some nodes.
func (s *stressed) combine(dst, scratch []float64, weights vec.Rows, nodes []int, value func(node int, row []float64) error) error {
	vec.Fill(dst, 0)
	if len(s.nodes) == 1 {
		return value(0, dst)
	}
	row := scratch[:len(dst)]
	for _, node := range nodes {
		vec.Fill(row, 0)
		if err := value(node, row); err != nil {
			return err
		}
		vec.MulAdd(dst, row, weights.At(node, len(dst)), dst)
	}
	return nil
}
