package market

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// What is known of a block's factors at a step, against their likely range.
const (
	unknown uint8 = iota
	inside
	outside
)

// Usual reports whether every lane's factor is in its likely range after k steps.
func (p *Paths) Usual(k int) bool {
	known := &p.ranges[k-p.From]
	if *known == unknown {
		if *known = outside; p.rateMotions == 0 || vec.Reach(p.Factor(k), p.centre[k-p.From]) <= p.radius[k-p.From] {
			*known = inside
		}
	}
	return *known == inside
}

// recentTerms has the exponentials of one step, since the quotes of a date share their maturities.
type recentTerms struct {
	step   int
	slopes []state
	rows   [][]float64
}

// mostTerms bounds their memory, and the search among them.
const mostTerms = 64

func (p *Paths) term(step int, slopes state) []float64 {
	r := &p.recent
	if r.step != step {
		r.step, r.slopes = step, r.slopes[:0]
	}
	i, dst := slices.Index(r.slopes, slopes), p.scratch[0]
	switch {
	case i >= 0:
		return r.rows[i][:p.Lanes]
	case len(r.slopes) < mostTerms:
		if len(r.slopes) == len(r.rows) {
			r.rows = append(r.rows, vec.NewRow())
		}
		dst, r.slopes = r.rows[len(r.slopes)], append(r.slopes, slopes)
	}
	var y []float64
	if p.rateMotions > 1 {
		y = p.FactorOf(1, step)
	}
	return exponential(dst[:p.Lanes], slopes, p.Factor(step), y)
}

// forgetQuotes must follow any change to the factors that are already known.
func (p *Paths) forgetQuotes() {
	clear(p.ranges)
	p.recent.step = -1
}
