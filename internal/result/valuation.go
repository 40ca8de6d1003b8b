package result

// Valuation is the balance sheet at the valuation date.
type Valuation struct {
	// Assets includes the unit-linked accounts.
	Assets   float64 `json:"assets"`
	Accounts float64 `json:"accounts"`
	Liability
	NAV       float64         `json:"nav"`
	BasePaths int64           `json:"base_paths"`
	Books     map[string]Book `json:"books"`
	// Groups sums the books' groups by name.
	Groups          map[string]Liability      `json:"groups,omitempty"`
	SegregatedFunds map[string]SegregatedFund `json:"segregated_funds,omitempty"`
}

// SegregatedFund sums the books that one backs.
type SegregatedFund struct {
	MarketValue float64 `json:"market_value"`
	BookValue   float64 `json:"book_value"`
	Reserve     float64 `json:"traditional_reserve"`
	// BestEstimate is Guaranteed + Discretionary.
	BestEstimate  float64 `json:"best_estimate"`
	Guaranteed    float64 `json:"guaranteed"`
	Discretionary float64 `json:"discretionary"`
	// ValueOfGuarantees is what the minimum rates add to the best estimate.
	ValueOfGuarantees      float64 `json:"value_of_guarantees"`
	ValueOfGuaranteesError float64 `json:"value_of_guarantees_error"`
	// TopUps is the value of what shareholders pay in.
	TopUps float64 `json:"shareholder_top_ups"`
}

// Liability is the value of some policies.
type Liability struct {
	BestEstimate float64 `json:"best_estimate"`
	// BestEstimateError is a standard error.
	BestEstimateError float64 `json:"best_estimate_error"`
	TimeValue         float64 `json:"time_value"`
	// Duration is Macaulay's, of the benefits and expenses, in years.
	Duration float64 `json:"duration"`
	Parts    Parts   `json:"parts"`
}

// Parts add up to a best estimate, so the premiums are negative.
type Parts struct {
	Premiums float64 `json:"premiums"`
	Deaths   float64 `json:"death_benefits"`
	Lapses   float64 `json:"lapse_benefits"`
	// Maturities are paid at the term, and Survivals before it.
	Maturities float64 `json:"maturity_benefits"`
	Survivals  float64 `json:"survival_benefits"`
	Expenses   float64 `json:"expenses"`
	// Guarantees is what the company pays beyond the unit-linked accounts.
	Guarantees float64 `json:"guarantee_cost"`
	// Difference is the noise in the simulated accounts, which the best estimate does without.
	Difference float64 `json:"monte_carlo_difference"`
}

// FlowNames are the keys of the Parts that are cash flows, in the order of Flows.
var FlowNames = []string{"premiums", "death_benefits", "lapse_benefits", "maturity_benefits", "survival_benefits", "expenses", "guarantee_cost"}

// Flows lists the parts that are cash flows.
func (p Parts) Flows() []float64 {
	return []float64{p.Premiums, p.Deaths, p.Lapses, p.Maturities, p.Survivals, p.Expenses, p.Guarantees}
}

// Book is one book's part of a Valuation.
type Book struct {
	Product string `json:"product"`
	Liability
	// Groups has the policies without one under "", unless that is all of them.
	Groups map[string]Liability `json:"groups,omitempty"`
	*Participating
	// SCRContribution is set in a run. With that of the own assets, the books' add up to the SCR.
	SCRContribution *float64 `json:"scr_contribution,omitempty"`
}

// Participating is the analysis of De Felice and Moriconi (Johansson 2008).
type Participating struct {
	TraditionalReserve float64 `json:"traditional_reserve"`
	// The best estimate is Guaranteed + Call, and Base + Put.
	Guaranteed float64  `json:"guaranteed"`
	Call       float64  `json:"call"`
	Base       float64  `json:"base"`
	Put        float64  `json:"put"`
	PutError   float64  `json:"put_error"`
	Factors    []Factor `json:"valuation_factors,omitempty"`
	// InForce is nil unless the book has a first-order basis.
	InForce *InForce `json:"business_in_force,omitempty"`
}

// Factor is the value now of a sum assured of 1 that is paid in some years: with no
// readjustment, with it, and with it but no minimum.
type Factor struct {
	Years      int     `json:"years"`
	Discount   float64 `json:"discount"`
	Readjusted float64 `json:"readjusted"`
	Base       float64 `json:"base"`
}

// InForce is the value of business in force: the first-order reserve less the best
// estimate. The four profits add up to it.
type InForce struct {
	Reserve   float64 `json:"first_order_reserve"`
	Value     float64 `json:"value"`
	Financial float64 `json:"financial"`
	Mortality float64 `json:"mortality"`
	Surrender float64 `json:"surrender"`
	// Loading is net of expenses.
	Loading float64 `json:"loading"`
}
