package report

import (
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/stats"
)

func (r *runReport) evidence() page.Section {
	s := page.Section{Title: "Why to trust it", Lead: "The interval covers the errors of the simulation. It does not cover those of the model or of its parameters."}
	if len(r.portrait.Convergence) > 1 {
		s.Blocks = append(s.Blocks, r.convergence())
	}
	if s.Blocks = append(s.Blocks, r.errorParts()); r.Proxy != nil {
		s.Blocks = append(s.Blocks, r.proxyChecks(), r.proxyZones())
	}
	return s
}

func (r *runReport) convergence() page.Block {
	band := chart.Series{Key: chart.Key{Name: "95% interval of sampling", Shape: chart.Band, Tone: chart.Pale}}
	for _, e := range r.portrait.Convergence {
		band.X, band.Y, band.Low, band.High = append(band.X, e.Scenarios), append(band.Y, e.SCR), append(band.Low, e.Low), append(band.High, e.High)
	}
	line := chart.Series{Key: chart.Key{Name: "SCR", Shape: chart.Line, Tone: chart.Ink}, X: band.X, Y: band.Y}
	dots := chart.Series{Key: chart.Key{Shape: chart.Dots, Tone: chart.Ink}, X: band.X, Y: band.Y}
	return page.Figure("Convergence", chart.XY{X: chart.Axis{Title: "Outer scenarios used (log scale)", Log: true, Whole: true}, Y: r.axis("SCR"), Series: []chart.Series{band, line, dots}}, "")
}

func (r *runReport) errorParts() page.Block {
	t := &page.Table{Align: "lrr", Header: []string{"At 95%", r.unit, "Of the SCR"}}
	half := (r.SCRHigh - r.SCRLow) / 2
	// An error is itself an estimate, with two digits at most.
	decimals := 2
	for _, from := range []float64{0.01, 0.1} {
		if half >= from*r.SCR {
			decimals--
		}
	}
	row := func(name, sign string, size float64) []string {
		if r.SCRLow <= 0 {
			return []string{name, sign + r.fine(size)}
		}
		return []string{name, sign + r.fine(size), sign + percent(size/r.SCR, decimals)}
	}
	t.Add(row("Sampling of the scenarios", "± ", r.SCRErrors.Sampling)...)
	t.Add(row("Today's valuation", "± ", r.SCRErrors.TimeZero)...)
	if r.Proxy != nil {
		t.Add(row("The proxy", "± ", r.SCRErrors.Proxy)...)
	}
	t.Add(row("Estimated bias", "", r.SCRErrors.Bias)...)
	t.AddTotal(row("The whole interval", "± ", half)...)
	return page.Block{Title: "The parts of the error", Table: t,
		Caption: "The random parts add in quadrature. A positive bias means that the SCR is thought to be too high; the interval allows for it."}
}

func (r *runReport) proxyChecks() page.Block {
	const mostChecks = 400
	points := chart.Series{Key: chart.Key{Name: "A scenario valued in full", Shape: chart.Dots, Tone: chart.Blue}}
	whiskers := chart.Series{Key: chart.Key{Name: "Noise of a full value, at 95%", Shape: chart.Specks, Tone: chart.Pale}}
	for _, c := range r.portrait.Checks[:min(len(r.portrait.Checks), mostChecks)] {
		points.X, points.Y = append(points.X, c.Proxy), append(points.Y, c.Error)
		whiskers.Low, whiskers.High = append(whiskers.Low, math.FMA(-stats.Z95, c.Noise, c.Error)), append(whiskers.High, math.FMA(stats.Z95, c.Noise, c.Error))
	}
	whiskers.X = points.X
	c := chart.XY{X: r.axis("NAV by the proxy"), Y: r.axis("Proxy less full value"), Series: []chart.Series{whiskers, points},
		Marks: []chart.Mark{{At: r.NAVQuantile, Label: r.quantileName()}, {Level: true}}}
	return page.Figure("The proxy against its validation points", c, "None of these scenarios was used to fit it.")
}

func (r *runReport) proxyZones() page.Block {
	t := &page.Table{Align: "lrrrl", Header: []string{"Where", "Mean error", "Standard error", "Scatter", "Verdict"}}
	for _, z := range r.Proxy.Validation {
		t.Add(z.Name, r.fine(z.MeanError), r.fine(z.StandardError), r.fine(z.Scatter), map[bool]string{true: "passes", false: "too large"}[z.Passed])
	}
	return page.Block{Title: r.title("The proxy's errors"), Table: t,
		Caption: fmt.Sprintf("It has %d terms, fitted on %s points, and %s.", len(r.Proxy.Terms), display.Count(r.Proxy.Points), display.ProxyVerdict(r.Result))}
}
