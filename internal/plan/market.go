package plan

// Market is the economy under both measures.
type Market struct {
	// Curve is nil when the rate model makes its own.
	Curve    *Curve   `json:"curve,omitempty"`
	Rates    Rates    `json:"rates"`
	Equities []Index  `json:"equities,omitempty"`
	Issuers  []Issuer `json:"issuers,omitempty"`
	Ratings  *Ratings `json:"ratings,omitempty"`
	// CertaintyEquivalent treats every bond as if its issuer had no model, once it is priced.
	CertaintyEquivalent bool `json:"certainty_equivalent,omitempty"`
	// Correlations lists the pairs that are not 0.
	Correlations []Correlation `json:"correlations,omitempty"`
	// Life lists the risks that the real-world year has beside the market's.
	Life []LifeRisk `json:"life,omitempty"`
	// DegreesOfFreedom are those of that year's Student t copula, and 0 for a Gaussian one.
	DegreesOfFreedom int `json:"degrees_of_freedom,omitempty"`
}

// Curve holds spot rates at rising maturities above 0. A flat curve has one.
type Curve struct {
	Maturities []float64 `json:"maturities"`
	Rates      []float64 `json:"rates"`
	// Basic has the rates without their volatility adjustment, at the same maturities.
	// It is empty if they are the same. The engine does not use it.
	Basic []float64 `json:"basic,omitempty"`
	// Continuous is false for annual compounding.
	Continuous bool `json:"continuous,omitempty"`
}

// The short-rate models.
const (
	Deterministic = "deterministic"
	CIR           = "cir"
	ShiftedCIR    = "cir++"
	HullWhite     = "hull-white"
	Vasicek       = "vasicek"
	G2            = "g2++"
)

// Rates is the short-rate model.
type Rates struct {
	Model string `json:"model"`
	// Factors has one entry for each Brownian motion: none for Deterministic.
	Factors []Factor `json:"factors,omitempty"`
}

// Factor is one mean-reverting part of the short rate.
type Factor struct {
	Initial     float64  `json:"initial,omitempty"`
	RiskNeutral Dynamics `json:"risk_neutral"`
	// RealWorld is complete: it repeats what does not differ.
	RealWorld Dynamics `json:"real_world"`
}

// Dynamics is dx = (Speed (Level - x) + Drift) dt + Volatility dW, with the
// last term times sqrt(x) under CIR. Drift is 0 under the risk-neutral measure.
type Dynamics struct {
	Speed      float64 `json:"speed,omitempty"`
	Level      float64 `json:"level,omitempty"`
	Drift      float64 `json:"drift,omitempty"`
	Volatility float64 `json:"volatility,omitempty"`
}

// The equity models.
const (
	BlackScholes = "black-scholes"
	Merton       = "merton"
	Heston       = "heston"
)

// The classes of index in the standard formula.
const (
	Type1    = "type-1"
	Type2    = "type-2"
	Property = "property"
	// LongTerm and Strategic equity is of type 1, unless its class says otherwise.
	LongTerm                = "long-term"
	LongTermType2           = "long-term-type-2"
	Strategic               = "strategic"
	StrategicType2          = "strategic-type-2"
	Infrastructure          = "infrastructure"
	InfrastructureCorporate = "infrastructure-corporate"
)

// IndexClasses lists them.
var IndexClasses = []string{Type1, Type2, Property, LongTerm, LongTermType2, Strategic, StrategicType2, Infrastructure, InfrastructureCorporate}

// Index is a total-return equity index.
type Index struct {
	Name       string  `json:"name"`
	Model      string  `json:"model"`
	Volatility float64 `json:"volatility,omitempty"`
	// Jumps is set for Merton only.
	Jumps *Jumps `json:"jumps,omitempty"`
	// Variance is set for Heston only, whose Volatility is 0.
	Variance  *StochasticVariance `json:"variance,omitempty"`
	RealWorld IndexDrift          `json:"real_world"`
	// Class is empty for Type1, and Currency for the model's own. Only the standard
	// formula looks at them.
	Class    string `json:"class,omitempty"`
	Currency string `json:"currency,omitempty"`
}

// StochasticVariance follows a square-root diffusion (Heston 1993).
type StochasticVariance struct {
	Factor
	// Correlation is that of its Brownian motion with the index's.
	Correlation float64 `json:"correlation,omitempty"`
}

// Jumps are normal jumps in the log price, Intensity of them a year.
type Jumps struct {
	Intensity  float64 `json:"intensity"`
	Mean       float64 `json:"mean"`
	Volatility float64 `json:"volatility"`
}

// IndexDrift is an index's behaviour in the real-world year.
type IndexDrift struct {
	// Return is continuously compounded. It is added to the short rate (a risk
	// premium) unless Total is set (an expected return).
	Return float64 `json:"return,omitempty"`
	Total  bool    `json:"total,omitempty"`
	// Volatility repeats the risk-neutral one where it does not differ. Above 0, it
	// makes a Heston index's constant for the year, while the variance moves on.
	Volatility float64 `json:"volatility,omitempty"`
}

// Correlation joins two Brownian motions, A before B. They are numbered as
// the rate factors, then the equities, the Spreads and the life risks.
type Correlation struct {
	A     int     `json:"a"`
	B     int     `json:"b"`
	Value float64 `json:"value"`
}

// CorrelationMatrix has a row and a column for each Brownian motion.
func (m *Market) CorrelationMatrix() [][]float64 {
	n := len(m.Motions())
	matrix := make([][]float64, n)
	for i := range matrix {
		matrix[i] = make([]float64, n)
		matrix[i][i] = 1
	}
	for _, c := range m.Correlations {
		matrix[c.A][c.B], matrix[c.B][c.A] = c.Value, c.Value
	}
	return matrix
}
