package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// equity is a Black-Scholes index, with Merton's (1976) jumps if it has any.
// Its steps are exact. A Heston index has only its drift here.
type equity struct {
	// drift is a step's constant in the log of the growth over cash, or of the
	// whole growth with totalReturn.
	drift       float64
	totalReturn bool
	// loadings are the log's exposures to the independent motions.
	loadings []float64
	position int
	jumps    *jumps
	heston   *heston
	// own is the position of the index's own motion. If sine is not 0, that
	// motion's normals and the jump sizes' are rotated by it and cosine.
	own          int
	sine, cosine float64
}

func newEquity(s *Simulation, position int) *equity {
	index := s.equities[position]
	e, volatility, premium := &equity{position: position}, index.Volatility, 0.0
	if s.RealWorld {
		volatility, premium, e.totalReturn = index.RealWorld.Volatility, index.RealWorld.Return, index.RealWorld.Total
	}
	if index.Variance != nil {
		e.heston = newHeston(s, position)
	}
	yearly := math.FMA(-0.5*volatility, volatility, premium)
	if j := index.Jumps; j != nil && j.Intensity > 0 {
		yearly = math.FMA(-j.Intensity, fmath.Expm1(math.FMA(0.5*j.Volatility, j.Volatility, j.Mean)), yearly)
		e.jumps = newJumps(index.Name, *j, s.dt)
	}
	e.drift = yearly * s.dt
	for j, loading := range s.loadings[s.rateMotions+position] {
		e.loadings = append(e.loadings, loading*volatility*math.Sqrt(s.dt))
		s.motions[j] = s.motions[j] || e.loadings[j] != 0
	}
	// A rotation leaves the normals independent, and lets the first one carry the
	// year's diffusion and jumps together, which suits a Sobol sequence.
	if e.own = len(e.loadings) - 1; s.RealWorld && !s.joinsByCopula() && e.jumps != nil && e.loadings[e.own] != 0 {
		diffusion, jumps := e.loadings[e.own], index.Jumps.Volatility*math.Sqrt(index.Jumps.Intensity*s.dt)
		both := math.Sqrt(math.FMA(diffusion, diffusion, jumps*jumps))
		e.sine, e.cosine = jumps/both, diffusion/both
	}
	return e
}

func (e *equity) movesWithVariance() bool { return e.heston != nil && !e.heston.varianceOnly }

func (e *equity) cost() float64 {
	if e.jumps != nil {
		return 7
	}
	return 2
}

func (e *equity) draw(p *Paths, source rng.Source, excess vec.Rows) {
	if e.jumps != nil {
		source.Uniforms(e.jumps.countStream, p.jumpCounts, p.Lanes)
		source.Normals(e.jumps.sizeStream, p.jumpSizes, p.Lanes)
	}
	log := p.scratch[0][:p.Lanes]
	for k := p.From; k < p.To && e.sine != 0; k++ {
		motion, sizes := p.motions[e.own].At(k, p.Lanes), p.jumpSizes.At(k, p.Lanes)
		vec.Affine(log, e.sine, motion, 0)
		vec.Affine(motion, e.cosine, motion, 0)
		vec.Axpy(motion, -e.sine, sizes, motion)
		vec.Axpy(sizes, e.cosine, sizes, log)
	}
	for k := p.From; k < p.To; k++ {
		if k%p.StepsPerYear == 0 {
			vec.Fill(log, e.drift+p.Shock.jumpAt(k, e.position))
		} else {
			vec.Affine(log, 1, log, e.drift)
		}
		for j, loading := range e.loadings {
			if loading != 0 {
				vec.Axpy(log, loading, p.motions[j].At(k, p.Lanes), log)
			}
		}
		if e.jumps != nil {
			e.jumps.add(log, p.jumpCounts.At(k, p.Lanes), p.jumpSizes.At(k, p.Lanes))
		}
		vec.Exp(excess.At(k, p.Lanes), log)
	}
}

// jumps sums a step's jumps in one go: given their number, the sum is normal.
type jumps struct {
	countStream, sizeStream string
	counts                  *rng.Poisson
	// sums has the mean and the standard deviation for each number of jumps.
	sums [][2]float64
}

func newJumps(index string, j plan.Jumps, dt float64) *jumps {
	resolved := &jumps{countStream: index + jumpCountStream, sizeStream: index + jumpSizeStream, counts: rng.NewPoisson(j.Intensity * dt)}
	for n := range resolved.counts.Most() + 1 {
		resolved.sums = append(resolved.sums, [2]float64{float64(n) * j.Mean, math.Sqrt(float64(n)) * j.Volatility})
	}
	return resolved
}

func (j *jumps) add(log, uniforms, normals []float64) {
	var buffer [vec.Lanes]int32
	counts, sums, normals := buffer[:len(log)], j.sums, normals[:len(log)]
	j.counts.Counts(counts, uniforms)
	for i, n := range counts {
		log[i] += float64(sums[n][1]*normals[i]) + sums[n][0]
	}
}
