package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// copula joins a year's correlated shocks by Student's t, under which their extremes
// come together. Each stays normal, so each risk by itself is as it was.
type copula struct {
	*student
	// The first two have a row for each motion's whole year.
	before, after, normals vec.Rows
}

func newCopula(freedom, motions int) *copula {
	return &copula{newStudent(freedom), vec.NewRows(0, motions), vec.NewRows(0, motions), vec.NewRows(0, freedom)}
}

// join moves each independent motion's whole year, and leaves its bridge as it is.
func (c *copula) join(p *Paths, source rng.Source) {
	n, scale := p.Lanes, p.scratch[0][:p.Lanes]
	source.Normals(copulaStream, c.normals, n)
	vec.Fill(scale, 0)
	for i := range c.freedom {
		vec.AddProduct(scale, 1/float64(c.freedom), c.normals.At(i, n), c.normals.At(i, n))
	}
	vec.Sqrt(scale, scale)
	for i := range p.loadings {
		p.wholeSpan(c.before.At(i, n), i)
	}
	for i, loadings := range p.loadings {
		if p.rateMotions != 2 || i > 1 {
			c.joinOne(loadings, scale)
		} else if i == 0 {
			c.joinPair(scale)
		}
		shift := p.scratch[1][:n]
		vec.Axpy(shift, -1, c.before.At(i, n), c.after.At(i, n))
		for k := p.From; k < p.To; k++ {
			vec.Axpy(p.motions[i].At(k, n), 1/math.Sqrt(float64(p.To-p.From)), shift, p.motions[i].At(k, n))
		}
	}
}

// joinOne takes the loadings of the next risk.
func (c *copula) joinOne(loadings, scale []float64) {
	i, n := len(loadings)-1, len(scale)
	after := c.after.At(i, n)
	vec.Fill(after, 0)
	for j, loading := range loadings {
		vec.Axpy(after, loading, c.before.At(j, n), after)
	}
	vec.Div(after, after, scale)
	c.toNormal(after)
	for j, loading := range loadings[:i] {
		vec.Axpy(after, -loading, c.after.At(j, n), after)
	}
	vec.Affine(after, 1/loadings[i], after, 0)
}

// joinPair keeps two rate factors jointly normal, and so every rate's own law, by changing
// only the length of their shock. A bivariate t passes r with the chance (1 + r²/ν)^(-ν/2).
func (c *copula) joinPair(scale []float64) {
	n, freedom := len(scale), float64(c.freedom)
	for lane, s := range scale {
		x, y := c.before.At(0, n)[lane], c.before.At(1, n)[lane]
		squared := max(math.FMA(x, x, y*y), 0x1p-1000)
		stretch := math.Sqrt(freedom * fmath.Log1p(squared/(freedom*s*s)) / squared)
		c.after.At(0, n)[lane], c.after.At(1, n)[lane] = x*stretch, y*stretch
	}
}

// correlationsOf leaves each risk a trace of a motion of its own, which a copula needs to
// move it by, even where the others determine it.
func correlationsOf(m *plan.Market) [][]float64 {
	matrix := m.CorrelationMatrix()
	for i := 0; i < len(matrix) && m.DegreesOfFreedom > 0; i++ {
		vec.Affine(matrix[i], 1-1e-9, matrix[i], 0)
		matrix[i][i] = 1
	}
	return matrix
}
