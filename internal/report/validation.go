package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/validate"
)

// mostCharts is how many a section draws.
const mostCharts = 16

// Validation writes the report of the tests of a plan's scenarios.
func Validation(ctx context.Context, from Source, p *plan.Plan, r *validate.Report, w io.Writer) error {
	fans, err := fanSection(ctx, p, r)
	if err != nil {
		return err
	}
	out := from.origin().newPage("Validation of the scenarios")
	out.Tiles, out.Warnings = verdictTiles(r), from.Warnings
	notes := display.ValidationNotes(r)
	if r.WrongDrift != 0 {
		out.Warnings, notes = slices.Concat(notes[len(r.Notes):], out.Warnings), r.Notes
	}
	families := page.Block{Title: "Each family of tests", Table: tableOf("lrll", display.FamilyRows(r)), Wide: true, Caption: strings.Join(strings.Fields(display.ScoreKey(r)), " ")}
	for i, f := range r.Families {
		row := &families.Table.Rows[i]
		if row.Total = f.Failed > 0; f.Name == validate.Leakage {
			// This family alone is in money.
			m, cells := leakMoney(from.Currency, r), row.Cells
			cells[3], cells[5], cells[6], cells[7] = m.title(cells[3]), m.of(f.Worst.Estimate), m.of(f.Worst.Target), m.of(f.Worst.Error)
		}
	}
	out.Sections = []page.Section{{Blocks: []page.Block{families}}}
	if lists := display.TestLists(r); lists != nil {
		s := page.Section{Title: "What did not pass"}
		for _, list := range lists {
			// Each family's worst is above, so a few of each tell more than all of the first.
			rows := append(list.Rows[:1:1], spaced(list.Rows[1:], 40)...)
			block := page.Block{Title: list.Title, Table: tableOf("ll", rows), Wide: true}
			if len(rows) < len(list.Rows) {
				block.Caption = fmt.Sprintf("These are %d of %s, evenly spaced; --out writes them all.", len(rows)-1, display.Count(len(list.Rows)-1))
			}
			s.Blocks = append(s.Blocks, block)
		}
		out.Sections = append(out.Sections, s)
	}
	out.Sections = slices.Concat(out.Sections, []page.Section{martingales(r)}, otherScores(r), []page.Section{fans, leakage(from.Currency, r)}, notesSection(notes),
		[]page.Section{from.trail(nil, "", [2]string{"Paths", display.Count(r.Paths)}, [2]string{"Years", display.Count(r.Years)}, [2]string{"Level", share(r.Level)})})
	return out.Write(w)
}

func verdictTiles(r *validate.Report) []page.Tile {
	verdict := page.Tile{Label: "Verdict", Value: "Passed", Note: display.ValidationOutcome(r)}
	if !r.Passed {
		verdict.Value = "Failed"
	}
	worst := slices.MaxFunc(r.Tests, func(a, b validate.Test) int { return cmp.Compare(math.Abs(a.Score)/a.Limit, math.Abs(b.Score)/b.Limit) })
	score := page.Tile{Label: "Worst score", Value: number(math.Abs(worst.Score), 1), Unit: "of " + number(worst.Limit, 1) + " allowed", Note: "Every gap is within its tolerance"}
	if worst.Score != 0 {
		score.Note = fmt.Sprintf("%s, at year %g", testTitle(worst), worst.Time)
	}
	return []page.Tile{verdict, score, {Label: "Paths", Value: display.Count(r.Paths), Note: "To year " + display.Count(r.Years)}}
}

func testTitle(t validate.Test) string {
	switch t.Family {
	case validate.Deflator:
		return "The deflator"
	case validate.Bonds:
		return "A " + t.Name
	case validate.Indices:
		return "Index " + t.Name
	case validate.Funds:
		return "Fund " + t.Name
	}
	return sentence(t.Family) + ": " + t.Name
}

func notPassed(t validate.Test) bool { return t.Verdict != validate.Pass }

var notPassedKey = chart.Key{Name: "Did not pass", Shape: chart.Dots, Tone: chart.Vermilion}

var martingaleFamilies = []string{validate.Deflator, validate.Bonds, validate.Indices, validate.Funds}

func martingales(r *validate.Report) page.Section {
	var all [][]validate.Test
	for i, t := range r.Tests {
		if !slices.Contains(martingaleFamilies, t.Family) {
			continue
		}
		if i == 0 || t.Family != r.Tests[i-1].Family || t.Name != r.Tests[i-1].Name {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], t)
	}
	s := page.Section{Title: "Martingale tests", Lead: "Deflated, every asset must average its price today, whichever year it is sold in. " +
		"The band is a test's tolerance and its limit in standard errors. A score allows for skewness too, so a point just outside can pass."}
	if len(all) > mostCharts {
		s.Lead += fmt.Sprintf(" Of %d assets, %d are drawn, and first those that did not pass.", len(all), mostCharts)
		passed := func(tests []validate.Test) bool { return !slices.ContainsFunc(tests, notPassed) }
		all = slices.Concat(slices.DeleteFunc(slices.Clone(all), passed), slices.DeleteFunc(all, func(tests []validate.Test) bool { return !passed(tests) }))[:mostCharts]
	}
	for _, tests := range all {
		s.Blocks = append(s.Blocks, page.Figure(testTitle(tests[0]), martingale(tests), ""))
	}
	return s
}

// martingale starts at year 0, where there is no gap.
func martingale(tests []validate.Test) chart.XY {
	band := chart.Series{Key: chart.Key{Name: "Passes", Shape: chart.Band, Tone: chart.Pale}, X: []float64{0}, Low: []float64{0}, High: []float64{0}}
	line, failed := chart.Series{Key: chart.Key{Name: "Simulated", Shape: chart.Line, Tone: chart.Ink}, Y: []float64{0}}, chart.Series{Key: notPassedKey}
	for _, t := range tests {
		gap, room := t.Estimate/t.Target-1, math.FMA(t.Limit, t.Error, t.Tolerance)/t.Target
		band.X, band.Low, band.High, line.Y = append(band.X, t.Time), append(band.Low, -room), append(band.High, room), append(line.Y, gap)
		if notPassed(t) {
			failed.X, failed.Y = append(failed.X, t.Time), append(failed.Y, gap)
		}
	}
	line.X = band.X
	c := chart.XY{X: chart.Axis{Title: "Year", Whole: true, Zero: true}, Y: chart.Axis{Title: "Mean less price, as a share of it", Percent: true},
		Series: []chart.Series{band, line}, Marks: []chart.Mark{{Level: true}}}
	if failed.X != nil {
		c.Series = append(c.Series, failed)
	}
	return c
}

// otherScores draws the families that are no series in time.
func otherScores(r *validate.Report) []page.Section {
	s := page.Section{Title: "The other tests", Lead: "Each dot is a test. One whose gap is within its tolerance scores 0, and the dashed lines are the limits."}
	for _, f := range r.Families {
		if slices.Contains(martingaleFamilies, f.Name) || f.Name == validate.Leakage {
			continue
		}
		passed, failed := chart.Series{Key: chart.Key{Name: "Passed", Shape: chart.Specks, Tone: chart.Blue}}, chart.Series{Key: notPassedKey}
		if f.Tests < 100 {
			passed.Shape = chart.Dots
		}
		for i, t := range slices.DeleteFunc(slices.Clone(r.Tests), func(t validate.Test) bool { return t.Family != f.Name }) {
			to := &passed
			if notPassed(t) {
				to = &failed
			}
			to.X, to.Y = append(to.X, float64(i+1)), append(to.Y, t.Score)
		}
		c := chart.XY{X: chart.Axis{Title: "Test, in the order of --out", Whole: true, Zero: true}, Y: chart.Axis{Title: "Score (standard errors)"},
			Series: slices.DeleteFunc([]chart.Series{passed, failed}, func(s chart.Series) bool { return s.X == nil }),
			Marks:  []chart.Mark{{At: f.Worst.Limit, Level: true}, {At: -f.Worst.Limit, Level: true}}}
		s.Blocks = append(s.Blocks, page.Figure(sentence(f.Name), c, ""))
	}
	if s.Blocks == nil {
		return nil
	}
	return []page.Section{s}
}

// leakMoney suits the company's test, which is the last of all.
func leakMoney(currency string, r *validate.Report) money {
	m := newMoney(currency, r.Tests[len(r.Tests)-1].Target, 0)
	m.decimals++
	return m
}

func leakage(currency string, r *validate.Report) page.Section {
	tests := slices.DeleteFunc(slices.Clone(r.Tests), func(t validate.Test) bool { return t.Family != validate.Leakage })
	m := leakMoney(currency, r)
	t := &page.Table{Align: "lrrrrrl", Header: []string{m.unit, "Assets", "Paid out", "Leak", "Standard error", "Leak ÷ assets", "Verdict"}}
	for _, test := range tests {
		gap, ratio := test.Estimate-test.Target, ""
		if test.Target > 0 {
			ratio = percent(gap/test.Target, 3)
		}
		t.Add(test.Name, m.of(test.Target), m.of(test.Estimate), m.of(gap), m.of(test.Error), ratio, test.Verdict)
	}
	t.Rows[len(tests)-1].Total = true
	return page.Section{Title: "Leakage", Lead: "What policyholders and shareholders receive, deflated, must add up to the assets. A book starts with its unit-linked accounts alone.",
		Blocks: []page.Block{{Table: t, Wide: true}}}
}
