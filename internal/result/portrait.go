package result

// Portrait is what a report draws of a run's scenarios. Its size does not grow with their number.
type Portrait struct {
	// Body and Tail are histograms of the year-one NAV. They leave out what is beyond their ends.
	Body, Tail []Bin
	// Convergence has the SCR from the first so many scenarios.
	Convergence []Estimate
	// Sample is spread evenly over the scenarios, and Critical has some near the quantile.
	Sample, Critical []Outcome
	// Drivers names the outcomes' values.
	Drivers []string
	Checks  []Check
}

// Bin has the number of scenarios from Low up to High.
type Bin struct{ Low, High, Count float64 }

// Estimate has the 95% interval of sampling alone.
type Estimate struct{ Scenarios, SCR, Low, High float64 }

// Outcome is one outer scenario.
type Outcome struct {
	NAV     float64
	Drivers []float64
}

// Check is one scenario in which the proxy was compared with a nested valuation.
type Check struct {
	// Error is the proxy less the nested value, and Noise that value's standard error.
	Proxy, Error, Noise float64
}
