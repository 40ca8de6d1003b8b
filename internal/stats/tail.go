package stats

import (
	"math"
	"math/big"
	"slices"
	"strconv"
)

// Rank is ceil((1 - confidence) n), with the confidence read as the decimal
// that it was written as: 20 for 0.995 of 4,000, where floating point says 21.
func Rank(confidence float64, n int) int {
	tail, _ := new(big.Rat).SetString(strconv.FormatFloat(confidence, 'f', -1, 64))
	tail.Sub(big.NewRat(1, 1), tail).Mul(tail, big.NewRat(int64(n), 1))
	whole, rest := new(big.Int).QuoRem(tail.Num(), tail.Denom(), new(big.Int))
	return int(whole.Int64()) + rest.Sign()
}

// Smallest keeps the least values of a stream, in twice their number of floats.
type Smallest struct {
	keep   int
	limit  float64
	values []float64
}

// NewSmallest keeps at least one value.
func NewSmallest(keep int) *Smallest { return &Smallest{keep: keep, limit: math.Inf(1)} }

// Add offers a value.
func (s *Smallest) Add(value float64) {
	if value >= s.limit {
		return
	}
	if s.values = append(s.values, value); len(s.values) == 2*s.keep {
		s.limit = s.Sorted()[s.keep-1]
	}
}

// Sorted lists the values kept, in rising order.
func (s *Smallest) Sorted() []float64 {
	slices.Sort(s.values)
	s.values = s.values[:min(s.keep, len(s.values))]
	return s.values
}
