package stats

import "math"

// Histogram counts values in bins of a round width. The first bin also takes
// all that is below it, and the last all that is above.
type Histogram struct {
	From   float64 `json:"from"`
	Width  float64 `json:"width"`
	Counts []int   `json:"counts"`
}

// NewHistogram covers low to high with at most about so many bins.
func NewHistogram(low, high float64, bins int) *Histogram {
	// Narrower bins would only sort rounding errors.
	least := max((high-low)/float64(bins), 1e-9*max(math.Abs(low), math.Abs(high), 1))
	power := 1e-9
	for exponent := -9; 10*power < least; exponent++ {
		power = math.Pow10(exponent + 1)
	}
	width := 10 * power
	for _, round := range []float64{5, 2.5, 2, 1} {
		if round*power >= least {
			width = round * power
		}
	}
	first := math.Floor(low / width)
	return &Histogram{From: first * width, Width: width, Counts: make([]int, int(math.Floor(high/width)-first)+1)}
}

// Bin is the position in Counts for a value.
func (h *Histogram) Bin(value float64) int {
	return int(min(max((value-h.From)/h.Width, 0), float64(len(h.Counts)-1)))
}

// Add counts a value.
func (h *Histogram) Add(value float64) { h.Counts[h.Bin(value)]++ }
