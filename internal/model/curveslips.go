package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

const spotFromFactors = "expected spot rates, so name their column, or work them out as DF^(-1/maturity) - 1"

// checkRatesHeader fails if the header or label of the rates says that they are not spot
// rates, or not compounded as the model has it. Naming a column does not make it either.
func (f *curveFile) checkRatesHeader(header string) bool {
	const continuous = "continuous stetig"
	h, before := wordsOf(header), f.faults.Len()
	switch spot := h.has("spot zero zéro zc") || h.holds("kassa"); {
	case h.has("df dfs deflator deflators zcb price prices") || h.holds("factor faktor facteur fattor") && h.holds("disc disk abzins actualis sconto descuento"):
		f.faults.Addf(f.ratesAt, "holds discount factors, to judge by its header; %s", spotFromFactors)
	case spot:
	case h.has("fwd") || h.holds("forward terminzins"):
		f.faults.Addf(f.ratesAt, "holds forward rates, to judge by its header; expected spot rates, so name their column or work them out, or if these are spot rates head them so")
	case h.holds("swap") || h.has("ytm") || h.has("par") && !h.has("taux"):
		f.warnf(f.ratesAt, "is read as spot rates, but its header suggests par or swap rates; if so, bootstrap spot rates from them, and otherwise put spot in the header")
	}
	titled := slices.ContainsFunc(f.top.Titles, func(row []string) bool {
		// A row with more cells may head other columns.
		return strings.Join(row[1:], "") == "" && wordsOf(row[0]).holds(continuous)
	})
	switch {
	case f.faults.Len() > before || f.node.get("compounding") != nil || f.kind.continuous:
	case titled || h.holds(continuous) || h.has("cont cc continu continue continuo continua"):
		f.faults.Addf(f.ratesAt, "may be compounded continuously, to judge by its %s; say which, with compounding: continuous or compounding: annual", either(titled, "file's title", "header"))
	case h.holds("semi quarterly monthly"):
		f.warnf(f.ratesAt, "is read as yearly rates compounded once a year, but its header suggests otherwise; convert them, or add compounding: annual if that is right")
	}
	return f.faults.Len() == before
}

// rate reads a cell of the curve. Its fault is held back, since if the column has discount
// factors the usual remedy, a unit, would have them read as rates.
func (f *curveFile) rate(r *table.Reader, field int, unit table.Unit, maturity float64) float64 {
	if x, err := table.ParseNumber(r.Text(field)); err == nil && f.headerUnit == table.Decimal && f.source.Units["rate"] == "" {
		f.written[maturity] = x
	}
	x, err := parseIn(r.Text(field), unit, plan.InterestRange)
	if err != nil && len(f.held) < plan.MaxCurvePoints {
		f.held = append(f.held, heldFault{r.Cell(field), withUnitHint(err, x, unit, plan.InterestRange)})
	}
	return x
}

type heldFault struct {
	at      fault.Place
	problem error
}

// reportRates follows the last call of rate.
func (f *curveFile) reportRates() {
	if likeDiscountFactors(f.written) {
		f.faults.Addf(f.ratesAt, "starts near 1 and falls with maturity, like discount factors; %s (only if they are spot rates already, add units: {rate: percent})", spotFromFactors)
		return
	}
	for _, held := range f.held {
		f.faults.Add(held.at, held.problem)
	}
}

// likeDiscountFactors reports whether numbers are the prices of 1 at usual rates of interest.
// They rise only while rates are negative, and so only near or above 1.
func likeDiscountFactors(x curvePoints) bool {
	const lowestRate, highestRate, nearOne = -0.02, 0.2, 0.98
	maturities := slices.Sorted(maps.Keys(x))
	for i, t := range maturities {
		if x[t] < fmath.Exp(-highestRate*t) || x[t] > min(1.25, fmath.Exp(-lowestRate*t)) {
			return false
		}
		if before := x[maturities[max(0, i-1)]]; i > 0 && before < nearOne && x[t] >= before {
			return false
		}
	}
	return len(x) >= 3 && x[maturities[0]] > 0.75 && x[maturities[len(x)-1]] < x[maturities[0]]
}

// likeMonths reports whether rising maturities are 12, 24, 36 or 1, 3, 6, 12, 18, 24 and the like.
func likeMonths(maturities []float64) bool {
	halfYears := 0
	for _, t := range maturities {
		if t == 6*float64(int(t/6)) {
			halfYears++
		} else if !slices.Contains([]float64{1, 2, 3, 9}, t) {
			return false
		}
	}
	return halfYears >= 4 || halfYears >= 2 && halfYears == len(maturities)
}

// maturitiesHaveUnits reports whether the file writes them as 12Y or 18M.
func (f *curveFile) maturitiesHaveUnits() bool {
	return slices.ContainsFunc(slices.Concat(f.top.All()...), func(cell string) bool {
		years, err := table.ParseYears(cell)
		_, isMaturity := f.rates[years]
		return err == nil && isMaturity && !isBareNumber(cell)
	})
}

// isCalendarYear reports a maturity such as 2026.
func (f *curveFile) isCalendarYear(at fault.Place, maturity float64) bool {
	if !plan.YearRange.Holds(maturity) {
		return false
	}
	f.faults.Addf(at, "the maturity %s looks like a calendar year; expected years from the valuation date, such as 1, 2, 3", fault.Number(maturity))
	return true
}
