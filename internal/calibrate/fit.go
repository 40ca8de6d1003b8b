// Package calibrate holds what every calibration gives. Its subpackages fit the models:
// to history, to prices and to deaths.
package calibrate

// Fit is a calibration's result. Its JSON is what users' programs read.
type Fit struct {
	// Model is a name in a model file, or that of a mortality model.
	Model string `json:"model"`
	// Method and Data are phrases for a person.
	Method     string      `json:"method"`
	Data       string      `json:"data"`
	Parameters []Parameter `json:"parameters"`
	// Measures say how good the fit is.
	Measures []Measure `json:"measures"`
	// Comparison sets the fit beside the data.
	Comparison *Comparison `json:"comparison,omitempty"`
	// YAML is to be pasted into a model, from its top level.
	YAML     string   `json:"yaml"`
	Warnings []string `json:"warnings,omitempty"`
	// Traces are for a report to draw.
	Traces []Trace `json:"-"`
}

// Trace is a series that the fit was made from, or that it found.
type Trace struct {
	// Along says what X is, and Of what Y is.
	Title, Along, Of string
	X, Y             []float64
	// Percent is set if Y is a rate, and Scattered if its points are not to be joined.
	Percent, Scattered bool
}

// Year is the Along of a trace through time. A date is a fraction of its year.
const Year = "Year"

// Parameter is one that was fitted.
type Parameter struct {
	// Name is its key in the model file, below the model's own: "jumps.mean", "speed.0".
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// StandardError is 0 where the method gives none.
	StandardError float64 `json:"standard_error,omitempty"`
	// AtBound is set if the search ended on a limit.
	AtBound bool `json:"at_bound,omitempty"`
}

// Measure is a figure such as a log-likelihood or a root mean square error.
type Measure struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// Comparison is a table whose last two columns are what was observed and what the fit gives.
type Comparison struct {
	Columns []string    `json:"columns"`
	Rows    [][]float64 `json:"rows"`
}
