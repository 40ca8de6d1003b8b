package vec

import "math"

// Accounts is one unit-linked policy on each path. The assembly relies on the
// order of the fields.
type Accounts struct {
	// Value and the two guarantees are for one policy, of which InForce are left.
	Value, Death, Maturity, InForce []float64
	// Sums are those of the latest step.
	Sums StepSums
}

// StepSums has each sum in eight parts, so that its order is the same for any registers.
type StepSums [AccountSums][8]float64

// The sums over the lanes that a step leaves, each deflated and for all policies.
const (
	SumHeld      = iota // the accounts before the fee
	SumLapsed           // the accounts of those who lapse
	SumTopUp            // what the company pays beyond the accounts
	SumStaying          // the policies left
	SumWithdrawn        // what a withdrawal takes from the accounts, had nobody died
	AccountSums
)

// NewAccounts makes the rows.
func NewAccounts() *Accounts {
	rows := NewRows(0, 4)
	return &Accounts{Value: rows.At(0, Lanes), Death: rows.At(1, Lanes), Maturity: rows.At(2, Lanes), InForce: rows.At(3, Lanes)}
}

// Sum adds the parts of one.
func (s *StepSums) Sum(which int) float64 {
	p := &s[which]
	return (p[0] + p[4] + (p[2] + p[6])) + (p[1] + p[5] + (p[3] + p[7]))
}

// AccountStep is a step of a unit-linked policy, from the fund's growth to the
// lapses. Its rates are for the step. The assembly relies on the order of the fields.
type AccountStep struct {
	// Keep is the share of the account left after the fee, and Margin the fee
	// less the company's costs.
	Keep, Margin     float64
	Dying, Surviving float64
	// The share of the step's first policies that lapse is LapseBase - LapseSlope
	// times the larger guarantee over the account, from LapseLow to LapseHigh.
	LapseBase, LapseSlope, LapseLow, LapseHigh float64
	SurrenderCharge                            float64
	// Expense is the next step's, which falls at this one's end.
	Expense float64

	DeathGrowth, MaturityGrowth, Withdrawal, SurrenderGuarantee float64
}

// Apply moves the accounts through the step, and adds the company's deflated
// income to income.
func (s *AccountStep) Apply(income, growth, deflator []float64, a *Accounts) {
	n := len(income)
	growth, deflator = growth[:n], deflator[:n]
	value, death, maturity, inForce := a.Value[:n], a.Death[:n], a.Maturity[:n], a.InForce[:n]
	a.Sums = StepSums{}
	for i := accountStep(income, growth, deflator, a, s); i < n; i++ {
		weight, gross := float64(inForce[i]*deflator[i]), float64(value[i]*growth[i])
		held, account := float64(weight*gross), float64(gross*s.Keep)
		onDeath, atTerm := float64(death[i]*s.DeathGrowth), float64(maturity[i]*s.MaturityGrowth)
		topUp := float64(greater(onDeath-account, 0) * s.Dying)
		taken := lesser(account, s.Withdrawal)
		topUp = math.FMA(s.Withdrawal-taken, s.Surviving, topUp)
		account, onDeath, atTerm = account-taken, greater(onDeath-s.Withdrawal, 0), greater(atTerm-s.Withdrawal, 0)
		death[i], maturity[i] = onDeath, atTerm
		a.Sums[SumWithdrawn][i%8] += float64(weight * taken)
		lapsing := 0.0
		if !(account <= 0) {
			lapsing = lesser(greater(math.FMA(-s.LapseSlope, greater(onDeath, atTerm)/account, s.LapseBase), s.LapseLow), s.LapseHigh)
		}
		topUp = math.FMA(lapsing, greater(math.FMA(account, s.SurrenderCharge, s.SurrenderGuarantee-account), 0), topUp)
		left := float64(inForce[i] * (s.Surviving - lapsing))
		lapsed, paid, staying := float64(weight*lapsing*account), float64(weight*topUp), float64(left*deflator[i])
		value[i], inForce[i] = account, left
		income[i] = math.FMA(-staying, s.Expense, math.FMA(lapsed, s.SurrenderCharge, math.FMA(held, s.Margin, income[i]))) - paid
		a.Sums[SumHeld][i%8] += held
		a.Sums[SumLapsed][i%8] += lapsed
		a.Sums[SumTopUp][i%8] += paid
		a.Sums[SumStaying][i%8] += staying
	}
}
