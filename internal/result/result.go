// Package result defines the answers of runs. Their JSON is both what is stored
// and what users' programs read, so a key, once released, never changes.
package result

import "github.com/nestgrid/nestgrid/internal/stats"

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

// Valuation is the balance sheet at the valuation date.
type Valuation struct {
	// Assets includes the unit-linked accounts.
	Assets       float64 `json:"assets"`
	Accounts     float64 `json:"accounts"`
	BestEstimate float64 `json:"best_estimate"`
	// BestEstimateError is a standard error.
	BestEstimateError float64 `json:"best_estimate_error"`
	NAV               float64 `json:"nav"`
	// Duration is Macaulay's, of the benefits and expenses, in years.
	Duration  float64         `json:"duration"`
	BasePaths int64           `json:"base_paths"`
	Books     map[string]Book `json:"books"`
}

// Book is one book's part of a Valuation.
type Book struct {
	BestEstimate      float64 `json:"best_estimate"`
	BestEstimateError float64 `json:"best_estimate_error"`
	TimeValue         float64 `json:"time_value"`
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
}
