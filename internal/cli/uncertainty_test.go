package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/exact"
	"github.com/nestgrid/nestgrid/internal/sweep"
)

// putModel's best estimate is its account plus a Black-Scholes put.
const putModel = `version: 1
market:
  curve: {flat: 2%, compounding: continuous}
  equities:
    stocks: {model: black-scholes, volatility: 20%, real_world: {risk_premium: 4%}}
funds:
  equity: {holdings: [{kind: equity, index: stocks, weight: 1}]}
assets: [{fund: cash, value: 50}]
books:
  put:
    product: unit-linked
    policies: [{count: 1, age: 50, term: 2, mortality: 0, fund: equity, account: 100, maturity_guarantee: 100}]
run: {base_paths: 4000, outer: 200, inner: 2, by_risk: false}
`

const (
	volatilityKey = "market.equities.stocks.volatility"
	premiumKey    = "market.equities.stocks.real_world.risk_premium"
)

func putWorkspace(t *testing.T) {
	workspace(t)
	if err := os.WriteFile("model.yaml", []byte(putModel), 0o600); err != nil {
		t.Fatal(err)
	}
}

func study(t *testing.T, args ...string) (u sweep.Uncertainty, stdout string) {
	t.Helper()
	stdout, _ = command(t, 0, append([]string{"uncertainty", "model.yaml", "--json", "--draws", "64"}, args...)...)
	if err := json.Unmarshal([]byte(stdout), &u); err != nil || u.Version != 1 {
		t.Fatalf("printed %q: %v", stdout, err)
	}
	return u, stdout
}

func TestUncertaintyOfAPutMatchesBlackScholes(t *testing.T) {
	putWorkspace(t)
	own := object(t, "value", "model.yaml")
	tolerance := 4 * own["best_estimate_error"].(float64)
	closedForm := func(volatility float64) float64 {
		return 100 + math.Exp(-0.04)*exact.Put(100*math.Exp(0.04), 100, 2*volatility*volatility)
	}
	args := []string{"--parameter", premiumKey + "=100bp", "--parameter", volatilityKey + "=2%", "--of", "books.put.best_estimate"}
	u, first := study(t, append(args, "--keep", "--out", "risk.csv")...)

	volatility, premium := u.Parameters[0], u.Parameters[1]
	if volatility.Key != volatilityKey || volatility.Importance != 1-1/float64(u.Classes) || premium.Importance > u.NoiseFloor {
		t.Errorf("the put rises with the volatility alone, but the scores are %v and %v, and the floor %v", volatility.Importance, premium.Importance, u.NoiseFloor)
	}
	if premium.Down.Change != 0 || premium.Up.Change != 0 || u.Value != own["best_estimate"] {
		t.Errorf("the cases do not share their random numbers: %+v, %+v, %v", premium.Down, premium.Up, u.Value)
	}
	for x, s := range map[float64]*sweep.Stress{0.16: volatility.Down, 0.24: volatility.Up} {
		if want := closedForm(x) - closedForm(0.2); s.Parameter != x || math.Abs(s.Change-want) > tolerance {
			t.Errorf("at %v: %+v, want a change of %v", x, s, want)
		}
	}
	for i, x := range volatility.Sample {
		if math.Abs(u.Sample[i]-closedForm(x)) > tolerance {
			t.Errorf("at %v: %v, want %v", x, u.Sample[i], closedForm(x))
		}
	}
	// The put is nearly linear in the volatility. A deviation's relative standard error is 1/√(2n).
	if want := (closedForm(0.22) - closedForm(0.18)) / 2; len(u.Sample) != 64 || math.Abs(u.Deviation/want-1) > 1/math.Sqrt(128) {
		t.Errorf("%d draws have a deviation of %v, want %v", len(u.Sample), u.Deviation, want)
	}
	saved, _ := os.ReadFile("risk.csv")
	contains(t, string(saved), "key,of,estimate,standard_error,importance", volatilityKey+",books.put.best_estimate,0.2,0.02,0.75,")
	contains(t, u.String(), "from 64 draws", fmt.Sprintf("(%.2f)", premium.Importance))

	if runs := object(t, "runs")["runs"].([]any); len(runs) < 65 {
		t.Errorf("--keep left %d runs", len(runs))
	}
	if _, again := study(t, args...); again != first {
		t.Error("the stored draws give another answer")
	}
	if runs := object(t, "runs")["runs"].([]any); len(runs) != 1 || runs[0].(map[string]any)["run_id"] != own["run_id"] {
		t.Errorf("only the user's own run should be left, of %d", len(runs))
	}
}

func TestUncertaintyOfTheSCRWithRefusedDraws(t *testing.T) {
	putWorkspace(t)
	const lapseKey = "books.put.policies.0.lapse"
	u, _ := study(t, "--command", "run", "--set", lapseKey+"=1.5%", "--parameter", lapseKey+"=1%")
	lapse := u.Parameters[0]
	// Φ(-1.5) of about 69 points is 4.6, and a Sobol sequence is within two of that.
	if u.Refused < 3 || u.Refused > 6 || len(lapse.Sample) != 64 || slices.Min(lapse.Sample) < 0 || lapse.Down != nil {
		t.Errorf("%d were refused, leaving %+v", u.Refused, lapse)
	}
	contains(t, strings.Join(u.Warnings, "\n"), "no figure at -2 standard errors", fmt.Sprintf("refused %d of %d draws", u.Refused, u.Refused+64))
	up := object(t, "run", "model.yaml", "--set", lapseKey+"=3.5%")
	if u.Of != "scr" || lapse.Up.Value != up["scr"] {
		t.Errorf("%s is %v at two errors up, and run gives %v", u.Of, lapse.Up.Value, up["scr"])
	}
}

func TestUncertaintyRefusesSlips(t *testing.T) {
	putWorkspace(t)
	good := "--parameter " + volatilityKey + "=1% "
	for args, want := range map[string]string{
		"":                                               "needs --parameter",
		"--parameter " + volatilityKey:                   "expected KEY=STANDARD_ERROR",
		"--parameter " + volatilityKey + "=0":            "a number above 0",
		"--parameter " + volatilityKey + "=1":            "more than a fifth",
		"--parameter market.curve.flot=1bp":              "did you mean market.curve.flat?",
		"--parameter market.curve=1bp":                   "one of its parts",
		"--parameter books.put.product=1":                "a key that holds a number",
		"--parameter run.base_paths=10":                  "is a setting",
		good + good:                                      "twice",
		good + "--draws 10":                              "expected 64 to 10000",
		good + "--draws 64 --of scr":                     "need --command run",
		good + "--draws 64 --of best_estimat":            "did you mean best_estimate?",
		good + "--out model.yaml":                        "--out",
		good + "--errors model.yaml":                     "not a fit's JSON",
		good + "--command run --set run.method=adaptive": "run.method=lsmc",
	} {
		_, stderr := command(t, exitBadInput, append([]string{"uncertainty", "model.yaml"}, strings.Fields(args)...)...)
		contains(t, stderr, want)
	}
}
