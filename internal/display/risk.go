package display

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// drivers says where the SCR comes from.
func drivers(r *result.Result, amount func(float64) string) string {
	rows := [][]string{{"Own assets", amount(r.AssetsContribution)}}
	for _, name := range slices.Sorted(maps.Keys(r.Books)) {
		if c := r.Books[name].SCRContribution; c != nil {
			rows = append(rows, []string{"Book " + name, amount(*c)})
		}
	}
	text := "Contributions to the SCR\n" + Table("  ", "lr", rows)

	rows = nil
	for _, kind := range []struct {
		name    string
		returns map[string]float64
	}{{"Index", r.Critical.Equities}, {"Fund", r.Critical.Funds}} {
		for _, name := range slices.Sorted(maps.Keys(kind.returns)) {
			rows = append(rows, []string{kind.name + " " + name, fmt.Sprintf("%+.1f%%", 100*kind.returns[name])})
		}
	}
	for _, rate := range r.Critical.Rates {
		rows = append(rows, []string{fmt.Sprintf("%g-year rate", rate.Term), fmt.Sprintf("%.2f%%", 100*rate.YearOne),
			fmt.Sprintf("from %.2f%%", 100*rate.Today)})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Critical.Variances)) {
		rows = append(rows, []string{"Volatility of " + name, fmt.Sprintf("%.1f%%", 100*math.Sqrt(r.Critical.Variances[name]))})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Critical.Spreads)) {
		rows = append(rows, []string{"Spread: " + name, driverValue("spreads."+name, r.Critical.Spreads[name])})
	}
	for _, name := range plan.LifeRiskNames {
		if value, ok := r.Critical.Life[name]; ok {
			rows = append(rows, []string{"Life: " + name, driverValue("life."+name, value)})
		}
	}
	if r.ByRisk != nil {
		text += "\n" + byRisk(r, amount)
	}
	return text + "\nThe critical scenario: the average year near the quantile\n" + Table("  ", "lrl", rows)
}

// driverValue words a year-one value, by the driver's name.
func driverValue(name string, value float64) string {
	switch {
	case strings.HasPrefix(name, "variances."):
		return fmt.Sprintf("(%.1f%%)²", 100*math.Sqrt(value))
	case name == "spreads."+plan.ClockName:
		return fmt.Sprintf("%.2f×", value)
	case strings.HasPrefix(name, "rates"), strings.HasPrefix(name, "spreads."), name == "life."+plan.TrendRisk, name == "life."+plan.CatastropheRisk:
		return fmt.Sprintf("%.3f%%", 100*value)
	}
	return fmt.Sprintf("%+.1f%%", 100*(value-1))
}

func byRisk(r *result.Result, amount func(float64) string) string {
	rows := [][]string{{"Risk", "Stand-alone", "Standard error"}}
	for _, risk := range r.Risks {
		rows = append(rows, []string{risk.Name, amount(risk.StandAlone), amount(risk.Error)})
	}
	rows = append(rows, []string{"Diversification", amount(-r.Diversification)}, []string{"Expected gain", amount(-r.ExpectedGain)}, []string{"SCR", amount(r.SCR)})
	shocks := [][]string{{"By percentile", "Low", "Loss", "High", "Loss"}}
	for _, p := range r.Percentiles {
		shocks = append(shocks, []string{p.Driver, driverValue(p.Driver, p.Low), amount(p.LowLoss), driverValue(p.Driver, p.High), amount(p.HighLoss)})
	}
	return "Each risk alone\n" + Table("  ", "lrr", rows) + "\n" + Table("  ", "lrrrr", shocks)
}

// errorParts lists those that show at the amounts' digits.
func errorParts(e result.Errors, amount func(float64) string) string {
	var parts []string
	for _, part := range []struct {
		format string
		size   float64
	}{{"±%s sampling", e.Sampling}, {"±%s time 0", e.TimeZero}, {"±%s proxy", e.Proxy}, {"bias %s", e.Bias}} {
		if text := amount(part.size); strings.Trim(text, "0.") != "" {
			parts = append(parts, fmt.Sprintf(part.format, text))
		}
	}
	return strings.Join(parts, ", ")
}

// ProxyVerdict says what became of a run's proxy.
func ProxyVerdict(r *result.Result) string {
	switch adaptive := r.Precision > 0; {
	case adaptive && r.Proxy.Passed:
		return "was corrected by its mean error at the quantile"
	case adaptive:
		return "was too poor to trust, so it only ranked the scenarios"
	case !r.Proxy.Passed:
		return "FAILED validation"
	}
	return "passed validation"
}

func proxy(r *result.Result, amount func(float64) string) string {
	p, verdict := r.Proxy, ProxyVerdict(r)
	rows := [][]string{{"Checked in", "Points", "Mean error", "Standard error", "Scatter"}}
	for _, z := range p.Validation {
		row := []string{z.Name, Count(z.Points), amount(z.MeanError), amount(z.StandardError), amount(z.Scatter)}
		if !z.Passed {
			row = append(row, "too large")
		}
		rows = append(rows, row)
	}
	return fmt.Sprintf("The proxy (terms: %d, fitting points: %s) %s\n", len(p.Terms), Count(p.Points), verdict) + Table("  ", "lrrrrl", rows)
}

// ruin words the probability that the NAV is below 0.
func ruin(c *result.Capital) []string {
	if c.RuinProbability == 0 {
		return []string{"NAV below 0", "never", "in " + Count(c.Outer) + " scenarios"}
	}
	return []string{"NAV below 0", fmt.Sprintf("%.3g%%", 100*c.RuinProbability),
		fmt.Sprintf("in %s of %s scenarios", Number(math.Round(c.RuinProbability*float64(c.Outer)), 0), Count(c.Outer))}
}
