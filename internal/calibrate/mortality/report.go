package mortality

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func (c *calibration) report() *calibrate.Fit {
	g, sensitivity := c.model.goodness(c.people), c.sensitivity(c.people, c.samples)
	free := float64(c.model.freeParameters())
	freedom := float64(g.cells) - free
	trendVolatility := math.Abs(sensitivity) * c.walk.driftRevision()
	f := &calibrate.Fit{
		Model:      "lee-carter",
		Method:     "Poisson maximum likelihood, with a random walk and the Denuit-Goderniaux closure",
		Data:       c.data(),
		Parameters: c.parameters(),
		Measures: []calibrate.Measure{
			{Name: "cells", Value: float64(g.cells)},
			{Name: "log_likelihood", Value: g.logLikelihood},
			{Name: "deviance", Value: g.deviance},
			{Name: "degrees_of_freedom", Value: freedom},
			{Name: "dispersion", Value: g.pearson / freedom},
			{Name: "aic", Value: 2*free - 2*g.logLikelihood},
			{Name: "bic", Value: free*math.Log(float64(g.cells)) - 2*g.logLikelihood},
			{Name: "yearly_improvement", Value: -sensitivity * c.walk.drift},
			{Name: "level_volatility", Value: math.Abs(sensitivity) * c.walk.volatility},
			{Name: "trend_volatility", Value: trendVolatility},
		},
		Comparison: c.lastYear(),
		Traces:     c.traces(),
		YAML:       c.yaml(trendVolatility),
		Warnings:   append(c.warnings, c.doubts(g.pearson/freedom)...),
	}
	if c.relation != nil {
		f.Measures, f.Comparison = append(f.Measures, c.experienceMeasures()...), c.actualAndExpected()
	}
	return f
}

func (c *calibration) data() string {
	text := c.Deaths.Path
	if c.Exposures != nil {
		text += " and " + c.Exposures.Path
	}
	if choice := c.Column + string(c.Sex); choice != "" {
		text += ", " + choice
	}
	text += fmt.Sprintf(", ages %s, years %s", c.ages, c.years)
	if c.relation != nil {
		text += fmt.Sprintf("; the experience in %s, ages %s", c.Experience.Source.Path, Span{c.samples[0].age, c.samples[len(c.samples)-1].age})
	}
	return text
}

func (c *calibration) parameters() []calibrate.Parameter {
	list := []calibrate.Parameter{
		{Name: "drift", Value: c.walk.drift, StandardError: c.walk.driftError()},
		{Name: "volatility", Value: c.walk.volatility, StandardError: c.walk.volatilityError()},
		{Name: "closure.curvature", Value: c.closure.curvature(c.fitted(c.index(c.years.Last)), c.ages.First)},
	}
	if c.relation != nil {
		list = append(list, c.relation.parameters...)
	}
	if c.AllParameters {
		add := func(name string, first int, values, errs []float64) {
			for i, value := range values {
				list = append(list, calibrate.Parameter{Name: fmt.Sprintf("%s.%d", name, first+i), Value: value, StandardError: errs[i]})
			}
		}
		add("a", c.ages.First, c.model.a, c.uncertainty.a)
		add("b", c.ages.First, c.model.b, c.uncertainty.b)
		add("k", c.years.First, c.model.k, c.uncertainty.k)
	}
	return list
}

func (c *calibration) traces() []calibrate.Trace {
	trace := func(title, along, of string, first int, values []float64) calibrate.Trace {
		t := calibrate.Trace{Title: title, Along: along, Of: of, Y: values}
		for i := range values {
			t.X = append(t.X, float64(first+i))
		}
		return t
	}
	return []calibrate.Trace{
		trace("The level of mortality over time", calibrate.Year, "k, the period index", c.years.First, c.model.k),
		trace("The shape by age", "Age", "a, the logarithm of the rate at k = 0", c.ages.First, c.model.a),
		trace("How far each age follows the level", "Age", "b, the age's sensitivity to k", c.ages.First, c.model.b),
	}
}

func (c *calibration) lastYear() *calibrate.Comparison {
	comparison := &calibrate.Comparison{Columns: []string{"year", "age", "observed_rate", "fitted_rate"}}
	t := c.years.count() - 1
	for x, row := range c.people.cells {
		if o := row[t]; o.exposure > 0 {
			comparison.Rows = append(comparison.Rows, []float64{float64(c.years.Last), float64(c.ages.First + x), o.deaths / o.exposure, c.model.rate(x, t)})
		}
	}
	return comparison
}

func (c *calibration) experienceMeasures() []calibrate.Measure {
	var before, after goodness
	for _, s := range c.samples {
		before.add(s.observed, s.reference)
		after.add(s.observed, c.relation.rate(s.reference))
	}
	return []calibrate.Measure{
		{Name: "experience_cells", Value: float64(after.cells)},
		{Name: "actual_deaths", Value: after.deaths},
		{Name: "actual_to_population", Value: before.deaths / before.expected},
		{Name: "actual_to_fitted", Value: after.deaths / after.expected},
		{Name: "experience_deviance_before", Value: before.deviance},
		{Name: "experience_deviance", Value: after.deviance},
	}
}

func (c *calibration) actualAndExpected() *calibrate.Comparison {
	var rows [][]float64
	for i, s := range c.samples {
		if i == 0 || s.age != c.samples[i-1].age {
			rows = append(rows, []float64{float64(s.age), 0, 0, 0, 0})
		}
		for j, x := range []float64{s.exposure, s.exposure * s.reference, s.deaths, s.exposure * c.relation.rate(s.reference)} {
			rows[len(rows)-1][j+1] += x
		}
	}
	return &calibrate.Comparison{Columns: []string{"age", "exposure", "deaths_at_population_rates", "actual_deaths", "fitted_deaths"}, Rows: rows}
}

func (c *calibration) yaml(trendVolatility float64) string {
	text := "# No table was written: --table FILE writes one, and gives its entry under tables.\n"
	if c.File != "" {
		text = fmt.Sprintf("tables:\n  # Ages %s, for a valuation_date in %s. The path starts from the model's folder.\n  %q:\n    by_%s: {file: %q}\n",
			c.table.ages, c.table.valuations, c.Name, strings.ReplaceAll(c.Axis.String(), "-", "_"), filepath.ToSlash(c.File))
	}
	return text + fmt.Sprintf("# One more year of deaths would revise the yearly fall in rates by this standard deviation:\n# life_risks: {%s: {volatility: %.3g}}\n",
		plan.TrendRisk, trendVolatility)
}
