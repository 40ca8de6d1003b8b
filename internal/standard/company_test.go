package standard

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// company is a plan, and valuations that a test makes up for it.
type company struct {
	*plan.Plan
	Measured
	changes map[string]Change
}

// newCompany holds an index of each class, one in dollars, and a bond. Its curve is flat at 0.
func newCompany(t *testing.T, year int, modules ...string) *company {
	t.Helper()
	p := &plan.Plan{
		Task: plan.TaskCapital, Market: plan.Market{Curve: new(flat(0))}, Assets: []plan.Asset{{Fund: 1, Value: 1000}},
		Funds:   []plan.Fund{plan.BuiltInCash(), {Name: "own", Holdings: []plan.Holding{{Kind: plan.Bond, Price: 1}}}},
		Capital: &plan.Capital{Rules: load(t, year), Modules: modules, RiskMargin: plan.Projected, Up: new(flat(0.01)), Down: new(flat(0))},
	}
	for i, class := range append(slices.Clone(plan.IndexClasses), "") {
		index := plan.Index{Name: class, Class: strings.TrimPrefix(class, plan.Type1)}
		if class == "" {
			index.Currency = "USD"
		}
		p.Market.Equities = append(p.Market.Equities, index)
		p.Funds[1].Holdings = append(p.Funds[1].Holdings, plan.Holding{Kind: plan.Equity, Index: i})
	}
	return &company{Plan: p, changes: map[string]Change{}}
}

func (c *company) addBook(product string, book MeasuredBook, years ...FutureBook) {
	c.Plan.Books, c.Measured.Books = append(c.Plan.Books, plan.Book{Product: product}), append(c.Measured.Books, book)
	c.BestEstimate += book.BestEstimate
	for t, year := range years {
		if t == len(c.Years) {
			c.Years = append(c.Years, FutureYear{})
		}
		c.Years[t].Books = append(c.Years[t].Books, year)
	}
}

func (c *company) answer() *result.Solvency {
	c.Measured.Market = nil
	for _, shock := range MarketShocks(c.Plan) {
		c.Measured.Market = append(c.Measured.Market, c.changes[shock.Name])
	}
	return Aggregate(c.Plan, &c.Measured)
}

// loss is one that no discretionary benefit absorbs.
func loss(amount float64) Change { return Change{Gross: amount, Net: amount} }

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.12g, want %.12g", name, got, want)
	}
}

func exactly(t *testing.T, name string, got, want float64) {
	t.Helper()
	near(t, name, got, want, 1e-12*max(1, math.Abs(want)))
}

func mentions(t *testing.T, texts []string, words string, times int) {
	t.Helper()
	if all := strings.Join(texts, "\n"); strings.Count(all, words) != times {
		t.Errorf("want %q %d times in:\n%s", words, times, all)
	}
}
