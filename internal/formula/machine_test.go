package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// testLanes are enough for machine code, and leave some to plain Go.
const testLanes, testSteps = 17, 2

var testScope = Scope{StepsPerYear: testSteps, Funds: []string{"stocks"},
	Lookups: []Lookup{{Name: "table", Keys: 1, Cells: []float64{-1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5}}}}

// world is a made-up policy and market.
type world struct{ policy, block int }

func (w world) input(name string, year int) float64 {
	return map[string]float64{"count": float64(2 + w.policy), "term": 3, "r": 0.25 * float64(year-w.policy), "f": float64(w.policy % 2)}[name]
}

func (w world) Growth(_, step int) []float64 {
	row := make([]float64, testLanes)
	for lane := range row {
		row[lane] = 1 + float64((lane*7+step*3+w.block)%9-4)/8
	}
	return row
}

func (w world) Bond(dst []float64, step int, years float64) {
	for lane := range dst {
		dst[lane] = 1 / (1 + float64(years*float64(lane+step+w.block))/64)
	}
}

func (world) Deflators(step int) (start, end []float64) {
	return slices.Repeat([]float64{deflator(step)}, testLanes), slices.Repeat([]float64{deflator(step + 1)}, testLanes)
}

func deflator(at int) float64 { return 1 / float64(1+at) }

func share(o Output) float64 { return map[string]float64{"premium": 1, "death": -1}[CashKinds[o.Kind]] }

// recorder keeps each output by step, from the valuation date.
type recorder struct {
	world
	program *Program
	got     map[[2]int][]float64
}

func (r *recorder) Input(input, year int) float64 { return r.input(r.program.Inputs[input], year) }
func (r *recorder) Number(output, step int, x float64) {
	r.Vector(output, step, slices.Repeat([]float64{x}, testLanes))
}
func (r *recorder) Vector(output, step int, row []float64) {
	r.got[[2]int{output, step}] = slices.Clone(row)
}

// author writes random products that are free of mistakes.
type author struct {
	*rand.Rand
	numbers, flags []string
}

func (a *author) pick(words ...string) string { return words[a.IntN(len(words))] }

func (a *author) number(depth int) string {
	x := func() string { return a.number(depth - 1) }
	switch n := a.IntN(40); {
	case depth == 0 || n < 5:
		return a.pick(a.pick(a.numbers...), a.pick(a.numbers...), a.pick(a.numbers...), a.pick("0", "1", "2", "0.5", "30%"))
	case n < 10:
		c := a.pick("r", "count", "time", "0.5")
		return fmt.Sprintf(a.pick("(%s * %s)", "(%s - %s)", "(%[2]s - %[1]s * %[2]s)", "(2 - (%s + %s) * 3)", "min(max(%s - 1, %s), 2)"), x(), c)
	case n < 19:
		return "(" + x() + a.pick(" + ", " - ", " * ") + x() + ")"
	case n < 24:
		return a.pick("min", "max") + "(" + x() + ", " + x() + ")"
	case n < 32:
		return "(if " + a.flag(depth-1) + " then " + x() + " else " + x() + ")"
	case n < 35:
		return a.pick("-", "abs", "floor", "round") + "(" + x() + ")"
	case n < 39:
		return fmt.Sprintf(a.pick("(if %s > 0 then log(%[1]s) else %s)", "(if %s == 0 then 1 else %s / %[1]s)", "(if %s > 0 and sqrt(%[1]s) > 1 then %s else 0)",
			"(table(min(max(floor(%s), -1), 2)) + %s)", "(exp(min(%s, 2)) * %s)", "((0.5 + abs(%s)) ^ min(max(%s, -2), 3))"), x(), x())
	}
	return fmt.Sprintf(a.pick("(%s / %s)", "(log(%s) + %s)", "(table(%s) * %s)", "(%s ^ 2 - sqrt(%s))"), x(), x())
}

func (a *author) flag(depth int) string {
	switch n := a.IntN(10); {
	case depth == 0 || n < 4:
		return a.pick(a.flags...)
	case n < 7:
		return "(" + a.number(depth-1) + a.pick(" < ", " <= ", " > ", " >= ", " == ", " != ") + a.number(depth-1) + ")"
	}
	return fmt.Sprintf(a.pick("(%s and %s)", "(%s or %s)", "(not %s and %s)", "(%s or not %s)", "(if %s then false else %s)"), a.flag(depth-1), a.flag(depth-1))
}

func randomProduct(seed uint64) string {
	a := &author{rand.New(rand.NewPCG(seed, 1)), []string{"count", "r", "1"}, []string{"f", "true", "year_start"}}
	lines, states := []string{"field r: rate", "field f: flag", "state on = " + a.flag(1)}, []string{"s", "t", "u"}
	for _, name := range states {
		lines, a.numbers = append(lines, "state "+name+" = "+a.number(a.IntN(2))), append(a.numbers, name)
	}
	a.numbers = append(a.numbers, "step", "time", "year", "return(stocks)", "level(stocks)", "opening_level(stocks)", "bond(2)", "bond(count + time)")
	a.flags = append(a.flags, "on", "year_end", "last_step")
	for i := range 8 {
		switch name := fmt.Sprint("q", i); a.IntN(7) {
		case 0, 1, 2:
			lines = append(lines, a.pick(states...)+" = "+a.number(a.IntN(3)))
		case 3:
			lines = append(lines, "on = "+a.flag(2))
		case 4:
			lines, a.flags = append(lines, name+" = "+a.flag(2)), append(a.flags, name)
		default:
			lines, a.numbers = append(lines, name+" = "+a.number(3)), append(a.numbers, name)
		}
	}
	return strings.Join(append(lines, "cash x: death at end = "+a.number(3), "cash y: premium at end = "+a.number(1),
		"cash z: death at end = r * s * t", "cash w: expense at end = t * (s * count)"), "\n")
}

// checkFlows allows for rounding, since the last factors are multiplied in another order.
func (r *recorder) checkFlows(t *testing.T, income []float64, want *[testLanes][]map[string]float64, text string) {
	t.Helper()
	var sizes [testLanes]float64
	for output, o := range r.program.Outputs {
		for step := 0; step < len(want[0])-1 && o.Role == Cash && o.Random; step++ {
			gap, size := append(r.got[[2]int{output, step}], 0)[0], 0.0
			for lane := range want {
				x := want[lane][step+1][o.Name] * deflator(step+1)
				gap, size, income[lane], sizes[lane] = gap-x, size+math.Abs(x), income[lane]-share(o)*x, sizes[lane]+math.Abs(x)
			}
			if !(math.Abs(gap) <= 1e-14*size) {
				t.Fatalf("the sum of %s in step %d is out by %v, in\n%s", o.Name, step, gap, text)
			}
		}
	}
	for lane, gap := range income {
		if !(math.Abs(gap) <= 1e-14*sizes[lane]) {
			t.Fatalf("the income of path %d is out by %v, in\n%s", lane, gap, text)
		}
	}
}

// Expected values are a plain evaluator's, to the bit. One machine serves several blocks
// and policies, and a second has only the cash flows, so that it drops and skips the most.
func TestCompiledFormulasGiveWhatAPlainEvaluatorDoes(t *testing.T) {
	const steps = 3 * testSteps
	compared, failures := 0, 0
	for seed := range uint64(150) {
		text := randomProduct(seed)
		program, mistakes := Compile(text, testScope)
		if mistakes != nil {
			t.Fatalf("%v in\n%s", mistakes, text)
		}
		machines := []*Machine{program.Named().NewMachine(), program.Flows(share, true).NewMachine()}
		for _, w := range []world{{0, 0}, {1, 0}, {2, 1}} {
			var want [testLanes][]map[string]float64
			failed, wild := false, false
			for lane := range want {
				p := &plain{world: w, lane: lane}
				want[lane] = p.run(text, steps)
				failed, wild = failed || p.failed, wild || p.wild
			}
			for i := 0; i < len(machines) && !wild; i++ {
				if w.policy != 1 {
					machines[i].Prepare(w, testLanes, steps)
				}
				r, income := &recorder{w, program, map[[2]int][]float64{}}, make([]float64, testLanes)
				machines[i].SetIncome(income)
				if failure := machines[i].Run(r, steps); (failure != nil) != failed {
					t.Fatalf("seed %d, %v: the failure is %v, and the plain one %v, in\n%s", seed, w, failure, failed, text)
				} else if failed {
					failures++
					continue
				}
				if count := len(program.Outputs)*steps - 4*(steps-1); i == 0 && len(r.got) != count {
					t.Fatalf("seed %d: %d outputs, want %d", seed, len(r.got), count)
				}
				if i == 1 {
					r.checkFlows(t, income, &want, text)
				}
				for at, row := range r.got {
					for lane, x := range row {
						if name := program.Outputs[at[0]].Name; i == 0 && x != want[lane][at[1]+1][name] {
							t.Fatalf("seed %d, %v: %s in step %d is %v, want %v, in\n%s", seed, w, name, at[1], x, want[lane][at[1]+1][name], text)
						}
					}
				}
				compared++
			}
		}
	}
	if compared < 375 || failures < 35 {
		t.Errorf("only %d runs were compared, and %d failures", compared, failures)
	}
}

// Expected values are the standard library's.
func TestPower(t *testing.T) {
	for _, x := range []float64{0, 0.3, 1, 1.07, 10, -2} {
		for _, y := range []float64{0, 1, 2, 7, -3, 0.5, -1. / 12, 150} {
			if got, want := power(x, y), math.Pow(x, y); got != want && !(math.Abs(got/want-1) < 1e-13) && finite(want) || finite(got) != finite(want) {
				t.Errorf("%v ^ %v is %v, want %v", x, y, got, want)
			}
		}
	}
}

func run(t *testing.T, text string) (*recorder, *Failure) {
	t.Helper()
	program, mistakes := Compile(text, testScope)
	if mistakes != nil {
		t.Fatal(mistakes)
	}
	m, r := program.Named().NewMachine(), &recorder{program: program, got: map[[2]int][]float64{}}
	m.Prepare(r.world, testLanes, 4)
	return r, m.Run(r, 4)
}

// Expected values are worked out by hand.
func TestPrecedenceAndUnits(t *testing.T) {
	for text, want := range map[string]float64{"1 + 2 * 3": 7, "-2 ^ 2": -4, "2 ^ -1": 0.5, "2 ^ 3 ^ 2": 512, "8 / 4 / 2": 1, "1 - 2 - 3": -4, "2 ^ -1 * 4": 2,
		"1.5% + 0": 0.015, "25bp": 0.0025, "1_000e-1": 100, "round(2.5) + round(-2.5) + round(1.256, 2)": 1.26, "round(1250, -2)": 1300, "min(3, 1, 2)": 1,
		"if not 1 > 2 and false or true then 1 else 2": 1, "if false then 1 else 2 + 3": 5, "1 +\n  2 # three": 3, "table(1)": 1.5, "dt": 0.5, "per_step(1)": 1} {
		if r, failure := run(t, "cash x: death at end = "+text); failure != nil || r.got[[2]int{0, 0}][0] != want {
			t.Errorf("%s is %v, %v; want %v", text, r.got[[2]int{0, 0}], failure, want)
		}
	}
}

func TestFailuresNameTheFormulaAndTheStep(t *testing.T) {
	for text, want := range map[string]Failure{
		"x = 1 / (step - 2)":                         {"x", "divides by zero", 2, 0},
		"x = min(1 / return(stocks), 5)":             {"x", "divides by zero", 0, 7},
		"x = table(step)":                            {"x", "finds no row for table(3)", 3, 0},
		"state x = log(count - 2)":                   {"x", "takes the log", -1, 0},
		"x = if level(stocks) > 1.4 then 1/0 else 1": {"x", "divides by zero", 0, 5},
		"state x = 1e200\nx = x * 1e60":              {"x", "is too large", 1, 0},
		"x = bond(1 - step)":                         {"x", "asks for a bond", 2, 0},
	} {
		_, got := run(t, text+"\ncash c: death at end = 1")
		if got == nil || !strings.HasPrefix(got.Problem, want.Problem) || got.Formula != want.Formula || got.Step != want.Step || got.Lane != want.Lane {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestEachOperationIsDoneAsSeldomAsItCanBe(t *testing.T) {
	program, _ := Compile(`state fund_value = count
gain = log(1 + return(stocks)) * (2 + 3)
fund_value = fund_value * gain + (count * count + time)
cash x: death at end = gain * fund_value + fund_value * gain`, testScope)
	code := program.Flows(share, true)
	// On paths: the check, a product, a sum, one product for both, their sum, and the flow.
	for at, want := range map[stage]int{perPolicy: 2, perStep: 2, perPolicyStep: 1, perBlock: 4, perPath: 6} {
		if got := len(code.instructions[at]); got != want {
			t.Errorf("stage %d has %d operations, want %d", at, got, want)
		}
	}
}
