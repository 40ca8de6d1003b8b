package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// mostBars is how many books, groups or risks are shown one by one.
const mostBars = 14

type named struct {
	name  string
	value float64
}

// largest sorts by size, and sums those past mostBars.
func largest(all []named) []named {
	slices.SortStableFunc(all, func(a, b named) int { return cmp.Compare(math.Abs(b.value), math.Abs(a.value)) })
	if len(all) <= mostBars {
		return all
	}
	rest := named{name: display.Count(len(all)-mostBars+1) + " others"}
	for _, n := range all[mostBars-1:] {
		rest.value += n.value
	}
	return append(all[:mostBars-1], rest)
}

// waterfall steps through some parts, and ends with their total.
func (m money) waterfall(axis string, parts []named, total string) chart.Bars {
	c, sum := chart.Bars{Axis: m.axis(axis)}, 0.0
	for _, part := range parts {
		tone := chart.Blue
		if part.value < 0 {
			tone = chart.Pale
		}
		c.Bars = append(c.Bars, chart.Bar{Name: part.name, From: sum, To: sum + part.value, Tone: tone, Value: m.of(part.value)})
		sum += part.value
	}
	c.Bars = append(c.Bars, chart.Bar{Name: total, To: sum, Tone: chart.Ink, Value: m.of(sum)})
	return c
}

func (m money) balanceSheet(v *result.Valuation) page.Block {
	t := &page.Table{Align: "lr", Header: []string{"At the valuation date", m.unit}}
	if v.Accounts != 0 {
		t.AddPart("Own assets", m.of(v.Assets-v.Accounts))
		t.AddPart("Unit-linked accounts", m.of(v.Accounts))
	}
	t.AddTotal("Assets", m.of(v.Assets))
	var books []named
	for _, name := range slices.Sorted(maps.Keys(v.Books)) {
		books = append(books, named{name, v.Books[name].BestEstimate})
	}
	for _, book := range largest(books) {
		t.AddPart(book.name, m.of(book.value))
	}
	t.AddTotal("Best estimate", m.of(v.BestEstimate))
	t.AddTotal("Net asset value", m.of(v.NAV))
	return page.Block{Title: "Balance sheet", Table: t}
}

func (m money) withError(err float64) string {
	if err == 0 {
		return "No simulation error"
	}
	return "± " + m.fine(stats.Z95*err) + " at 95%"
}

func valuePage(from origin, r *result.Result) *page.Page {
	p, m := from.newPage("Valuation"), newMoney(from.Currency, cmp.Or(r.BestEstimate, r.Assets), r.BestEstimateError)
	p.Warnings = r.Warnings
	p.Tiles = []page.Tile{
		{Label: "Best estimate", Value: m.of(r.BestEstimate), Unit: m.unit, Note: m.withError(r.BestEstimateError)},
		{Label: "Net asset value", Value: m.of(r.NAV), Unit: m.unit, Note: "Before any risk margin"},
		{Label: "Duration", Value: number(r.Duration, 1), Unit: "years", Note: "Of the benefits and expenses"},
	}
	var parts []named
	for i, value := range append(r.Parts.Flows(), r.Parts.Difference) {
		if value != 0 {
			parts = append(parts, named{display.PartNames[i], value})
		}
	}
	p.Sections = []page.Section{{Blocks: []page.Block{m.balanceSheet(&r.Valuation)}}}
	if len(r.Books) > 0 {
		p.Sections[0].Blocks = append(p.Sections[0].Blocks, page.Figure("The best estimate, by kind of cash flow", m.waterfall("Present value", parts, "Best estimate"), ""))
		p.Sections = append(p.Sections, page.Section{Title: "Books", Blocks: m.books(&r.Valuation)})
	}
	p.Sections = append(p.Sections, from.audit([2]string{"Paths", display.Count(r.BasePaths)}))
	return p
}

func (m money) books(v *result.Valuation) []page.Block {
	all := &page.Table{Align: "llrrrr", Header: []string{"Book", "Product", m.title("Best estimate"), "Standard error", "Time value", "Duration (years)"}}
	profits := &page.Table{Align: "lrrrr", Header: []string{m.title("Book"), "Traditional reserve", "Guaranteed benefits", "Discretionary benefits", "Value of the minimum"}}
	for _, name := range slices.Sorted(maps.Keys(v.Books)) {
		b := v.Books[name]
		all.Add(name, b.Product, m.of(b.BestEstimate), m.fine(b.BestEstimateError), m.of(b.TimeValue), number(b.Duration, 1))
		if p := b.Participating; p != nil {
			profits.Add(name, m.of(p.TraditionalReserve), m.of(p.Guaranteed), m.of(p.Call), m.of(p.Put))
		}
	}
	blocks := []page.Block{{Table: all, Wide: true, Caption: "The time value is what uncertain markets add to the value on the central scenario."}}
	if profits.Rows != nil {
		blocks = append(blocks, page.Block{Title: "With-profit books", Table: profits, Wide: true})
	}
	for _, name := range slices.Sorted(maps.Keys(v.SegregatedFunds)) {
		t := &page.Table{Align: "lr", Header: []string{"", m.unit}}
		for _, row := range display.SegregatedRows(v.SegregatedFunds[name], m.of) {
			t.Add(row[0], row[1])
		}
		blocks = append(blocks, page.Block{Title: "Segregated fund " + name, Table: t})
	}
	return blocks
}
