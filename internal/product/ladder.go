package product

import (
	"cmp"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// fewPuts is about where a search for each path overtakes a pass over the puts.
const fewPuts = 128

// ladder is the sum of puts on one price: a piecewise-linear function of it.
type ladder struct {
	puts []vec.Put
	// With many puts, the payoff below strike i is intercepts[i] - slopes[i] price.
	intercepts, slopes []float64
}

func (l *ladder) add(put vec.Put) {
	if n := len(l.puts); n > 0 && l.puts[n-1].Strike == put.Strike {
		l.puts[n-1].Amount += put.Amount
		return
	}
	l.puts = append(l.puts, put)
}

// seal orders and merges the strikes, after the last add.
func (l *ladder) seal() {
	// Ordering by amount too fixes the order of the sums, whatever the sort does.
	slices.SortFunc(l.puts, func(a, b vec.Put) int {
		return cmp.Or(cmp.Compare(a.Strike, b.Strike), cmp.Compare(a.Amount, b.Amount))
	})
	sorted := l.puts
	l.puts = l.puts[:0]
	for _, put := range sorted {
		l.add(put)
	}
	n := len(l.puts)
	if n <= fewPuts {
		return
	}
	l.intercepts, l.slopes = make([]float64, n+1), make([]float64, n+1)
	for i, put := range slices.Backward(l.puts) {
		l.intercepts[i] = math.FMA(put.Amount, put.Strike, l.intercepts[i+1])
		l.slopes[i] = l.slopes[i+1] + put.Amount
	}
}

func (l *ladder) empty() bool { return len(l.puts) == 0 }

// cost is about the nanoseconds a path of addPayoff.
func (l *ladder) cost() float64 {
	if l.slopes != nil {
		return 80
	}
	return float64(len(l.puts)) / 10
}

func (l *ladder) addPayoff(dst, deflator, price []float64) {
	if l.slopes == nil {
		vec.AddPuts(dst, deflator, price, l.puts)
		return
	}
	for lane := range dst {
		i, _ := slices.BinarySearchFunc(l.puts, price[lane], func(put vec.Put, price float64) int {
			return cmp.Compare(put.Strike, price)
		})
		dst[lane] = math.FMA(deflator[lane], math.FMA(-l.slopes[i], price[lane], l.intercepts[i]), dst[lane])
	}
}
