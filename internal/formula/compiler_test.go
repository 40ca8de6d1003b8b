package formula

import (
	"slices"
	"strings"
	"testing"
)

var mistaken = map[string]string{
	"x = cuont":                                  `line 1, column 5: "cuont" is not defined; did you mean count?`,
	"x = y\ny = 1":                               `line 1, column 5: "y" is used before its definition, 1 line below`,
	"x = x + 1":                                  `line 1, column 5: "x" is defined by itself`,
	"x = 1\nx = 2":                               `line 2, column 1: "x" is already defined, 1 line above`,
	"x = 1 + (count > 2)":                        `line 1, column 16: ">" gives true or false, where a number is needed`,
	"x = if count then 1 else 2":                 `line 1, column 8: "count" gives a number, where true or false is needed`,
	"x = if true then 1 else false":              `line 1, column 25: "false" gives true or false`,
	"state x = 1\nx = true":                      `line 2, column 5: "true" gives true or false`,
	"x = if count = 2 then 1 else 2":             `line 1, column 14: found "="; expected then (to compare, write ==)`,
	"x = if true then 1\ny = x":                  `line 1, column 19: found the end of the formula; expected else`,
	"x = 1 < 2 < 3":                              `line 1, column 11: two comparisons`,
	"x = 0,5":                                    `line 1, column 6: found ","`,
	"x = 1\n y = 2":                              `line 2, column 2: found "y"; expected an operator, since an indented line`,
	"é = mux(1, 2)":                              `line 1, column 5: "mux" is no function or look-up table; did you mean max?`,
	"x = table(1, 2)":                            `line 1, column 5: table takes at most 1`,
	"x = return(stock)":                          `line 1, column 12: "stock" is no fund or index; did you mean stocks?`,
	"x = return(my-fund)":                        `line 1, column 5: return takes the name of a fund`,
	"x = bond(level(stocks))":                    `line 1, column 5: a bond's term cannot depend on the market`,
	"x = mortality":                              `line 1, column 5: "mortality" cannot be read as it is; use death_rate`,
	"x = 1e999":                                  `line 1, column 5: "1e999" is too large`,
	"stat x = 1\ny = x":                          `line 1, column 1: "stat" starts no declaration; did you mean state?`,
	"field x: amuont":                            `line 1, column 10: "amuont" is no kind of field; did you mean amount?`,
	"field x: rate = dt":                         `line 1, column 17: a field's default is a plain number`,
	"field age: number":                          `line 1, column 7: every policy already has "age"`,
	"x = 1\nstate y = x":                         `line 2, column 11: "x" belongs to a step`,
	"state x = level(stocks)":                    `line 1, column 11: a value at the valuation date cannot use level`,
	"today unit = 1":                             `line 1, column 7: "unit" is no figure of the valuation date; did you mean units?`,
	"cash x: death = 1":                          `line 1, column 15: found "="; expected at start or at end`,
	"cash x: charge at end = 1":                  `line 1, column 9: a charge is taken from policyholders' units`,
	"cash x: death at start = 1 + level(stocks)": `line 1, column 6: "x" is paid at the start of the step, but depends on the market at its end`,
}

func TestEachMistakeIsReportedOnceAtItsPlace(t *testing.T) {
	for text, want := range mistaken {
		program, got := Compile(text+"\ncash c: death at end = 1", testScope)
		if program != nil || len(got) != 1 || !strings.HasPrefix(got[0].Error(), want) {
			t.Errorf("%s: got %v, want only %s", text, got, want)
		}
	}
}

func TestAMisspeltStateIsDoubted(t *testing.T) {
	for text, want := range map[string][]string{
		"state account = 1\naccount = account * 2\nshown = account": nil,
		"state account = 1\nacount = account * 2":                   {`line 2, column 1: "acount" is never read`, `line 1, column 7: the state "account" never changes`},
		"state account = 1\naccount = 2\nacount = account * 2":      {`line 3, column 1: "acount" is never read`},
	} {
		program, _ := Compile(text+"\ncash c: death at end = account", testScope)
		if !slices.EqualFunc(program.Doubts, want, func(m Mistake, start string) bool { return strings.HasPrefix(m.Error(), start) }) {
			t.Errorf("%s: got %v, want %v", text, program.Doubts, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for want, text := range map[string]string{
		"nested more than 100 deep;": "x = " + strings.Repeat("(", 50_000/2),
		"nested more than 100":       "x = 1" + strings.Repeat("+count", 200),
		"longer than the limit":      strings.Repeat("x", MaxBytes+1),
		"past a limit":               "state x = count\n" + strings.Repeat("x=x*x*x*x*x*x*x*x*x*x*x\n", 1100),
		"no cash flow":               "# nothing",
	} {
		if _, got := Compile(text, testScope); len(got) != 1 || !strings.Contains(got[0].Problem, want) {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

// Any text is refused with places inside it, or else has a canonical form that compiles to
// the same graph, and runs.
func FuzzCompile(f *testing.F) {
	for text := range mistaken {
		f.Add(text + "\ncash c: death at end = 1")
	}
	for seed := range uint64(8) {
		f.Add(randomProduct(seed))
	}
	f.Add("today units = count\ncash x: charge at end = per_step(2%) * step_expense * dying * return(\"stocks\") + premium_due")
	f.Fuzz(func(t *testing.T, text string) {
		program, mistakes := Compile(text, testScope)
		for _, m := range mistakes {
			if m.Line < 1 || m.Line > 1+strings.Count(text, "\n") || m.Column < 1 {
				t.Fatalf("%v is outside the text", m)
			}
		}
		if program == nil {
			return
		}
		again, mistakes := Compile(program.Text, testScope)
		if again == nil || again.Text != program.Text || !slices.Equal(again.nodes, program.nodes) {
			t.Fatalf("the canonical text %q differs: %v", program.Text, mistakes)
		}
		_, failure := run(t, text)
		m, r := program.Flows(share, true).NewMachine(), &recorder{program: program, got: map[[2]int][]float64{}}
		m.Prepare(r.world, testLanes, 4)
		m.SetIncome(make([]float64, testLanes))
		if again := m.Run(r, 4); again != nil && failure == nil {
			t.Fatalf("only the cash flows fail: %v", again)
		}
	})
}
