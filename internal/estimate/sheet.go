package estimate

import (
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// balanceSheet joins every stage at time 0.
func (h *history) balanceSheet() (*result.Result, error) {
	t, err := h.tallies()
	if err != nil {
		return nil, err
	}
	v := result.Valuation{BasePaths: t.paths(), Books: map[string]result.Book{}}
	var all tally
	h.accounts = nil
	for i, views := range t.views {
		b, realistic := &h.plan.Books[i], &views[product.Realistic].tally
		book := result.Book{Product: b.ProductName(), Liability: t.liability(realistic)}
		if len(b.Groups) > 0 {
			book.Groups = map[string]result.Liability{}
		}
		if len(views) > 1 {
			book.Participating = t.analyse(views, market.New(&h.plan.Market, h.plan.Run.StepsPerYear))
		}
		v.Books[b.Name], h.accounts = book, append(h.accounts, realistic.account)
		all.merge(realistic)
	}
	h.addGroups(&v, t)
	h.addSegregatedFunds(&v, t)
	v.Liability, v.Accounts, v.Assets = t.liability(&all), all.account, all.account
	for _, asset := range h.plan.Assets {
		v.Assets += asset.Value
	}
	v.NAV = v.Assets - v.BestEstimate
	return &result.Result{Valuation: v, Warnings: t.warnings()}, nil
}

// addGroups gives each book's groups, and their sums over the books.
func (h *history) addGroups(v *result.Valuation, t *tallies) {
	byName := map[string]*tally{}
	for i, s := range t.layout {
		if s.Basis != product.Realistic {
			continue
		}
		b, name := &h.plan.Books[s.Book], ""
		if s.Group >= 0 {
			name = b.Groups[s.Group]
		}
		if groups := v.Books[b.Name].Groups; groups != nil {
			groups[name] = t.liability(&t.sections[i])
		}
		if byName[name] == nil {
			byName[name] = &tally{}
		}
		byName[name].merge(&t.sections[i])
	}
	if len(byName) > 1 || byName[""] == nil {
		v.Groups = map[string]result.Liability{}
		for name, group := range byName {
			v.Groups[name] = t.liability(group)
		}
	}
}

func (h *history) addSegregatedFunds(v *result.Valuation, t *tallies) {
	views := make([][product.Base + 1]view, len(h.plan.Funds))
	for i := range h.plan.Books {
		if fund, ok := h.plan.Backing(&h.plan.Books[i]); ok {
			for basis := range views[fund] {
				views[fund][basis].merge(&t.views[i][basis].tally)
			}
		}
	}
	for i := range h.plan.Funds {
		f := &h.plan.Funds[i]
		if f.Segregated == nil {
			continue
		}
		p := t.analyse(views[i][:], market.New(&h.plan.Market, h.plan.Run.StepsPerYear))
		s := result.SegregatedFund{MarketValue: f.MarketValue(), Reserve: p.TraditionalReserve, BestEstimate: p.Guaranteed + p.Call,
			Guaranteed: p.Guaranteed, Discretionary: p.Call, ValueOfGuarantees: p.Put, ValueOfGuaranteesError: p.PutError}
		for _, position := range f.Positions {
			s.BookValue += position.BookValue
		}
		for n, section := range t.layout {
			// Each section that is simulated has the whole fund's.
			if fund, _ := h.plan.Backing(&h.plan.Books[section.Book]); fund == i {
				s.TopUps = max(s.TopUps, t.sections[n].Row[product.TopUps])
			}
		}
		if v.SegregatedFunds == nil {
			v.SegregatedFunds = map[string]result.SegregatedFund{}
		}
		v.SegregatedFunds[f.Name] = s
	}
}

// analyse compares a participating book's bases, which are all on the same paths.
func (t *tallies) analyse(views []view, m *market.Model) *result.Participating {
	on := func(basis product.Basis) float64 { return t.liability(&views[basis].tally).BestEstimate }
	realistic, base := &views[product.Realistic], &views[product.Base]
	p := &result.Participating{TraditionalReserve: on(product.Traditional), Guaranteed: on(product.Guaranteed), Base: on(product.Base)}
	p.Call, p.Put = on(product.Realistic)-p.Guaranteed, on(product.Realistic)-p.Base
	var put [classes]float64
	vec.Axpy(put[:], -1, base.income[:], realistic.income[:])
	_, p.PutError = t.mean(&put)
	for k := m.StepsPerYear; k < len(realistic.ledger) && realistic.ledger[k][product.Nominal] > 0; k += m.StepsPerYear {
		discount := m.Discount(m.Time(k))
		nominal := realistic.ledger[k][product.Nominal] / discount
		p.Factors = append(p.Factors, result.Factor{Years: k / m.StepsPerYear, Discount: discount,
			Readjusted: realistic.ledger[k][product.Readjusted] / nominal, Base: base.ledger[k][product.Readjusted] / nominal})
	}
	if len(views) > int(product.ThirdOrder) {
		reserve := on(product.FirstOrderTraditional)
		p.InForce = &result.InForce{Reserve: reserve, Value: reserve - on(product.Realistic),
			Financial: reserve - on(product.FirstOrder), Mortality: on(product.FirstOrder) - on(product.SecondOrder),
			Surrender: on(product.SecondOrder) - on(product.ThirdOrder), Loading: on(product.ThirdOrder) - on(product.Realistic)}
	}
	return p
}
