package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The positions of a vec.BondStep's fields, and the bytes from one of vec.Rows to the next.
const (
	amountsAt, pricesAt, principalAt = 0, sliceBytes, 2 * sliceBytes
	rowBytes                         = 8 * (256 + 8)
)

func bonds(g *generator) {
	g.define("bondStep", "level, opening, accrual, liquid, before, after, amounts []float64, s *BondStep", "", func(k *kernel) {
		// The general registers do not suffice for all the rows at once.
		row := func(name string) value {
			k.rows[name] = k.Load(k.Param(name).Base(), k.GP64())
			return k.row(name)
		}
		field := func(at int) op.Mem { return op.Mem{Base: k.Load(k.Param("s"), k.GP64()), Disp: at} }
		k.each(k.pick(4, 8), func() {
			x := k.copy(row("before"))
			k.eachPolynomial(field(amountsAt), x, func(amount, row value) {
				for i := range row {
					k.VMOVUPD(amount[i], row[i])
				}
			})
			x = k.copy(row("after"))
			growth := k.polynomialAt(field(principalAt), x)
			k.plusProduct(growth, k.copy(row("accrual")), row("liquid"))
			k.eachPolynomial(field(pricesAt), x, func(price, amount value) { k.plusProduct(growth, price, amount) })
			k.store("level", k.mul(growth, row("opening")))
		})
	})
}

// eachPolynomial goes through a list of them, and through the rows of amounts in step with it.
func (k *kernel) eachPolynomial(list op.Mem, x value, use func(p, row value)) {
	var next, left, row reg.Register = k.GP64(), k.GP64(), k.GP64()
	top, end := k.newLabel("bond"), k.newLabel("end")
	k.MOVQ(list, next)
	k.MOVQ(list.Offset(8), left)
	k.LEAQ(op.Mem{Base: k.rows["amounts"], Index: k.lane, Scale: 8}, row)
	k.TESTQ(left, left)
	k.JZ(op.LabelRef(end))
	k.Label(top)
	var amounts value
	for i := range k.unroll {
		amounts = append(amounts, op.Mem{Base: row, Disp: 8 * k.width * i})
	}
	use(k.polynomialAt(op.Mem{Base: next}, x), amounts)
	k.ADDQ(op.U32(sliceBytes), next)
	k.ADDQ(op.U32(rowBytes), row)
	k.DECQ(left)
	k.JNZ(op.LabelRef(top))
	k.Label(end)
}

// polynomialAt takes the place of a slice of coefficients.
func (k *kernel) polynomialAt(slice op.Mem, x value) value {
	first, left := k.GP64(), k.GP64()
	k.MOVQ(slice, first)
	k.MOVQ(slice.Offset(8), left)
	return k.polynomialOf(first, left, x)
}
