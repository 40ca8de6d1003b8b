package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/result"
)

const mostDrivers = 4

func (r *runReport) drivers() page.Section {
	books := []named{{"Own assets", r.AssetsContribution}}
	for _, name := range slices.Sorted(maps.Keys(r.Books)) {
		if part := r.Books[name].SCRContribution; part != nil {
			books = append(books, named{name, *part})
		}
	}
	s := page.Section{Title: "What drives it", Blocks: []page.Block{page.Figure("Contributions by book", r.waterfall("Contribution", largest(books), "SCR"),
		"Each part's fall in value in the scenarios near the quantile. A negative one is a hedge.")}}
	if r.Critical != nil {
		s.Lead = "The critical scenario, which is the average year near the quantile: " + inWords(r.Critical) + "."
	}
	if r.ByRisk != nil {
		var risks []named
		for _, risk := range r.Risks {
			risks = append(risks, named{driverOf(risk.Name).risk, risk.StandAlone})
		}
		risks = append(largest(risks), named{"Diversification", -r.Diversification}, named{"Expected gain", -r.ExpectedGain})
		s.Blocks = append(s.Blocks, page.Figure("Contributions by risk", r.waterfall("Capital", risks, "SCR"),
			"Each risk's capital if it moved alone. Those are good to a few percent."))
	}
	for _, driver := range r.mainDrivers() {
		s.Blocks = append(s.Blocks, r.scatter(driver))
	}
	return s
}

// driver is how one is named and drawn.
type driver struct {
	risk string
	axis chart.Axis
	// less is taken from its values: 1, to show a level as a change.
	less float64
}

func driverOf(name string) driver {
	kind, own, _ := strings.Cut(name, ".")
	own = strings.NewReplacer(".", " ", "_", " ").Replace(own)
	in := func(title string) chart.Axis { return chart.Axis{Title: title, Percent: true} }
	switch {
	case name == "rates":
		return driver{"Interest rates", in("Short-rate factor at year one"), 0}
	case kind == "rates":
		return driver{"Interest rates, second factor", in("Second short-rate factor at year one"), 0}
	case kind == "equities":
		return driver{"Index: " + name[len(kind)+1:], in("Return over the year"), 1}
	case kind == "variances":
		return driver{"Variance of " + name[len(kind)+1:], in("Variance at year one"), 0}
	case name == "spreads."+plan.ClockName:
		return driver{"Rating migration", chart.Axis{Title: "Speed at year one (times the matrix's)"}, 0}
	case kind == "spreads":
		return driver{"Spread: " + own, in("Factor at year one"), 0}
	case name == "life."+plan.TrendRisk:
		return driver{"Mortality trend", in("Extra yearly fall in death rates"), 0}
	case name == "life."+plan.CatastropheRisk:
		return driver{"Catastrophe", in("Added death rate"), 0}
	case kind == "life" && own != "":
		return driver{strings.ToUpper(own[:1]) + own[1:], in("Change from the best estimate"), 1}
	}
	return driver{risk: name}
}

// inWords lists the markets, and the life risks that have moved by a twentieth or more.
func inWords(s *result.Scenario) string {
	var words []string
	for _, name := range slices.Sorted(maps.Keys(s.Equities)) {
		words = append(words, name+" "+signed(100*s.Equities[name], 0)+"%")
	}
	for _, rate := range s.Rates {
		name := cmp.Or(map[float64]string{1: "one", 10: "ten"}[rate.Term], fmt.Sprint(rate.Term))
		words = append(words, name+"-year rate "+signed(100*(rate.YearOne-rate.Today), 1)+" points")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Variances)) {
		words = append(words, "volatility of "+name+" at "+percent(math.Sqrt(s.Variances[name]), 0))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Spreads)) {
		if name == plan.ClockName {
			words = append(words, "ratings moving at "+number(s.Spreads[name], 1)+" times the matrix's speed")
		} else {
			words = append(words, strings.ReplaceAll(name, ".", " ")+" factor at "+percent(s.Spreads[name], 1))
		}
	}
	for _, name := range []string{plan.MortalityRisk, plan.LongevityRisk, plan.LapseRisk, plan.ExpenseRisk} {
		if factor, ok := s.Life[name]; ok && math.Abs(factor-1) >= 0.05 {
			what := map[string]string{plan.MortalityRisk: "death rates", plan.LongevityRisk: "annuitants' death rates", plan.LapseRisk: "lapses", plan.ExpenseRisk: "expenses"}[name]
			words = append(words, what+" "+signed(100*(factor-1), 0)+"%")
		}
	}
	return strings.Join(words, ", ")
}

func columnOf(outcomes []result.Outcome, driver int, less float64) (values, navs []float64) {
	for _, o := range outcomes {
		values, navs = append(values, o.Drivers[driver]-less), append(navs, o.NAV)
	}
	return values, navs
}

// mainDrivers have the most capital by percentile, or without that lie furthest from their means near the quantile.
func (r *runReport) mainDrivers() (drivers []int) {
	distances := make([]float64, len(r.portrait.Drivers))
	for i := range distances {
		all, _ := columnOf(r.portrait.Sample, i, 0)
		near, _ := columnOf(r.portrait.Critical, i, 0)
		if mean, deviation := stat.MeanStdDev(all, nil); deviation > 1e-12 {
			distances[i], drivers = math.Abs(stat.Mean(near, nil)-mean)/deviation, append(drivers, i)
		}
	}
	for i := 0; r.ByRisk != nil && i < len(r.Percentiles); i++ {
		if at := slices.Index(r.portrait.Drivers, r.Percentiles[i].Driver); at >= 0 {
			distances[at] = r.Percentiles[i].Capital
		}
	}
	slices.SortStableFunc(drivers, func(a, b int) int { return cmp.Compare(distances[b], distances[a]) })
	return drivers[:min(len(drivers), mostDrivers)]
}

func (r *runReport) scatter(position int) page.Block {
	d := driverOf(r.portrait.Drivers[position])
	all := chart.Series{Key: chart.Key{Name: display.Count(len(r.portrait.Sample)) + " scenarios", Shape: chart.Specks, Tone: chart.Pale}}
	near := chart.Series{Key: chart.Key{Name: "Near the quantile", Shape: chart.Dots, Tone: chart.Vermilion}}
	all.X, all.Y = columnOf(r.portrait.Sample, position, d.less)
	near.X, near.Y = columnOf(r.portrait.Critical, position, d.less)
	return page.Figure(d.risk, chart.XY{X: d.axis, Y: r.axis("NAV at year one"), Series: []chart.Series{all, near}}, "")
}
