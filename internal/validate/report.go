package validate

import "github.com/nestgrid/nestgrid/internal/tabular"

// The families of tests.
const (
	Deflator     = "deflator"
	Bonds        = "bonds"
	Credit       = "credit"
	Indices      = "indices"
	Funds        = "funds"
	IndexOptions = "options"
	Swaptions    = "swaptions"
	Moments      = "moments"
	Correlations = "correlations"
	Leakage      = "leakage"
)

var families = []string{Deflator, Bonds, Credit, Indices, Funds, IndexOptions, Swaptions, Moments, Correlations, Leakage}

// The measures.
const (
	RiskNeutral = "risk-neutral"
	RealWorld   = "real-world"
)

// The verdicts. A test is Inconclusive if it is far from its target, but a tail that the
// paths have hardly sampled could account for that.
const (
	Pass         = "pass"
	Fail         = "fail"
	Inconclusive = "inconclusive"
)

// Report is the outcome of a validation.
type Report struct {
	Version int `json:"version"`
	// Passed is false if any test failed.
	Passed       bool     `json:"passed"`
	Paths        int      `json:"paths"`
	Years        int      `json:"years"`
	StepsPerYear int      `json:"steps_per_year"`
	Seed         uint64   `json:"seed"`
	Level        float64  `json:"level"`
	WrongDrift   float64  `json:"wrong_drift,omitempty"`
	Families     []Family `json:"families"`
	// Leaks has each segregated fund, and then the company if it has assets.
	Leaks []Leak `json:"leaks"`
	// Notes say what could not be tested, or was tested in another way.
	Notes []string `json:"notes"`
	Tests []Test   `json:"tests"`
}

// Family sums up the tests of one kind.
type Family struct {
	Name         string `json:"name"`
	Tests        int    `json:"tests"`
	Failed       int    `json:"failed"`
	Inconclusive int    `json:"inconclusive"`
	Worst        Test   `json:"worst"`
}

// Test compares one simulated mean with its target. Those of one family, measure and name
// are a series in time.
type Test struct {
	Family   string  `json:"family"`
	Measure  string  `json:"measure"`
	Name     string  `json:"name"`
	Time     float64 `json:"time"`
	Estimate float64 `json:"estimate"`
	Target   float64 `json:"target"`
	// Error is the estimate's standard error.
	Error float64 `json:"error"`
	// Tolerance is the gap that rounding and the scheme's bias may leave.
	Tolerance float64 `json:"tolerance"`
	// Score is the rest of the gap in standard errors, allowing for skewness, and Limit the
	// largest that passes.
	Score   float64 `json:"score"`
	Limit   float64 `json:"limit"`
	Verdict string  `json:"verdict"`

	sample sample
}

// Failures counts the tests that failed.
func (r *Report) Failures() (n int) {
	for _, f := range r.Families {
		n += f.Failed
	}
	return n
}

// Write gives a row for each test, and counts them.
func (r *Report) Write(w tabular.Writer) (rows int, err error) {
	err = w.Header([]string{"family", "measure", "name", "verdict", "time", "estimate", "target", "error", "tolerance", "score", "limit"})
	for _, t := range r.Tests {
		err = w.Row([]string{t.Family, t.Measure, t.Name, t.Verdict}, []float64{t.Time, t.Estimate, t.Target, t.Error, t.Tolerance, t.Score, t.Limit})
	}
	return len(r.Tests), err
}
