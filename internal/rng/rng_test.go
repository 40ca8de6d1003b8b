package rng

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nestgrid/nestgrid/internal/vec"
)

func normals(b Block, stream string, first, end, lanes int) vec.Rows {
	rows := vec.NewRows(first, end)
	b.Normals(stream, rows, lanes)
	return rows
}

func TestADrawDependsOnItsAddressAlone(t *testing.T) {
	b := Block{Seed: 7, Purpose: "test", Scenario: 1 << 40}
	all := normals(b, "x", 0, 8, vec.Lanes)
	b.First = 37
	part := normals(b, "x", 3, 7, 21)
	for k := 3; k < 7; k++ {
		if !slices.Equal(part.At(k, 21), all.At(k, vec.Lanes)[37:58]) {
			t.Errorf("row %d differs when it is drawn with other rows and paths", k)
		}
	}
}

func TestAntitheticLanesMirror(t *testing.T) {
	b := Block{Seed: 7, Antithetic: true}
	z, u := normals(b, "x", 0, 1, 38).At(0, 38), vec.NewRows(0, 1)
	b.Uniforms("x", u, 38)
	for i := range 19 {
		if row := u.At(0, 38); z[i] != -z[19+i] || row[i]+row[19+i] != 1 {
			t.Errorf("pair %d: normals %v and %v, uniforms %v and %v", i, z[i], z[19+i], row[i], row[19+i])
		}
	}
}

// The normal's moments are 0, 1, 0 and 3, with variances 1, 2, 15 and 96.
func TestNormalsAreStandardAndStreamsIndependent(t *testing.T) {
	const rows = 2000
	flat := func(b Block, stream string) (all []float64) {
		drawn := normals(b, stream, 0, rows, vec.Lanes)
		for k := range rows {
			all = append(all, drawn.At(k, vec.Lanes)...)
		}
		return all
	}
	z := flat(Block{Seed: 1, Purpose: "a"}, "bc")
	root := math.Sqrt(float64(len(z)))
	for i, want := range [][2]float64{{0, 1}, {1, 2}, {0, 15}, {3, 96}} {
		if got := stat.MomentAbout(float64(i+1), z, 0, nil); math.Abs(got-want[0]) > 4*math.Sqrt(want[1])/root {
			t.Errorf("moment %d is %v", i+1, got)
		}
	}
	for name, other := range map[string][]float64{
		"seed":      flat(Block{Seed: 2, Purpose: "a"}, "bc"),
		"purpose":   flat(Block{Seed: 1, Purpose: "ab"}, "c"),
		"stream":    flat(Block{Seed: 1, Purpose: "a"}, "bd"),
		"scenario":  flat(Block{Seed: 1, Purpose: "a", Scenario: 1}, "bc"),
		"next path": slices.Concat(z[1:], z[:1]),
		"next row":  slices.Concat(z[vec.Lanes:], z[:vec.Lanes]),
	} {
		if got := stat.Correlation(z, other, nil); math.Abs(got) > 4/root {
			t.Errorf("the correlation with another %s is %v", name, got)
		}
	}
}

// Expected values come from gonum's distribution function.
func TestPoissonInvertsItsDistribution(t *testing.T) {
	for _, mean := range []float64{1e-6, 0.4 / 12, 1, 5.85, 70.24, 10000} {
		p, want := NewPoisson(mean), distuv.Poisson{Lambda: mean}
		uniforms := []float64{0x1p-53, 1e-9, 1 - 1e-9, 1 - 0x1p-53}
		for u := 0.0005; u < 1; u += 0.001 {
			uniforms = append(uniforms, u)
		}
		counts := make([]int32, len(uniforms))
		p.Counts(counts, uniforms)
		for i, u := range uniforms {
			if n := float64(counts[i]); want.CDF(n) < u-1e-12 || want.CDF(n-1) > u+1e-12 || int(n) > p.Most() {
				t.Errorf("mean %v: the count for %v is %v", mean, u, n)
			}
		}
	}
}
