package plan

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/regime"
)

func capitalSample(t *testing.T) *Plan {
	t.Helper()
	rules, err := regime.Load(2016)
	if err != nil {
		t.Fatal(err)
	}
	p := sample()
	p.Task, p.Run = TaskCapital, p.Run.For(TaskCapital)
	p.Capital = &Capital{
		Rules: rules, Modules: Modules, RiskMargin: Projected, Exempt: []string{"bank"}, Tax: &Tax{Rate: 0.25},
		Up: &Curve{Maturities: []float64{1}, Rates: []float64{0.02}}, Down: &Curve{Maturities: []float64{1}, Rates: []float64{0}},
		Exposures: []Exposure{{Name: "bank", Kind: Cash, Amount: 10}}, Operational: Volumes{Premiums: new(0.0)},
	}
	return p
}

func TestACapitalPlanRoundTrips(t *testing.T) {
	encoded := capitalSample(t).Encode()
	back, err := Decode(encoded)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(back.Encode(), encoded) || !bytes.Equal(capitalSample(t).Encode(), encoded) || back.Capital.Operational.Premiums == nil {
		t.Error("the same plan has two encodings, or has lost a given 0")
	}
}

func TestValidateRefusesBadCapital(t *testing.T) {
	for want, spoil := range map[string]func(*Plan, *Capital){
		"capital is missing":                  func(p *Plan, _ *Capital) { p.Capital = nil },
		"or has no rules":                     func(_ *Plan, c *Capital) { c.Rules = nil },
		"whose task is not capital":           func(p *Plan, _ *Capital) { p.Task = TaskValue },
		"capital.rules.property is 2":         func(_ *Plan, c *Capital) { c.Rules.Property = 2 },
		"capital.modules has 0 entries":       func(_ *Plan, c *Capital) { c.Modules = nil },
		"capital.modules.1 is life again":     func(_ *Plan, c *Capital) { c.Modules = []string{LifeModule, LifeModule} },
		`capital.risk_margin is "guess"`:      func(_ *Plan, c *Capital) { c.RiskMargin = "guess" },
		"lacks a shocked curve":               func(_ *Plan, c *Capital) { c.Down = nil },
		"with rising maturities":              func(_ *Plan, c *Capital) { c.Up.Rates[0] = math.NaN() },
		"is 0.12; expected -0.1 to 0.1":       func(_ *Plan, c *Capital) { c.SymmetricAdjustment = 0.12 },
		"makes type-2 equity fall by 1.05":    func(_ *Plan, c *Capital) { c.SymmetricAdjustment, c.Rules.Equity.Type2.Base = 0.1, 0.95 },
		`capital.exempt.0 is "bnak"; did you`: func(_ *Plan, c *Capital) { c.Exempt[0] = "bnak" },
		`other_sovereigns.0 is "bank" again`:  func(_ *Plan, c *Capital) { c.OtherSovereigns = c.Exempt },
		"not a book of annuities":             func(_ *Plan, c *Capital) { c.Revisable = []int{0} },
		"revisable.0 refers to entry 1":       func(_ *Plan, c *Capital) { c.Revisable = []int{1} },
		`exposures.0.kind is "loan"`:          func(_ *Plan, c *Capital) { c.Exposures[0].Kind = "loan" },
		`exposures.0.rating is "Z"`:           func(_ *Plan, c *Capital) { c.Exposures[0].Rating = "Z" },
		"exposures.0.amount is -1":            func(_ *Plan, c *Capital) { c.Exposures[0].Amount = -1 },
		"mitigation is only for":              func(_ *Plan, c *Capital) { c.Exposures[0].Mitigation = 1 },
		"loss is given beside":                func(_ *Plan, c *Capital) { c.Exposures[0].Loss, c.Exposures[0].Collateral = new(1.0), 1 },
		"capital.tax.rate is 25":              func(_ *Plan, c *Capital) { c.Tax.Rate = 25 },
		"capital.given.health is -1":          func(_ *Plan, c *Capital) { c.Given.Health = -1 },
		"unit_linked_premiums is 5; expected": func(_ *Plan, c *Capital) { c.Operational.LinkedPremiums = new(5.0) },
		"is given without previous_premiums":  func(_ *Plan, c *Capital) { c.Operational.PreviousLinkedPremiums = new(5.0) },
	} {
		p := capitalSample(t)
		spoil(p, p.Capital)
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want only %q", err, want)
		}
	}
}
