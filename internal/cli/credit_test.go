package cli

import (
	"math"
	"os"
	"strings"
	"testing"
)

// writeCredit makes the workspace's model that of the validation's tests.
func writeCredit(t *testing.T) {
	t.Helper()
	text, err := os.ReadFile("../validate/testdata/credit.yaml")
	if workspace(t); err == nil {
		err = os.WriteFile("model.yaml", text, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// explained gives the rows of explain by their columns' names.
func explained(t *testing.T, args ...string) (rows []map[string]float64) {
	t.Helper()
	o := object(t, append([]string{"explain", "."}, args...)...)
	for _, cells := range o["rows"].([]any) {
		row := map[string]float64{}
		for i, name := range o["columns"].([]any) {
			row[name.(string)] = cells.([]any)[i].(float64)
		}
		rows = append(rows, row)
	}
	return rows
}

func TestValidateFailsAnEarnedSpread(t *testing.T) {
	writeCredit(t)
	stdout, _ := command(t, exitValidation, "validate", ".", "--paths", "2000", "--years", "2", "--set", "funds.own.holdings.1.spread=earned")
	contains(t, stdout, `The fund "own" makes money from nothing`, "With the spreads that are earned, the company pays out", `The segregated fund "general" pays out`)
}

// The hazard of the model file is 2.5% in the first year, compounded continuously.
func TestScenariosHaveTheSpreads(t *testing.T) {
	writeCredit(t)
	const paths = 2000
	var sum, squares float64
	for _, row := range scenarioRows(t, "scenarios", ".", "--paths", "2000", "--years", "1", "--terms", "1", "--set", "run.steps_per_year=2") {
		if x := math.Exp(-row["spreads.south.credit.elapsed"]); row["time"] == 1 {
			sum, squares = sum+x, squares+x*x
		}
		if row["time"] == 0 && row["spreads.ratings"] != 0.8 || math.IsNaN(row["funds.general"]) != (row["time"] == 0.5) || !(row["funds.own"] > 0) {
			t.Fatalf("%v", row)
		}
	}
	// The error of independent paths is more than that of antithetic ones.
	if mean := sum / paths; math.Abs(mean-math.Exp(-0.025)) > 3*math.Sqrt((squares/paths-mean*mean)/paths) {
		t.Errorf("the chance of surviving is %v", mean)
	}
	stdout, stderr := command(t, 0, "scenarios", ".", "--measure", "real-world", "--paths", "2", "--set",
		"market.issuers.idle={model: sovereign, credit: {initial: 1%, speed: 1, level: 1%, volatility: 0.1}}",
		"--set", "funds.unused={holdings: [{kind: bond, issuer: idle, term: 3, coupon: par, weight: 1}]}")
	if contains(t, stderr, "spreads.idle.credit, funds.unused"); strings.Contains(stdout, "unused") {
		t.Errorf("a fund whose issuer is not drawn is in %s", stdout)
	}
}

func TestSpreadsComeBackFromAFileOfScenarios(t *testing.T) {
	writeCredit(t)
	model := small(".", "--set", "run.steps_per_year=2", "--set", "life_risks=null", "--set", "market.correlations.3={between: [south.credit, stocks], value: -0.2}")
	first := object(t, append([]string{"run"}, model...)...)
	command(t, 0, "export", first["run_id"].(string), "--drivers", "--out", "years.csv")
	again := object(t, append([]string{"run", "--set", "run.scenarios={file: years.csv}"}, model...)...)
	if first["digest"] != again["digest"] || first["run_id"] == again["run_id"] {
		t.Errorf("the SCR is %v, and from the file %v", first["scr"], again["scr"])
	}
	drivers := scenarioRows(t, "export", first["run_id"].(string), "--drivers")
	rows := scenarioRows(t, append([]string{"scenarios", "--measure", "real-world", "--paths", "300", "--set", "run.scenarios={file: years.csv}"}, model...)...)
	for i := range 300 {
		for _, name := range []string{"spreads.ratings", "spreads.north.credit.elapsed", "spreads.firms.liquidity"} {
			if d := drivers[i]; d[name+"@1"] == 0 || rows[3*i+1][name] != d[name+"@1"] || rows[3*i+2][name] != d[name] {
				t.Fatalf("%s of scenario %d is not that of %v", name, i+1, d)
			}
		}
	}
}

// On the central scenario, all that a fund pays is worth its positions' 1,000, and the first
// premiums of 30. On market values it returns the curve's 1%.
func TestExplainShowsAFundsAccounts(t *testing.T) {
	writeCredit(t)
	rows, paid := explained(t, "--fund", "general", "--set", "funds.general.segregated.accounting=market", "--set", "books.endowments.defaults.expense=0"), 0.0
	for _, row := range rows {
		paid += row["deflator"] * (row["shareholders"] - row["policy_flows"])
	}
	if len(rows) != 6 || math.Abs(paid-1030) > 1e-9 || math.Abs(rows[0]["return"]-0.01) > 1e-12 || math.Abs(rows[5]["market_value"]) > 1e-9 {
		t.Errorf("%v is paid in %v", paid, rows)
	}
	text, _ := command(t, 0, "explain", ".", "--fund", "general", "--scenario", "7", "--out", "fund.csv")
	contains(t, text, "general (book accounting), on outer scenario 7", "shareholders")
	if years, _ := column(t, "fund.csv", "reserve"); len(years) != 6 {
		t.Errorf("the years are %q", years)
	}
	if rows := explained(t, "--fund", "general", "--scenario", "7", "--set", "books.deposits=null", "--set", "books.endowments.policies.0.term=1"); len(rows) != 1 {
		t.Errorf("a fund that ends in a year has %v", rows)
	}
	for args, want := range map[string]string{"--fund own": "expected one of general", "--fund general --row 1": "leave out --policy",
		"--fund general --set funds.general.segregated=null": "has no segregated fund"} {
		_, stderr := command(t, exitBadInput, strings.Fields("explain . "+args)...)
		contains(t, stderr, want)
	}
}

// The endowment's sum assured grows by max(90% of the return, 2%) over its technical rate of 1%.
func TestExplainCreditsAPolicyFromTheAccounts(t *testing.T) {
	writeCredit(t)
	for _, path := range [][]string{nil, {"--scenario", "12", "--path", "3"}} {
		path = append(path, "--set", "funds.general.segregated={accounting: book, target_return: 4%, lapses: {slope: 2, threshold: -4%}}")
		fund, policy := explained(t, append(path, "--fund", "general")...), explained(t, append(path, "--book", "endowments", "--row", "1")...)
		for year := 1; year <= 6; year++ {
			before, row, earned := policy[year-1], policy[year], fund[year-1]["return"]
			if want := before["sum_assured"] * (1 + max(0.9*earned, 0.02)) / 1.01; row["fund_return"] != earned || math.Abs(row["sum_assured"]-want) > 1e-10 {
				t.Errorf("the fund earns %v, and the policy has %v", earned, row)
			}
			if math.Abs(row["deaths"]*row["sum_assured"]-row["death_benefits"]) > 1e-10 || math.Abs(before["in_force"]-row["deaths"]-row["lapses"]-row["maturities"]-row["in_force"]) > 1e-12 {
				t.Errorf("the numbers of policies are not those that are paid: %v", row)
			}
		}
		if math.Abs(fund[0]["return"]-0.04) > 1e-12 || policy[1]["lapses"] < 0.5 {
			t.Errorf("the target is missed, or no more than 4%% lapse: %v, %v", fund[0], policy[1])
		}
	}
}
