// Package regime holds the figures of Solvency II's standard formula. Each set of rules is
// one YAML file in this folder, which gives the article beside each figure.
package regime

import "math"

// Rules are decimals and years. A figure's path is its JSON keys, joined by dots. It lies
// between 0 and 1, unless a range tag says otherwise.
type Rules struct {
	// Year is that from which they apply.
	Year int `json:"year" figure:"no"`

	Interest      Interest      `json:"interest"`
	Equity        Equity        `json:"equity"`
	Property      float64       `json:"property" range:"0 0.99"`
	Spread        Spread        `json:"spread"`
	Currency      float64       `json:"currency" range:"0 0.99"`
	Concentration Concentration `json:"concentration"`
	Life          Life          `json:"life"`
	Default       Default       `json:"default"`
	Intangibles   float64       `json:"intangibles"`
	Correlations  Correlations  `json:"correlations"`
	Operational   Operational   `json:"operational"`
	RiskMargin    RiskMargin    `json:"risk_margin"`
	MCR           MCR           `json:"mcr"`
	SolvencyI     SolvencyI     `json:"solvency_i"`

	// Secondary has the paths of the figures that were not read in the legal text, and
	// Overridden those that Set has changed. Both are sorted.
	Secondary  []string `json:"secondary,omitempty" figure:"no"`
	Overridden []string `json:"overridden,omitempty" figure:"no"`
}

// Steps is the number of credit quality steps.
const Steps = 7

// Interest moves a rate r up or down by Factor r + Shift.
type Interest struct {
	Up   Move `json:"up"`
	Down Move `json:"down"`
	// MinimumRise is the least move up, if it is above 0.
	MinimumRise float64 `json:"minimum_rise" range:"0 0.1"`
	// Floor is the least rate after the move down, if it has any entries.
	Floor Table `json:"floor,omitempty" range:"-0.2 0.2"`
	// Reextrapolate shocks the liquid rates alone, and extends them to a UFR that moves by UFRShift.
	Reextrapolate bool    `json:"reextrapolate"`
	UFRShift      float64 `json:"ufr_shift" range:"0 0.02"`
	// Extrapolation is for a curve that does not bring its own.
	Extrapolation Extrapolation `json:"extrapolation"`
}

// Move is one direction's.
type Move struct {
	Factor Table `json:"factor,omitempty"`
	Shift  Table `json:"shift,omitempty" range:"0 0.1"`
	// Negative multiplies Factor where the rate is below 0.
	Negative float64 `json:"negative" range:"-1 1"`
}

// Extrapolation has the parameters of the method of 2027.
type Extrapolation struct {
	UFR     float64 `json:"ufr" range:"0 0.2"`
	Alpha   float64 `json:"alpha" range:"0.001 1"`
	Point   float64 `json:"first_smoothing_point" range:"1 150"`
	From    float64 `json:"forward_from" range:"0 150"`
	Weights Table   `json:"weights,omitempty"`
}

// Equity has a fall for each class.
type Equity struct {
	Type1                   Fall    `json:"type_1"`
	Type2                   Fall    `json:"type_2"`
	LongTerm                Fall    `json:"long_term"`
	Strategic               Fall    `json:"strategic"`
	Infrastructure          Fall    `json:"infrastructure"`
	InfrastructureCorporate Fall    `json:"infrastructure_corporate"`
	AdjustmentBound         float64 `json:"adjustment_bound"`
	// Correlation joins type 1 to the sum of the others.
	Correlation float64 `json:"correlation"`
}

// Fall is Base plus the share Adjustment of the symmetric adjustment.
type Fall struct {
	Base       float64 `json:"fall" range:"0 0.99"`
	Adjustment float64 `json:"adjustment"`
}

// With is the fall under a symmetric adjustment.
func (f Fall) With(adjustment float64) float64 { return math.FMA(f.Adjustment, adjustment, f.Base) }

// Spread has the falls of bonds.
type Spread struct {
	MinimumDuration float64      `json:"minimum_duration" range:"0 150"`
	Rated           [Steps]Bands `json:"rated"`
	Unrated         Bands        `json:"unrated"`
	OtherSovereigns [Steps]Bands `json:"other_sovereigns"`
}

// Concentration charges the share Factor of what one name has above the share Threshold of the assets.
type Concentration struct {
	Threshold         [Steps]float64 `json:"threshold"`
	Factor            [Steps]float64 `json:"factor"`
	OtherSovereigns   [Steps]float64 `json:"other_sovereigns"`
	UnratedStep       float64        `json:"unrated_step" range:"0 6"`
	PropertyThreshold float64        `json:"property_threshold"`
	PropertyFactor    float64        `json:"property_factor"`
}

// Life has the sizes of the shocks.
type Life struct {
	Mortality      float64 `json:"mortality"`
	Longevity      float64 `json:"longevity"`
	LapseUp        float64 `json:"lapse_up"`
	LapseDown      float64 `json:"lapse_down"`
	LapseDownLimit float64 `json:"lapse_down_limit"`
	LapseMass      float64 `json:"lapse_mass"`
	Expense        float64 `json:"expense"`
	Inflation      float64 `json:"expense_inflation" range:"0 0.1"`
	Revision       float64 `json:"revision"`
	Catastrophe    float64 `json:"catastrophe" range:"0 0.1"`
}

// Default is for counterparties.
type Default struct {
	Probability [Steps]float64 `json:"probability"`
	Unrated     float64        `json:"unrated"`
	UnratedBank float64        `json:"unrated_bank"`
	// The type 1 charge is a multiple of the losses' deviation, by its share of their total.
	Low  Tier `json:"low"`
	High Tier `json:"high"`
	// Overdue and Other are the shares of type 2 losses that are charged.
	Overdue     float64 `json:"overdue"`
	Other       float64 `json:"other"`
	Correlation float64 `json:"correlation"`
	// Gamma sets how far defaults come together.
	Gamma float64 `json:"gamma" range:"0.01 10"`
	Loss  Losses  `json:"loss"`
}

// Tier applies to a deviation of at most the share UpTo.
type Tier struct {
	UpTo     float64 `json:"up_to"`
	Multiple float64 `json:"multiple" range:"0 100"`
}

// Losses are by kind of exposure.
type Losses struct {
	Cash        Loss `json:"cash"`
	Reinsurance Loss `json:"reinsurance"`
	Derivative  Loss `json:"derivative"`
	Receivable  Loss `json:"receivable"`
	Mortgage    Loss `json:"mortgage"`
}

// Loss given default is Share (amount + Mitigation x mitigation) - Collateral x collateral,
// and at least Floor x amount.
type Loss struct {
	Share      float64 `json:"share"`
	Mitigation float64 `json:"mitigation"`
	Collateral float64 `json:"collateral"`
	Floor      float64 `json:"floor"`
}

// Correlations are the matrices. InterestUp and InterestDown are the row that the binding
// shock adds to Market.
type Correlations struct {
	Basic        Matrix `json:"basic" range:"-1 1"`
	Market       Matrix `json:"market" range:"-1 1"`
	InterestUp   Row    `json:"interest_up" range:"-1 1"`
	InterestDown Row    `json:"interest_down" range:"-1 1"`
	Life         Matrix `json:"life" range:"-1 1"`
}

// Operational has the factors of life business.
type Operational struct {
	Premiums       float64 `json:"premiums"`
	Growth         float64 `json:"growth" range:"1 10"`
	Provisions     float64 `json:"provisions"`
	Cap            float64 `json:"cap"`
	LinkedExpenses float64 `json:"unit_linked_expenses"`
}

// RiskMargin weighs the SCR of year t by max(Decay^t, DecayFloor).
type RiskMargin struct {
	CostOfCapital float64 `json:"cost_of_capital"`
	Decay         float64 `json:"decay"`
	DecayFloor    float64 `json:"decay_floor"`
}

// MCR has the linear formula's factors, and the corridor as shares of the SCR.
type MCR struct {
	Guaranteed    float64 `json:"guaranteed"`
	Discretionary float64 `json:"discretionary" range:"-1 1"`
	Linked        float64 `json:"unit_linked"`
	Other         float64 `json:"other"`
	CapitalAtRisk float64 `json:"capital_at_risk"`
	Floor         float64 `json:"floor"`
	Cap           float64 `json:"cap"`
	// AbsoluteFloor is in euros, and applies only if a model asks for it.
	AbsoluteFloor float64 `json:"absolute_floor" range:"0 1e15"`
}

// SolvencyI has the factors of the margin that the SCR replaced.
type SolvencyI struct {
	Reserves float64 `json:"reserves"`
	// Unit-linked business with no investment guarantee is charged on its reserves if it
	// runs for more than LinkedTerm years, and otherwise on a year's expenses.
	LinkedReserves float64 `json:"unit_linked_reserves"`
	LinkedTerm     float64 `json:"unit_linked_term" range:"0 150"`
	LinkedExpenses float64 `json:"unit_linked_expenses"`
	CapitalAtRisk  float64 `json:"capital_at_risk"`
	// ShortTerm takes its place for term insurance of at most so many years.
	ShortTerm Table `json:"short_term,omitempty"`
}
