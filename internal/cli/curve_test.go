package cli

import (
	"os"
	"testing"
)

func TestCurve(t *testing.T) {
	workspace(t)
	if err := os.WriteFile("model.yaml", []byte("version: 1\nmarket: {curve: {rates: {1: 2%, 20: 3%}}}\nassets: [{fund: cash, value: 1}]\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	// At one year, 2% rises by 70% and falls by 75%.
	o := object(t, "curve", "model.yaml")
	for key, want := range map[string]float64{"maturities": 1, "rates": 0.02, "up": 0.034, "down": 0.005} {
		if list := o[key].([]any); len(list) != 150 || list[0] != want {
			t.Errorf("%s: got %v, want 150 from %v", key, list, want)
		}
	}
	stdout, stderr := command(t, 0, "curve", "model.yaml", "--set", "valuation_date=2027-12-31")
	contains(t, stdout, "5.360%", "the standard formula's of 2027")
	contains(t, stderr, "with the euro's parameters")

	stdout, stderr = command(t, 0, "curve", "model.yaml", "--set", "capital.regime=2027", "--set",
		"market.curve.extrapolation={method: last-liquid-forward, ufr: 3.3%, first_smoothing_point: 20, weights: {20: 1}, volatility_adjustment: 10bp}")
	contains(t, stdout, "Basic", "extrapolated afresh")
	if stderr != "" {
		t.Errorf("got %q", stderr)
	}
	stdout, _ = command(t, 0, "curve", "model.yaml", "--set", "market={rates: {model: cir, initial: 2%, speed: 0.1, level: 2%, volatility: 0}}")
	contains(t, stdout, "150  2.020%")
}
