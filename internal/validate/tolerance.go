package validate

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// The tolerances, which docs/validation.md compares with the measured biases.
const (
	// rounding is a share of a price, for each year. It covers the polynomials that price a
	// fund's bonds and compound interest, and the targets' quadratures.
	rounding = 1e-7
	// yearRounding is the same for the first year's moments and correlations.
	yearRounding = 1e-5

	// cirYearly is a share of a price, for each year, and cirOption of the notional.
	cirYearly = 2e-5
	cirOption = 2e-4
	// creditYearly is a share of the price of an issuer's bond, for each year.
	creditYearly = 1e-5
	// hestonOption is a share of the index.
	hestonOption = 5e-4
	// A square-root process's scheme, or a copula's effect on it, may move a variance by
	// rootVariance of itself, a mean by rootMean of a standard deviation, and a correlation
	// by rootCorrelation.
	rootMean, rootVariance, rootCorrelation = 0.002, 0.01, 0.003
	// hestonCorrelation comes on top, as a share of the two Brownian motions' correlation.
	// The scheme smooths the variance within a part, which raises the mean of its root.
	hestonCorrelation = 0.05
	// copulaSeries covers the truncated series of a copula's moments.
	copulaSeries = 1e-3
)

// biases are those of a market's rates, on top of rounding.
type biases struct{ yearly, swaption float64 }

func biasesOf(m *plan.Market) biases {
	if hasSquareRootRates(m) {
		return biases{cirYearly, cirOption}
	}
	return biases{}
}

func hasSquareRootRates(m *plan.Market) bool {
	return m.Rates.Model == plan.CIR || m.Rates.Model == plan.ShiftedCIR
}

func (b biases) withCredit() biases {
	b.yearly += creditYearly
	return b
}

// biasOf a fund is that of its bonds.
func (v *validation) biasOf(f *plan.Fund) biases {
	switch {
	case !v.claimed.Market.CertaintyEquivalent && slices.ContainsFunc(f.Credits(), func(c plan.Credit) bool { return c.Model > 0 }):
		return v.bias.withCredit()
	case f.Positions != nil, slices.ContainsFunc(f.Holdings, func(h plan.Holding) bool { return h.Kind == plan.Bond }):
		return v.bias
	}
	return biases{}
}

// after is the tolerance, as a share of its price, of what holds bonds for some years.
func (b biases) after(years int) float64 { return (rounding + b.yearly) * float64(years) }
