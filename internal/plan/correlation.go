package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// EigenvalueTolerance is how far below 0 a valid correlation matrix's smallest
// eigenvalue may lie, so that rounding does not refuse a singular one.
const EigenvalueTolerance = 1e-12

// CorrelationRange is that of any.
var CorrelationRange = Range{Min: -1, Max: 1, Percent: true}

// Motions names the Brownian motions, in the order that correlations use.
func (m *Market) Motions() []string {
	var names []string
	for i := range m.Rates.Factors {
		if i == 0 {
			names = append(names, "rates")
		} else {
			names = append(names, item("rates", i+1))
		}
	}
	for _, index := range m.Equities {
		names = append(names, index.Name)
	}
	for _, spread := range m.Spreads() {
		names = append(names, spread.Name)
	}
	for _, risk := range m.Life {
		names = append(names, risk.Name)
	}
	return names
}

func (v *validator) correlations() {
	const path = "market.correlations"
	before := v.faults
	names := v.Market.Motions()
	seen := map[[2]int]bool{}
	for i, c := range v.Market.Correlations {
		between := item(path, i) + ".between"
		switch {
		case c.A < 0 || c.A > c.B || c.B >= len(names):
			v.addf(between, "joins motions %d and %d of %d", c.A, c.B, len(names))
		case c.A == c.B:
			v.addf(between, "names %s twice; expected two different names", names[c.A])
		case seen[[2]int{c.A, c.B}]:
			v.addf(between, "repeats the pair %s and %s; keep one entry", names[c.A], names[c.B])
		case v.Market.independent(c.A, c.B):
			v.addf(between, "joins %s and %s, which a bond's price takes to be independent; remove the entry", names[c.A], names[c.B])
		}
		seen[[2]int{c.A, c.B}] = true
		v.number(item(path, i)+".value", c.Value, CorrelationRange)
	}
	if v.faults == before && !semiDefinite(v.Market.CorrelationMatrix()) {
		v.addf(path, "cannot all hold: the matrix is not positive semi-definite%s", blame(v.Market.CorrelationMatrix(), names))
	}
}

// semiDefinite eliminates, in place, the matrix with its diagonal raised by
// the tolerance. It is written out so that every CPU gives the same verdict.
func semiDefinite(a [][]float64) bool {
	for k := range a {
		pivot := a[k][k] + EigenvalueTolerance
		if !(pivot > 0) {
			return false
		}
		for i := k + 1; i < len(a); i++ {
			factor := a[i][k] / pivot
			for j := k + 1; j <= i; j++ {
				a[i][j] -= float64(factor * a[j][k])
			}
		}
	}
	return true
}

// blame names the entries that move the smallest eigenvalue most. With u its
// eigenvector, the eigenvalue's derivative in entry (i, j) is 2 u[i] u[j].
func blame(a [][]float64, names []string) string {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(len(a), slices.Concat(a...)), true) {
		return ""
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var slopes []Correlation
	for i := range a {
		for j := i + 1; j < len(a); j++ {
			// Rounded, so that ties keep the model's order.
			slope := math.Round(1e6 * vectors.At(i, 0) * vectors.At(j, 0))
			slopes = append(slopes, Correlation{A: i, B: j, Value: slope})
		}
	}
	slices.SortStableFunc(slopes, func(x, y Correlation) int { return cmp.Compare(math.Abs(y.Value), math.Abs(x.Value)) })
	var advice []string
	for _, s := range slopes[:min(3, len(slopes))] {
		verb := "raise"
		if s.Value < 0 {
			verb = "lower"
		}
		advice = append(advice, fmt.Sprintf("%s [%s, %s] from %s", verb, names[s.A], names[s.B], fault.Number(a[s.A][s.B])))
	}
	return fmt.Sprintf(" (smallest eigenvalue %.3g); %s", eigen.Values(nil)[0], fault.Join(advice, "or"))
}
