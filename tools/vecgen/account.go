package main

import (
	"slices"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These follow the fields of vec.Accounts and vec.AccountStep.
var (
	accountRows  = []string{"value", "death", "maturity", "inForce"}
	accountSums  = []string{"held", "lapsed", "topUp", "staying", "withdrawn"}
	accountTerms = []string{"keep", "margin", "dying", "surviving", "lapseBase", "lapseSlope", "lapseLow", "lapseHigh",
		"surrenderCharge", "expense", "deathGrowth", "maturityGrowth", "withdrawal", "surrenderGuarantee"}
)

const sliceBytes, sumLanes = 24, 8

func accounts(g *generator) {
	g.define("accountStep", "income, growth, deflator []float64, a *Accounts, s *AccountStep", "", func(k *kernel) {
		newAccountKernel(k, accountTerms, len(accountTerms)).step()
	})
}

// accountKernel keeps the terms and the sums in registers under AVX-512. AVX2 has
// too few, and leaves them in memory.
type accountKernel struct {
	*kernel
	accounts, constants reg.Register
	names               []string
	terms               map[string]value
	sums                value
}

func newAccountKernel(k *kernel, names []string, kept int) *accountKernel {
	a := &accountKernel{kernel: k, accounts: k.Load(k.Param("a"), k.GP64()), constants: k.Load(k.Param("s"), k.GP64()), names: names, terms: map[string]value{}}
	for i, row := range accountRows {
		k.rows[row] = k.GP64()
		k.MOVQ(op.Mem{Base: a.accounts, Disp: sliceBytes * i}, k.rows[row])
	}
	if k.width == sumLanes {
		for _, name := range names[:kept] {
			a.terms[name] = a.term(name)
		}
	}
	return a
}

func (a *accountKernel) term(name string) value {
	if v, ok := a.terms[name]; ok {
		return v
	}
	return a.broadcast(op.Mem{Base: a.constants, Disp: 8 * position(a.names, name)})
}

func (a *accountKernel) stored(sum int) op.Mem {
	return op.Mem{Base: a.accounts, Disp: sliceBytes*len(accountRows) + 8*sumLanes*sum}
}

// half is the current lanes' place among a sum's partials.
func (a *accountKernel) half() reg.Register {
	half := a.GP64()
	a.MOVQ(a.lane, half)
	a.ANDQ(op.Imm(sumLanes-1), half)
	return half
}

func position(names []string, name string) int {
	if !slices.Contains(names, name) {
		panic("no field is called " + name)
	}
	return slices.Index(names, name)
}

func (a *accountKernel) addTo(name string, v value) {
	sum := position(accountSums, name)
	if a.sums != nil {
		a.update(a.VADDPD, a.sums[sum:sum+1], v)
		return
	}
	partials := a.stored(sum).Idx(a.half(), 8)
	a.VMOVUPD(a.add(v, value{partials})[0], partials)
}

func (a *accountKernel) step() {
	if a.width == sumLanes {
		a.sums = a.zeros(len(accountSums))
	}
	zero := a.number(0)
	a.each(1, func() {
		inForce, deflator := a.load("inForce"), a.load("deflator")
		weight, gross := a.mul(inForce, deflator), a.mul(a.load("value"), a.row("growth"))
		held, account := a.mul(weight, gross), a.mul(gross, a.term("keep"))
		a.addTo("held", held)
		income := a.plusProduct(a.load("income"), held, a.term("margin"))
		onDeath, atTerm := a.mul(a.term("deathGrowth"), a.row("death")), a.mul(a.term("maturityGrowth"), a.row("maturity"))
		topUp := a.mul(a.max(a.sub(onDeath, account), zero), a.term("dying"))
		withdrawal := a.term("withdrawal")
		taken := a.min(account, withdrawal)
		a.plusProduct(topUp, a.sub(withdrawal, taken), a.term("surviving"))
		account, onDeath, atTerm = a.sub(account, taken), a.max(a.sub(onDeath, withdrawal), zero), a.max(a.sub(atTerm, withdrawal), zero)
		a.store("death", onDeath)
		a.store("maturity", atTerm)
		a.addTo("withdrawn", a.mul(weight, taken))
		a.store("value", account)
		lapsing := a.minusProduct(a.copy(a.term("lapseBase")), a.term("lapseSlope"), a.div(a.max(onDeath, atTerm), account))
		lapsing = a.ifAtMost(account, zero, zero, a.min(a.max(lapsing, a.term("lapseLow")), a.term("lapseHigh")))
		shortfall := a.plusProduct(a.sub(a.term("surrenderGuarantee"), account), account, a.term("surrenderCharge"))
		a.plusProduct(topUp, lapsing, a.max(shortfall, zero))
		left := a.mul(inForce, a.sub(a.term("surviving"), lapsing))
		a.store("inForce", left)
		lapsed, paid, staying := a.mul(a.mul(weight, lapsing), account), a.mul(weight, topUp), a.mul(left, deflator)
		a.plusProduct(income, lapsed, a.term("surrenderCharge"))
		a.store("income", a.sub(a.minusProduct(income, staying, a.term("expense")), paid))
		a.addTo("lapsed", lapsed)
		a.addTo("topUp", paid)
		a.addTo("staying", staying)
	})
	for i, sum := range a.sums {
		a.VMOVUPD(sum, a.stored(i))
	}
}
