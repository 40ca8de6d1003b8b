package regime

import (
	"maps"
	"math"
	"slices"
)

// Table has figures by whole years.
type Table map[int]float64

// Years lists them in order.
func (t Table) Years() []int { return slices.Sorted(maps.Keys(t)) }

// At is linear between the entries and level beyond them. It is 0 if there are none.
func (t Table) At(years float64) float64 {
	before, after := math.MinInt, math.MaxInt
	for year := range t {
		if float64(year) <= years {
			before = max(before, year)
		} else {
			after = min(after, year)
		}
	}
	switch {
	case before == math.MinInt:
		return t[after]
	case after == math.MaxInt:
		return t[before]
	}
	return math.FMA(t[after]-t[before], (years-float64(before))/float64(after-before), t[before])
}

// Bands give a fall of Base + Slope (duration - From). Each includes its upper end.
type Bands struct {
	From  []float64 `json:"from" range:"0 150"`
	Base  []float64 `json:"base"`
	Slope []float64 `json:"slope"`
}

// Fall is at most 1.
func (b *Bands) Fall(duration float64) float64 {
	above, _ := slices.BinarySearch(b.From, duration)
	i := max(above-1, 0)
	return min(math.FMA(b.Slope[i], duration-b.From[i], b.Base[i]), 1)
}

// Row has one risk's correlations with others, by name.
type Row map[string]float64

// Matrix has each pair once, in the row of the later risk.
type Matrix map[string]Row

// The risks of each matrix, in order.
var (
	BasicRisks  = []string{"market", "default", "life", "health", "non_life"}
	MarketRisks = []string{"equity", "property", "spread", "concentration", "currency", "interest"}
	LifeRisks   = []string{"mortality", "longevity", "disability", "expense", "revision", "lapse", "catastrophe"}
)

// Between is the correlation of two risks.
func (m Matrix) Between(a, b string) float64 {
	if a == b {
		return 1
	}
	return m[a][b] + m[b][a]
}

// Combine is the square root of the sum of the charges' products and their correlations.
func (m Matrix) Combine(risks []string, charges ...float64) float64 {
	sum := 0.0
	for i, a := range risks {
		for j, b := range risks {
			sum = math.FMA(m.Between(a, b), charges[i]*charges[j], sum)
		}
	}
	// A valid matrix leaves it below 0 by rounding at most.
	return math.Sqrt(max(sum, 0))
}

// MarketWhen is the market's whole matrix, when the shock up binds or when it does not.
func (c *Correlations) MarketWhen(up bool) Matrix {
	m := Matrix{"interest": c.InterestDown}
	if maps.Copy(m, c.Market); up {
		m["interest"] = c.InterestUp
	}
	return m
}
