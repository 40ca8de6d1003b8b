package stats

import (
	"cmp"
	"math/big"
	"slices"
	"sort"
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

// Ranking finds order statistics without sorting or copying the values. It
// counts them into buckets, and sorts only the buckets that are asked for.
type Ranking struct {
	values     []float64
	low, scale float64
	// upTo counts the values in each bucket and those before it.
	upTo []int32
}

// NewRanking takes finite values, which must not change, and their moments.
func NewRanking(values []float64, m Moments) *Ranking {
	r := &Ranking{values: values, upTo: make([]int32, len(values)/16+1)}
	if width := float64(12 * m.Deviation()); width > 1e-300 && width < 1e300 {
		r.low, r.scale = m.Mean-float64(0.5*width), float64(len(r.upTo))/width
	}
	for _, v := range values {
		r.upTo[r.bucket(v)]++
	}
	for i := 1; i < len(r.upTo); i++ {
		r.upTo[i] += r.upTo[i-1]
	}
	return r
}

func (r *Ranking) bucket(value float64) int {
	switch x := (value - r.low) * r.scale; {
	case x >= float64(len(r.upTo)):
		return len(r.upTo) - 1
	case x > 0:
		return int(x)
	}
	return 0
}

// Select gives the position of the value of each rank, counted from 1. Equal
// values rank by position.
func (r *Ranking) Select(ranks []int) []uint32 {
	bucketOf := func(rank int) int {
		return sort.Search(len(r.upTo), func(b int) bool { return int(r.upTo[b]) >= rank })
	}
	wanted, members := make([]bool, len(r.upTo)), map[int][]uint32{}
	for _, rank := range ranks {
		wanted[bucketOf(rank)] = true
	}
	for i, v := range r.values {
		if b := r.bucket(v); wanted[b] {
			members[b] = append(members[b], uint32(i))
		}
	}
	for _, positions := range members {
		slices.SortFunc(positions, func(i, j uint32) int { return cmp.Or(cmp.Compare(r.values[i], r.values[j]), cmp.Compare(i, j)) })
	}
	positions := make([]uint32, len(ranks))
	for i, rank := range ranks {
		b := bucketOf(rank)
		positions[i] = members[b][len(members[b])-1-(int(r.upTo[b])-rank)]
	}
	return positions
}
