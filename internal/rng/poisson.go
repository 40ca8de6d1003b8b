package rng

import "slices"

// Poisson turns uniforms into Poisson counts by inversion, so that a count
// rises with its uniform and mirrored paths stay opposed.
type Poisson struct {
	least int
	// cumulative[i] is the probability of at most least+i.
	cumulative []float64
	// guide[j] is where to start looking for a uniform in the j-th equal part
	// of (0, 1) (Chen and Asau 1974).
	guide [guideParts]int32
}

// Many parts to each count keep the search's branch predictable.
const guideParts = 1 << 12

// NewPoisson tabulates the counts whose probability a uniform can resolve.
func NewPoisson(mean float64) *Poisson {
	const negligible = 1e-20
	// Weights are relative to the mode's, which spares an exponential that
	// would underflow for a large mean.
	mode := int(mean)
	p := &Poisson{least: mode}
	weights := []float64{1}
	for w := 1.0; p.least > 0 && w > negligible; p.least-- {
		w = w * float64(p.least) / mean
		weights = append(weights, w)
	}
	slices.Reverse(weights)
	for n, w := mode+1, 1.0; w > negligible; n++ {
		w = w * mean / float64(n)
		weights = append(weights, w)
	}

	total := 0.0
	for i, w := range weights {
		total += w
		weights[i] = total
	}
	for i := range weights {
		weights[i] /= total
	}
	p.cumulative = weights

	at := 0
	for j := range p.guide {
		for p.cumulative[at] < float64(j)/guideParts {
			at++
		}
		p.guide[j] = int32(at)
	}
	return p
}

// Counts gives, for each uniform, the smallest count whose cumulative
// probability reaches it.
func (p *Poisson) Counts(dst []int32, uniforms []float64) {
	cumulative, least := p.cumulative, int32(p.least)
	for lane, u := range uniforms[:len(dst)] {
		i := p.guide[int(u*guideParts)&(guideParts-1)]
		for cumulative[i] < u {
			i++
		}
		dst[lane] = least + i
	}
}

// Most is the largest count that Counts can give.
func (p *Poisson) Most() int { return p.least + len(p.cumulative) - 1 }
