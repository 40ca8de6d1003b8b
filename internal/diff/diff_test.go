package diff

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/submit"
)

func load(t *testing.T, example string, sets ...string) *model.Model {
	t.Helper()
	m, err := model.Load(filepath.Join("..", "..", "examples", example, "model.yaml"), sets)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func joined(rows [][]string) string {
	var lines []string
	for _, row := range rows {
		lines = append(lines, strings.Join(row, " "))
	}
	return strings.Join(lines, "; ")
}

func TestOneEditIsOneChangeUnderItsOwnKey(t *testing.T) {
	before := leavesOf(load(t, "life-company").Plan(plan.TaskRun))
	for _, c := range [][3]string{
		{"market.rates.volatility", "0.008", "0.01"},
		{"market.equities.stocks.volatility", "0.15", "0.2"},
		{"market.equities.stocks.jumps.mean", "-0.15", "-0.1"},
		{"market.equities.stocks.real_world.risk_premium", "0.04", "0.03"},
		{"market.equities.stocks.real_world.volatility", "none", "0.25"},
		{"funds.general.holdings.1.term", "4", "5"},
		{"funds.general.holdings.1.coupon", "par", "0.02"},
		{"funds.general.rebalance", "yearly", "never"},
		{"assets.1.fund", "cash", "general"},
		{"run.seed", "1", "18446744073709551615"},
		{"run.by_risk", "true", "false"},
		{"run.sampling", "sobol", "random"},
	} {
		after := leavesOf(load(t, "life-company", c[0]+"="+c[2]).Plan(plan.TaskRun))
		if got, want := joined(changeRows(changes(before, after))), strings.Join(c[:], " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestListsAreSummedUp(t *testing.T) {
	of := func(curve, correlation string) leaves {
		return leavesOf(load(t, "life-company", "market.curve={rates: "+curve+"}", "market.correlations.0.value="+correlation).Plan(plan.TaskValue))
	}
	got := joined(changeRows(changes(of("{1: 1%, 5: 2%, 10: 3%, 30: 3%}", "0.2"), of("{1: 1.1%, 2: 1%, 5: 2%, 10: 2.5%, 30: 3%}", "-0.3"))))
	if want := "market.correlations[rates, stocks] 0.2 -0.3; market.curve.rates 0.03 0.025 at maturity 10; 3 of 5 changed"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The examples have most of the shapes that a plan can have.
func TestEveryExampleEqualsItselfAndNoOther(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join("..", "..", "examples", "*", "model.yaml"))
	if len(paths) < 10 {
		t.Fatalf("found only %v", paths)
	}
	last := &plan.Plan{}
	for _, path := range paths {
		p := load(t, filepath.Base(filepath.Dir(path))).Plan(plan.TaskRun)
		stored, err := plan.Decode(p.Encode())
		if err != nil {
			t.Fatal(err)
		}
		if inputs, books := changes(leavesOf(p), leavesOf(stored)), bookChanges(p, stored); len(inputs)+len(books) > 0 {
			t.Errorf("%s differs from itself in %v and %v", path, inputs, books)
		}
		if len(changes(leavesOf(last), leavesOf(p)))+len(bookChanges(last, p)) == 0 {
			t.Errorf("%s is taken for the example before it", path)
		}
		last = p
	}
}

func TestManyPoliciesMakeFewLines(t *testing.T) {
	of := func(rows int, defaults string, sum func(row int) int) *plan.Plan {
		text := []byte("age,sum_assured\n")
		for row := range rows {
			text = fmt.Appendf(text, "40,%d\n", sum(row))
		}
		path := filepath.Join(t.TempDir(), "policies.csv")
		if err := os.WriteFile(path, text, 0o600); err != nil {
			t.Fatal(err)
		}
		return load(t, "life-company", "books.protection.policies={file: '"+path+"'}", "books.protection.defaults={term: 5, count: 2, "+defaults+"}").Plan(plan.TaskValue)
	}
	before := of(10_000, "mortality: men, lapse: 5%", func(int) int { return 100 })
	after := of(9_000, "mortality: women, lapse: [5%, 2%]", func(row int) int { return 100 + row%3 })
	books := bookChanges(before, after)
	if len(books) != 1 {
		t.Fatalf("got %+v", books)
	}
	const want = "Policies of protection, matched by position: 9,000 changed, 0 added, 1,000 removed; rows 10,000 9,000; " +
		"lapse 0.05 [0.05, 0.02] in 9,000 rows; mortality men women in 9,000 rows; sum_assured 100 101 in row 2, the first of 6,000 that changed; " +
		"total count 20,000 18,000; total sum_assured 2,000,000 1,818,000"
	if got := books[0].heading() + "; " + joined(books[0].rows()); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// Errors of 3 and 4 make one of 5.
func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		value      float64
		correlated bool
		want       Verdict
	}{{100, false, Unchanged}, {104.9, false, Within}, {95.1, true, Unresolved}, {105.1, false, Beyond}, {94.9, true, Beyond}} {
		all := moves([]figure{{key: "a", value: 100, err: new(3.0)}, {key: "gone"}}, []figure{{key: "new"}, {key: "a", value: c.value, err: new(4.0)}}, c.correlated)
		if all[0].Verdict != c.want || *all[0].Error != 5 || all[1].New != nil || all[2].Old != nil || all[2].Verdict != "" {
			t.Errorf("%+v gives %+v", c, all)
		}
	}
}

func TestOtherNumericsAreNamed(t *testing.T) {
	p := load(t, "va-book").Plan(plan.TaskValue)
	var d Diff
	d.compare(&side{plan: p, details: submit.Details{Numerics: 3}}, &side{plan: p, details: submit.Details{Numerics: 4}})
	if !slices.Equal(d.Labels, []Change{{Key: "numerics", Old: 3, New: 4}}) || len(d.Warnings) != 1 || !strings.Contains(d.Warnings[0], "numerics versions differ") {
		t.Errorf("got %+v", d)
	}
}

func TestAnUnfinishedRunIsRefused(t *testing.T) {
	c, err := submit.Target{Data: t.TempDir(), Threads: 1}.Connect(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = c.Close() }()
	s, err := submit.Start(t.Context(), c, load(t, "va-book", "run.outer=1e6"), plan.TaskRun, false)
	if err == nil {
		_, err = c.Cancel(t.Context(), s.ID)
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Runs(t.Context(), c, s.ID, s.ID); !errors.Is(err, fault.ErrUsage) || !strings.Contains(err.Error(), "nestgrid resume "+s.ID) {
		t.Errorf("got %v", err)
	}
}
