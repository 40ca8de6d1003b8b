package market

import (
	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Record runs a year that has been drawn, and puts each of its drivers in a row.
func (p *Paths) Record(drivers []plan.Driver, rows vec.Rows) {
	for k := range p.To {
		p.Step(k)
	}
	for i, d := range drivers {
		switch row := rows.At(i, p.Lanes); d.Kind {
		case plan.RateFactor:
			copy(row, p.FactorOf(d.Of, d.Step))
		case plan.CashLevel:
			vec.Fill(row, 1)
			vec.Div(row, row, p.Deflator(d.Step))
		case plan.IndexLevel:
			vec.Div(row, p.Excess(d.Of, d.Step-1), p.Deflator(d.Step))
		case plan.Variance:
			copy(row, p.Variance(d.Of))
		case plan.SpreadFactor:
			copy(row, p.SpreadFactor(d.Of, d.Step))
		case plan.SpreadElapsed:
			copy(row, p.SpreadElapsed(d.Of, d.Step))
		case plan.LifeFactor:
			p.recordLife(row, d.Of)
		}
	}
}

// recordLife gives a multiplier a mean of 1, and leaves every risk neutral under the
// risk-neutral measure.
func (p *Paths) recordLife(row []float64, position int) {
	risk := p.life[position]
	if !p.RealWorld {
		vec.Fill(row, NeutralLife(risk.Name))
		return
	}
	vec.Fill(row, 0)
	for j, loading := range p.loadings[len(p.loadings)-len(p.life)+position] {
		if loading != 0 {
			p.wholeSpan(p.scratch[0][:p.Lanes], j)
			vec.Axpy(row, loading, p.scratch[0], row)
		}
	}
	switch risk.Name {
	case plan.TrendRisk:
		vec.Affine(row, risk.Volatility, row, 0)
	case plan.CatastropheRisk:
		logTail(row, row)
		vec.Affine(row, -risk.Size, row, risk.Size*fmath.Log(risk.Probability))
		vec.AtLeast(row, row, 0)
	default:
		vec.Affine(row, risk.Volatility, row, -0.5*risk.Volatility*risk.Volatility)
		vec.Exp(row, row)
	}
}

// NeutralLife is a life risk's value in the best estimate.
func NeutralLife(name string) float64 {
	if name == plan.TrendRisk || name == plan.CatastropheRisk {
		return 0
	}
	return 1
}

// StartAt replaces the value at the valuation date of a driver that is a model's state.
func (p *Paths) StartAt(d plan.Driver, value float64) {
	switch d.Kind {
	case plan.Variance:
		vec.Fill(p.hestons[d.Of].start, value)
	case plan.RateFactor:
		vec.Fill(p.factors[d.Of].At(0, vec.Lanes), value)
	case plan.SpreadFactor:
		vec.Fill(p.spreadPaths[d.Of].factor.At(0, vec.Lanes), value)
	}
}

// Give makes a Given span's paths those of some drivers. The cash comes before the indices.
func (p *Paths) Give(drivers []plan.Driver, rows vec.Rows, lanes int) {
	p.Lanes = lanes
	p.forgetQuotes()
	for i, d := range drivers {
		switch row := rows.At(i, lanes); d.Kind {
		case plan.RateFactor:
			copy(p.FactorOf(d.Of, d.Step), row)
		case plan.CashLevel:
			copy(p.cash.At(d.Step, lanes), row)
			vec.Div(p.Deflator(d.Step), p.Deflator(0), row)
		case plan.IndexLevel:
			if p.indices[d.Of] != nil {
				vec.Div(p.Excess(d.Of, d.Step-1), row, p.cash.At(d.Step, lanes))
			}
		case plan.Variance:
			if p.HasVariance(d.Of) {
				copy(p.Variance(d.Of), row)
			}
		case plan.SpreadFactor:
			if p.spreadPaths[d.Of] != nil {
				copy(p.SpreadFactor(d.Of, d.Step), row)
			}
		case plan.SpreadElapsed:
			if p.spreadPaths[d.Of] != nil {
				copy(p.SpreadElapsed(d.Of, d.Step), row)
			}
		}
	}
}

// ImplyCash fills the drivers' rows of cash from those of the rate factors: in each step
// it earns what a bond for that step would, at the mean of the factors at its ends.
func (m *Model) ImplyCash(drivers []plan.Driver, rows vec.Rows, lanes int) {
	log := make([]float64, lanes)
	for cash, d := range drivers {
		if d.Kind != plan.CashLevel {
			continue
		}
		a, b := m.bond(m.Time(d.Step-1), m.Time(d.Step))
		vec.Affine(log, 1, log, -a)
		for i, factor := range drivers {
			if factor.Kind == plan.RateFactor && (factor.Step == d.Step || factor.Step == d.Step-1) {
				vec.Axpy(log, b[factor.Of]/2, rows.At(i, lanes), log)
			}
		}
		if d.Step == 1 {
			vec.Affine(log, 1, log, b.dot(m.rates.initial())/2)
		}
		vec.Exp(rows.At(cash, lanes), log)
	}
}
