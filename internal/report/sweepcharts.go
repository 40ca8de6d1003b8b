package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/table"
)

// abscissa is a key whose values are numbers.
type abscissa struct {
	key  int
	axis chart.Axis
	// at has each case's value. A line has the cases that differ in this key alone.
	at    []float64
	lines []sweepLine
	// inStep is set if the other keys move with it, so that there is one line.
	inStep bool
}

type sweepLine struct {
	name  string
	cases []int
}

func (r *sweepReport) abscissa(key int) (a abscissa, ok bool) {
	// These are names: nothing lies between two of them.
	if r.keys[key] == "capital.regime" || r.keys[key] == "run.seed" {
		return a, false
	}
	names, positions := shortKeys(r.keys), map[string]int{}
	a = abscissa{key: key, axis: chart.Axis{Title: clipped(names[key]), Whole: true}}
	for i, values := range r.cases {
		x, err := table.ParseRate(values[key], table.Decimal)
		if err != nil {
			return a, false
		}
		a.at, a.axis.Percent = append(a.at, x), a.axis.Percent || strings.HasSuffix(values[key], "%") || strings.HasSuffix(values[key], "bp")
		a.axis.Whole = a.axis.Whole && x == math.Round(x)
		var others []string
		for j, value := range values {
			if j != key {
				others = append(others, names[j]+" = "+value)
			}
		}
		name := strings.Join(others, ", ")
		if _, known := positions[name]; !known {
			positions[name], a.lines = len(a.lines), append(a.lines, sweepLine{name: name})
		}
		a.lines[positions[name]].cases = append(a.lines[positions[name]].cases, i)
	}
	if a.inStep = len(a.lines) == len(r.cases); a.inStep {
		for _, line := range a.lines[1:] {
			a.lines[0].cases = append(a.lines[0].cases, line.cases...)
		}
		a.lines = []sweepLine{{cases: a.lines[0].cases}}
	}
	for _, line := range a.lines {
		slices.SortStableFunc(line.cases, func(i, j int) int { return cmp.Compare(a.at[i], a.at[j]) })
	}
	low, high := slices.Min(a.at), slices.Max(a.at)
	if a.axis.Log = low > 0 && high >= 50*low; a.axis.Log {
		a.axis.Title += " (log scale)"
	}
	return a, low < high
}

// clipped fits a user's name under a chart.
func clipped(name string) string {
	const most = 40
	if letters := []rune(name); len(letters) > most {
		return "…" + string(letters[len(letters)-most:])
	}
	return name
}

// charts has every figure against the key with the most values, and the headline against the others too.
func (r *sweepReport) charts() (blocks []page.Block) {
	var all []abscissa
	for key := range r.keys {
		if a, ok := r.abscissa(key); ok {
			all = append(all, a)
		}
	}
	slices.SortStableFunc(all, func(a, b abscissa) int { return len(a.lines) - len(b.lines) })
	for n, o := range r.outcomes {
		switch {
		case !slices.ContainsFunc(o.values, func(x float64) bool { return !math.IsNaN(x) }):
		case all == nil:
			blocks = append(blocks, r.byCase(o))
		case n > 0 || all[0].inStep:
			blocks = append(blocks, r.against(o, all[0]))
		default:
			for _, a := range all {
				blocks = append(blocks, r.against(o, a))
			}
		}
	}
	return blocks
}

func (r *sweepReport) axisOf(o *outcome) chart.Axis {
	if o.ratio {
		return chart.Axis{Title: o.name, Percent: true}
	}
	return r.axis(o.name)
}

func (r *sweepReport) against(o *outcome, a abscissa) page.Block {
	c, lines, caption := chart.XY{X: a.axis, Y: r.axisOf(o)}, spaced(a.lines, len(lineLooks)), ""
	for n, l := range lines {
		line := chart.Series{Key: lineKey(n, l.name)}
		dots := chart.Series{Key: chart.Key{Shape: chart.Dots, Tone: line.Tone}}
		for _, i := range spaced(l.cases, 200) {
			dots.X, dots.Y, dots.Low, dots.High = append(dots.X, a.at[i]), append(dots.Y, o.values[i]), append(dots.Low, o.low[i]), append(dots.High, o.high[i])
		}
		line.X, line.Y = dots.X, dots.Y
		c.Series = append(c.Series, line, dots)
	}
	if len(lines) < len(a.lines) {
		caption = fmt.Sprintf("The lines are %d of the %d combinations of the other keys.", len(lines), len(a.lines))
	} else if a.inStep && len(r.keys) > 1 {
		caption = "The other keys move in step."
	}
	return page.Figure(o.name+" against "+shortKeys(r.keys)[a.key], c, caption)
}

// byCase is for keys whose values are no numbers.
func (r *sweepReport) byCase(o *outcome) page.Block {
	const most = 24
	c, caption := chart.Bars{Axis: r.axisOf(o)}, ""
	for i, x := range o.values[:min(len(o.values), most)] {
		bar := chart.Bar{Name: strings.Join(r.cases[i], ", "), Tone: chart.Pale, Value: r.text(o, x)}
		if !math.IsNaN(x) {
			bar.To, bar.Whisker = x, (o.high[i]-o.low[i])/2
		}
		c.Bars = append(c.Bars, bar)
	}
	if len(o.values) > most {
		caption = fmt.Sprintf("The first %d cases.", most)
	}
	return page.Figure(o.name+" by case", c, caption)
}
