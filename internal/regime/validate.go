package regime

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// maxMarks is more than the rules have figures.
const maxMarks = 2000

// Validate passes report each reason why the rules, which may come from anyone, cannot be
// used: a figure's path, and words that follow it.
func (r *Rules) Validate(report func(path string, problem error)) {
	v := &validator{report: report}
	if !slices.Contains(Years, r.Year) {
		v.addf("year", "%v", unknownYear(r.Year))
	}
	c := &r.Correlations
	v.shape("basic", c.Basic, BasicRisks)
	v.shape("life", c.Life, LifeRisks)
	if _, has := c.Market["interest"]; has {
		v.addf("correlations.market", "has a row for interest")
	}
	v.shape("market", c.MarketWhen(true), MarketRisks)
	v.shape("market", c.MarketWhen(false), MarketRisks)
	if v.faults == 0 {
		v.figures(r.root())
	}
	if v.faults > 0 {
		return
	}
	v.marks("secondary", r.Secondary)
	v.marks("overridden", r.Overridden)
	v.definite("basic", c.Basic, BasicRisks)
	v.definite("life", c.Life, LifeRisks)
	if v.definite("market", c.Market, MarketRisks[:len(MarketRisks)-1]) {
		v.definite("interest_up", c.MarketWhen(true), MarketRisks)
		v.definite("interest_down", c.MarketWhen(false), MarketRisks)
	}
	v.extrapolation(&r.Interest.Extrapolation)
	v.order(r)
}

type validator struct {
	report func(path string, problem error)
	faults int
}

func (v *validator) addf(path, format string, args ...any) {
	v.faults++
	v.report(path, fmt.Errorf(format, args...))
}

func (v *validator) check(err error) bool {
	if e := (*Error)(nil); errors.As(err, &e) {
		v.addf(e.Path, "%s", e.Problem)
	}
	return err == nil
}

func (v *validator) figures(f figure) {
	switch kind := f.value.Kind(); {
	case kind == reflect.Float64:
		v.check(f.checkRange(f.value.Float()))
	case (kind == reflect.Slice || kind == reflect.Map) && f.value.Len() > maxYears:
		v.addf(f.path, "has %d entries; the limit is %d", f.value.Len(), maxYears)
		return
	}
	for _, key := range f.keys() {
		if e, err := f.entry(key); v.check(err) {
			v.figures(e)
		}
	}
	if b, ok := f.value.Interface().(Bands); ok {
		v.bands(f.path, b)
	}
}

func (v *validator) bands(path string, b Bands) {
	switch n := len(b.From); {
	case n == 0 || len(b.Base) != n || len(b.Slope) != n:
		v.addf(path, "has %d entries in from, %d in base and %d in slope; give each band all three", n, len(b.Base), len(b.Slope))
	case b.From[0] != 0 || !slices.IsSorted(b.From) || len(slices.Compact(slices.Clone(b.From))) != n:
		v.addf(path+".from", "is out of order; expected durations that rise from 0")
	}
}

// marks are only printed, so they need not name a figure.
func (v *validator) marks(key string, paths []string) {
	if len(paths) > maxMarks || slices.ContainsFunc(paths, func(path string) bool {
		return len(path) > 100 || !fault.IsPrintable(path)
	}) {
		v.addf(key, "lists something that is not a path")
	}
}

func (v *validator) shape(name string, m Matrix, risks []string) {
	if !maps.EqualFunc(m, triangle(risks), func(a, b Row) bool {
		return maps.EqualFunc(a, b, func(_, _ float64) bool { return true })
	}) {
		v.addf("correlations."+name, "does not have each pair of %s once", fault.Join(risks, "and"))
	}
}

// definite tries Cholesky's factorisation, with a little added so that a singular matrix passes.
func (v *validator) definite(name string, m Matrix, risks []string) bool {
	factor := make([][]float64, len(risks))
	for i, a := range risks {
		for j, b := range risks[:i+1] {
			rest := m.Between(a, b)
			for k := range j {
				rest = math.FMA(-factor[i][k], factor[j][k], rest)
			}
			switch {
			case j < i:
				factor[i] = append(factor[i], rest/factor[j][j])
			case rest+1e-9 > 0:
				factor[i] = append(factor[i], math.Sqrt(rest+1e-9))
			default:
				v.addf("correlations."+name, "is not positive semi-definite; bring the correlations of %s nearer to the regime's", fault.Join(risks[:i+1], "and"))
				return false
			}
		}
	}
	return true
}

func (v *validator) extrapolation(e *Extrapolation) {
	const path = "interest.extrapolation."
	if e.From >= e.Point {
		v.addf(path+"forward_from", "is %s; expected less than first_smoothing_point, %s", fault.Number(e.From), fault.Number(e.Point))
	}
	total := 0.0
	for _, year := range e.Weights.Years() {
		if total += e.Weights[year]; float64(year) < e.Point {
			v.addf(path+"weights", "has one at %d years; expected none before first_smoothing_point, %s", year, fault.Number(e.Point))
		}
	}
	if math.Abs(total-1) > 1e-9 {
		v.addf(path+"weights", "add up to %.6g; expected 1", total)
	}
}

func (v *validator) order(r *Rules) {
	if r.MCR.Floor > r.MCR.Cap {
		v.addf("mcr.floor", "is %s; expected at most mcr.cap, %s", fault.Number(r.MCR.Floor), fault.Number(r.MCR.Cap))
	}
	if d := &r.Default; d.Low.UpTo > d.High.UpTo {
		v.addf("default.low.up_to", "is %s; expected at most default.high.up_to, %s", fault.Number(d.Low.UpTo), fault.Number(d.High.UpTo))
	}
}
