package plan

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

// Capital is what the standard formula needs beside the company.
type Capital struct {
	// Modules are those that are calculated.
	Modules    []string `json:"modules"`
	RiskMargin string   `json:"risk_margin"`
}
