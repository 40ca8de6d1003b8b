package rng

import (
	"fmt"
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// Expected values are SciPy's point 1,000, which in Gray code is point 540.
func TestSobolPoints(t *testing.T) {
	for dimension, want := range map[int]uint64{0: 225, 1: 99, 2: 531, 9: 71, 30: 151, 63: 457} {
		if got := bits.Reverse64(sobolDigits(&directions()[dimension], 540)) >> 54; got != want {
			t.Errorf("dimension %d is %d/1024, want %d", dimension, got, want)
		}
	}
}

// years draws some scenarios' steps, one scenario at a time.
func years(o Outer, fill func(*Outer, string, vec.Rows, int), stream string, steps int, scenarios ...uint32) (all [][]float64) {
	rows := vec.NewRows(0, steps)
	for _, scenario := range scenarios {
		o.Scenarios = []uint32{scenario}
		fill(&o, stream, rows, 1)
		year := make([]float64, steps)
		for k := range year {
			year[k] = rows.At(k, 1)[0]
		}
		all = append(all, year)
	}
	return all
}

// The first two dimensions of a Sobol sequence are a (0, m, 2)-net, scrambled or not.
func TestEachReplicateHasOnePointInEveryBox(t *testing.T) {
	o := Outer{Seed: 3, Main: []string{"a", "b"}, Sobol: true}
	var scenarios []uint32
	for i := range uint32(256 * Replicates) {
		if Replicate(i) == 5 {
			scenarios = append(scenarios, i)
		}
	}
	a, b := years(o, (*Outer).Uniforms, "a", 1, scenarios...), years(o, (*Outer).Uniforms, "b", 1, scenarios...)
	for across := 1.0; across <= 256; across *= 2 {
		boxes := map[[2]int]bool{}
		for i := range a {
			boxes[[2]int{int(a[i][0] * across), int(b[i][0] * 256 / across)}] = true
		}
		if len(boxes) != 256 {
			t.Errorf("%d of 256 boxes, %v across, have a point", len(boxes), across)
		}
	}
}

// Over the seeds, one scenario's steps are independent standard normals.
func TestEveryScenarioHasTheRightDistribution(t *testing.T) {
	const seeds = 20000
	for _, sobol := range []bool{true, false} {
		var first, second, other, next []float64
		for seed := range uint64(seeds) {
			o := Outer{Seed: seed, Main: []string{"a", "b"}, Sobol: sobol}
			a := years(o, (*Outer).Normals, "a", 3, 0, Group)
			first, second, next = append(first, a[0][0]), append(second, a[0][1]), append(next, a[1][0])
			other = append(other, years(o, (*Outer).Normals, "b", 3, 0)[0][0])
		}
		for what, gap := range map[string]float64{"mean": stat.Mean(first, nil), "variance": (stat.Variance(first, nil) - 1) / math.Sqrt2,
			"correlation of steps": stat.Correlation(first, second, nil), "correlation of streams": stat.Correlation(first, other, nil),
			"correlation of replicates": stat.Correlation(first, next, nil)} {
			if math.Abs(gap) > 4/math.Sqrt(seeds) {
				t.Errorf("with Sobol %v, the %s is off by %v", sobol, what, gap)
			}
		}
	}
}

func TestAScenarioIsTheSameInAnyCompany(t *testing.T) {
	scenarios := []uint32{7, 8, 9, 5000, 63, 64, 65, 7, 1 << 26}
	for _, sobol := range []bool{true, false} {
		for _, stream := range []string{"main", "minor"} {
			o, rows := Outer{Seed: 1, Main: []string{"main"}, Sobol: sobol, Scenarios: scenarios}, vec.NewRows(0, 3)
			o.Normals(stream, rows, len(scenarios))
			for lane, want := range years(o, (*Outer).Normals, stream, 3, scenarios...) {
				if got := rows.At(2, len(scenarios))[lane]; got != want[2] {
					t.Error(fmt.Sprint(stream, " with Sobol ", sobol, ": scenario ", scenarios[lane], " is ", got, ", and alone ", want[2]))
				}
			}
		}
	}
}
