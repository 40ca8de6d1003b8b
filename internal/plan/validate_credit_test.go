package plan

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// creditSample has a sovereign, a sector, and a fund of positions in them.
func creditSample() *Plan {
	p, d := sample(), Dynamics{Speed: 0.5, Level: 0.02, Volatility: 0.1}
	intensity := Intensity{Factor: Factor{Initial: 0.02, RiskNeutral: d, RealWorld: d}}
	p.Market.Issuers = []Issuer{{Name: "state", Credit: new(intensity), Liquidity: &Factor{}}, {Name: "sector"}}
	p.Market.Ratings = &Ratings{Names: []string{"A", "B"}, Rates: []float64{0, 0.1}, Weights: [][]float64{{1, 0}, {0.5, 0.5}}, Clock: intensity}
	p.Funds = append(p.Funds, Fund{Name: "g", Holdings: BuiltInCash().Holdings, Positions: []Position{
		{Kind: Bond, MarketValue: 90, BookValue: 95, Nominal: 100, Maturity: 2.5, Credit: Credit{Model: 2, Rating: "B"}},
		{Kind: Cash, MarketValue: 10, BookValue: 10},
	}})
	return p
}

func TestValidateRefusesForgedCredit(t *testing.T) {
	flat := &Curve{Maturities: []float64{1}, Rates: []float64{0.01}, Continuous: true}
	for want, spoil := range map[string]func(*Plan){
		"issuers.state is defined twice":          func(p *Plan) { p.Market.Issuers[1].Name = "state" },
		"sector.yields is given, but a corporate": func(p *Plan) { p.Market.Issuers[1].Yields = flat },
		"state.spread is given, and so is yields": func(p *Plan) { p.Market.Issuers[0].Yields, p.Market.Issuers[0].Spread = flat, flat },
		"makes survival to 2 years likelier": func(p *Plan) {
			p.Market.Issuers[0].Credit.Hazard = &Curve{Maturities: []float64{1, 2}, Rates: []float64{0.03, 0.01}, Continuous: true}
		},
		"has 2 ratings, 1 rows of weights":         func(p *Plan) { p.Market.Ratings.Weights = p.Market.Ratings.Weights[:1] },
		`gives "B" weights that do not add up`:     func(p *Plan) { p.Market.Ratings.Weights[1] = []float64{1} },
		"fit.rating refers to entry 2":             func(p *Plan) { p.Market.Ratings.Fitted = 2 },
		`fit.rating is "A", which never defaults`:  func(p *Plan) { p.Market.Ratings.Clock.Hazard = flat },
		"joins state.credit and state.liquidity":   func(p *Plan) { p.Market.Correlations[1] = Correlation{4, 5, 0.1} },
		"positions.0.spread is earned, but":        func(p *Plan) { p.Funds[2].Positions[0].Earned = true },
		"positions.0.issuer refers to entry 3":     func(p *Plan) { p.Funds[2].Positions[0].Model = 3 },
		"positions.1 has fields that its kind":     func(p *Plan) { p.Funds[2].Positions[1].Nominal = 10 },
		"positions are worth nothing":              func(p *Plan) { p.Funds[2].Positions = []Position{} },
		"must have the segregated fund \"g\" once": func(p *Plan) { p.Funds[2].Segregated = &Segregation{} },
		"but the fund has no positions":            func(p *Plan) { p.Funds[1].Segregated = &Segregation{} },
	} {
		p := creditSample()
		spoil(p)
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want only %q", err, want)
		}
		if valid := p.Market.ValidPositions(p.Funds[2].Positions); valid == strings.HasPrefix(want, "positions") {
			t.Errorf("%s: ValidPositions is %v", want, valid)
		}
	}
}

func TestCreditIsEncodedInOneWay(t *testing.T) {
	p, minusZero := creditSample(), math.Copysign(0, -1)
	p.Market.Issuers[0].Recovery, p.Market.Ratings.Rates[0], p.Market.Ratings.Weights[0][1] = minusZero, minusZero, minusZero
	p.Funds[1].Holdings[1].Price, p.Funds[1].Holdings[1].Duration, p.Funds[2].Positions[0].Coupon = minusZero, minusZero, minusZero
	if !bytes.Equal(p.Encode(), creditSample().Encode()) {
		t.Error("negative zeros change the encoding")
	}
}

func TestTheLargestMarketAndFundDecode(t *testing.T) {
	p := creditSample()
	m := &p.Market
	for len(m.Issuers) < MaxIssuers {
		m.Issuers = append(m.Issuers, Issuer{Name: strconv.Itoa(len(m.Issuers)), Credit: m.Issuers[0].Credit, Liquidity: &Factor{}})
	}
	for len(m.Equities) < MaxEquities {
		m.Equities = append(m.Equities, Index{Name: strconv.Itoa(len(m.Equities)), Model: BlackScholes})
	}
	m.Correlations = nil
	for b := range len(m.Motions()) {
		for a := range b {
			m.Correlations = append(m.Correlations, Correlation{a, b, 0.1})
		}
	}
	p.Funds[2].Positions = slices.Repeat(p.Funds[2].Positions[1:], MaxHoldings-4)
	decoded, err := parse(p.Encode())
	if err != nil || len(decoded.Funds[2].Positions) != MaxHoldings-4 || len(decoded.Market.Correlations) != len(m.Correlations) {
		t.Errorf("the plan is not read back: %v", err)
	}
}
