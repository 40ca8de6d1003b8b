package plan

import "slices"

// The models of an issuer (Gambaro, Casalini, Fusai and Ghilarducci 2019).
const (
	Sovereign = "sovereign"
	Corporate = "corporate"
)

// Issuer is a sovereign, or a sector whose bonds migrate between ratings.
type Issuer struct {
	Name string `json:"name"`
	// Credit is a sovereign's rate of default. It is nil for a corporate issuer.
	Credit *Intensity `json:"credit,omitempty"`
	// Liquidity is a Gaussian spread, or nil if that is certain. A speed of 0 makes it Ho and Lee's.
	Liquidity *Factor `json:"liquidity,omitempty"`
	// That spread is fitted to the yields of the issuer's zero-coupon bonds (a sovereign's
	// only), or to Spread. With neither it is fitted to 0.
	Yields *Curve `json:"yields,omitempty"`
	Spread *Curve `json:"spread,omitempty"`
	// Recovery is the share of each promised payment that a bond in default still makes.
	Recovery float64 `json:"recovery,omitempty"`
}

// Intensity is a square-root diffusion, plus the risk-neutral shift that fits Hazard.
type Intensity struct {
	Factor
	// Hazard's discount factors are chances of survival. Without it there is no shift.
	Hazard *Curve `json:"hazard,omitempty"`
}

// Ratings is a Markov chain on a stochastic clock (Lando 1998). After the clock time τ, the
// share of rating i that has not defaulted is the sum over j of Weights[i][j] exp(-Rates[j] τ).
type Ratings struct {
	// Names leaves out default.
	Names   []string    `json:"names"`
	Rates   []float64   `json:"rates"`
	Weights [][]float64 `json:"weights"`
	// Clock is the speed of that time, and Fitted the position of the rating whose hazard it has.
	Clock  Intensity `json:"clock"`
	Fitted int       `json:"fitted,omitempty"`
}

// Credit is what a bond has beside its payments.
type Credit struct {
	// Issuer is a name, which need not have a model.
	Issuer string `json:"issuer,omitempty"`
	// Model is a position in Market.Issuers plus one, or 0.
	Model int `json:"model,omitempty"`
	// Rating is one of Ratings.Names if the model is corporate, and otherwise any that RatingStep knows.
	Rating string `json:"rating,omitempty"`
	// Earned is set if the spread that the price implies is earned, and not lost by default.
	Earned bool `json:"earned,omitempty"`
	// Duration, if above 0, is the modified duration for the standard formula.
	Duration float64 `json:"duration,omitempty"`
}

// Spread is one of the factors of credit risk.
type Spread struct {
	// Name is its Brownian motion's.
	Name string
	Factor
	// Issuer is -1 for the ratings' clock.
	Issuer    int
	Liquidity bool
}

// ClockName is that of the ratings' clock.
const ClockName = "ratings"

// Spreads lists them, in the order of the correlations.
func (m *Market) Spreads() (spreads []Spread) {
	if m.Ratings != nil {
		spreads = append(spreads, Spread{ClockName, m.Ratings.Clock.Factor, -1, false})
	}
	for i, issuer := range m.Issuers {
		if issuer.Credit != nil {
			spreads = append(spreads, Spread{issuer.Name + ".credit", issuer.Credit.Factor, i, false})
		}
		if issuer.Liquidity != nil {
			spreads = append(spreads, Spread{issuer.Name + ".liquidity", *issuer.Liquidity, i, true})
		}
	}
	return spreads
}

// Moves reports whether a spread is part of an issuer's prices.
func (m *Market) Moves(s Spread, issuer int) bool {
	return s.Issuer == issuer || s.Issuer < 0 && m.Issuers[issuer].Credit == nil
}

// IssuersOf lists the issuers' models that some funds name.
func IssuersOf(funds []Fund, wanted []int) (issuers []int) {
	for _, f := range wanted {
		for _, c := range funds[f].Credits() {
			if c.Model > 0 && !slices.Contains(issuers, c.Model-1) {
				issuers = append(issuers, c.Model-1)
			}
		}
	}
	return issuers
}

// HeldSpreads tells which of the market's spreads move the prices of some funds.
func (p *Plan) HeldSpreads(funds []int) (held []bool) {
	m, issuers := &p.Market, IssuersOf(p.Funds, funds)
	for _, s := range m.Spreads() {
		held = append(held, !m.CertaintyEquivalent && slices.ContainsFunc(issuers, func(i int) bool { return m.Moves(s, i) }))
	}
	return held
}

// Unrated is the RatingStep of a bond with no rating.
const Unrated = -1

// ratingSteps has the agencies' letters for each credit quality step (Implementing
// Regulation 2016/1800), without their notches.
var ratingSteps = [][]string{{"AAA", "Aaa", "0"}, {"AA", "Aa", "1"}, {"A", "2"}, {"BBB", "Baa", "3"}, {"BB", "Ba", "4"}, {"B", "5"},
	{"CCC", "CC", "C", "CCC/C", "Caa", "Ca", "Caa-C", "Ca-C", "6"}}

// RatingStep is a rating's credit quality step, from 0 to 6. It takes notches, as in BBB- or Baa3.
func RatingStep(rating string) (step int, known bool) {
	if rating == "" {
		return Unrated, true
	}
	letters := rating
	if last := len(rating) - 1; last > 0 && slices.Contains([]byte("+-123"), rating[last]) {
		letters = rating[:last]
	}
	step = slices.IndexFunc(ratingSteps, func(names []string) bool {
		return slices.Contains(names, letters) && (letters == rating || letters[0] >= 'A')
	})
	return step, step >= 0
}
