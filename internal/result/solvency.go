package result

// Solvency is the answer of the standard formula. Its charges are at least 0.
type Solvency struct {
	Version int `json:"version"`
	// RunID and Seconds are not stored with the answer, but added on reading.
	RunID   string   `json:"run_id,omitempty"`
	Regime  int      `json:"regime"`
	Modules []string `json:"modules"`

	// Assets includes the unit-linked accounts.
	Assets            float64 `json:"assets"`
	BestEstimate      float64 `json:"best_estimate"`
	BestEstimateError float64 `json:"best_estimate_error"`
	Discretionary     float64 `json:"discretionary_benefits"`
	NAV               float64 `json:"nav"`

	// Charges are gross: the value of discretionary benefits is held as it was. Net lets it move.
	Charges
	Net Charges `json:"net"`
	// Shocks has every scenario that was valued, in the order of the tree.
	Shocks []Shock `json:"shocks"`

	Requirement
	OperationalParts OperationalParts `json:"operational_parts"`
	RiskMarginMethod string           `json:"risk_margin_method"`
	// FutureSCRs are those that the risk margin is the cost of, by year from the valuation date.
	FutureSCRs []float64 `json:"future_scrs"`
	LinearMCR  float64   `json:"linear_mcr"`
	SolvencyI  float64   `json:"solvency_i_margin"`

	// Partial is set if an internal-model run takes the place of some modules. It is not stored.
	Partial *Partial `json:"partial_internal_model,omitempty"`

	BasePaths int64  `json:"base_paths"`
	Seed      uint64 `json:"seed"`
	// Notes say what was assumed, and where figures come from.
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Seconds  float64  `json:"seconds"`
}

// Charges are the modules, up to the basic SCR.
type Charges struct {
	Market      MarketCharges  `json:"market"`
	Default     DefaultCharges `json:"default"`
	Life        LifeCharges    `json:"life"`
	Health      float64        `json:"health"`
	NonLife     float64        `json:"non_life"`
	Intangibles float64        `json:"intangibles"`
	BSCR        float64        `json:"bscr"`
}

// MarketCharges has Interest from the scenario that binds, which is "up" or "down".
type MarketCharges struct {
	InterestUp       float64 `json:"interest_up"`
	InterestDown     float64 `json:"interest_down"`
	Interest         float64 `json:"interest"`
	InterestScenario string  `json:"interest_scenario"`
	EquityType1      float64 `json:"equity_type_1"`
	EquityType2      float64 `json:"equity_type_2"`
	// The classes of infrastructure are added to type 2.
	EquityInfrastructure          float64 `json:"equity_infrastructure"`
	EquityInfrastructureCorporate float64 `json:"equity_infrastructure_corporate"`
	Equity                        float64 `json:"equity"`
	Property                      float64 `json:"property"`
	Spread                        float64 `json:"spread"`
	Concentration                 float64 `json:"concentration"`
	Currency                      float64 `json:"currency"`
	Total                         float64 `json:"total"`
}

// DefaultCharges are for counterparties.
type DefaultCharges struct {
	Type1 float64 `json:"type_1"`
	Type2 float64 `json:"type_2"`
	Total float64 `json:"total"`
}

// LifeCharges has Lapse from the scenario that binds, which is "up", "down" or "mass".
type LifeCharges struct {
	Mortality     float64 `json:"mortality"`
	Longevity     float64 `json:"longevity"`
	Disability    float64 `json:"disability"`
	LapseUp       float64 `json:"lapse_up"`
	LapseDown     float64 `json:"lapse_down"`
	LapseMass     float64 `json:"lapse_mass"`
	Lapse         float64 `json:"lapse"`
	LapseScenario string  `json:"lapse_scenario"`
	Expense       float64 `json:"expense"`
	Revision      float64 `json:"revision"`
	Catastrophe   float64 `json:"catastrophe"`
	Total         float64 `json:"total"`
}

// Shock is the balance sheet after one. Its name is a key of the charges, such as interest_up,
// equity_type_1, spread or lapse_mass; or currency_up or currency_down, a dot and a currency.
type Shock struct {
	Name   string  `json:"name"`
	Assets float64 `json:"assets"`
	// Liabilities is the best estimate, and GrossLiabilities the same with the discretionary benefits held.
	Liabilities      float64 `json:"liabilities"`
	GrossLiabilities float64 `json:"gross_liabilities"`
	// OwnFundsChange is net. Error is its standard error, if that is known.
	OwnFundsChange float64  `json:"own_funds_change"`
	Error          *float64 `json:"error,omitempty"`
}

// Requirement is all that follows from the basic SCR.
type Requirement struct {
	Operational float64 `json:"operational"`
	// Adjustment is the sum of the next two, and none is above 0.
	Adjustment           float64 `json:"adjustment"`
	ProvisionsAdjustment float64 `json:"adjustment_technical_provisions"`
	TaxAdjustment        float64 `json:"adjustment_deferred_taxes"`
	SCR                  float64 `json:"scr"`
	MCR                  float64 `json:"mcr"`
	RiskMargin           float64 `json:"risk_margin"`
	OwnFunds             float64 `json:"own_funds"`
	// SolvencyRatio is nil if the SCR is 0.
	SolvencyRatio *float64 `json:"solvency_ratio"`
}

// OperationalParts are the charges by premiums and by provisions, of which the larger counts
// up to a cap, and that on unit-linked expenses, which is added.
type OperationalParts struct {
	Premiums       float64 `json:"premiums"`
	Provisions     float64 `json:"provisions"`
	LinkedExpenses float64 `json:"unit_linked_expenses"`
}

// Partial is a partial internal model.
type Partial struct {
	RunID string `json:"run_id"`
	// Covers names the sub-modules that the run replaces, such as market.equity or life.lapse.
	Covers []string `json:"covers"`
	// Modelled is the run's SCR, with its 95% interval.
	Modelled     float64 `json:"modelled_scr"`
	ModelledLow  float64 `json:"modelled_scr_low"`
	ModelledHigh float64 `json:"modelled_scr_high"`
	BSCR         float64 `json:"bscr"`
	Requirement
	// Notes are for the reader of the partial model's figures, beside the standard formula's own.
	Notes []string `json:"notes,omitempty"`
}
