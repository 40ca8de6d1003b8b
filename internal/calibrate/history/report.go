package history

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// key is a parameter of a model file, with the values that the file takes for it.
type key struct {
	name  string
	takes plan.Range
}

// equityKeys are Merton's, of which Black-Scholes has the first two.
func equityKeys() []key {
	b := plan.Bounds()
	return []key{
		{"real_world.expected_return", b.Return}, {"volatility", b.Volatility},
		{"jumps.intensity", b.Intensity}, {"jumps.volatility", b.Volatility}, {"jumps.mean", b.JumpMean},
	}
}

func rateKeys(model string) []key {
	b := plan.Bounds().Factors[model]
	return []key{{"speed", b.Speed}, {"level", b.Level}, {"volatility", b.Volatility}}
}

// estimate is a model's yearly parameters, in the order of its keys.
type estimate struct {
	values, errors []float64
	// bound is nil if the method has no bounds.
	bound []bool
}

// newFit has the parameters, and the warnings that they and the series call for.
func (s *Series) newFit(model, method string, keys []key, e estimate) *calibrate.Fit {
	f := &calibrate.Fit{Model: model, Method: method, Data: s.describe(), Warnings: slices.Clone(s.warnings), Traces: []calibrate.Trace{s.trace(s.header)}}
	for i, value := range e.values {
		p := calibrate.Parameter{Name: keys[i].name, Value: value, StandardError: e.errors[i], AtBound: e.bound != nil && e.bound[i]}
		if p.AtBound {
			p.StandardError = 0
			warnf(f, "%s is on a bound of the search, %s: this history does not settle it, and the other standard errors take it as known; try a longer period or another model", p.Name, number(value))
		} else if !keys[i].takes.Holds(value) {
			warnf(f, "%s is %s, and a model takes only %s; check the column and --per-year, fit a longer period, or choose the value yourself", p.Name, number(value), keys[i].takes)
		}
		f.Parameters = append(f.Parameters, p)
	}
	if slices.Max(e.errors) == 0 {
		warnf(f, "there are no standard errors, since other parameters fit this history about as well; try a longer period or a simpler model")
	}
	measure(f, "observations", float64(len(s.points)))
	measure(f, "observations_per_year", s.perYear)
	return f
}

func warnf(f *calibrate.Fit, format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

func measure(f *calibrate.Fit, name string, value float64) {
	f.Measures = append(f.Measures, calibrate.Measure{Name: name, Value: value})
}

func measureLikelihood(f *calibrate.Fit, logLikelihood float64) {
	measure(f, "log_likelihood", logLikelihood)
	measure(f, "aic", 2*float64(len(f.Parameters))-2*logLikelihood)
}

// measureShape shows how far from independent and normal some innovations are.
func measureShape(f *calibrate.Fit, of string, x []float64) {
	mean, variance := stat.PopMeanVariance(x, nil)
	var lagged float64
	for i := 1; i < len(x); i++ {
		lagged += (x[i] - mean) * (x[i-1] - mean)
	}
	n := float64(len(x))
	autocorrelation := lagged / (n * variance)
	measure(f, of+"_skewness", stat.Moment(3, x, nil)/math.Pow(variance, 1.5))
	measure(f, of+"_excess_kurtosis", stat.Moment(4, x, nil)/(variance*variance)-3)
	measure(f, of+"_autocorrelation", autocorrelation)
	if math.Abs(autocorrelation) > max(0.15, 4/math.Sqrt(n)) {
		warnf(f, "successive %ss have a correlation of %.2f, where the model has none, so the fit may misstate a year's risk; compare one to observations further apart", of, autocorrelation)
	}
}

// compare sets a sample's quantiles beside a model's, as far into the tails as it reaches.
func compare(sample []float64, of string, quantile func(p float64) float64) *calibrate.Comparison {
	c := &calibrate.Comparison{Columns: []string{"probability", "observed_" + of, "fitted_" + of}}
	sorted := slices.Sorted(slices.Values(sample))
	for _, p := range []float64{0.001, 0.005, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 0.995, 0.999} {
		if min(p, 1-p)*float64(len(sample)) >= 1 {
			c.Rows = append(c.Rows, []float64{p, stat.Quantile(p, stat.Empirical, sorted, nil), quantile(p)})
		}
	}
	return c
}

// number has six significant digits, and no exponent.
func number(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64) // It reads what it wrote.
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// checkName refuses what cannot be an equity's name in a model.
func checkName(name string) error {
	if err := plan.CheckLabel(name); err != nil {
		return fault.Usagef("the equity's name %v", err)
	}
	if name == ratesName || strings.Contains(name, ".") {
		return fault.Usagef("an equity cannot be called %s; choose a name with no dots, other than %s", fault.Quote(name), ratesName)
	}
	return nil
}

// yamlName quotes a name unless it is a plain word.
func yamlName(name string) string {
	if plain, _ := regexp.MatchString(`^[A-Za-z][\w-]*$`, name); plain && !slices.Contains([]string{"null", "true", "false"}, strings.ToLower(name)) {
		return name
	}
	return strconv.Quote(name)
}

// equityYAML takes the lines that only this model has.
func equityYAML(name, model string, expectedReturn, volatility float64, more string) string {
	return fmt.Sprintf(`market:
  equities:
    %s:
      model: %s
      volatility: %s
%s      real_world: {expected_return: %s}
`, yamlName(name), model, number(volatility), more, number(expectedReturn))
}
