package stats

import (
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

		keep := 1 + r.IntN(40)
		smallest, h := NewSmallest(keep), NewHistogram(mean-deviation, mean+deviation, 10)
		for _, v := range values {
			smallest.Add(v)
			h.Add(v)
		}
		slices.Sort(values)
		if got, want := smallest.Sorted(), values[:min(keep, len(values))]; !slices.Equal(got, want) {
			t.Fatalf("the smallest are %v, want %v", got, want)
		}
		below := 0
		for i, count := range h.Counts[:len(h.Counts)-1] {
			below += count
			if want, _ := slices.BinarySearch(values, h.From+float64(i+1)*h.Width); below != want || len(h.Counts) > 12 {
				t.Fatalf("%+v has %d up to bin %d, want %d", h, below, i, want)
			}
		}
	}
}
