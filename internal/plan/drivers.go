package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fmath"
)

// DriverKind says what a Driver is.
type DriverKind int

// The kinds of driver.
const (
	// RateFactor is a state of the short-rate model.
	RateFactor DriverKind = iota
	// CashLevel and IndexLevel are what 1 at the valuation date has grown to.
	CashLevel
	IndexLevel
	// Variance is a Heston index's.
	Variance
	LifeFactor
	// SpreadFactor is the state of one of Market.Spreads, and SpreadElapsed its integral since
	// the valuation date: the force of default so far, the clock's time, or the cost of liquidity.
	SpreadFactor
	SpreadElapsed
)

// Driver is one of the numbers that together are a real-world year.
type Driver struct {
	// Name is its column's in a file, and Risk that of the risk that it is part of.
	Name, Risk string
	Kind       DriverKind
	// Of is the position of its rate factor, equity, spread or life risk.
	Of int
	// Step is the number of steps after which it is taken.
	Step int
}

// PolicyFunds lists the funds that any policy names.
func (p *Plan) PolicyFunds() (funds []int) {
	for i := range p.Books {
		funds = append(funds, p.FundsOf(&p.Books[i])...)
	}
	slices.Sort(funds)
	return slices.Compact(funds)
}

// UsedFunds adds those of the company's own assets.
func (p *Plan) UsedFunds() []int {
	funds := p.PolicyFunds()
	for _, asset := range p.Assets {
		funds = append(funds, asset.Fund)
	}
	slices.Sort(funds)
	return slices.Compact(funds)
}

// Held tells which equities some funds hold.
func (p *Plan) Held(funds []int) []bool {
	held := make([]bool, len(p.Market.Equities))
	for _, f := range funds {
		for _, index := range p.Funds[f].Indices() {
			held[index] = true
		}
	}
	return held
}

// Drivers lists all that the company's state at year one depends on.
func (p *Plan) Drivers() (drivers []Driver) {
	m, last := &p.Market, p.Run.StepsPerYear
	eachStep := func(d Driver) {
		for name := d.Name; d.Step < last; {
			if d.Step, d.Name = d.Step+1, name; d.Step < last {
				d.Name = fmt.Sprintf("%s@%d", name, d.Step)
			}
			drivers = append(drivers, d)
		}
	}
	for i, name := range m.Motions()[:len(m.Rates.Factors)] {
		eachStep(Driver{Name: name, Risk: "rates", Kind: RateFactor, Of: i})
	}
	if len(m.Rates.Factors) > 0 {
		eachStep(Driver{Name: "cash", Risk: "rates", Kind: CashLevel})
	}
	for i, held := range p.Held(p.UsedFunds()) {
		if name := "equities." + m.Equities[i].Name; held {
			eachStep(Driver{Name: name, Risk: name, Kind: IndexLevel, Of: i})
			if m.Equities[i].Variance != nil {
				drivers = append(drivers, Driver{"variances." + m.Equities[i].Name, name, Variance, i, last})
			}
		}
	}
	spreads := m.Spreads()
	for i, held := range p.HeldSpreads(p.UsedFunds()) {
		if name := "spreads." + spreads[i].Name; held {
			eachStep(Driver{Name: name, Risk: name, Kind: SpreadFactor, Of: i})
			eachStep(Driver{Name: name + ".elapsed", Risk: name, Kind: SpreadElapsed, Of: i})
		}
	}
	for i, risk := range m.Life {
		drivers = append(drivers, Driver{"life." + risk.Name, "life." + risk.Name, LifeFactor, i, last})
	}
	return drivers
}

// lifeReach is how many standard deviations a life risk in a file may be from its
// centre, since values are interpolated between stresses that the model's volatility sets.
const lifeReach = 7

// Range is what a scenario from a file may give a driver.
func (d Driver) Range(m *Market) Range {
	switch d.Kind {
	case RateFactor:
		if rateModels[m.Rates.Model].squareRoot {
			return Range{Max: 2, Percent: true}
		}
		return Range{Min: -1, Max: 1, Percent: true}
	case CashLevel:
		return Range{Min: 0.5, Max: 3}
	case IndexLevel:
		return Range{AboveMin: true, Max: 50}
	case Variance:
		return Range{Max: 50, Percent: true}
	case SpreadFactor, SpreadElapsed:
		switch s := m.Spreads()[d.Of]; {
		case s.Liquidity:
			return Range{Min: -1, Max: 1, Percent: true}
		case s.Issuer < 0:
			return Range{Max: 500}
		}
		return Range{Max: 2, Percent: true}
	}
	switch risk := m.Life[d.Of]; risk.Name {
	case CatastropheRisk:
		return Range{Max: min(30*risk.Size, 1), Percent: true}
	case TrendRisk:
		return Range{Min: -lifeReach * risk.Volatility, Max: lifeReach * risk.Volatility, Percent: true}
	default:
		most := fmath.Exp(lifeReach * risk.Volatility)
		return Range{Min: math.Floor(100/most) / 100, Max: math.Ceil(100*most) / 100, Percent: true}
	}
}

// Scenarios are real-world years from a file.
type Scenarios struct {
	Count int `json:"count"`
	// Columns is keyed by the drivers' names. Those of cash may all be left out.
	Columns map[string]Column `json:"-"`
}

// MaxScenarioValues bounds the size of a file of scenarios: its rows times its drivers.
const MaxScenarioValues = 100_000_000

func (v *validator) scenarios() {
	const path = "run.scenarios"
	s := v.Scenarios
	if s == nil || v.faults > 0 {
		return
	}
	drivers := v.Drivers()
	if v.Task != TaskRun || s.Count != v.Run.Outer || s.Count*len(drivers) > MaxScenarioValues {
		v.addf(path, "has %d scenarios of %d drivers, for a %s of %d", s.Count, len(drivers), v.Task, v.Run.Outer)
		return
	}
	found, cash := 0, s.Columns["cash"].Numbers != nil
	for _, d := range drivers {
		c, given := s.Columns[d.Name]
		if given {
			found++
		}
		if d.Kind == CashLevel && !cash && !given {
			continue
		}
		within := d.Range(&v.Market)
		if n := len(c.Numbers); n > 1 && n != s.Count || len(c.Refs) > 0 || d.Kind == CashLevel && !cash {
			v.addf(path, "has %d values of %s", n, d.Name)
			continue
		}
		for i := range cells(c) {
			if !within.Holds(c.Number(i)) {
				v.check(item(path, i)+"."+d.Name, within.Check(c.Number(i)))
				break
			}
		}
	}
	if found != len(s.Columns) {
		v.addf(path, "has a column that is no driver")
	}
}
