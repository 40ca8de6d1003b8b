package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func (p *page) credit(m *plan.Market, t *Transitions) {
	if len(m.Issuers) == 0 && m.Ratings == nil {
		return
	}
	p.heading("Credit")
	p.row("bonds", either(m.CertaintyEquivalent, "by certainty equivalent, once they are priced", "follow their issuers' models"))
	for _, issuer := range m.Issuers {
		p.row(issuer.Name, either(issuer.Credit != nil, plan.Sovereign, plan.Corporate)+", recovery "+percent(issuer.Recovery))
		if c := issuer.Credit; c != nil {
			p.factor("  credit", "initial "+percent(c.Initial)+", ", c.Factor, dynamics)
			p.row("  hazard", curveText(c.Hazard))
		}
		if issuer.Liquidity != nil {
			p.factor("  liquidity", "", *issuer.Liquidity, dynamics)
		}
		p.row("  yields", curveText(issuer.Yields))
		p.row("  spread", curveText(issuer.Spread))
	}
	if r := m.Ratings; r != nil {
		p.row("ratings", fmt.Sprintf("%s; transitions over %v %s", strings.Join(r.Names, ", "), t.Years, either(t.Years == 1, "year", "years")))
		for _, note := range t.Notes {
			p.row("  note", note)
		}
		p.row("  generator", fmt.Sprintf("adjusted so that it misses no chance in the matrix by more than %.2g percentage points", 100*t.Adjustment))
		p.factor("  clock", fmt.Sprintf("initial %v, ", r.Clock.Initial), r.Clock.Factor, func(d plan.Dynamics) string {
			return fmt.Sprintf("speed %v, level %v, volatility %v", d.Speed, d.Level, d.Volatility) + either(d.Drift != 0, fmt.Sprint(", drift ", d.Drift), "")
		})
		p.row("  hazard of "+r.Names[r.Fitted], curveText(r.Clock.Hazard))
	}
}

func (p *page) factor(label, start string, f plan.Factor, text func(plan.Dynamics) string) {
	p.row(label, start+text(f.RiskNeutral))
	p.row("    real world", either(f.RealWorld == f.RiskNeutral, "", text(f.RealWorld)))
}

// bondText is what a holding has beside its term.
func bondText(h plan.Holding, issuers []plan.Issuer) string {
	sector := ""
	if h.Model > 0 && issuers[h.Model-1].Name != h.Issuer {
		sector = "sector " + issuers[h.Model-1].Name
	}
	return strings.Join(slices.DeleteFunc([]string{
		"coupon " + either(h.Par, "par", percent(h.Coupon)), either(h.Price != 0, "price "+percent(h.Price), ""), h.Issuer, sector, h.Rating,
		either(h.Earned, "spread earned", ""), either(h.Duration != 0, fmt.Sprint("duration ", h.Duration), ""),
	}, func(s string) bool { return s == "" }), ", ")
}

func (p *page) portfolio(f plan.Fund, d Portfolio, m *plan.Market) {
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(d.Positions)) {
		kinds = append(kinds, amount(float64(d.Positions[kind]))+" "+kind)
	}
	p.row(f.Name, fmt.Sprintf("%s (%s); %s", count(len(f.Positions), "position", "positions"), strings.Join(kinds, ", "), d.Strategy))
	p.row("  market value", amount(d.MarketValue))
	p.row("  book value", amount(d.BookValue)+either(d.WithoutBookValue > 0, ", with "+count(d.WithoutBookValue, "position", "positions")+" at market value for want of one", ""))
	p.row("  unrealised gains", amount(d.UnrealisedGains)+either(d.BookValue > 0, fmt.Sprintf(" (%.1f%% of book value)", 100*d.UnrealisedGains/d.BookValue), ""))
	label := either(d.OpeningMix, "  buys, as it opens", "  buys")
	for _, h := range f.Holdings {
		p.row(label, fmt.Sprintf("%.4g%% %s", 100*h.Weight, holdingText(h, m)))
		label = ""
	}
	if s := f.Segregated; s != nil {
		p.row("  segregated", "return on "+either(s.MarketValues, "market", "book")+" values; counted in own assets")
		if s.TargetReturn != nil {
			p.row("  target return", percent(*s.TargetReturn))
		}
		if l := s.Lapses; l != nil {
			p.row("  lapses", fmt.Sprintf("slope %v on the %d-year rate, threshold %s, cap %s", l.Slope, l.Term, percent(l.Threshold), percent(l.Cap)))
		}
	}
}

func (p *page) notches(read map[string]string) {
	var pairs []string
	for _, given := range slices.Sorted(maps.Keys(read)) {
		pairs = append(pairs, fault.Short(given)+" as "+read[given])
	}
	p.row("  ratings read", strings.Join(pairs, ", "))
}
