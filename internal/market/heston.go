package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// heston moves an index with its variance v (Heston 1993), by Andersen's (2008)
// quadratic-exponential scheme. Its martingale correction makes each part's growth over
// cash average exactly 1.
type heston struct {
	name     string
	position int
	initial  float64
	variance *quadraticExponential
	// loadings are those of the index's Brownian motion on the independent ones.
	loadings []float64
	// The variance's motion is joint times that, plus apart times one of its own.
	joint, apart float64
	// A part adds next v' - diffusion v / 2 + sqrt(diffusion (v + v')) z to the log, less
	// the correction.
	next, diffusion float64
	// varianceOnly is set if the index has a constant volatility in this span.
	varianceOnly bool
}

// hestonParts is the number in each step, the same for all of a market's indices so that
// they can share motions. With a volatility of variance of 1, options ten years out need
// about eight a year.
func hestonParts(m *Model, span Span) int {
	perYear := 0.0
	for _, index := range m.equities {
		if v := index.Variance; v != nil {
			d := span.dynamics(v.Factor)
			perYear = max(perYear, 4, 8*d.Volatility, 4*d.Speed)
		}
	}
	if span.RealWorld && perYear > 0 {
		perYear = max(12, 2*perYear)
	}
	return int(math.Ceil(min(perYear, 96) / float64(m.StepsPerYear)))
}

func newHeston(s *Simulation, position int) *heston {
	index := s.equities[position]
	d, h := s.dynamics(index.Variance.Factor), s.dt/float64(s.parts)
	e := &heston{name: index.Name, position: position, initial: index.Variance.Initial, variance: newQuadraticExponential(d, revert(d.Speed, h)),
		loadings: s.loadings[s.rateMotions+position], varianceOnly: s.RealWorld && index.RealWorld.Volatility > 0}
	// A variance that hardly moves cannot carry the index's shocks.
	leverage := 0.0
	if d.Volatility > 1e-6 {
		e.joint = index.Variance.Correlation
		leverage = e.joint / d.Volatility
	}
	e.apart = math.Sqrt(math.FMA(-e.joint, e.joint, 1))
	e.next, e.diffusion = math.FMA(0.5*h, math.FMA(d.Speed, leverage, -0.5), leverage), 0.5*h*e.apart*e.apart
	for j, loading := range e.loadings {
		s.motions[j], s.inParts[j] = s.motions[j] || loading != 0, s.inParts[j] || loading != 0
	}
	return e
}

// hestonPaths has a row for each part of each step.
type hestonPaths struct {
	*heston
	own, normals, logTails, others vec.Rows
	// start is the variance at the span's start, and now after the latest step.
	start, now, log, after, zeros []float64
	transition                    *transition
}

func (e *heston) newPaths(p *Paths) *hestonPaths {
	h := &hestonPaths{e, p.newStepRows(), p.newPartRows(), p.newPartRows(), p.newPartRows(),
		vec.NewRow(), vec.NewRow(), vec.NewRow(), vec.NewRow(), vec.NewRow(), newTransition()}
	vec.Fill(h.start, e.initial)
	return h
}

func (h *hestonPaths) draw(p *Paths, source rng.Source) {
	source.Normals(h.name+varianceStream, h.own, p.Lanes)
	p.drawParts(source, h.name+varianceStream, h.others, h.own)
	index := p.scratch[0][:p.Lanes]
	for row := p.From * p.parts; row < p.To*p.parts; row++ {
		vec.Fill(index, 0)
		for j, loading := range h.loadings {
			if loading != 0 {
				vec.Axpy(index, loading, p.motionParts[j].At(row, p.Lanes), index)
			}
		}
		// A rotation gives the variance's normal, and the index's that is independent of it.
		normal, other := h.normals.At(row, p.Lanes), h.others.At(row, p.Lanes)
		vec.Affine(normal, h.apart, other, 0)
		vec.Axpy(normal, h.joint, index, normal)
		vec.Affine(other, -h.joint, other, 0)
		vec.Axpy(other, h.apart, index, other)
		logTail(h.logTails.At(row, p.Lanes), normal)
	}
}

// step takes the constant in the log of the index's growth over the step.
func (h *hestonPaths) step(p *Paths, k int, drift float64, excess []float64) {
	n := p.Lanes
	if k == p.From {
		copy(h.now[:n], h.start)
	}
	log, root := h.log[:n], p.scratch[0][:n]
	if k%p.StepsPerYear == 0 {
		vec.Fill(log, p.Shock.jumpAt(k, h.position))
	}
	for row := k * p.parts; row < (k+1)*p.parts; row++ {
		h.variance.step(h.after[:n], h.now, h.normals.At(row, n), h.logTails.At(row, n), h.transition)
		h.transition.subtractLogMean(log, math.FMA(0.5, h.diffusion, h.next), h.zeros)
		vec.Axpy(log, h.next, h.after, log)
		vec.Axpy(log, -0.5*h.diffusion, h.now, log)
		vec.Add(root, h.now, h.after)
		vec.Sqrt(root, root)
		vec.AddProduct(log, math.Sqrt(h.diffusion), root, h.others.At(row, n))
		h.now, h.after = h.after, h.now
	}
	if !h.varianceOnly {
		vec.Affine(log, 1, log, drift)
		vec.Exp(excess, log)
	}
}

// Variance is a Heston index's, after the latest step.
func (p *Paths) Variance(index int) []float64 { return p.hestons[index].now[:p.Lanes] }

// HasVariance reports whether an index is simulated, and has one.
func (s *Simulation) HasVariance(index int) bool {
	return s.indices[index] != nil && s.indices[index].heston != nil
}
