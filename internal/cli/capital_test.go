package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/result"
)

func solvency(t *testing.T, args ...string) (s result.Solvency) {
	t.Helper()
	stdout, _ := command(t, 0, slices.Concat([]string{"capital", "--json"}, args)...)
	if err := json.Unmarshal([]byte(stdout), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func bondFund(t *testing.T) {
	t.Helper()
	workspace(t)
	command(t, 0, "init", "m", "--example", "corporate-bond-fund")
}

// squeezed has one space for each run of them, so that a table's row can be quoted.
func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

// The first six rows are those of Nassano, Neri, Paggiaro and Viterbo (2019). Longevity
// and the basic SCR, which the study lacks or misprints, are from an independent computation.
func TestTheCorporateBondFundGivesItsStudysTable(t *testing.T) {
	bondFund(t)
	table := map[string][3]float64{
		"base": {1000, 1067.59, 1067.27}, "interest_up": {924.92, 994.33, 985.67}, "interest_down": {1018.05, 1086.87, 1086.87},
		"equity_type_1": {922, 1005.36, 990.35}, "spread": {944, 1060.70, 1054}, "lapse_down": {1000, 1076.92, 1076.73},
		"longevity": {1000, 1068.24, 1067.92},
	}
	for i, guarantee := range []string{"1000", "0"} {
		s := solvency(t, "m", "--set", "books.savings.defaults.guarantee="+guarantee)
		got := map[string]result.Shock{"base": {Assets: s.Assets, Liabilities: s.BestEstimate}}
		for _, shock := range s.Shocks {
			got[shock.Name] = shock
		}
		worst := math.Abs(s.BSCR - []float64{64.88, 47.70}[i])
		for name, want := range table {
			worst = max(worst, math.Abs(got[name].Assets-want[0]), math.Abs(got[name].Liabilities-want[1+i]))
		}
		if t.Logf("with a guarantee of %s the largest gap is %.4f", guarantee, worst); !(worst <= 0.02) {
			t.Errorf("the basic SCR is %v, from %+v", s.BSCR, got)
		}
	}
	// The reference is an independent simulation's, with an error of 0.05.
	s := solvency(t, "m", "--set", "market.equities.stocks.volatility=20%", "--set", "run.base_paths=1000000", "--set", "capital.modules=[default]")
	t.Logf("at 20%% the best estimate is %.3f, with an error of %.3f", s.BestEstimate, s.BestEstimateError)
	if math.Abs(s.BestEstimate-1072.04) > 3*math.Hypot(s.BestEstimateError, 0.05) || s.BestEstimateError > 0.06 {
		t.Error("expected 1,072.04")
	}
}

func TestTheLifeOfACapitalRun(t *testing.T) {
	bondFund(t)
	text, _ := command(t, 0, "capital", "m", "--out", "cells.csv")
	contains(t, squeezed(text), "under the rules of 2016", "SCR 64.88", "Spread 49.11", "down 9.33 *", "interest up 924.92 994.33 -1.82")
	o := object(t, "capital", "m")
	for _, path := range strings.Fields(`market.interest_up market.interest_down market.interest market.equity market.property market.spread
		market.concentration market.currency market.total life.mortality life.longevity life.lapse_up life.lapse_down life.lapse_mass life.lapse
		life.expense life.catastrophe life.total bscr operational adjustment scr mcr best_estimate risk_margin own_funds solvency_ratio`) {
		value := any(o)
		for key := range strings.SplitSeq(path, ".") {
			value = value.(map[string]any)[key]
		}
		if _, ok := value.(float64); !ok {
			t.Errorf("%s is %v", path, value)
		}
	}
	id := o["run_id"].(string)
	if again, _ := command(t, 0, "resume", id[:6]); !strings.HasPrefix(again, text[:strings.Index(text, "Run "+id)]) {
		t.Errorf("resume printed\n%s\nafter\n%s", again, text)
	}
	if s := object(t, "status", id); s["task"] != "capital" || s["scr"] != o["scr"] || s["solvency_ratio"] != o["solvency_ratio"] {
		t.Errorf("the status is %v", s)
	}
	listed, _ := command(t, 0, "runs")
	contains(t, listed, "standard SCR 64.88")
	exported, _ := command(t, 0, "export", id)
	if written, err := os.ReadFile("cells.csv"); err != nil || string(written) != exported {
		t.Errorf("export gave %s, and --out %s: %v", exported, written, err)
	}
	contains(t, exported, "2016,S.25.01,R0220,C0100,SCR,Value,64.88", "2016,S.26.01,R0410,C0040,Bonds and loans,Assets after the shock,94")
	_, stderr := command(t, exitBadInput, "export", id, "--cash-flows")
	contains(t, stderr, "is the standard formula")
	if fresh := object(t, "capital", "m", "--fresh"); fresh["scr"] != o["scr"] || fresh["seconds"] == o["seconds"] {
		t.Errorf("--fresh gave %v after %v", fresh, o)
	}
	command(t, 0, "delete", id)
	command(t, exitBadInput, "status", id)
}

func TestCompareIsOneRunForEachRegime(t *testing.T) {
	bondFund(t)
	regimes := object(t, "capital", "m", "--compare", "--out", "both.csv")["regimes"].(map[string]any)
	years, _ := column(t, "both.csv", "regime")
	for _, year := range []string{"2016", "2027"} {
		both, alone := regimes[year].(map[string]any), object(t, "capital", "m", "--set", "capital.regime="+year)
		if both["run_id"] != alone["run_id"] || both["scr"] != alone["scr"] || !slices.Contains(years, year) {
			t.Errorf("%s is %v, and alone %v", year, both, alone)
		}
	}
	text, _ := command(t, 0, "capital", "m", "--compare")
	contains(t, squeezed(text), "2016 2027 Assets 1,000.00 1,000.00", "Shocks of 2016", "Shocks of 2027")
	for _, once := range []string{"secondary sources", "no absolute floor"} {
		if strings.Count(text, once) != 1 {
			t.Errorf("%q is not once in %s", once, text)
		}
	}
}

// The fund's 200 of equity fall by 39% and the adjustment. With no policies that is the whole charge.
func TestASweepOfTheStandardFormula(t *testing.T) {
	bondFund(t)
	args := []string{"sweep", "m", "--command", "capital", "--vary", "capital.symmetric_adjustment=-5%,5%", "--set", "books=null", "--set", "products=null",
		"--set", "funds.backing.holdings.0={kind: cash, weight: 80%}"}
	stdout, _ := command(t, 0, append(args, "--csv")...)
	rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	results := object(t, args...)["results"].([]any)
	for i, want := range []float64{68, 88} {
		scr, _ := strconv.ParseFloat(rows[i+1][slices.Index(rows[0], "scr")], 64)
		if math.Abs(scr-want) > 1e-9 || results[i].(map[string]any)["scr"] != scr {
			t.Errorf("want %v: %v, %v", want, rows[i+1], results[i])
		}
	}
	text, _ := command(t, 0, args...)
	contains(t, squeezed(text), "88.00 1,136.4%")
}

func TestARunTakesThePlaceOfWhatItCovers(t *testing.T) {
	workspace(t)
	command(t, 0, "init", "m", "--example", "gmab-exact")
	run := object(t, small("run", "m", "--set", "run.seed=7", "--set", "name=Other")...)
	id, market := run["run_id"].(string), "capital.modules=[market]"
	s := solvency(t, "m", "--run", id[:6], "--set", market)
	// Rates are not simulated, so Article 164 joins the standard charge for their fall to the run, at 0.5.
	modelled, interest := run["scr"].(float64), s.Market.InterestDown
	want := math.Sqrt(modelled*modelled + modelled*interest + interest*interest)
	if p := s.Partial; p == nil || p.RunID != id || !slices.Equal(p.Covers, []string{"market.equity"}) || interest == 0 || math.Abs(p.SCR/want-1) > 1e-9 {
		t.Errorf("the partial model is %+v, want an SCR of %v", p, want)
	}
	if plain := solvency(t, "m", "--set", market); plain.Partial != nil || plain.SCR != s.SCR {
		t.Errorf("without --run the result is %+v", plain)
	}
	text, _ := command(t, 0, "capital", "m", "--run", id)
	contains(t, squeezed(text), "Standard formula Partial model", "In place of market.equity")
}

func TestARunThatDoesNotFitIsRefusedBeforeAnyWork(t *testing.T) {
	bondFund(t)
	table, err := os.ReadFile("m/istat-2017-male.csv")
	if err := errors.Join(err, os.WriteFile("other.csv", bytes.Replace(table, []byte("99690"), []byte("99691"), 1), 0o600)); err != nil {
		t.Fatal(err)
	}
	stored := 0
	refused := func(want string, args ...string) {
		t.Helper()
		_, stderr := command(t, exitBadInput, "capital", "m", "--run", object(t, small(args...)...)["run_id"].(string))
		contains(t, stderr, want)
		stored++
	}
	refused(`is from the command "value"`, "value", "m")
	for set, want := range map[string]string{
		"run.confidence=99%":                    "at a confidence of 99%",
		"run.steps_per_year=2":                  "in run.steps_per_year;",
		"market.curve={flat: 1%}":               "in market.curve;",
		"market.equities.stocks.volatility=1%":  "in market;",
		"life_risks.lapse.volatility=10%":       "in life_risks;",
		"funds.backing.holdings.0.price=81%":    "in funds;",
		"assets.0.value=1001":                   "in assets;",
		"books.savings.defaults.guarantee=1001": "in books;",
		"tables.italy={file: ../other.csv}":     "in tables;",
	} {
		refused(want, "run", "m", "--set", set)
	}
	if runs := object(t, "runs")["runs"].([]any); len(runs) != stored {
		t.Errorf("%d runs are stored, and %d were asked for", len(runs), stored)
	}
}

func TestBadUsesOfCapital(t *testing.T) {
	bondFund(t)
	for args, want := range map[string]string{
		"capital m --out cells.xls":             "--out",
		"capital m --out -":                     "needs the name of a file",
		"capital m --out m/istat-2017-male.csv": "which the model reads",
		"capital m --run=":                      "--run is empty",
		"capital m --run abc":                   "abc",
		"capital m --detach":                    "needs --server",
		"regime 2020":                           "expected 2016 or 2027",
	} {
		_, stderr := command(t, exitBadInput, strings.Fields(args)...)
		contains(t, stderr, want)
	}
}

// Article 39 sets the cost of capital at 6%, and at 4.75% from 2027.
func TestRegimePrintsItsFile(t *testing.T) {
	for year, want := range map[string]float64{"2016": 0.06, "2027": 0.0475} {
		text, _ := command(t, 0, "regime", year)
		contains(t, squeezed(text), "cost_of_capital: "+strconv.FormatFloat(100*want, 'g', 4, 64)+"% # Art. 39")
		if got := object(t, "regime", year)["risk_margin"].(map[string]any)["cost_of_capital"]; got != want {
			t.Errorf("the cost of capital of %s is %v", year, got)
		}
	}
}
