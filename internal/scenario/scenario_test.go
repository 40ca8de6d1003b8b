package scenario

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/nestgrid/nestgrid/internal/exact"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

var (
	textbook = exact.CIR{Rate: 0.02, Speed: 0.224, Level: 0.035, Volatility: 0.06}
	holdings = []plan.Holding{{Kind: plan.Cash, Weight: 0.1}, {Kind: plan.Equity, Index: 1, Weight: 0.3},
		{Kind: plan.Bond, Term: 1, Par: true, Weight: 0.1}, {Kind: plan.Bond, Term: 7, Par: true, Weight: 0.2},
		{Kind: plan.Bond, Term: 3, Coupon: 0.05, Weight: 0.15}, {Kind: plan.Bond, Term: 12, Weight: 0.15}}
	funds = []plan.Fund{plan.BuiltInCash(), {Name: "rebalanced", Holdings: holdings}, {Name: "held", Held: true, Holdings: holdings}}
	all   = []int{0, 1, 2}
)

func testMarket(model string) *plan.Market {
	m := &plan.Market{Rates: plan.Rates{Model: model}, Equities: []plan.Index{{Name: "unused", Volatility: 0.1},
		{Name: "stocks", Volatility: 0.2, RealWorld: plan.IndexDrift{Return: 0.07, Total: true, Volatility: 0.2}}}}
	d := plan.Dynamics{Speed: textbook.Speed, Level: textbook.Level, Volatility: textbook.Volatility}
	factor := plan.Factor{Initial: textbook.Rate, RiskNeutral: d, RealWorld: d}
	if model != plan.CIR {
		m.Curve = &plan.Curve{Maturities: []float64{2, 10}, Rates: []float64{-0.005, 0.015}}
		d = plan.Dynamics{Speed: 0.05, Volatility: 0.012}
		factor = plan.Factor{RiskNeutral: d, RealWorld: d}
	}
	if model != plan.Deterministic {
		m.Rates.Factors, m.Correlations = []plan.Factor{factor}, []plan.Correlation{{A: 0, B: 2, Value: 0.5}}
	}
	return m
}

// ledger follows a fund by its positions, one at a time, as the manual words it.
type ledger struct {
	cash, shares float64
	// due has the bonds' payments, by year.
	due map[int]float64
}

func (l *ledger) invest(value float64, year int, rate float64) {
	c := textbook
	c.Rate = rate
	*l = ledger{cash: 0.1 * value, shares: 0.3 * value, due: map[int]float64{}}
	for _, h := range holdings[2:] {
		annuity := 0.0
		for y := 1; y <= h.Term; y++ {
			annuity += c.Bond(float64(y))
		}
		if h.Par {
			h.Coupon = (1 - c.Bond(float64(h.Term))) / annuity
		}
		nominal := h.Weight * value / (h.Coupon*annuity + c.Bond(float64(h.Term)))
		for y := 1; y <= h.Term; y++ {
			l.due[year+y] += nominal * h.Coupon
		}
		l.due[year+h.Term] += nominal
	}
}

func (l *ledger) value(time, rate float64) float64 {
	c := textbook
	c.Rate = rate
	bonds := 0.0
	for year, amount := range l.due {
		if float64(year) == time {
			l.cash += amount
		} else if float64(year) > time {
			bonds += amount * c.Bond(float64(year)-time)
		}
	}
	return l.cash + l.shares + bonds
}

// A real-world year is followed by risk-neutral years from one of its lanes.
func TestFundsAgainstALedger(t *testing.T) {
	const lanes, chosen, years = 21, 5, 14
	for _, perYear := range []int{1, 4} {
		m := market.New(testMarket(plan.CIR), perYear)
		outer := NewGenerator(m, market.Span{To: perYear, RealWorld: true}, funds, all).NewBlock()
		inner := NewGenerator(m, market.Span{From: perYear, To: years*perYear - perYear/2}, funds, all).NewBlock()
		outer.Draw(&rng.Block{Seed: 1}, lanes)
		inner.Draw(&rng.Block{Seed: 2}, lanes)
		// The second pass shows that nothing is left over from the first.
		err := outer.Run()
		for _, lane := range []int{0, chosen} {
			inner.Start(outer, func(dst, src []float64) { vec.Fill(dst, src[lane]) })
			if err = errors.Join(err, inner.Run()); err != nil {
				t.Fatal(err)
			}
		}
		for f := 1; f <= 2; f++ {
			var l ledger
			l.invest(1, 0, textbook.Rate)
			for k := range inner.To {
				b, lane := inner, lanes-1
				if k < perYear {
					b, lane = outer, chosen
				}
				growth, excess := b.Deflator(k)[lane]/b.Deflator(k + 1)[lane], b.Excess(1, k)[lane]
				if k%perYear > 0 {
					excess /= b.Excess(1, k-1)[lane]
				}
				l.cash, l.shares = l.cash*growth, l.shares*growth*excess
				want := l.value(m.Time(k+1), b.Factor(k + 1)[lane])
				if got := b.Level(f, k+1)[lane]; !(math.Abs(got/want-1) < 2e-7) {
					t.Fatalf("%s, %d steps a year: after step %d it is %v, want %v", funds[f].Name, perYear, k, got, want)
				}
				if (k+1)%perYear == 0 && !funds[f].Held {
					l.invest(want, (k+1)/perYear, b.Factor(k + 1)[lane])
				}
			}
		}
	}
}

// A deflated self-financing portfolio is a martingale, so its mean stays 1.
func TestFundsAreMartingales(t *testing.T) {
	for _, model := range []string{plan.Deterministic, plan.HullWhite, plan.CIR} {
		for _, perYear := range []int{1, 12} {
			t.Run(fmt.Sprint(model, perYear), func(t *testing.T) {
				t.Parallel()
				span := market.Span{To: 8*perYear + perYear/2}
				b := NewGenerator(market.New(testMarket(model), perYear), span, funds, all).NewBlock()
				var deflated [3]stats.Moments
				for block := range 1000 {
					b.Draw(&rng.Block{Seed: 3, Scenario: uint64(block)}, vec.Lanes)
					if err := b.Run(); err != nil {
						t.Fatal(err)
					}
					for f := range deflated {
						var row [vec.Lanes]float64
						vec.Mul(row[:], b.Level(f, span.To), b.Deflator(span.To))
						deflated[f].Add(row[:])
					}
				}
				for f, m := range deflated {
					if !(math.Abs(m.Mean-1) <= 4*m.Error()+1e-8) {
						t.Errorf("%s averages %v ± %v", funds[f].Name, m.Mean, m.Error())
					}
				}
			})
		}
	}
}

func TestFillingABlockAllocatesNothing(t *testing.T) {
	b := NewGenerator(market.New(testMarket(plan.CIR), 2), market.Span{To: 6}, funds, all).NewBlock()
	b.Draw(&rng.Block{}, vec.Lanes)
	if n := testing.AllocsPerRun(5, func() { _ = b.Run() }); n != 0 {
		t.Errorf("a run allocates %v times", n)
	}
}
