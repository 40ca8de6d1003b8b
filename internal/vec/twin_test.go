package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A primitive under test reads and writes five rows, and may return a number.
type primitive struct {
	name string
	// uniform limits the inputs to (0, 1).
	uniform bool
	run     func(a, b, x, y, z []float64) float64
}

func quiet(f func(a, b, x, y, z []float64)) func(a, b, x, y, z []float64) float64 {
	return func(a, b, x, y, z []float64) float64 { f(a, b, x, y, z); return 0 }
}

var (
	testPolynomial = []float64{1, -0.7, 0.3, -0.11, 0.02, -0.004, 3e-4}
	testPuts       = []Put{{0.9, 2}, {0.1, -0.3}, {1.7, 5}}
	testStep       = SquareStep{Decay: 0.8, Offset: 0.004, Floor: 0.005, Before: 0.49, After: 0.51}
)

var primitives = []primitive{
	{name: "Fill", run: quiet(func(a, _, _, _, _ []float64) { Fill(a, 1.5) })},
	{name: "Add", run: quiet(func(a, _, x, y, _ []float64) { Add(a, x, y) })},
	{name: "Mul", run: quiet(func(a, _, x, y, _ []float64) { Mul(a, x, y) })},
	{name: "MulInPlace", run: quiet(func(a, _, x, _, _ []float64) { copy(a, x); Mul(a, a, a) })},
	{name: "Div", run: quiet(func(a, _, x, y, _ []float64) { Div(a, x, y) })},
	{name: "Affine", run: quiet(func(a, _, x, _, _ []float64) { Affine(a, 0.3, x, -1.1) })},
	{name: "Axpy", run: quiet(func(a, _, x, y, _ []float64) { Axpy(a, 0.3, x, y) })},
	{name: "MulAdd", run: quiet(func(a, _, x, y, z []float64) { MulAdd(a, x, y, z) })},
	{name: "Exp", run: quiet(func(a, _, x, _, _ []float64) { Exp(a, x) })},
	{name: "InverseNormal", uniform: true, run: quiet(func(a, _, x, _, _ []float64) { InverseNormal(a, x) })},
	{name: "Polynomial", run: quiet(func(a, _, x, _, _ []float64) { Polynomial(a, x, testPolynomial) })},
	{name: "Constant", run: quiet(func(a, _, x, _, _ []float64) { Polynomial(a, x, testPolynomial[:1]) })},
	{name: "AddPolynomial", run: quiet(func(a, _, x, y, _ []float64) { AddPolynomial(a, y, x, testPolynomial) })},
	{name: "SquareStep", run: quiet(testStep.Apply)},
	{name: "Accrue", run: quiet(func(a, b, x, y, _ []float64) { Accrue(a, b, y, x) })},
	{name: "Discount", run: func(a, b, x, y, z []float64) float64 {
		growth, later := slices.Clone(x), slices.Clone(x)
		if testStep.Discount(a, b, x, y, z, growth, later, y, 0.2, 0.45) && Reach(a, 0.2) > 0.45 {
			return math.Inf(1)
		}
		return Dot(growth, later)
	}},
	{name: "BondStep", run: quiet(func(a, b, x, y, z []float64) {
		amounts := NewRows(0, 2)
		(&BondStep{[][]float64{testPolynomial[:3], {0.4}}, [][]float64{testPolynomial, {1, 2}}, testPolynomial[2:]}).Apply(a, x, y, z, x, y, amounts)
		(&BondStep{Prices: [][]float64{{3}, testPolynomial}, Principal: []float64{0}}).Apply(b, z, x, y, y, z, amounts)
	})},
	{name: "AddPuts", run: quiet(func(a, _, x, y, _ []float64) { AddPuts(a, y, x, testPuts) })},
	{name: "Max", run: quiet(func(a, _, x, y, _ []float64) { Max(a, x, y) })},
	{name: "Sqrt", run: quiet(func(a, _, x, _, _ []float64) { Sqrt(a, x) })},
	{name: "AtLeast", run: quiet(func(a, _, x, _, _ []float64) { AtLeast(a, x, 0.3) })},
	{name: "Select", run: quiet(func(a, _, x, y, z []float64) { Select(a, x, 0.3, y, z) })},
	{name: "Log", run: quiet(func(a, _, x, _, _ []float64) { Log(a, x) })},
	{name: "NormalTail", run: quiet(func(a, _, x, _, _ []float64) { NormalTail(a, x) })},
	{name: "Credit", run: quiet(func(a, _, x, y, _ []float64) { copy(a, y); (&Credit{0.8, 0.2, 0.99, -0.01, 0.4}).Apply(a, x, 1) })},
	{name: "AddProduct", run: quiet(func(a, _, x, y, _ []float64) { AddProduct(a, 0.3, x, y) })},
	{name: "AccountStep", run: twoSteps(AccountStep{DeathGrowth: 1, MaturityGrowth: 1})},
	{name: "FullAccountStep", run: twoSteps(AccountStep{DeathGrowth: 1.01, MaturityGrowth: 0.99, Withdrawal: 0.2, SurrenderGuarantee: 0.6})},
	{name: "LeanYear", run: aYear(0, nil)},
	{name: "FullYear", run: aYear(0.01, nil)},
	{name: "SummedLeanYear", run: aYear(0, new([MostSteps]StepSums))},
	{name: "SummedFullYear", run: aYear(0.01, new([MostSteps]StepSums))},
	{name: "Philox", run: quiet(func(a, b, _, _, _ []float64) {
		Philox(a, b, [2]uint32{0xfedcba98, 7}, [4]uint32{math.MaxUint32 - 20, 1 << 31, 3, 0xdeadbeef})
	})},
	{name: "Sum", run: func(_, _, x, _, _ []float64) float64 { return Sum(x) }},
	{name: "Dot", run: func(_, _, x, y, _ []float64) float64 { return Dot(x, y) }},
	{name: "SumSquares", run: func(_, _, x, _, _ []float64) float64 { return SumSquares(x, 0.3) }},
	{name: "Reach", run: func(_, _, x, _, _ []float64) float64 { return Reach(x, 0.3) }},
}

// twoSteps takes two steps, and folds all that they leave into b and its result.
func twoSteps(s AccountStep) func(a, b, x, y, z []float64) float64 {
	s.Keep, s.Margin, s.Dying, s.Surviving, s.SurrenderCharge, s.Expense = 0.98, 0.015, 0.1, 0.9, 0.05, 0.01
	s.LapseBase, s.LapseSlope, s.LapseLow, s.LapseHigh = 0.2, 0.1, 0.03, 0.15
	return func(a, b, x, y, z []float64) (sum float64) {
		accounts := &Accounts{Value: slices.Clone(x), Death: slices.Clone(y), Maturity: slices.Clone(z), InForce: slices.Clone(y)}
		Fill(a, 0.5)
		s.Apply(a, y, z, accounts)
		s.Apply(a, z, x, accounts)
		MulAdd(b, accounts.Value, accounts.Death, accounts.Maturity)
		Add(b, b, accounts.InForce)
		for i := range AccountSums {
			sum += float64(float64(i+1) * accounts.Sums.Sum(i))
		}
		return sum
	}
}

// aYear is like twoSteps. ApplyYear is for finite numbers that are not negative.
func aYear(expense float64, sums *[MostSteps]StepSums) func(a, b, x, y, z []float64) float64 {
	s := AccountStep{Keep: 0.98, Margin: 0.015, Dying: 0.1, Surviving: 0.9, SurrenderCharge: 5 * expense, Expense: expense,
		LapseBase: 0.2, LapseSlope: 0.1, LapseLow: 0.03, LapseHigh: 0.15}
	fund := NewFundYear()
	return func(a, b, x, y, z []float64) (sum float64) {
		tame := func(row []float64) (tamed []float64) {
			for _, v := range row {
				tamed = append(tamed, 0.5+float64(math.Float64bits(v)%1021)/1021)
			}
			return tamed
		}
		accounts := &Accounts{Value: tame(x), Death: tame(y), Maturity: tame(z), InForce: tame(y)}
		for step, growth := range [][]float64{y, z, x} {
			fund.Set(step, tame(growth), tame(z))
		}
		Fill(a, 0.5)
		s.ApplyYear(a, fund, 3, 2*expense, accounts, sums)
		Axpy(b, 3, accounts.Value, accounts.InForce)
		for i := 0; sums != nil && len(a) > 0 && i < 3*AccountSums; i++ {
			sum += float64(float64(i+1) * sums[i/AccountSums].Sum(i%AccountSums))
		}
		return sum
	}
}

// atEachLevel runs f with every instruction set that this CPU has, plain Go first.
func atEachLevel(f func()) {
	best := level
	defer func() { level = best }()
	for level = plainGo; level <= best; level++ {
		f()
	}
}

var extremes = []float64{0, math.Copysign(0, -1), 5e-324, -1e-310, 1e-300, 1, -1, 709.78, 710, -708.9, -745.1, -800,
	1e300, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}

func draw(r *rand.Rand, style int, uniform bool) float64 {
	switch {
	case uniform && style == 2 && r.IntN(8) == 0:
		return []float64{0x1p-53, 1 - 0x1p-53, 1e-300, 1.3e-11, 0.5, 0.075, 0.925}[r.IntN(7)]
	case uniform && style == 1:
		return math.Pow(1e-9, r.Float64())
	case uniform:
		return r.Float64()
	case style == 2 && r.IntN(8) == 0:
		return extremes[r.IntN(len(extremes))]
	case style == 0:
		return r.Float64() / 4
	}
	return 3 * r.NormFloat64()
}

func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

// Rows start at any alignment, and the margins around them must stay as they were.
func TestAssemblyGivesTheBitsOfItsTwin(t *testing.T) {
	if level == plainGo {
		t.Skip("this CPU runs the plain Go code only")
	}
	const margin = 8
	for _, p := range primitives {
		r := rand.New(rand.NewPCG(1, 2))
		for trial := range 3 * 140 {
			n := trial / 3
			memory := make([]float64, 5*(n+margin)+margin)
			for i := range memory {
				memory[i] = draw(r, trial%3, p.uniform)
			}
			offset := r.IntN(margin)
			var want []float64
			atEachLevel(func() {
				got := slices.Clone(memory)
				row := func(i int) []float64 { return got[offset+i*(n+margin):][:n] }
				result := p.run(row(0), row(1), row(2), row(3), row(4))
				got = append(got, result)
				if level == plainGo {
					want = got
				}
				for i := range got {
					if !sameBits(got[i], want[i]) {
						t.Fatalf("%s, %s, %d lanes: word %d is %v, want %v", p.name, InstructionSet(), n, i, got[i], want[i])
					}
				}
			})
		}
	}
}

func BenchmarkPrimitives(b *testing.B) {
	rows, r := NewRows(0, 5), rand.New(rand.NewPCG(1, 2))
	row := func(i int) []float64 { return rows.At(i, Lanes) }
	for i := range rows.data {
		rows.data[i] = draw(r, 0, false)
	}
	for _, p := range primitives {
		atEachLevel(func() {
			b.Run(p.name+"/"+InstructionSet(), func(b *testing.B) {
				r0, r1, x, y, z := row(0), row(1), row(2), row(3), row(4)
				for b.Loop() {
					p.run(r0, r1, x, y, z)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*Lanes), "ns/lane")
			})
		})
	}
}
