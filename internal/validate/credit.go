package validate

import (
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// An issuer's bonds are tested at these years and at the last, with these years left.
var (
	creditYears = []int{1, 2, 5, 10, 20, 30}
	creditTerms = []int{0, 5, 20}
)

// credit has the tests of section 4.2 of Gambaro, Casalini, Fusai and Ghilarducci (2019): what
// defaults and the cost of liquidity leave of a bond, deflated, is a martingale.
func (v *validation) credit() (claims []claim) {
	m := &v.claimed.Market
	if m.CertaintyEquivalent && len(m.Issuers) > 0 {
		v.notef("market.credit is certainty-equivalent, so no issuer is simulated or tested.")
		return nil
	}
	years := append(slices.DeleteFunc(slices.Clone(creditYears), func(year int) bool { return year >= v.Years }), v.Years)
	for i, issuer := range m.Issuers {
		for _, rating := range v.ratingsOf(i) {
			name := issuer.Name
			if rating != "" {
				name += " " + rating
			}
			for _, year := range years {
				claims = append(claims, v.survival(name, i, rating, year))
			}
			for _, term := range creditTerms {
				for _, year := range years {
					claims = append(claims, v.issuerBond(name, i, rating, year, term))
				}
			}
		}
	}
	return claims
}

// ratingsOf lists a corporate issuer's that are held or fitted, or if none is held, the best,
// the middle one and the worst.
func (v *validation) ratingsOf(issuer int) []string {
	m := &v.claimed.Market
	if m.Issuers[issuer].Credit != nil {
		return []string{""}
	}
	names, wanted := m.Ratings.Names, map[string]bool{}
	for f := range v.claimed.Funds {
		for _, c := range v.claimed.Funds[f].Credits() {
			if c.Model == issuer+1 {
				wanted[c.Rating] = true
			}
		}
	}
	if len(wanted) == 0 {
		wanted = map[string]bool{names[0]: true, names[len(names)/2]: true, names[len(names)-1]: true}
	}
	if m.Ratings.Clock.Hazard != nil {
		wanted[names[m.Ratings.Fitted]] = true
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !wanted[name] })
}

// survival tests the hazard, which a price does not show where the yields are fitted too.
func (v *validation) survival(name string, issuer int, rating string, year int) claim {
	m := &v.simulated.Market
	spread := slices.IndexFunc(m.Spreads(), func(s plan.Spread) bool { return m.Moves(s, issuer) && !s.Liquidity })
	rates, weights := []float64{1}, []float64{1}
	if rating != "" {
		rates, weights = m.Ratings.Rates, m.Ratings.Weights[slices.Index(m.Ratings.Names, rating)]
	}
	chance := v.prices.Survival(issuer, rating, float64(year))
	return claim{family: Credit, name: name + " survival", year: year, price: chance, tolerance: chance * biases{}.withCredit().after(year), undeflated: true,
		pay: func(dst []float64, p *paths, step int) {
			mode := p.scratch[:len(dst)]
			clear(dst)
			for j, rate := range rates {
				vec.Affine(mode, -rate, p.SpreadElapsed(spread, step), 0)
				vec.Exp(mode, mode)
				vec.Axpy(dst, weights[j], mode, dst)
			}
		}}
}

// issuerBond is a zero-coupon one, sold at a year with some term left.
func (v *validation) issuerBond(name string, issuer int, rating string, year, term int) claim {
	weights, maturity := v.model.Modes(issuer, rating), float64(year+term)
	modes := make([]market.Claim, len(weights))
	for mode := range modes {
		modes[mode] = v.model.Claim(issuer, mode, year*v.model.StepsPerYear, maturity)
	}
	if name += " bond"; term > 0 {
		name += fmt.Sprintf(", %d years left", term)
	}
	price := v.prices.IssuerBond(issuer, rating, maturity)
	return claim{family: Credit, name: name, year: year, price: price, tolerance: price * v.bias.withCredit().after(year),
		pay: func(dst []float64, p *paths, step int) {
			left, value := p.scratch[:len(dst)], p.spare[:len(dst)]
			clear(dst)
			for mode, weight := range weights {
				p.Remaining(left, issuer, mode, 0, step)
				modes[mode].Set(value, p.Paths)
				vec.AddProduct(dst, weight, left, value)
			}
		}}
}
