package history

import (
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/calibrate"
)

// years has each date as a year and a fraction.
func (s *Series) years() []float64 {
	years := make([]float64, len(s.points))
	for i, p := range s.points {
		days := time.Date(p.date.Year(), time.December, 31, 0, 0, 0, 0, time.UTC).YearDay()
		years[i] = float64(p.date.Year()) + float64(p.date.YearDay()-1)/float64(days)
	}
	return years
}

func (s *Series) trace(name string) calibrate.Trace {
	of := map[Kind]string{Prices: "Price", Rates: "Rate", Probabilities: "Probability of default"}[s.kind]
	return calibrate.Trace{Title: "The history of " + name, Along: calibrate.Year, Of: of, X: s.years(), Y: s.values(), Percent: s.kind != Prices}
}

// stepTrace takes the log returns of prices, or else the residuals.
func (s *Series) stepTrace(steps []float64) calibrate.Trace {
	t := calibrate.Trace{Title: "The surprise in each step", Along: calibrate.Year, Of: "Residual (standard deviations)", X: s.years()[1:], Y: steps, Scattered: true}
	if s.kind == Prices {
		t.Title, t.Of, t.Percent = "The return of each step", "Log return", true
	}
	return t
}

// pairTrace sets two columns of innovations against each other.
func pairTrace(innovations *mat.Dense, i, j int, first, second string) calibrate.Trace {
	standardised := func(column int) []float64 {
		x := mat.Col(nil, column, innovations)
		deviation := stat.PopStdDev(x, nil)
		for k := range x {
			x[k] /= deviation
		}
		return x
	}
	return calibrate.Trace{Title: "Steps of " + second + " (up) against " + first + " (across)", Along: "Standard deviations", Of: "Standard deviations",
		X: standardised(i), Y: standardised(j), Scattered: true}
}
