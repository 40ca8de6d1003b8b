package rng

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Outer scenarios come in groups, which take turns among independent replicates
// of the Sobol sequence. The replicates' spread tells the sampling error.
const (
	Group      = 64
	Replicates = 16
)

// Replicate is the one that a scenario belongs to.
func Replicate(scenario uint32) int { return int(scenario / Group % Replicates) }

// Outer is a Source of real-world years, in any order.
type Outer struct {
	Seed    uint64
	Purpose Purpose
	// Scenarios has each lane's number.
	Scenarios []uint32
	// Main lists the streams that matter most, in order. Each one's sum over the
	// year takes a dimension of the Sobol sequence, if Sobol is set and there is
	// one left. All else is pseudo-random.
	Main  []string
	Sobol bool
	// Stretch, if not 0, multiplies those sums, to reach further into the tails.
	Stretch float64
}

// Normals draws from the standard normal distribution, unless it is stretched.
func (o *Outer) Normals(stream string, rows vec.Rows, lanes int) {
	first, end := rows.Span()
	dimension := slices.Index(o.Main, stream)
	if dimension < 0 || end-first > 1 {
		o.pseudoRandom(stream, rows, lanes)
		for k := first; k < end; k++ {
			vec.InverseNormal(rows.At(k, lanes), rows.At(k, lanes))
		}
	}
	if dimension < 0 {
		return
	}
	var buffer [vec.Lanes]float64
	year, steps := buffer[:lanes], float64(end-first)
	o.yearly(year, dimension)
	vec.InverseNormal(year, year)
	vec.Affine(year, max(o.Stretch, 1)/math.Sqrt(steps), year, 0)
	if steps == 1 {
		copy(rows.At(first, lanes), year)
		return
	}
	// A Brownian bridge: normals less their mean are independent of their sum.
	for k := first; k < end; k++ {
		vec.Axpy(year, -1/steps, rows.At(k, lanes), year)
	}
	for k := first; k < end; k++ {
		vec.Add(rows.At(k, lanes), rows.At(k, lanes), year)
	}
}

// Uniforms draws from (0, 1), evenly unless it is stretched.
func (o *Outer) Uniforms(stream string, rows vec.Rows, lanes int) {
	first, end := rows.Span()
	switch dimension := slices.Index(o.Main, stream); {
	case dimension < 0:
		o.pseudoRandom(stream, rows, lanes)
	case end-first == 1 && o.Stretch == 0:
		o.yearly(rows.At(first, lanes), dimension)
	default:
		o.Normals(stream, rows, lanes)
		for k := first; k < end; k++ {
			row := rows.At(k, lanes)
			for i, z := range row {
				row[i] = min(max(fmath.NormalCDF(z), 0x1p-53), 1-0x1p-53)
			}
		}
	}
}

// yearly gives one uniform for each lane.
func (o *Outer) yearly(dst []float64, dimension int) {
	key := Key(o.Seed, o.Purpose+" year", o.Main[dimension])
	if !o.Sobol || dimension >= SobolDimensions {
		o.eachRun(len(dst), func(from, to int) {
			var unwanted [vec.Lanes]float64
			vec.Philox(dst[from:to], unwanted[:], halves(key), [4]uint32{o.Scenarios[from]})
		})
		return
	}
	v := &directions()[dimension]
	var s scrambler
	var high uint64
	group := ^uint32(0)
	for lane, scenario := range o.Scenarios[:len(dst)] {
		if scenario/Group != group {
			group = scenario / Group
			s, high = newScrambler(key+uint64(Replicate(scenario))), sobolDigits(v, group/Replicates*Group)
		}
		dst[lane] = s.uniform(high ^ sobolDigits(v, scenario%Group))
	}
}

func (o *Outer) pseudoRandom(stream string, rows vec.Rows, lanes int) {
	key := Key(o.Seed, o.Purpose, stream)
	o.eachRun(lanes, func(from, to int) { draw(key, 0, o.Scenarios[from], rows, from, to) })
}

// eachRun visits the stretches of lanes whose scenarios are consecutive.
func (o *Outer) eachRun(lanes int, visit func(from, to int)) {
	for from, to := 0, 1; from < lanes; to++ {
		if to == lanes || o.Scenarios[to] != o.Scenarios[to-1]+1 {
			visit(from, to)
			from = to
		}
	}
}
