package stats

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// Worked by hand.
func TestRankIsExact(t *testing.T) {
	for _, c := range []struct {
		confidence float64
		n, want    int
	}{{0.995, 4000, 20}, {0.995, 4001, 21}, {0.995, 1, 1}, {0.99, 100, 1}, {0.999, 100_000_000, 100_000}, {0.7, 10, 3}, {0.5, 7, 4}} {
		if got := Rank(c.confidence, c.n); got != c.want {
			t.Errorf("Rank(%v, %d) = %d, want %d", c.confidence, c.n, got, c.want)
		}
	}
}

// Expected values come from gonum and from a full sort.
func TestSummariesOfAStream(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		values := make([]float64, 2+r.IntN(500))
		for i := range values {
			values[i] = 1e6 + math.Round(30*r.NormFloat64()) + float64(i%2)/2
		}
		var m Moments
		for chunk := range slices.Chunk(values, 1+r.IntN(40)) {
			m.Add(chunk)
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		if math.Abs(m.Mean/mean-1) > 1e-14 || math.Abs(m.Error()*math.Sqrt(m.N)/deviation-1) > 1e-9 {
			t.Fatalf("mean %v and deviation %v, want %v and %v", m.Mean, m.Deviation(), mean, deviation)
		}

		h := NewHistogram(mean-deviation, mean+deviation, 10)
		order := make([]uint32, len(values))
		for i, v := range values {
			h.Add(v)
			order[i] = uint32(i)
		}
		slices.SortStableFunc(order, func(i, j uint32) int { return cmp.Compare(values[i], values[j]) })
		ranks := []int{len(values), 1, 1 + r.IntN(len(values)), 2, 2}
		// Wrong moments may cost time, but nothing else.
		for _, moments := range []Moments{m, {}, {N: 2, Mean: 1e6, Squares: 1}} {
			for i, got := range NewRanking(values, moments).Select(ranks) {
				if want := order[ranks[i]-1]; got != want {
					t.Fatalf("rank %d is at %d, want %d", ranks[i], got, want)
				}
			}
		}
		slices.Sort(values)
		below := 0
		for i, count := range h.Counts[:len(h.Counts)-1] {
			below += count
			if want, _ := slices.BinarySearch(values, h.From+float64(i+1)*h.Width); below != want || len(h.Counts) > 12 {
				t.Fatalf("%+v has %d up to bin %d, want %d", h, below, i, want)
			}
		}
	}
}
