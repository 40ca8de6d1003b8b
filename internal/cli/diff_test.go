package cli

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/diff"
)

func idOf(t *testing.T, args ...string) string {
	t.Helper()
	return object(t, args...)["run_id"].(string)
}

// compared gives a diff's JSON, and its text with single spaces.
func compared(t *testing.T, before, after string) (d diff.Diff, text string) {
	t.Helper()
	stdout, _ := command(t, 0, "diff", before, after, "--json")
	if err := json.Unmarshal([]byte(stdout), &d); err != nil || d.Version != 1 || d.Old.ID != before || d.New.ID != after {
		t.Fatalf("diff printed %s: %v", stdout, err)
	}
	stdout, stderr := command(t, 0, "diff", before[:7], after[:7])
	return d, squeezed(stdout + stderr)
}

func TestDiffFollowsAPolicyFile(t *testing.T) {
	workspace(t)
	put(t, "model.yaml", `version: 1
market: {curve: {flat: 0}}
assets: [{fund: cash, value: 1000}]
books: {b: {product: term, defaults: {age: 40, term: 1, mortality: 10%}, policies: {file: p.csv}}}
`)
	const was, is = "id,sum_assured\nA,100\nB,200\nC,300\n", "id,sum_assured\nD,1000\nC,300\nA,150\nE,50\n"
	put(t, "p.csv", was)
	before := idOf(t, "value", ".")
	put(t, "p.csv", is)
	d, text := compared(t, before, idOf(t, "value", ".", "--set", "assets.0.value=1200"))
	hash := func(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }
	if len(d.Files) != 1 || d.Files[0].Old.SHA256 != hash(was) || d.Files[0].New.SHA256 != hash(is) || len(d.Inputs) != 1 {
		t.Errorf("the files are %+v, and the inputs %+v", d.Files, d.Inputs)
	}
	// A tenth of the sums assured is paid, with no discount.
	contains(t, text, "books.b.policies "+hash(was)[:8]+" p.csv", "assets.0.value 1000 1200", "matched by id: 1 changed, 2 added, 1 removed",
		"sum_assured 100 150 in policy A", "total count 3 4", "total sum_assured 600 1500",
		"Best estimate 60.00 150.00 +90.00 exact", "Net asset value 940.00 1,050.00 +110.00 exact")
}

func TestDiffSetsMovesAgainstTheirErrors(t *testing.T) {
	putWorkspace(t)
	first := object(t, "value", ".")
	for set, want := range map[string]diff.Verdict{"run.seed=2": diff.Within, volatilityKey + "=20.001%": diff.Unresolved, volatilityKey + "=30%": diff.Beyond} {
		second := object(t, "value", ".", "--set", set)
		d, text := compared(t, first["run_id"].(string), second["run_id"].(string))
		a, b := first["best_estimate_error"].(float64), second["best_estimate_error"].(float64)
		if m := d.Results[1]; m.Key != "best_estimate" || m.Verdict != want || math.Abs(*m.Error/(1.96*math.Sqrt(a*a+b*b))-1) > 1e-3 {
			t.Errorf("with %s, want %s:\n%s", set, want, text)
		}
		if shared := want != diff.Within; d.Correlated != shared || strings.Contains(text, "correlated") != shared {
			t.Errorf("with %s:\n%s", set, text)
		}
	}
	// The bias of two inner paths is Monte Carlo error, and no change in the company.
	_, text := compared(t, idOf(t, "run", ".", "--set", "run.outer=2000"), idOf(t, "run", ".", "--set", "run.outer=2000", "--set", "run.inner=200", "--set", "run.seed=2"))
	contains(t, text, "run.inner 2 200 run.seed 1 2", "within the error Expected shortfall", "error not estimated")
}

func TestDiffOfTheStandardFormula(t *testing.T) {
	plainCompany(t)
	// The fall of 39% becomes one of 44%.
	_, text := compared(t, idOf(t, "capital", "plain.yaml"), idOf(t, "capital", "plain.yaml", "--set", "capital.symmetric_adjustment=5%"))
	contains(t, text, "capital.symmetric_adjustment 0 0.05", "Solvency ratio 256.4% 227.3% -29.1 points", "SCR 390.00 440.00 +50.00", "Own funds 1,000.00 1,000.00 unchanged")
	_, text = compared(t, idOf(t, "capital", "plain.yaml"), idOf(t, "capital", "plain.yaml", "--set", "capital.regime=2027"))
	contains(t, text, "capital.regime 2016 2027", "capital.rules.equity.adjustment_bound 0.1 0.13", "capital.rules.risk_margin.")
}

func TestDiffRefusesWhatItCannotCompare(t *testing.T) {
	putWorkspace(t)
	valued, ran := idOf(t, "value", "."), idOf(t, "run", ".")
	for want, args := range map[string][]string{
		"takes two arguments":            {valued},
		"give two from the same command": {valued, ran},
		"both ids are those of run":      {valued, valued[:8]},
		"no run":                         {valued, "0123456789"},
	} {
		_, stderr := command(t, exitBadInput, append([]string{"diff"}, args...)...)
		contains(t, stderr, want)
	}
	stdout, _ := command(t, 0, "__complete", "diff", valued, ran[:4])
	contains(t, stdout, ran)
}

func TestADiffCannotDriveTheTerminal(t *testing.T) {
	workspace(t)
	writeModel(t, ".", unmarked(plainModel))
	path := hostile + ".yaml"
	put(t, path, unmarked(strings.NewReplacer("name: <name>\n", "", "account: 100", "account: 200").Replace(plainModel)))
	if code := harmless(t, "diff", idOf(t, "value", "."), idOf(t, "value", path)); code != 0 {
		t.Errorf("the exit code is %d", code)
	}
}
