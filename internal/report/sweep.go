package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// outcome is one figure of a sweep, in every case.
type outcome struct {
	name string
	// ratio is set if it is no amount. A value is NaN where there is none.
	ratio             bool
	values, low, high []float64
}

func (o *outcome) add(value, low, high float64) {
	o.values, o.low, o.high = append(o.values, value), append(o.low, low), append(o.high, high)
}

func (o *outcome) addWithError(value, standardError float64) {
	o.add(value, math.FMA(-stats.Z95, standardError, value), math.FMA(stats.Z95, standardError, value))
}

func (o *outcome) noisy() bool {
	return !o.ratio && !slices.Equal(o.low, o.high)
}

// sweepReport is one in the making.
type sweepReport struct {
	money
	keys  []string
	cases [][]string
	// outcomes has the headline first.
	outcomes      []*outcome
	ids, warnings []string
}

// Sweep writes the report of runs or of valuations. A case has a value for each key, as it was written.
func Sweep(from Source, keys []string, cases [][]string, results []*result.Result, w io.Writer) error {
	scr, estimate, nav := &outcome{name: "SCR"}, &outcome{name: "Best estimate"}, &outcome{name: "Net asset value"}
	r := &sweepReport{keys: keys, cases: cases, outcomes: []*outcome{estimate, nav}}
	for _, answer := range results {
		estimate.addWithError(answer.BestEstimate, answer.BestEstimateError)
		nav.addWithError(answer.NAV, answer.BestEstimateError)
		if r.note(answer.RunID, answer.Warnings); answer.Capital != nil {
			scr.add(answer.SCR, answer.SCRLow, answer.SCRHigh)
		}
	}
	if len(results[0].Books) == 0 {
		r.outcomes = r.outcomes[1:]
	}
	if scr.values != nil {
		r.outcomes = slices.Insert(r.outcomes, 0, scr)
	}
	return r.page(from, "Intervals are at 95%. Cases on one seed share their random numbers, so the differences between them are more precise than the intervals suggest.").Write(w)
}

// CapitalSweep is Sweep for the standard formula.
func CapitalSweep(from Source, keys []string, cases [][]string, results []*result.Solvency, w io.Writer) error {
	scr, ratio, funds, margin := &outcome{name: "SCR"}, &outcome{name: "Solvency ratio", ratio: true}, &outcome{name: "Own funds"}, &outcome{name: "Risk margin"}
	r := &sweepReport{keys: keys, cases: cases, outcomes: []*outcome{scr, ratio, funds, margin}}
	for _, s := range results {
		scr.addWithError(s.SCR, 0)
		ratio.addWithError(*cmp.Or(s.SolvencyRatio, new(math.NaN())), 0)
		funds.addWithError(s.OwnFunds, s.BestEstimateError)
		margin.addWithError(s.RiskMargin, 0)
		r.note(s.RunID, s.Warnings)
	}
	return r.page(from, "The figures are the standard formula's. Own funds have the 95% interval of the best estimate; no error is estimated for the others.").Write(w)
}

func (r *sweepReport) caseName(i int) string {
	names := shortKeys(r.keys)
	for key, value := range r.cases[i] {
		names[key] += " = " + value
	}
	return strings.Join(names, ", ")
}

// note takes the next case's run. A warning names the first case that has it, unless that is the first.
func (r *sweepReport) note(id string, warnings []string) {
	for _, warning := range warnings {
		if slices.ContainsFunc(r.warnings, func(known string) bool { return strings.HasSuffix(known, warning) }) {
			continue
		}
		if len(r.ids) > 0 {
			warning = "With " + r.caseName(len(r.ids)) + ": " + warning
		}
		r.warnings = append(r.warnings, warning)
	}
	r.ids = append(r.ids, id)
}

func (r *sweepReport) page(from Source, lead string) *page.Page {
	const mostWarnings = 8
	first := r.outcomes[0]
	finest := math.Inf(1)
	for i := range first.values {
		finest = min(finest, (first.high[i]-first.low[i])/2)
	}
	r.money = newMoney(from.Currency, max(slices.Max(first.values), -slices.Min(first.values)), finest)
	p := from.origin().newPage("Sweep")
	if p.Warnings = r.warnings; len(p.Warnings) > mostWarnings {
		p.Warnings = append(p.Warnings[:mostWarnings], display.Count(len(r.warnings)-mostWarnings)+" more are in the output of --json.")
	}
	end := func(label string, value float64) page.Tile {
		return page.Tile{Label: first.name + label, Value: r.of(value), Unit: r.unit, Note: "With " + r.caseName(slices.Index(first.values, value))}
	}
	p.Tiles = []page.Tile{end("", first.values[0])}
	if len(r.cases) > 1 {
		p.Tiles = []page.Tile{end(", lowest", slices.Min(first.values)), end(", highest", slices.Max(first.values))}
	}
	p.Tiles = append(p.Tiles, page.Tile{Label: "Cases", Value: display.Count(len(r.cases)), Note: "Of " + strings.Join(r.keys, ", ")})
	if len(r.cases) > 1 {
		p.Sections, lead = []page.Section{{Title: "How the results move", Lead: lead, Blocks: r.charts()}}, ""
	}
	p.Sections = append(p.Sections, page.Section{Title: "Every case", Lead: lead, Blocks: []page.Block{r.table()}}, from.trail(nil, ""))
	return p
}

func (r *sweepReport) text(o *outcome, x float64) string {
	switch {
	case math.IsNaN(x):
		return "none"
	case o.ratio:
		return percent(x, 0)
	}
	return r.of(x)
}

func (r *sweepReport) table() page.Block {
	t := &page.Table{Header: shortKeys(r.keys), Rows: make([]page.Row, len(r.cases))}
	for i, values := range r.cases {
		t.Align, t.Rows[i].Cells = strings.Repeat("l", len(values)), slices.Clone(values)
	}
	add := func(align, header string, cell func(i int) string) {
		t.Align, t.Header = t.Align+align, append(t.Header, header)
		for i := range t.Rows {
			t.Rows[i].Cells = append(t.Rows[i].Cells, cell(i))
		}
	}
	for n, o := range r.outcomes {
		add("r", o.name, func(i int) string { return r.text(o, o.values[i]) })
		if n == 0 && o.noisy() {
			add("r", "95% interval", func(i int) string { return r.of(o.low[i]) + " to " + r.of(o.high[i]) })
		}
		if n == 0 && len(r.cases) > 1 {
			add("r", "Change", func(i int) string { return signed((o.values[i]-o.values[0])/r.size, r.decimals) })
		}
	}
	add("r", "Run", func(i int) string { return fmt.Sprintf("%.8s", r.ids[i]) })
	return shortened(page.Block{Title: r.title("Results"), Table: t, Wide: true, Caption: `A change is from the first case. "nestgrid report" takes a run, and shows that case in full.`}, 1000, "--out writes them all")
}

// shortKeys keeps the last two words of each dotted key, or as many more as tell it from the others.
// It never starts at a position in a list, which says nothing by itself.
func shortKeys(keys []string) []string {
	short := make([]string, len(keys))
	for i, key := range keys {
		words := strings.Split(key, ".")
		for n := min(2, len(words)); n <= len(words); n++ {
			short[i] = strings.Join(words[len(words)-n:], ".")
			if strings.Trim(words[len(words)-n], "0123456789") == "" {
				continue
			}
			if !slices.ContainsFunc(keys, func(other string) bool { return other != key && strings.HasSuffix(other, "."+short[i]) }) {
				break
			}
		}
	}
	return short
}
