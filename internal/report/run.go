package report

import (
	"cmp"
	"fmt"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/result"
)

// runReport is one in the making.
type runReport struct {
	*result.Result
	money
	portrait *result.Portrait
}

func runPage(from origin, answer *result.Result, portrait *result.Portrait) *page.Page {
	r := &runReport{answer, newMoney(from.Currency, cmp.Or(answer.SCR, answer.NAV), (answer.SCRHigh-answer.SCRLow)/2), portrait}
	p := from.newPage("Solvency capital requirement")
	p.Warnings, p.Tiles = r.Warnings, r.tiles()
	p.Sections = []page.Section{
		{Blocks: []page.Block{r.balanceSheet(&r.Valuation), r.derivation()}},
		r.distribution(), r.drivers(), r.evidence(),
		from.audit([2]string{"Outer scenarios", display.Count(r.Outer)},
			[2]string{"Risk-neutral paths", display.Count(r.InnerPaths)}, [2]string{"Digest", r.Digest}),
	}
	return p
}

func (r *runReport) tiles() []page.Tile {
	ratio := page.Tile{Label: "Own funds ÷ SCR", Value: "None", Note: "The SCR is not surely above 0"}
	if r.SCRLow > 0 {
		low, high := r.NAV/r.SCRHigh, r.NAV/r.SCRLow
		ratio.Value, ratio.Note = percent(r.NAV/r.SCR, 0), percent(min(low, high), 0)+" to "+percent(max(low, high), 0)+" over the SCR's interval"
	}
	return []page.Tile{
		{Label: "SCR, one year at " + share(r.Confidence), Value: r.of(r.SCR), Unit: r.unit, Note: "95% interval " + r.of(r.SCRLow) + " to " + r.of(r.SCRHigh)},
		{Label: "Own funds", Value: r.of(r.NAV), Unit: r.unit, Note: "Before any risk margin"},
		ratio,
	}
}

func (r *runReport) quantileName() string { return share(1-r.Confidence) + " quantile" }

func (r *runReport) derivation() page.Block {
	t := &page.Table{Align: "lr", Header: []string{"Net asset value (NAV)", r.unit}}
	t.Add("Today", r.of(r.NAV))
	t.Add("In a year, on average", r.of(r.NAVMean))
	t.Add("In a year, at the "+r.quantileName(), r.of(r.NAVQuantile))
	t.Add("That, discounted by "+number(r.DiscountFactor, 4), r.of(r.DiscountFactor*r.NAVQuantile))
	t.AddTotal("SCR: the fall from today", r.of(r.SCR))
	t.Add("Expected shortfall", r.of(r.ExpectedShortfall))
	ruin := "The NAV falls below 0 in none of the " + display.Count(r.Outer) + " scenarios."
	if p := r.RuinProbability; p > 0 {
		ruin = "The NAV falls below 0 in " + percent(p, max(decimalsFor(100*p)+1, 0)) + " of the scenarios."
	}
	return page.Block{Title: "From the NAV to the SCR", Table: t, Caption: "The expected shortfall is the mean fall beyond the quantile. " + ruin}
}

func (r *runReport) distribution() page.Section {
	quantile := chart.Mark{At: r.NAVQuantile, Label: r.quantileName() + ": " + r.of(r.NAVQuantile)}
	body, tail := r.histogram(r.portrait.Body), r.histogram(r.portrait.Tail)
	body.Marks, tail.Marks = []chart.Mark{quantile}, []chart.Mark{quantile}
	return page.Section{Title: "The net asset value in a year", Lead: fmt.Sprintf("Each of %s real-world scenarios is one possible year, at whose end the whole company is valued.", display.Count(r.Outer)),
		Blocks: []page.Block{page.Figure("All scenarios", body, "The most extreme scenarios lie beyond the axis."), page.Figure("The tail, enlarged", tail, "")}}
}

// histogram cuts the bin that holds the quantile in two, for the sake of its colours.
func (r *runReport) histogram(bins []result.Bin) chart.XY {
	below := chart.Series{Key: chart.Key{Name: "Worse than the quantile", Shape: chart.Columns, Tone: chart.Vermilion}}
	above := chart.Series{Key: chart.Key{Name: "Better", Shape: chart.Columns, Tone: chart.Pale}}
	add := func(s *chart.Series, low, high, count float64) {
		if low < high {
			s.X, s.Y = append(s.X[:len(s.Y)], low, high), append(s.Y, count/float64(r.Outer))
		}
	}
	for _, bin := range bins {
		add(&below, bin.Low, min(bin.High, r.NAVQuantile), bin.Count)
		add(&above, max(bin.Low, r.NAVQuantile), bin.High, bin.Count)
	}
	return chart.XY{X: r.axis("NAV at year one"), Y: chart.Axis{Title: "Share of scenarios", Percent: true, Zero: true}, Series: []chart.Series{below, above}}
}
