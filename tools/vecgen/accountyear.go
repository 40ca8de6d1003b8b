package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// yearTerms follows the fields of vec.accountYear. The loop over the steps uses the first seven.
var yearTerms = []string{"unkeep", "dying", "surviving", "lapseBase", "lapseSlope", "lapseLow", "lapseHigh",
	"margin", "surrenderCharge", "expense", "saved"}

// stepBytes and groupBytes follow vec.FundYear.
const stepBytes, groupBytes = 2 * 8 * sumLanes, 12 * stepBytes

func accountYears(g *generator) {
	const params = "income []float64, fund *FundYear, steps int, sums *[MostSteps]StepSums, a *Accounts, s *accountYear"
	for _, y := range []yearKernel{{name: "leanYear"}, {name: "fullYear", full: true},
		{name: "summedLeanYear", summed: true}, {name: "summedFullYear", summed: true, full: true}} {
		g.define(y.name, params, "", func(k *kernel) {
			y.accountKernel = newAccountKernel(k, yearTerms, 7)
			// Two registers of lanes hide the wait for the division, and AVX2 has no room for them.
			k.each(k.pick(1, 2), y.lanes)
		})
	}
}

// yearKernel is full if it has expenses and surrender charges.
type yearKernel struct {
	*accountKernel
	name         string
	summed, full bool
}

// lanes takes its lanes through all the steps, so that their state is never stored.
func (a *yearKernel) lanes() {
	account := a.max(a.number(1e-100), a.row("value"))
	units, perUnit := a.mul(account, a.row("inForce")), a.div(a.number(1), account)
	slope, death := a.mul(a.term("lapseSlope"), a.max(a.load("death"), a.row("maturity"))), a.mul(a.term("dying"), a.row("death"))
	totals := map[string]value{"held": a.zeros(a.unroll), "topUp": a.zeros(a.unroll)}
	if a.full {
		totals["lapsed"], totals["staying"] = a.zeros(a.unroll), a.zeros(a.unroll)
	}
	zero, path, left, sums := a.number(0), a.path(), a.Load(a.Param("steps"), a.GP64()), a.GP64()
	if a.summed {
		a.LEAQ(op.Mem{Base: a.Load(a.Param("sums"), a.GP64()), Index: a.half(), Scale: 8}, sums)
	}
	add := func(name string, v value) {
		if totals[name] != nil {
			a.update(a.VADDPD, totals[name], v)
		}
		if partials := (op.Mem{Base: sums, Disp: 8 * sumLanes * position(accountSums, name)}); a.summed {
			sum := a.register()
			a.VADDPD(partials, v[0], sum)
			for _, next := range v[1:] {
				a.VADDPD(next, sum, sum)
			}
			a.VMOVUPD(sum, partials)
		}
	}
	at := func(offset int) value {
		return value{op.Mem{Base: path, Disp: offset}, op.Mem{Base: path, Disp: offset + groupBytes}}
	}

	top := a.newLabel("step")
	a.Label(top)
	a.update(a.VMULPD, perUnit, a.term("unkeep"))
	reciprocal, worth := a.mul(perUnit, at(0)), at(stepBytes/2)
	lapsing := a.min(a.max(a.sub(a.term("lapseBase"), a.mul(slope, reciprocal)), a.term("lapseLow")), a.term("lapseHigh"))
	held := a.mul(units, worth)
	add("held", held)
	if a.summed || a.full {
		add("lapsed", a.mul(held, lapsing))
	}
	a.update(a.VMULPD, units, a.sub(a.term("surviving"), lapsing))
	add("topUp", a.mul(held, a.max(a.sub(a.mul(death, reciprocal), a.term("dying")), zero)))
	var staying value
	if a.full {
		staying = a.mul(a.mul(units, worth), reciprocal)
		add("staying", staying)
	}
	a.ADDQ(op.U32(stepBytes), path)
	if a.summed {
		a.ADDQ(op.U32(8*sumLanes*len(accountSums)), sums)
	}
	a.DECQ(left)
	a.JGT(op.LabelRef(top))

	a.store("value", a.div(a.number(1), reciprocal))
	a.store("inForce", a.mul(units, perUnit))
	income := a.sub(a.mul(a.term("margin"), totals["held"]), totals["topUp"])
	if a.full {
		income = a.sub(a.add(income, a.mul(a.term("surrenderCharge"), totals["lapsed"])), a.mul(a.term("expense"), totals["staying"]))
		income = a.add(income, a.mul(a.term("saved"), staying))
	}
	a.store("income", a.add(income, a.row("income")))
}

// path is the address of the current lanes' first step.
func (a *yearKernel) path() reg.Register {
	path := a.GP64()
	a.MOVQ(a.lane, path)
	a.SHRQ(op.Imm(3), path)
	a.IMUL3Q(op.U32(groupBytes), path, path)
	a.ADDQ(a.Load(a.Param("fund"), a.GP64()), path)
	a.LEAQ(op.Mem{Base: path, Index: a.half(), Scale: 8}, path)
	return path
}
