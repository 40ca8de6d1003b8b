package model

import (
	"cmp"
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
)

const (
	defaultReinvestmentTerm = 10
	defaultLapseCap         = 0.3
	defaultMarketRateTerm   = 10
)

// Portfolio sums up a fund of positions, for reconciling with its source.
type Portfolio struct {
	Name string `json:"name"`
	// Positions counts each kind.
	Positions       map[string]int `json:"positions"`
	MarketValue     float64        `json:"market_value"`
	BookValue       float64        `json:"book_value"`
	UnrealisedGains float64        `json:"unrealised_gains"`
	// WithoutBookValue counts the positions, cash aside, that took their market value for one.
	WithoutBookValue int    `json:"without_book_value,omitempty"`
	Strategy         string `json:"strategy"`
	// OpeningMix is set if the model gives no reinvestment.
	OpeningMix bool `json:"opening_mix,omitempty"`
}

// portfolio reads a fund of positions, whose keys have been checked.
func (c *credits) portfolio(n *node, fund *plan.Fund) {
	positions := c.positions(n.get("positions"))
	fund.Positions = positions.list
	sound := c.plan.Market.ValidPositions(fund.Positions)
	if sound {
		c.worth[fund.Name] = fund.MarketValue()
	}
	strategy := cmp.Or(c.choice(n.get("strategy"), strategies), buyAndHold)
	fund.Held, fund.Segregated = strategy == buyAndHold, c.segregation(n.get("segregated"))
	for _, item := range n.get("positions").children {
		c.question(item.get("coupon"), plan.InterestRange, usualInterest)
		if kind := item.get("kind"); kind == nil || kind.text != plan.Equity {
			c.question(item.get("price"), plan.PriceRange, usualPrice)
		}
	}

	given, term := n.get("reinvestment"), n.get("reinvestment_term")
	years := defaultReinvestmentTerm
	if x := c.number(term, plan.BondTermRange); plan.BondTermRange.Holds(x) {
		years = int(x)
	}
	switch {
	case given != nil && term != nil:
		c.failf(term, "is given beside reinvestment, whose bonds have their own terms; keep one of them")
		fallthrough
	case given != nil:
		fund.Holdings = c.holdings(given, reinvestmentKinds)
	case sound:
		fund.Holdings = c.openingMix(fund, years)
	default:
		// A mix made from faulty positions would repeat their faults.
		fund.Holdings = plan.BuiltInCash().Holdings
	}

	d := Portfolio{Name: fund.Name, Positions: map[string]int{}, MarketValue: fund.MarketValue(), WithoutBookValue: positions.unbooked, Strategy: strategy, OpeningMix: given == nil}
	for _, x := range fund.Positions {
		d.Positions[x.Kind]++
		d.BookValue += x.BookValue
	}
	d.UnrealisedGains = d.MarketValue - d.BookValue
	c.description.Portfolios = append(c.description.Portfolios, d)
}

// openingMix has the positions' shares of the market value, with new bonds at par.
func (l *loader) openingMix(fund *plan.Fund, term int) []plan.Holding {
	values := map[plan.Holding]float64{}
	for _, x := range fund.Positions {
		line := plan.Holding{Kind: x.Kind, Index: x.Index}
		if x.Kind == plan.Bond || x.Kind == plan.Floating {
			line = plan.Holding{Kind: plan.Bond, Term: term, Par: true, Credit: plan.Credit{Model: x.Model}}
		}
		if line.Model > 0 {
			line.Issuer = l.plan.Market.Issuers[line.Model-1].Name
		}
		if l.migrates(line.Credit) {
			line.Rating = x.Rating
		}
		if x.MarketValue > 0 {
			values[line] += x.MarketValue
		}
	}
	mix := slices.SortedFunc(maps.Keys(values), func(a, b plan.Holding) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), a.Index-b.Index, a.Model-b.Model, cmp.Compare(a.Rating, b.Rating))
	})
	total := fund.MarketValue()
	for i, line := range mix {
		mix[i].Weight = values[line] / total
	}
	return mix
}

func (l *loader) segregation(n *node) *plan.Segregation {
	if n == nil {
		return nil
	}
	s := &plan.Segregation{}
	if !l.object(n, segregatedKeys) {
		return s
	}
	s.MarketValues = l.choice(n.get("accounting"), accountings) == "market"
	if target := n.get("target_return"); target != nil {
		s.TargetReturn = new(l.number(target, anyRate))
		l.question(target, plan.Bounds().Growth, usualMargin)
	}
	if lapses := n.get("lapses"); l.object(lapses, lapseResponseKeys) {
		s.Lapses = &plan.LapseResponse{
			Slope: l.number(lapses.get("slope"), anyRate), Threshold: l.rate(lapses.get("threshold"), 0),
			Cap: l.rate(lapses.get("cap"), defaultLapseCap), Term: l.whole(lapses.get("term"), defaultMarketRateTerm),
		}
		l.question(lapses.get("threshold"), plan.Bounds().Growth, usualMargin)
	}
	return s
}
