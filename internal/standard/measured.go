package standard

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// MarketShock is one that the company is valued under.
type MarketShock struct {
	// Name is its key in result.Solvency.Shocks.
	Name string
	market.Shock
}

// LifeShock names one that each policy is valued under.
type LifeShock int

// The life shocks. All but Expense apply only to the policies whose best estimate they raise.
const (
	Mortality LifeShock = iota
	Longevity
	LapseUp
	LapseDown
	LapseMass
	Catastrophe
	Expense
	LifeShockCount
)

// Change is what a shock does to the balance sheet.
type Change struct {
	// Assets includes the unit-linked accounts.
	Assets float64
	// Net is the change in the best estimate, and Gross the same with the value of future
	// discretionary benefits held as it was.
	Net, Gross float64
	// Error is the standard error of Net, or -1 if that is not known.
	Error float64
}

// Measured is all that the standard formula needs from valuations.
type Measured struct {
	// Assets includes the unit-linked accounts.
	Assets, BestEstimate, BestEstimateError float64
	// Duration is Macaulay's, of the benefits and expenses.
	Duration float64
	// Books follows the plan's.
	Books []MeasuredBook
	// Market follows MarketShocks.
	Market []Change
	// Life is zero without the life module.
	Life [LifeShockCount]Change
	// Years starts at the valuation date, and goes on while any policy is in force.
	Years []FutureYear
}

// MeasuredBook is one book at the valuation date.
type MeasuredBook struct {
	// Linked is set if the policyholders hold units, which are the Account.
	Linked  bool
	Account float64
	// WithProfit is set if it has discretionary benefits. Guaranteed is the best estimate
	// without them, and is all of it for any other book.
	WithProfit               bool
	BestEstimate, Guaranteed float64
	// Reserve is the traditional one where the product has it, and otherwise the best estimate.
	Reserve float64
	// CapitalAtRisk sums what each policy's death would pay beyond its best estimate, where it would.
	CapitalAtRisk float64
	// Term is the longest, in years.
	Term int
}

// FutureYear is the business that is in force at a whole year, in the money of that date.
type FutureYear struct {
	// Books follows the plan's.
	Books []FutureBook
	// Life has the net changes if the shocks came then, on the central scenario. It is zero at
	// the valuation date, and unless the risk margin is plan.Projected.
	Life [LifeShockCount]float64
}

// FutureBook has expected values.
type FutureBook struct {
	// Outgo is the value of the benefits and expenses to come, and Survivals that of the annuity payments among them.
	BestEstimate, Outgo, Survivals float64
	// Premiums and Expenses are those of the year that starts.
	Premiums, Expenses float64
}

// Has reports whether a plan's capital includes a module.
func Has(p *plan.Plan, module string) bool { return slices.Contains(p.Capital.Modules, module) }
