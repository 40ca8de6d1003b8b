// Package history fits the market's models to past prices, rates and probabilities of default.
//
// Read turns a file into a Series. BlackScholes, Merton, Vasicek, CIR, Correlations, Sovereign
// and Clock turn series into a calibrate.Fit. Each step from one observation to the next lasts
// 1/PerYear of a year, whatever its calendar days: time is trading time.
package history
