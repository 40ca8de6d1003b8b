package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Row 0 is never loaded, as an income is not. There are more rows than registers.
const testRows, keptRows, testNumbers, testTotals = 18, 14, 18, 2

func randomRoutine(r *rand.Rand) Routine {
	routine := Routine{{Operation: Load, Operand: 1}}
	for totals := int32(0); len(routine) < 50; {
		o := Order{Operation: Operation(r.IntN(int(Tally) + 1)), Operand: 1 + r.Int32N(testRows-1), Other: 1 + r.Int32N(testRows-1)}
		switch o.Number = o.Operation <= Watch && r.IntN(2) == 0; o.Operation {
		case Receive, Pay:
			o.Operand = 0
		case Tally:
			if o.Operand, totals = totals, totals+1; totals > testTotals {
				continue
			}
		}
		routine = append(routine, o)
	}
	return routine
}

// oneLane follows the comments on the operations.
func (r Routine) oneLane(rows [][]float64, numbers, sums []float64, lane int) (finite bool) {
	a, finite := 0.0, true
	for i := 0; i < len(r); i++ {
		o := r[i]
		x := rows[o.Operand][lane]
		if o.Number || o.Operation == SkipWhere || o.Operation == SkipUnless {
			x = numbers[o.Operand]
		}
		switch op := o.Operation; {
		case op <= DivideInto:
			a = [...]float64{Load: x, Plus: a + x, Minus: a - x, SubtractFrom: x - a, Times: a * x, Over: a / x, DivideInto: x / a}[op]
		case op == Least && x < a, op == Most && x > a, op == KeepWhere && !(rows[o.Other][lane] > 0), op == KeepUnless && rows[o.Other][lane] > 0:
			a = x
		case op == Watch && x > 0 && (math.IsNaN(a) || math.IsInf(a, 0)):
			finite = false
		case op == Store:
			rows[o.Operand][lane] = a
		case op == Receive:
			rows[0][lane] = math.FMA(a, numbers[o.Other], x)
		case op == Pay:
			rows[0][lane] = math.FMA(-a, numbers[o.Other], x)
		case op == SkipWhere && x > 0, op == SkipUnless && !(x > 0):
			i += int(o.Other)
		case op == Tally:
			sums[2*o.Operand], sums[2*o.Operand+1] = sums[2*o.Operand]+a, sums[2*o.Operand+1]+math.Abs(a)
		}
	}
	return finite
}

// Expected values are those of a separate evaluator of one lane: to the bit, but for the
// totals, which it adds up in another order. Those must be the same at every level.
func TestRoutinesGiveWhatOneLaneAtATimeDoes(t *testing.T) {
	r, alarms := rand.New(rand.NewPCG(3, 4)), 0
	for trial := range 1500 {
		lanes, routine := trial%300, append(randomRoutine(r), make(Routine, testRows)...)
		memory := make([]float64, testRows*lanes+testNumbers)
		for i := range memory {
			memory[i] = draw(r, 1+trial%2, false)
		}
		frame := func() *Frame {
			own := slices.Clone(memory)
			f := NewFrame(nil, own[testRows*lanes:], testTotals)
			f.Accumulator = make([]float64, lanes)
			for i := range testRows {
				f.Rows = append(f.Rows, own[i*lanes:][:lanes])
			}
			return f
		}
		want, sums, finite := frame(), make([]float64, 2*testTotals), true
		for lane := range lanes {
			finite = routine.oneLane(want.Rows, want.Numbers, sums, lane) && finite
		}
		var plain [testTotals]float64
		atEachLevel(func() {
			got := frame()
			gotFinite := routine.Compile(func(row int32) bool { return row < keptRows }).Run(got)
			if gotFinite != finite || !slices.EqualFunc(slices.Concat(got.Rows[:keptRows]...), slices.Concat(want.Rows[:keptRows]...), sameBits) {
				t.Fatalf("%s, %d lanes: %v differs", InstructionSet(), lanes, routine)
			}
			for i := range plain {
				total := got.Take(i)
				if level == plainGo {
					plain[i] = total
				}
				if !sameBits(total, plain[i]) || math.Abs(total-sums[2*i]) > 1e-12*sums[2*i+1] {
					t.Fatalf("%s, %d lanes: total %d is %v, want %v, near %v", InstructionSet(), lanes, i, total, plain[i], sums[2*i])
				}
			}
		})
		if !finite {
			alarms++
		}
	}
	if alarms < 50 || alarms > 750 {
		t.Errorf("%d routines met a value that is not finite", alarms)
	}
}

// Without this, the test above would pass on plain Go alone.
func TestRoutinesBecomeMachineCode(t *testing.T) {
	atEachLevel(func() {
		if code := (Routine{{Operation: Load}}).Compile(func(int32) bool { return true }).native(); (code != nil) != (level != plainGo) {
			t.Errorf("%s: machine code is %v", InstructionSet(), code)
		}
	})
}
