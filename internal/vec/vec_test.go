package vec

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"gonum.org/v1/gonum/mathext"

	"github.com/nestgrid/nestgrid/internal/exact"
)

// oddLength reaches the unrolled loop, the single-register loop and the twin.
const oddLength = 109

func randomRow(seed uint64, low, high float64) []float64 {
	r, row := rand.New(rand.NewPCG(seed, 0)), make([]float64, oddLength)
	for i := range row {
		row[i] = low + (high-low)*r.Float64()
	}
	return row
}

// exactSum rounds the sum of the products of terms' pairs once, by math/big.
func exactSum(terms ...float64) float64 {
	sum := new(big.Rat)
	for i := 0; i < len(terms); i += 2 {
		a, b := new(big.Rat).SetFloat64(terms[i]), new(big.Rat).SetFloat64(terms[i+1])
		sum.Add(sum, a.Mul(a, b))
	}
	rounded, _ := sum.Float64()
	return rounded
}

// Expected values come from math/big, the standard library and gonum.
func TestLanesAgainstIndependentArithmetic(t *testing.T) {
	x, y, z := randomRow(1, 0, 1), randomRow(2, 1, 2), randomRow(3, 0, 0.1)
	wide, small, spare := randomRow(4, -745, 709), randomRow(5, -0.25, 0.25), make([]float64, oddLength)
	polynomial := func(i int) float64 {
		var terms []float64
		for k, c := range testPolynomial {
			terms = append(terms, c, math.Pow(x[i], float64(k)))
		}
		return exactSum(terms...)
	}
	square := func(i int) float64 { return math.Pow(math.Sqrt(0.8*x[i]+0.004)+y[i], 2) + 0.005 }
	const billionth = 1e-9 / 0x1p-52
	for _, c := range []struct {
		name string
		run  func(dst []float64)
		want func(i int) float64
		ulps float64
	}{
		{"Fill", func(d []float64) { Fill(d, 7) }, func(int) float64 { return 7 }, 0},
		{"Add", func(d []float64) { Add(d, x, y) }, func(i int) float64 { return exactSum(x[i], 1, y[i], 1) }, 0},
		{"Mul", func(d []float64) { Mul(d, x, y) }, func(i int) float64 { return exactSum(x[i], y[i]) }, 0},
		{"Div", func(d []float64) { Div(d, x, y) }, func(i int) float64 { return exactSum(x[i], 1/y[i]) }, 1},
		{"Affine", func(d []float64) { Affine(d, 0.3, x, -0.1) }, func(i int) float64 { return exactSum(0.3, x[i], -0.1, 1) }, 0},
		{"Axpy", func(d []float64) { Axpy(d, -3, x, y) }, func(i int) float64 { return exactSum(-3, x[i], y[i], 1) }, 0},
		{"MulAdd", func(d []float64) { MulAdd(d, x, y, z) }, func(i int) float64 { return exactSum(x[i], y[i], z[i], 1) }, 0},
		{"Exp", func(d []float64) { Exp(d, wide) }, func(i int) float64 { return exact.Exp(wide[i]) }, 1},
		{"InverseNormal", func(d []float64) { InverseNormal(d, x) }, func(i int) float64 { return mathext.NormalQuantile(x[i]) }, 8},
		{"Polynomial", func(d []float64) { Polynomial(d, x, testPolynomial) }, polynomial, 2},
		{"AddPolynomial", func(d []float64) { copy(d, z); AddPolynomial(d, y, x, testPolynomial) },
			func(i int) float64 { return z[i] + y[i]*polynomial(i) }, 4},
		{"SquareStep", func(d []float64) { testStep.Apply(d, spare, x, y, z) }, square, 4},
		{"SquareStep's integral", func(d []float64) { testStep.Apply(spare, d, x, y, z) },
			func(i int) float64 { return z[i] + 0.49*x[i] + 0.51*square(i) }, 6},
		{"Accrue", func(d []float64) { Accrue(d, spare, y, small) }, func(i int) float64 { return math.Exp(small[i]) }, billionth},
		{"Accrue's deflator", func(d []float64) { Accrue(spare, d, y, small) },
			func(i int) float64 { return y[i] * math.Exp(-small[i]) }, billionth},
		{"Accrue at high rates", func(d []float64) { Accrue(spare, d, y, x) }, func(i int) float64 { return y[i] * math.Exp(-x[i]) }, 4},
		{"AddProduct", func(d []float64) { copy(d, z); AddProduct(d, 0.3, x, y) }, func(i int) float64 { return z[i] + 0.3*x[i]*y[i] }, 2},
		{"Max", func(d []float64) { Max(d, small, z) }, func(i int) float64 { return math.Max(small[i], z[i]) }, 0},
		{"AtLeast", func(d []float64) { AtLeast(d, small, 0.1) }, func(i int) float64 { return math.Max(small[i], 0.1) }, 0},
		{"Sqrt", func(d []float64) { Sqrt(d, x) }, func(i int) float64 { return math.Sqrt(x[i]) }, 0},
		{"Log", func(d []float64) { Log(d, z) }, func(i int) float64 { return math.Log(z[i]) }, 2},
		{"NormalTail", func(d []float64) { NormalTail(d, y) }, func(i int) float64 { return math.Erfc(y[i]/math.Sqrt2) / 2 }, 16},
		{"Select", func(d []float64) { Select(d, x, 0.5, y, z) }, func(i int) float64 { return map[bool]float64{true: y[i], false: z[i]}[x[i] <= 0.5] }, 0},
		// The floor, the cap and the share each decide some lanes.
		{"Credit", func(d []float64) { copy(d, y); (&Credit{0.8, 0.1, 1.2, -0.05, 0.2}).Apply(d, x, 3) },
			func(i int) float64 { return (y[i] + 3) * max(min(0.8*x[i]+0.1, 1.2*x[i]-0.05), 0.2) }, 4},
		{"AddPuts", func(d []float64) { copy(d, z); AddPuts(d, y, x, testPuts) }, func(i int) float64 {
			return z[i] + y[i]*(2*max(0.9-x[i], 0)-0.3*max(0.1-x[i], 0)+5*max(1.7-x[i], 0))
		}, 4},
	} {
		atEachLevel(func() {
			got := make([]float64, oddLength)
			c.run(got)
			for i := range got {
				if want := c.want(i); !(exact.Ulps(got[i], want) <= c.ulps) {
					t.Fatalf("%s, %s: lane %d is %v, want %v", c.name, InstructionSet(), i, got[i], want)
				}
			}
		})
	}
}

// plainAccountStep follows the manual's steps 2 to 5 for unit-linked policies. Its
// income is the accounts that are released, less all that is paid.
func plainAccountStep(s *AccountStep, growth float64, before [4]float64) (income float64, after [4]float64, sums [AccountSums]float64) {
	gross, onDeath, atTerm, inForce := before[0]*growth, before[1]*s.DeathGrowth, before[2]*s.MaturityGrowth, before[3]
	account := gross * s.Keep
	paid := s.Dying*max(account, onDeath) + s.Surviving*s.Withdrawal
	taken := min(account, s.Withdrawal)
	released := s.Dying*account + s.Surviving*taken
	account, onDeath, atTerm = account-taken, max(onDeath-s.Withdrawal, 0), max(atTerm-s.Withdrawal, 0)
	lapsing := 0.0
	if account > 0 {
		lapsing = min(max(s.LapseBase-s.LapseSlope*max(onDeath, atTerm)/account, s.LapseLow), s.LapseHigh)
	}
	paid += lapsing * max(account*(1-s.SurrenderCharge), s.SurrenderGuarantee)
	released += lapsing * account
	left := inForce * (s.Surviving - lapsing)
	return inForce*(gross*s.Margin+released-paid) - left*s.Expense, [4]float64{account, onDeath, atTerm, left},
		[AccountSums]float64{SumHeld: inForce * gross, SumWithdrawn: inForce * taken, SumLapsed: inForce * lapsing * account,
			SumTopUp: inForce * (paid - released + lapsing*account*s.SurrenderCharge), SumStaying: left}
}

// Expected values are plainAccountStep's. Each of the last four terms is also tried alone.
func TestAccountStepFollowsItsDefinition(t *testing.T) {
	growth, deflator := randomRow(1, 0.5, 1.5), randomRow(2, 0.8, 1.1)
	start := [4][]float64{randomRow(3, 0, 2), randomRow(4, 0, 2), randomRow(5, 0, 2), randomRow(6, 0, 3)}
	for i := 0; i < oddLength; i += 9 {
		start[0][i], start[1+i%2][i] = 0, 0
	}
	for _, rare := range [][4]float64{{1, 1, 0, 0}, {1.03, 1, 0, 0}, {1, 0.98, 0, 0}, {1, 1, 0.4, 0}, {1, 1, 0, 0.7}, {1.03, 0.98, 0.4, 0.7}} {
		s := &AccountStep{Keep: 0.98, Margin: 0.015, Dying: 0.1, Surviving: 0.9, LapseBase: 0.25, LapseSlope: 0.1, LapseLow: 0.03, LapseHigh: 0.15,
			SurrenderCharge: 0.05, Expense: 0.01, DeathGrowth: rare[0], MaturityGrowth: rare[1], Withdrawal: rare[2], SurrenderGuarantee: rare[3]}
		atEachLevel(func() {
			expect := func(what string, got, want, size float64) {
				if !(math.Abs(got-want) <= 1e-14*size) {
					t.Fatalf("%v, %s: %s is %v, want %v", rare, InstructionSet(), what, got, want)
				}
			}
			a, income := NewAccounts(), make([]float64, oddLength)
			rows := [4][]float64{a.Value, a.Death, a.Maturity, a.InForce}
			for j := range rows {
				copy(rows[j], start[j])
			}
			Fill(income, 1)
			s.Apply(income, growth, deflator, a)
			var total [AccountSums]float64
			for i := range income {
				want, after, sums := plainAccountStep(s, growth[i], [4]float64{start[0][i], start[1][i], start[2][i], start[3][i]})
				expect("an income", income[i], 1+deflator[i]*want, 1)
				for j := range rows {
					expect("a state", rows[j][i], after[j], 1)
				}
				for j := range sums {
					total[j] += deflator[i] * sums[j]
				}
			}
			for j := range total {
				expect("a sum", a.Sums.Sum(j), total[j], oddLength)
			}
		})
	}
}

// Expected values are plainAccountStep's, taken step by step.
func TestAccountYearIsItsSteps(t *testing.T) {
	start := [4][]float64{randomRow(3, 0.1, 2), randomRow(4, 0, 2), randomRow(5, 0, 2), randomRow(6, 0, 3)}
	for _, c := range []struct {
		steps                        int
		charge, expense, lastExpense float64
	}{{12, 0, 0, 0}, {12, 0.05, 0, 0}, {4, 0, 0.01, 0}, {2, 0, 0, 0.01}, {1, 0.05, 0.01, 0.02}} {
		s := AccountStep{Keep: 0.98, Margin: 0.015, Dying: 0.1, Surviving: 0.9, LapseBase: 0.25, LapseSlope: 0.1, LapseLow: 0.03, LapseHigh: 0.15,
			SurrenderCharge: c.charge, Expense: c.expense, DeathGrowth: 1, MaturityGrowth: 1}
		fund, level, wantIncome, want := NewFundYear(), randomRow(0, 1, 1), make([]float64, oddLength), make([][4]float64, oddLength)
		var wantSums [MostSteps][AccountSums]float64
		for step := range c.steps {
			growth, deflator, one := randomRow(uint64(10+step), 0.8, 1.25), randomRow(uint64(30+step), 0.8, 1.1), s
			if step == c.steps-1 {
				one.Expense = c.lastExpense
			}
			Mul(level, level, growth)
			fund.Set(step, level, deflator)
			for i := range want {
				if step == 0 {
					want[i] = [4]float64{start[0][i], start[1][i], start[2][i], start[3][i]}
				}
				income, after, sums := plainAccountStep(&one, growth[i], want[i])
				want[i], wantIncome[i] = after, wantIncome[i]+deflator[i]*income
				for j := range sums {
					wantSums[step][j] += deflator[i] * sums[j]
				}
			}
		}
		atEachLevel(func() {
			expect := func(what string, got, want float64) {
				if !(math.Abs(got-want) <= 1e-13*max(1, math.Abs(want))) {
					t.Fatalf("%v, %s: %s is %v, want %v", c, InstructionSet(), what, got, want)
				}
			}
			a := &Accounts{Value: slices.Clone(start[0]), Death: start[1], Maturity: start[2], InForce: slices.Clone(start[3])}
			income, sums := make([]float64, oddLength), new([MostSteps]StepSums)
			s.ApplyYear(income, fund, c.steps, c.lastExpense, a, sums)
			for i := range income {
				expect("an income", income[i], wantIncome[i])
				expect("an account", a.Value[i], want[i][0])
				expect("a number in force", a.InForce[i], want[i][3])
			}
			for i := range c.steps * AccountSums {
				if step, j := i/AccountSums, i%AccountSums; j != SumStaying || c.expense+c.lastExpense > 0 {
					expect("a sum", sums[step].Sum(j), wantSums[step][j])
				}
			}
		})
	}
}

// Expected values come from math/big.
func TestReductions(t *testing.T) {
	x := randomRow(1, 0, 1)
	x[77] = -2
	var sum, squares []float64
	for _, v := range x {
		sum, squares = append(sum, v, 1), append(squares, v-0.25, v-0.25)
	}
	atEachLevel(func() {
		if got, want := Sum(x), exactSum(sum...); !(exact.Ulps(got, want) <= 4) {
			t.Errorf("Sum = %v, want %v", got, want)
		}
		if got, want := SumSquares(x, 0.25), exactSum(squares...); !(exact.Ulps(got, want) <= 4) {
			t.Errorf("SumSquares = %v, want %v", got, want)
		}
		shifted := make([]float64, len(x))
		Affine(shifted, 1, x, -0.25)
		if got, want := Dot(shifted, shifted), exactSum(squares...); !(exact.Ulps(got, want) <= 4) {
			t.Errorf("Dot = %v, want %v", got, want)
		}
		if got := Reach(x, 0.25); got != 2.25 {
			t.Errorf("Reach = %v, want 2.25", got)
		}
	})
}

func TestFirstNotFinite(t *testing.T) {
	x := randomRow(1, 1e308, 1.7e308)
	if got := FirstNotFinite(x); got != -1 {
		t.Errorf("finite lanes whose sum overflows: got lane %d", got)
	}
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		x := randomRow(1, 0, 1)
		x[40], x[100] = bad, -bad
		if got := FirstNotFinite(x); got != 40 {
			t.Errorf("%v in lane 40: got lane %d", bad, got)
		}
	}
}

// Expected values are the known answers published with Salmon et al. (2011).
func TestPhiloxKnownAnswers(t *testing.T) {
	const ones = math.MaxUint32
	for _, c := range []struct {
		counter [4]uint32
		key     [2]uint32
		want    [4]uint32
	}{
		{want: [4]uint32{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}},
		{[4]uint32{ones, ones, ones, ones}, [2]uint32{ones, ones}, [4]uint32{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}},
		{[4]uint32{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, [2]uint32{0xa4093822, 0x299f31d0},
			[4]uint32{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}},
	} {
		fraction := func(high, low uint32) float64 { return (float64(uint64(high)<<20|uint64(low)>>12) + 0.5) / (1 << 52) }
		atEachLevel(func() {
			a, b := make([]float64, oddLength), make([]float64, oddLength)
			Philox(a, b, c.key, c.counter)
			if a[0] != fraction(c.want[0], c.want[1]) || b[0] != fraction(c.want[2], c.want[3]) {
				t.Errorf("%s: counter %x gives %v and %v", InstructionSet(), c.counter, a[0], b[0])
			}
		})
	}
}

func TestRowsAreAlignedAndApart(t *testing.T) {
	rows := NewRows(12, 15)
	for k := 12; k < 15; k++ {
		Fill(rows.At(k, Lanes), float64(k))
	}
	for k := 12; k < 15; k++ {
		row := rows.At(k, Lanes)
		if uintptr(unsafe.Pointer(&row[0]))%64 != 0 || Sum(row) != float64(k*Lanes) {
			t.Errorf("row %d is at %p and sums to %v", k, row, Sum(row))
		}
	}
}
