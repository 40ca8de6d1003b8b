package history

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// ratesName is the short rate's Brownian motion in a model's correlations.
const ratesName = "rates"

// Motion is a series under the name of its Brownian motion. The name sets the request's
// kind: "rates" is the short rate, and any other an equity's prices.
type Motion struct {
	Name    string
	Request Request
}

// Correlations estimates those between some Brownian motions: from log returns for prices,
// and for rates from the residuals of ratesModel, which is plan.Vasicek or plan.CIR.
func Correlations(motions []Motion, period Period, ratesModel string) (*calibrate.Fit, error) {
	all, err := readMotions(motions, period)
	if err != nil {
		return nil, err
	}
	f := &calibrate.Fit{Model: "correlations", Method: "the sample correlations of innovations", Data: all[0].span()}
	steps := len(all[0].points) - 1
	innovations := mat.NewDense(steps, len(all), nil)
	for i, s := range all {
		x, what, err := s.innovations(ratesModel)
		if err != nil {
			return nil, err
		}
		mean := stat.Mean(x, nil)
		for k := range x {
			innovations.Set(k, i, x[k]-mean)
		}
		f.Data += fmt.Sprintf(". %s: %s of %s", motions[i].Name, what, strings.Join(append([]string{s.origin()}, s.notes...), "; "))
		f.Warnings, f.Traces = append(f.Warnings, s.warnings...), append(f.Traces, s.trace(motions[i].Name))
	}
	var matrix mat.SymDense
	stat.CorrelationMatrix(&matrix, innovations, nil)
	var eigen mat.EigenSym
	if !eigen.Factorize(&matrix, false) {
		return nil, fmt.Errorf("the eigenvalues of the %d series' correlations did not converge", len(all))
	}
	smallest, write := eigen.Values(nil)[0], number
	// Rounding each entry to six digits moves an eigenvalue by less than this.
	if smallest < 1e-6*float64(len(all)) {
		write = func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
		warnf(f, "one series moves as a combination of the others; check that no column is given twice")
	}
	measure(f, "observations", float64(steps+1))
	measure(f, "observations_per_year", all[0].perYear)
	measure(f, "smallest_eigenvalue", smallest)

	f.Comparison = &calibrate.Comparison{Columns: []string{"first_series", "second_series", "observed_share_moving_together", "fitted_share_moving_together"}}
	var yaml strings.Builder
	for i, a := range motions {
		for j := i + 1; j < len(motions); j++ {
			// Rounding can carry a perfect correlation past 1.
			value, b := interval{-1, 1}.nearest(matrix.At(i, j)), motions[j]
			f.Parameters = append(f.Parameters, calibrate.Parameter{
				Name: a.Name + ", " + b.Name, Value: value, StandardError: (1 - value*value) / math.Sqrt(float64(steps)), AtBound: math.Abs(value) > 1-1e-12,
			})
			f.Comparison.Rows = append(f.Comparison.Rows, []float64{float64(i), float64(j), together(innovations, i, j), 0.5 + math.Asin(value)/math.Pi})
			f.Traces = append(f.Traces, pairTrace(innovations, i, j, a.Name, b.Name))
			fmt.Fprintf(&yaml, "    - {between: [%s, %s], value: %s}\n", yamlName(a.Name), yamlName(b.Name), write(value))
		}
	}
	f.YAML = "market:\n  correlations:\n" + yaml.String()
	return f, nil
}

func readMotions(motions []Motion, period Period) ([]*Series, error) {
	if len(motions) < 2 || len(motions) > plan.MaxEquities+1 {
		return nil, fault.Usagef("correlations take 2 to %d series, and were given %d", plan.MaxEquities+1, len(motions))
	}
	var all []*Series
	for i, m := range motions {
		if slices.ContainsFunc(motions[:i], func(other Motion) bool { return other.Name == m.Name }) {
			return nil, fault.Usagef("two series are called %s; give each its own name", fault.Quote(m.Name))
		}
		request := m.Request
		if request.name, request.Kind = m.Name, Rates; m.Name != ratesName {
			if err := checkName(m.Name); err != nil {
				return nil, err
			}
			request.Kind, request.Source.Unit = Prices, 0
		}
		s, err := readPoints(request, period)
		if err != nil {
			return nil, err
		}
		all = append(all, s)
	}
	return all, join(all, period.PerYear)
}

// innovations stand for the steps of a series' Brownian motion, up to a shift and a scale.
func (s *Series) innovations(ratesModel string) (x []float64, what string, err error) {
	if s.kind == Prices {
		return s.logReturns(), "log returns", nil
	}
	fit := fitVasicek
	if ratesModel == plan.CIR {
		fit = fitCIR
	}
	r, err := fit(s)
	return r.residuals, ratesModel + " residuals", err
}

// together is the share of rows in which two columns have the same sign.
func together(x *mat.Dense, i, j int) float64 {
	rows, same := x.RawMatrix().Rows, 0
	for k := range rows {
		if x.At(k, i) > 0 == (x.At(k, j) > 0) {
			same++
		}
	}
	return float64(same) / float64(rows)
}
