// Package result defines the answers of runs. Their JSON is both what is stored
// and what users' programs read, so a key, once released, never changes.
package result

import (
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/proxy"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// Version is that of the JSON.
const Version = 1

// Result is the answer of a valuation, or of a run.
type Result struct {
	Version int `json:"version"`
	// RunID and Seconds are not stored with the answer, but added on reading.
	RunID string `json:"run_id,omitempty"`
	Valuation
	// Capital is nil for a valuation.
	*Capital
	Seed     uint64   `json:"seed"`
	Warnings []string `json:"warnings,omitempty"`
	Seconds  float64  `json:"seconds"`
}

// RestsOnFailedProxy reports whether the figures should not be relied on.
func (r *Result) RestsOnFailedProxy() bool {
	return r.Capital != nil && r.Method == plan.MethodLSMC && r.Proxy != nil && !r.Proxy.Passed
}

// Capital describes the net asset value at year one.
type Capital struct {
	Method         string  `json:"method"`
	Outer          int     `json:"outer"`
	Inner          int     `json:"inner,omitempty"`
	Confidence     float64 `json:"confidence"`
	DiscountFactor float64 `json:"discount_factor"`
	NAVMean        float64 `json:"nav_mean"`
	NAVQuantile    float64 `json:"nav_quantile"`
	SCR            float64 `json:"scr"`
	// SCRLow and SCRHigh bound a 95% interval.
	SCRLow            float64 `json:"scr_low"`
	SCRHigh           float64 `json:"scr_high"`
	ExpectedShortfall float64 `json:"expected_shortfall"`
	// InnerPaths counts the risk-neutral paths of all stages, time 0's too.
	InnerPaths int64 `json:"inner_paths"`
	// Digest is the SHA-256 of the year-one NAVs in order, as little-endian floats.
	Digest    string           `json:"digest"`
	Histogram *stats.Histogram `json:"histogram"`

	Sampling string `json:"sampling"`
	// Precision is the one that an adaptive run was asked for.
	Precision          float64    `json:"precision,omitempty"`
	SCRErrors          Errors     `json:"scr_errors"`
	AssetsContribution float64    `json:"assets_scr_contribution"`
	Quantiles          []Quantile `json:"nav_quantiles"`
	// RuinProbability is the share of the scenarios whose NAV is below 0.
	RuinProbability float64 `json:"ruin_probability"`
	// Critical is the average of the scenarios near the quantile.
	Critical *Scenario `json:"critical_scenario"`
	Proxy    *Proxy    `json:"proxy,omitempty"`
	// ByRisk is nil if the run left it out.
	*ByRisk
}

// Errors are the parts of the SCR's interval. The first three are half-widths at
// 95%, which add in quadrature.
type Errors struct {
	// Sampling is from the outer scenarios, and the noise of any inner paths in them.
	Sampling float64 `json:"sampling"`
	TimeZero float64 `json:"time_zero"`
	// Proxy is how well the proxy's error at the quantile is known.
	Proxy float64 `json:"proxy"`
	// Bias is by how much the SCR is estimated to be too high.
	Bias float64 `json:"bias"`
}

// Quantile is the year-one NAV that is not exceeded with a probability.
type Quantile struct {
	Probability float64 `json:"probability"`
	NAV         float64 `json:"nav"`
}

// Scenario describes a real-world year. Equities and funds have their returns.
type Scenario struct {
	Rates    []Rate             `json:"rates"`
	Equities map[string]float64 `json:"equities"`
	Funds    map[string]float64 `json:"funds"`
	// Variances are the Heston indices', and Life has each life risk's value.
	Variances map[string]float64 `json:"variances,omitempty"`
	Life      map[string]float64 `json:"life,omitempty"`
	// Spreads has each factor of credit risk.
	Spreads map[string]float64 `json:"spreads,omitempty"`
}

// Rate is a yearly spot rate for one term.
type Rate struct {
	Term    float64 `json:"term"`
	Today   float64 `json:"today"`
	YearOne float64 `json:"year_one"`
}

// Proxy is a fitted proxy, and how it did against nested valuations that it had
// not seen.
type Proxy struct {
	proxy.Proxy
	// Books names the terms' coefficients.
	Books      []string `json:"books"`
	Points     int      `json:"points"`
	Validation []Zone   `json:"validation"`
	// Passed is false if it failed validation. An adaptive run then did without it.
	Passed bool `json:"passed"`
}

// Zone is the validation in one part of the distribution.
type Zone struct {
	Name   string `json:"name"`
	Points int    `json:"points"`
	Paths  int64  `json:"paths"`
	// MeanError is the proxy less the nested value, with its standard error.
	MeanError     float64 `json:"mean_error"`
	StandardError float64 `json:"standard_error"`
	// Scatter is the deviation of the errors from the mean one at the quantile,
	// less the nested values' own noise.
	Scatter float64 `json:"scatter"`
	Passed  bool    `json:"passed"`
}
