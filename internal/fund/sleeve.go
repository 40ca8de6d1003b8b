package fund

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// bondSleeve has all of a fund's bonds of one issuer's model. Those of the valuation date are
// summed by mode and by year, so that their number does not matter to a path.
type bondSleeve struct {
	sleeve
	fund *portfolio
	// model is as in plan.Credit. The issuer is risk-free if spreads are certain.
	model, issuer, modes int
	opening              schedule
	// earning are the bonds that earn their spread, whose value depends on the date.
	earning []earningBond
	lines   []line
	// vintages is the number of years' purchases that can be held at once.
	vintages int
	// dates is by step from the span's start, and nil where nothing is valued.
	dates []*date
	cost  float64
}

// schedule is by year, and then by mode.
type schedule [][]payments

type payments struct{ fixed, floating, book float64 }

type earningBond struct {
	*bond
	nominal, spread float64
}

// line is a bond that is bought each year, with a share of the sleeve's purchases.
type line struct {
	plan.Holding
	weights []float64
	spread  float64
}

// date has the constants of one step. Its claims are by mode, and like its forwards then by
// year from the next payment's.
type date struct {
	schedule
	claims   [][]market.Claim
	forwards []market.Claim
}

func newBondSleeve(p *portfolio, model int) *bondSleeve {
	s := &bondSleeve{fund: p, model: model, issuer: model - 1}
	if p.market.CertainSpreads() {
		s.issuer = market.RiskFree
	}
	return s
}

// priced is the credit that the sleeve's paths see.
func (s *bondSleeve) priced(c plan.Credit) plan.Credit {
	c.Model = s.issuer + 1
	return c
}

func (s *bondSleeve) weights(c plan.Credit) []float64 {
	weights := s.fund.market.Modes(s.issuer, c.Rating)
	s.modes = len(weights)
	return weights
}

// add scales each year's payments.
func (s *schedule) add(b *bond, weights []float64, scale func(year int) float64) {
	for year := range b.fixed {
		if year == len(*s) {
			*s = append(*s, make([]payments, len(weights)))
		}
		for mode, factor := 0, scale(year); mode < len(weights); mode++ {
			p, amount := &(*s)[year][mode], weights[mode]*factor
			p.fixed, p.floating = math.FMA(amount, b.fixed[year], p.fixed), math.FMA(amount, b.floating[year], p.floating)
		}
	}
}

// addBond takes what the model leaves of a bond's spread as a certain rate of default, so
// that it earns the risk-free rate.
func (s *bondSleeve) addBond(b *bond, nominal, book float64, prices *openingPrices) {
	spread, weights := impliedSpread(prices.values(b, s.priced(b.Credit)), b.price), s.weights(b.Credit)
	surviving := func(year int) float64 { return fmath.Exp(-spread * float64(year)) }
	paying := func(year int) float64 { return nominal * surviving(year) }
	if b.Earned {
		s.earning = append(s.earning, earningBond{b, nominal, spread})
		surviving, paying = func(int) float64 { return 1 }, func(int) float64 { return 0 }
	}
	s.opening.add(b, weights, paying)
	for year := range b.fixed {
		carried := b.carried(year, nominal, book) * surviving(year)
		for mode, weight := range weights {
			s.opening[year][mode].book = math.FMA(weight, carried, s.opening[year][mode].book)
		}
	}
	s.value, s.book = math.FMA(nominal, b.price, s.value), s.book+book
}

func (s *bondSleeve) addLine(h plan.Holding, prices *openingPrices) {
	l := line{Holding: h, weights: s.weights(h.Credit)}
	if h.Price != 0 {
		l.spread = impliedSpread(prices.values(prices.bond(prices.position(h)), s.priced(h.Credit)), h.Price)
	}
	s.lines, s.target, s.vintages = append(s.lines, l), s.target+h.Weight, max(s.vintages, h.Term)
}

// scheduleAt has the amounts that a time's prices apply to.
func (s *bondSleeve) scheduleAt(t float64) (at schedule) {
	if s.fund.strategy == rolling && t > 1 {
		return nil
	} else if s.earning == nil {
		return s.opening
	}
	for _, year := range s.opening {
		at = append(at, []payments{year[0]})
	}
	for _, b := range s.earning {
		at.add(b.bond, []float64{1}, func(year int) float64 { return b.nominal * fmath.Exp(b.spread*(t-float64(year))) })
	}
	return at
}

func (s *bondSleeve) seal() {
	m, longest := s.fund.market, s.vintages
	if s.fund.strategy == rolling {
		s.vintages = min(s.vintages, 1)
	}
	s.dates = make([]*date, m.To-m.From+1)
	for k := m.From; k <= m.To; k++ {
		if !s.fund.valuedAt(k) {
			continue
		}
		d, past := &date{schedule: s.scheduleAt(m.Time(k)), claims: make([][]market.Claim, s.modes)}, k/m.StepsPerYear
		for year := past + 1; year < len(d.schedule) || year <= past+longest && past > 0; year++ {
			for mode := range d.claims {
				d.claims[mode] = append(d.claims[mode], m.Claim(s.issuer, mode, k, float64(year)))
			}
			if d.floats(year) {
				d.forwards = append(d.forwards, m.Forward(k, max(float64(year), m.Time(k)+1)))
			}
		}
		s.dates[k-m.From] = d
		s.cost += float64(s.modes*(len(d.claims[0])*(12+len(s.lines))+4*s.vintages*len(s.lines))) / 20
	}
}

// floats reports whether any coupon of a year or a later one does.
func (s schedule) floats(year int) bool {
	for ; year < len(s); year++ {
		for _, p := range s[year] {
			if p.floating != 0 {
				return true
			}
		}
	}
	return false
}
