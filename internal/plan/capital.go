package plan

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/regime"
)

// The modules of the standard formula that a model can limit it to.
const (
	MarketModule      = "market"
	LifeModule        = "life"
	DefaultModule     = "default"
	OperationalModule = "operational"
)

// The methods of the risk margin.
const (
	// Projected reapplies each shock at every future year of the central scenario.
	Projected    = "projected"
	Proportional = "proportional"
	ByDuration   = "duration"
)

// The kinds of exposure to a counterparty, beside Cash. Reinsurance, Derivative and Cash are of type 1.
const (
	Reinsurance       = "reinsurance"
	Derivative        = "derivative"
	Receivable        = "receivable"
	OverdueReceivable = "overdue-receivable"
	Mortgage          = "mortgage"
)

// The choices, in the order that they are listed in.
var (
	Modules           = []string{MarketModule, LifeModule, DefaultModule, OperationalModule}
	RiskMarginMethods = []string{Projected, Proportional, ByDuration}
	ExposureKinds     = []string{Cash, Reinsurance, Derivative, Receivable, OverdueReceivable, Mortgage}
)

// Capital is what the standard formula needs beside the company. Its JSON keys are
// those of the model file's section.
type Capital struct {
	Rules *regime.Rules `json:"rules"`
	// Modules are those that are calculated.
	Modules    []string `json:"modules"`
	RiskMargin string   `json:"risk_margin"`

	// Up and Down are the shocked curves, which the market module needs. Assumed is set if
	// they were extrapolated with the regime's parameters. standard.Curves.Into sets all three.
	Up      *Curve         `json:"up,omitempty"`
	Down    *Curve         `json:"down,omitempty"`
	Assumed *AssumedMethod `json:"assumed,omitempty"`

	SymmetricAdjustment float64 `json:"symmetric_adjustment,omitempty"`
	// Exempt names issuers and counterparties that bear no charge (Article 180(2)). So does one
	// whose model is a sovereign's, unless it is among the OtherSovereigns (Article 180(3)).
	Exempt          []string `json:"exempt,omitempty"`
	OtherSovereigns []string `json:"other_sovereigns,omitempty"`
	// Revisable has the positions of the books whose annuities can be revised.
	Revisable []int      `json:"revisable,omitempty"`
	Exposures []Exposure `json:"exposures,omitempty"`

	Given       GivenCharges `json:"given,omitzero"`
	Operational Volumes      `json:"operational,omitzero"`
	// Tax is nil if deferred taxes absorb nothing.
	Tax *Tax `json:"tax,omitempty"`
	// MCRFloor is the absolute one. It is 0 unless given, since a model can be in any unit;
	// Rules.MCR.AbsoluteFloor has that in euros.
	MCRFloor float64 `json:"mcr_floor,omitempty"`
}

// AssumedMethod describes an extrapolation that the model did not ask for.
type AssumedMethod struct {
	UFR float64 `json:"ufr"`
	// Gap is the most that it moves a rate with no shock at all.
	Gap float64 `json:"gap"`
}

// Exposure is what one counterparty owes. Those of one name default together.
type Exposure struct {
	Name   string  `json:"name"`
	Kind   string  `json:"kind"`
	Amount float64 `json:"amount,omitempty"`
	// Rating is one that RatingStep knows.
	Rating string `json:"rating,omitempty"`
	// Collateral is its risk-adjusted value; a mortgage's is that of the property.
	Collateral float64 `json:"collateral,omitempty"`
	// Mitigation is what reinsurance or a derivative takes off the SCR (Article 196).
	Mitigation float64 `json:"mitigation,omitempty"`
	// Loss, if given, is that on default, and Collateral and Mitigation are then 0.
	Loss *float64 `json:"loss,omitempty"`
}

// GivenCharges are for risks that are not modelled. Disability is part of the life module.
type GivenCharges struct {
	Disability float64 `json:"disability,omitempty"`
	Health     float64 `json:"health,omitempty"`
	NonLife    float64 `json:"non_life,omitempty"`
	// IntangibleAssets is their value, and not yet a charge.
	IntangibleAssets float64 `json:"intangible_assets,omitempty"`
}

// Volumes are those of the last 12 months, and of the 12 before. Premiums are earned, and
// include the unit-linked ones. What is nil is taken from the projection's first year.
type Volumes struct {
	Premiums               *float64 `json:"premiums,omitempty"`
	LinkedPremiums         *float64 `json:"unit_linked_premiums,omitempty"`
	PreviousPremiums       *float64 `json:"previous_premiums,omitempty"`
	PreviousLinkedPremiums *float64 `json:"previous_unit_linked_premiums,omitempty"`
	LinkedExpenses         *float64 `json:"unit_linked_expenses,omitempty"`
}

// Tax absorbs its Rate of a loss, up to the sum of the other two.
type Tax struct {
	Rate float64 `json:"rate"`
	// Liability is the net deferred one, and Justified the tax asset that future profits support.
	Liability float64 `json:"deferred_liability,omitempty"`
	Justified float64 `json:"justified,omitempty"`
}

// Standing is how the standard formula treats an issuer.
type Standing int

// The standings. A PresumedExempt issuer is exempt only because its model is a sovereign's.
const (
	Ordinary Standing = iota
	Exempt
	PresumedExempt
	OtherSovereign
)

// StandingOf goes by a bond's issuer, and then by its model.
func (p *Plan) StandingOf(c Credit) Standing {
	names, sovereign := []string{c.Issuer}, false
	if c.Model > 0 {
		model := &p.Market.Issuers[c.Model-1]
		names, sovereign = append(names, model.Name), model.Credit != nil
	}
	for _, name := range names {
		switch {
		case slices.Contains(p.Capital.Exempt, name):
			return Exempt
		case slices.Contains(p.Capital.OtherSovereigns, name):
			return OtherSovereign
		}
	}
	if sovereign {
		return PresumedExempt
	}
	return Ordinary
}

// Fall is the share of its value that a class of index loses.
func (c *Capital) Fall(class string) float64 {
	e := &c.Rules.Equity
	fall := e.Type1
	switch class {
	case Property:
		return c.Rules.Property
	case Type2:
		fall = e.Type2
	case LongTerm, LongTermType2:
		fall = e.LongTerm
	case Strategic, StrategicType2:
		fall = e.Strategic
	case Infrastructure:
		fall = e.Infrastructure
	case InfrastructureCorporate:
		fall = e.InfrastructureCorporate
	}
	return fall.With(c.SymmetricAdjustment)
}
