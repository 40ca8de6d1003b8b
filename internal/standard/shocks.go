package standard

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// The names of the market shocks. A currency's has its code at the end.
const (
	interestUp                    = "interest_up"
	interestDown                  = "interest_down"
	equityType1                   = "equity_type_1"
	equityType2                   = "equity_type_2"
	equityInfrastructure          = "equity_infrastructure"
	equityInfrastructureCorporate = "equity_infrastructure_corporate"
	property                      = "property"
	spread                        = "spread"
	currencyUp                    = "currency_up."
	currencyDown                  = "currency_down."
)

// indexShocks have the classes of index that fall together (Articles 169 and 174).
var indexShocks = []struct {
	name    string
	classes []string
}{
	{equityType1, []string{"", plan.LongTerm, plan.Strategic}},
	{equityType2, []string{plan.Type2, plan.LongTermType2, plan.StrategicType2}},
	{equityInfrastructure, []string{plan.Infrastructure}},
	{equityInfrastructureCorporate, []string{plan.InfrastructureCorporate}},
	{property, []string{plan.Property}},
}

// MarketShocks lists those that can matter to a valid plan, in the order of the tree.
func MarketShocks(p *plan.Plan) []MarketShock {
	if !Has(p, plan.MarketModule) {
		return nil
	}
	c, funds := p.Capital, p.UsedFunds()
	shocks := []MarketShock{{interestUp, market.Shock{Curve: c.Up}}, {interestDown, market.Shock{Curve: c.Down}}}
	held := p.Held(funds)
	add := func(name string, fall func(index *plan.Index) (share float64, applies bool)) {
		falls, matters := make([]float64, len(held)), false
		for i := range falls {
			if share, applies := fall(&p.Market.Equities[i]); applies && held[i] {
				falls[i], matters = share, true
			}
		}
		if matters {
			shocks = append(shocks, MarketShock{name, market.Shock{Falls: falls}})
		}
	}
	for _, s := range indexShocks {
		add(s.name, func(index *plan.Index) (float64, bool) {
			return c.Fall(index.Class), slices.Contains(s.classes, index.Class)
		})
	}
	if slices.ContainsFunc(funds, func(f int) bool { return len(spreadBearers(&p.Funds[f])) > 0 }) {
		shocks = append(shocks, MarketShock{spread, market.Shock{Spread: func(credit plan.Credit, duration float64) float64 {
			return spreadFall(p, credit, duration)
		}}})
	}
	for _, code := range currencies(&p.Market) {
		add(currencyUp+code, func(index *plan.Index) (float64, bool) { return -c.Rules.Currency, index.Currency == code })
		add(currencyDown+code, func(index *plan.Index) (float64, bool) { return c.Rules.Currency, index.Currency == code })
	}
	return shocks
}

// currencies lists the foreign ones.
func currencies(m *plan.Market) (codes []string) {
	for i := range m.Equities {
		if code := m.Equities[i].Currency; code != "" {
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

// spreadBearers has the credit of each of a fund's bonds, but for the model's own risk-free ones.
func spreadBearers(f *plan.Fund) (credits []plan.Credit) {
	for _, h := range f.Holdings {
		if h.Kind == plan.Bond && (h.Price != 0 || h.Credit != plan.Credit{}) {
			credits = append(credits, h.Credit)
		}
	}
	for i := range f.Positions {
		if h := &f.Positions[i]; h.Kind == plan.Bond || h.Kind == plan.Floating {
			credits = append(credits, h.Credit)
		}
	}
	return credits
}

// spreadFall follows Articles 176 and 180.
func spreadFall(p *plan.Plan, credit plan.Credit, duration float64) float64 {
	r := &p.Capital.Rules.Spread
	duration = max(duration, r.MinimumDuration)
	step, _ := plan.RatingStep(credit.Rating)
	switch standing := p.StandingOf(credit); {
	case standing == plan.Exempt || standing == plan.PresumedExempt:
		return 0
	case step == plan.Unrated:
		return r.Unrated.Fall(duration)
	case standing == plan.OtherSovereign:
		return r.OtherSovereigns[step].Fall(duration)
	}
	return r.Rated[step].Fall(duration)
}

// lifeShockNames are their keys in result.Solvency.Shocks.
var lifeShockNames = [LifeShockCount]string{
	Mortality: "mortality", Longevity: "longevity", LapseUp: "lapse_up", LapseDown: "lapse_down", LapseMass: "lapse_mass",
	Catastrophe: "catastrophe", Expense: "expense",
}

// LifeShocks are those of Articles 137 to 143, at the valuation date.
func LifeShocks(p *plan.Plan) [LifeShockCount]life.Shock {
	r := &p.Capital.Rules.Life
	return [LifeShockCount]life.Shock{
		Mortality:   {Mortality: r.Mortality},
		Longevity:   {Mortality: -r.Longevity},
		LapseUp:     {Lapse: r.LapseUp},
		LapseDown:   {Lapse: -r.LapseDown, LapseLimit: r.LapseDownLimit},
		LapseMass:   {Mass: r.LapseMass},
		Catastrophe: {Catastrophe: r.Catastrophe},
		Expense:     {Expense: r.Expense, Inflation: r.Inflation},
	}
}
