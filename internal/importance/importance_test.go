package importance

import (
	"math"
	"math/rand/v2"
	"testing"
)

// linear samples Y = sum of weight x X, and gives each X's column.
func linear(seed uint64, n int, weights ...float64) (x [][]float64, y []float64) {
	x, y = make([][]float64, len(weights)), make([]float64, n)
	for i := range y {
		for j, z := range Point(seed, uint32(i), len(weights)) {
			x[j], y[i] = append(x[j], z), y[i]+weights[j]*z
		}
	}
	return x, y
}

// quadrature is the measure of X for a standard normal Y = rho X + the rest, whose
// conditional law is normal with mean rho X and variance 1 - rho².
func quadrature(rho float64) (measure float64) {
	cdf := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
	const step = 0.02
	for x := -6 + step/2; x < 6; x += step {
		above, below := 0.0, 0.0
		for y := -6.0; y < 6; y += step {
			gap := cdf((y-rho*x)/math.Sqrt(1-rho*rho)) - cdf(y)
			above, below = max(above, gap), max(below, -gap)
		}
		measure += (above + below) * step * math.Exp(-x*x/2) / math.Sqrt(2*math.Pi)
	}
	return measure
}

func TestKuiperMatchesQuadratureForASumOfNormals(t *testing.T) {
	// The last is past the Sobol dimensions.
	weights := []float64{0.8, -0.48, 0, 0, 0, 0, 0.36}
	for _, n := range []int{512, 16384} {
		x, y := linear(1, n, weights...)
		// A distribution function's standard error is at most 0.5/√n, and the measure adds two gaps.
		standardError := 1 / math.Sqrt(float64(n))
		for j, rho := range weights {
			if rho == 0 {
				continue
			}
			got, want := Kuiper(x[j], y, Classes(n)), quadrature(rho)
			t.Logf("%d draws: %.4f for %.4f", n, got, want)
			if math.Abs(got-want) > 2*standardError {
				t.Errorf("%d draws, weight %v: got %.4f, want %.4f", n, rho, got, want)
			}
		}
	}
}

func TestKuiperByHand(t *testing.T) {
	x := []float64{1, 2, 3, 4, 5, 6, 7, 8}
	for _, c := range []struct {
		name string
		y    []float64
		want float64
	}{
		{"each quarter of x has a quarter of y", []float64{8, 7, 6, 5, 4, 3, 2, 1}, 0.75},
		{"two classes in the tails have gaps of 1/4 each way, and two in the middle too", []float64{1, 8, 2, 7, 3, 6, 4, 5}, 0.5},
		{"ties are one step", []float64{0, 1, 0, 1, 0, 1, 0, 1}, 0},
		{"a constant", make([]float64, 8), 0},
	} {
		if got := Kuiper(x, c.y, 4); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestOneIdleParameterInTwentyPassesTheFloor(t *testing.T) {
	const n, trials = 512, 1000
	x, y := linear(1, n, 1, 0.5, 0, 0, 0, 0)
	floor := Floor(y, Classes(n), 1)
	for j := range x {
		if score := Kuiper(x[j], y, Classes(n)); (score > floor) != (j < 2) {
			t.Errorf("parameter %d scores %v, and the floor is %v", j, score, floor)
		}
	}
	random, idle, passed := rand.New(rand.NewPCG(1, 2)), make([]float64, n), 0.0
	for range trials {
		for i := range idle {
			idle[i] = random.Float64()
		}
		if Kuiper(idle, y, Classes(n)) > floor {
			passed++
		}
	}
	// Both the floor's trials and these are binomial.
	if standardError := math.Sqrt(0.05 * 0.95 * (1.0/trials + 1.0/199)); math.Abs(passed/trials-0.05) > 2.5*standardError {
		t.Errorf("%v of %d passed; want 5%%", passed, trials)
	}
}
