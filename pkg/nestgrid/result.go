package nestgrid

import "github.com/nestgrid/nestgrid/internal/result"

// BalanceSheet is the company at the valuation date, in the model's currency.
type BalanceSheet struct {
	// RunID names the stored computation, for commands such as status and export.
	RunID string
	// Assets includes the unit-linked accounts.
	Assets       float64
	BestEstimate float64
	// BestEstimateError is the Monte Carlo standard error.
	BestEstimateError float64
	// NAV is Assets less BestEstimate.
	NAV float64
	// Duration is Macaulay's, of the benefits and expenses, in years.
	Duration float64
	// Books is keyed by the model's names.
	Books map[string]Book
	// Warnings say why a figure may be less precise than it seems.
	Warnings []string

	_ struct{}
}

// Book is one book's part of the best estimate.
type Book struct {
	BestEstimate, BestEstimateError float64
	// TimeValue is the best estimate less its value on the one scenario in which
	// every asset earns the curve's forward rates.
	TimeValue float64
	// SCRContribution is set by Run. What the books leave of the SCR is the own assets'.
	SCRContribution float64

	_ struct{}
}

// Result is the capital needed for one year.
type Result struct {
	BalanceSheet
	// SCR is NAV less DiscountFactor times NAVQuantile.
	SCR float64
	// SCRLow and SCRHigh bound a 95% interval.
	SCRLow, SCRHigh float64
	// ExpectedShortfall is like SCR, with the mean of the NAVs up to the quantile.
	ExpectedShortfall float64
	// NAVQuantile is at year one.
	NAVQuantile, DiscountFactor float64
	// Digest is a hash of the year-one NAVs, in order.
	Digest string
	// ProxyFailed is set if the method is lsmc and its proxy failed validation.
	// The figures should then not be relied on.
	ProxyFailed bool

	_ struct{}
}

func balanceSheetOf(r *result.Result) *BalanceSheet {
	books := map[string]Book{}
	for name, b := range r.Books {
		book := Book{BestEstimate: b.BestEstimate, BestEstimateError: b.BestEstimateError, TimeValue: b.TimeValue}
		if b.SCRContribution != nil {
			book.SCRContribution = *b.SCRContribution
		}
		books[name] = book
	}
	return &BalanceSheet{RunID: r.RunID, Assets: r.Assets, BestEstimate: r.BestEstimate, BestEstimateError: r.BestEstimateError,
		NAV: r.NAV, Duration: r.Duration, Books: books, Warnings: r.Warnings}
}

func resultOf(r *result.Result) *Result {
	return &Result{BalanceSheet: *balanceSheetOf(r), SCR: r.SCR, SCRLow: r.SCRLow, SCRHigh: r.SCRHigh,
		ExpectedShortfall: r.ExpectedShortfall, NAVQuantile: r.NAVQuantile, DiscountFactor: r.DiscountFactor, Digest: r.Digest,
		ProxyFailed: r.RestsOnFailedProxy()}
}
