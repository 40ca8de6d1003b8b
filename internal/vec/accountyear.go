package vec

import (
	"math"
	"unsafe"
)

// MostSteps is the most steps that a year has.
const MostSteps = 12

// FundYear is a fund's path through a year, in the order that ApplyYear reads it: by group of
// lanes, then by step.
type FundYear [Lanes / lineFloats][MostSteps]fundStep

type fundStep struct {
	// reciprocal is one over the growth since the year's start, and worth is that growth, deflated.
	reciprocal, worth [lineFloats]float64
}

// NewFundYear makes one that starts on a cache line.
func NewFundYear() *FundYear {
	return (*FundYear)(unsafe.Pointer(&aligned(int(unsafe.Sizeof(FundYear{}) / 8))[0]))
}

// Set takes the growth from the year's start to a step's end, and the deflator there.
func (y *FundYear) Set(step int, growth, deflator []float64) {
	var reciprocal, worth [Lanes]float64
	n := len(growth)
	Fill(reciprocal[:n], 1)
	Div(reciprocal[:n], reciprocal[:], growth)
	Mul(worth[:n], growth, deflator)
	for i := 0; i < n; i += lineFloats {
		y[i/lineFloats][step] = fundStep{[lineFloats]float64(reciprocal[i:]), [lineFloats]float64(worth[i:])}
	}
}

// accountYear has an AccountStep's terms in the form that the loop uses, with the fee's share
// taken off in advance. The assembly relies on the order of the fields.
type accountYear struct {
	unkeep, dying, surviving, lapseBase, lapseSlope, lapseLow, lapseHigh float64
	margin, surrenderCharge, expense, saved                              float64
}

// leastAccount keeps the reciprocal finite when a fund has lost nearly all.
const leastAccount = 1e-100

// SuitsYear reports whether ApplyYear can take the steps of an account that is above 0.
func (s *AccountStep) SuitsYear() bool {
	return s.DeathGrowth == 1 && s.MaturityGrowth == 1 && s.Withdrawal == 0 && s.SurrenderGuarantee == 0 &&
		s.Keep > 0.5 && s.Surviving > 0
}

// ApplyYear does what Apply does for each of a year's steps, the last of which has another
// expense. It leaves each one's sums if it is given room for them, but counts those who stay
// only if they cost something.
//
// Such an account is its fund's growth times a number, so its reciprocal needs no division.
func (s *AccountStep) ApplyYear(income []float64, fund *FundYear, steps int, lastExpense float64, a *Accounts, sums *[MostSteps]StepSums) {
	y := accountYear{1 / s.Keep, s.Keep * s.Dying, s.Keep * s.Surviving, s.Keep * s.LapseBase, s.Keep * s.LapseSlope,
		s.Keep * s.LapseLow, s.Keep * s.LapseHigh, s.Margin, s.SurrenderCharge, s.Expense, s.Expense - lastExpense}
	n, full := len(income), s.Expense != 0 || lastExpense != 0 || s.SurrenderCharge != 0
	if n == 0 {
		return
	}
	_, _, _, _, _ = a.Value[:n], a.Death[:n], a.Maturity[:n], a.InForce[:n], fund[(n-1)/lineFloats][steps-1]
	if sums != nil {
		clear(sums[:steps])
	}
	var i int
	switch {
	case sums != nil && full:
		i = summedFullYear(income, fund, steps, sums, a, &y)
	case sums != nil:
		i = summedLeanYear(income, fund, steps, sums, a, &y)
	case full:
		i = fullYear(income, fund, steps, nil, a, &y)
	default:
		i = leanYear(income, fund, steps, nil, a, &y)
	}
	for ; i < n; i++ {
		income[i] += y.lane(i, fund[i/lineFloats][:steps], a, sums, full)
	}
}

// lane has no fused operation, each of which costs a branch in plain Go for amd64.
func (y *accountYear) lane(i int, path []fundStep, a *Accounts, sums *[MostSteps]StepSums, full bool) float64 {
	value := greater(leastAccount, a.Value[i])
	// Both leave out the fund's growth: units are all the accounts, and perUnit is one over each.
	units, perUnit := float64(a.InForce[i]*value), 1/value
	slope, death := float64(y.lapseSlope*greater(a.Death[i], a.Maturity[i])), float64(y.dying*a.Death[i])
	j, low, high := i&(lineFloats-1), ordinal(y.lapseLow), ordinal(y.lapseHigh)
	var reciprocal, staying, allHeld, allLapsed, allPaid, allStaying float64
	for step := range path[:min(len(path), MostSteps)] {
		perUnit = float64(perUnit * y.unkeep)
		reciprocal = float64(perUnit * path[step].reciprocal[j])
		lapsing := atOrdinal(min(max(ordinal(y.lapseBase-float64(slope*reciprocal)), low), high))
		held := float64(units * path[step].worth[j])
		lapsed, paid := float64(held*lapsing), float64(held*atOrdinal(max(ordinal(float64(death*reciprocal)-y.dying), 0)))
		units = float64(units * (y.surviving - lapsing))
		allHeld, allPaid = allHeld+held, allPaid+paid
		if sums != nil {
			s := &sums[step]
			s[SumHeld][j] += held
			s[SumLapsed][j] += lapsed
			s[SumTopUp][j] += paid
		}
		if full {
			staying = float64(units * path[step].worth[j] * reciprocal)
			if allLapsed, allStaying = allLapsed+lapsed, allStaying+staying; sums != nil {
				sums[step][SumStaying][j] += staying
			}
		}
	}
	a.Value[i], a.InForce[i] = 1/reciprocal, units*perUnit
	income := float64(y.margin*allHeld) - allPaid
	if full {
		return income + float64(y.surrenderCharge*allLapsed) - float64(y.expense*allStaying) + float64(y.saved*staying)
	}
	return income
}

// ordinal orders any number against those that are not negative. A clamp on these needs no branch,
// and the loop takes a fifth longer with greater and lesser in its place.
func ordinal(x float64) int64 { return int64(math.Float64bits(x)) }

func atOrdinal(n int64) float64 { return math.Float64frombits(uint64(n)) }
