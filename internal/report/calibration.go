package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/release"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// Calibration writes the report of a fit. It takes the files that were read, and what followed "nestgrid".
func Calibration(f *calibrate.Fit, files, args []string, w io.Writer) error {
	from := Source{Details: submit.Details{Release: release.Version(), Numerics: estimate.Numerics}, Args: args}
	p := &page.Page{Kind: "Calibration", Title: "A fit of " + f.Model, Subtitle: "By " + f.Method + " · Data: " + f.Data, Warnings: f.Warnings}
	p.Sections = []page.Section{{Blocks: []page.Block{parameterTable(f), measureTable(f)}}}
	if f.Comparison != nil && len(f.Comparison.Rows) > 0 {
		p.Sections = append(p.Sections, page.Section{Title: "The fit against the data", Blocks: comparison{f, f.Comparison}.blocks()})
	}
	if f.Traces != nil {
		p.Sections = append(p.Sections, traces(f.Traces))
	}
	if f.YAML != "" {
		p.Sections = append(p.Sections, page.Section{Title: "To paste into a model", Blocks: []page.Block{{Code: strings.TrimSpace(f.YAML), Wide: true}}})
	}
	p.Sections = append(p.Sections, from.trail(files, "the fit"))
	return p.Write(w)
}

func parameterTable(f *calibrate.Fit) page.Block {
	b := page.Block{Title: "Parameters", Table: &page.Table{Align: "lrrr", Header: []string{"", "Value", "Standard error", "95% interval"}},
		Caption: "An interval is the normal one, and takes the model to be right."}
	for _, p := range f.Parameters {
		value, spread := measured(p.Value, p.StandardError)
		interval := ""
		if p.AtBound {
			interval = "on a bound"
		} else if p.StandardError > 0 {
			low, _ := measured(math.FMA(-stats.Z95, p.StandardError, p.Value), p.StandardError)
			high, _ := measured(math.FMA(stats.Z95, p.StandardError, p.Value), p.StandardError)
			interval = low + " to " + high
		}
		b.Table.Add(p.Name, value, spread, interval)
	}
	if !slices.ContainsFunc(f.Parameters, func(p calibrate.Parameter) bool { return p.StandardError > 0 }) {
		b.Table.Header, b.Caption = []string{"", "Value"}, "This fit gives no standard errors."
	} else {
		b.Wide = true
	}
	return b
}

func measureTable(f *calibrate.Fit) page.Block {
	t := &page.Table{Align: "lr"}
	for _, m := range f.Measures {
		value := significant(m.Value, 3)
		if math.Abs(m.Value) >= 100 && m.Value != math.Round(m.Value) {
			// Likelihoods are read by their differences.
			value = number(m.Value, 1)
		}
		t.Add(strings.ReplaceAll(m.Name, "_", " "), value)
	}
	return page.Block{Title: "How good the fit is", Table: t}
}

func traces(all []calibrate.Trace) page.Section {
	s := page.Section{Title: "Behind the fit"}
	if len(all) > mostCharts {
		s.Lead = fmt.Sprintf("The first %d of %d charts.", mostCharts, len(all))
	}
	for _, t := range all[:min(len(all), mostCharts)] {
		series, caption := chart.Series{Key: chart.Key{Shape: chart.Line, Tone: chart.Blue}}, ""
		if series.X, series.Y = thinned(t); t.Scattered {
			series.Shape = chart.Specks
		}
		if t.Scattered && len(series.X) < len(t.X) {
			caption = fmt.Sprintf("Of %s points, those that lie on top of others are left out.", display.Count(len(t.X)))
		}
		x := chart.Axis{Title: t.Along, Calendar: t.Along == calibrate.Year, Whole: slices.Max(t.X)-slices.Min(t.X) >= 3}
		s.Blocks = append(s.Blocks, page.Figure(t.Title, chart.XY{X: x, Y: chart.Axis{Title: t.Of, Percent: t.Percent}, Series: []chart.Series{series}}, caption))
	}
	return s
}

// thinned keeps one point in each cell of a grid that is about as fine as the ink. Unlike
// taking every nth, that keeps the outliers.
func thinned(t calibrate.Trace) (xs, ys []float64) {
	const few, across, up = 1500, 150, 100
	if len(t.X) <= few {
		return t.X, t.Y
	}
	width, height, taken := slices.Max(t.X)-slices.Min(t.X), slices.Max(t.Y)-slices.Min(t.Y), map[[2]float64]bool{}
	for i, x := range t.X {
		if cell := [2]float64{math.Floor(across * x / width), math.Floor(up * t.Y[i] / height)}; !taken[cell] {
			taken[cell], xs, ys = true, append(xs, x), append(ys, t.Y[i])
		}
	}
	return xs, ys
}
