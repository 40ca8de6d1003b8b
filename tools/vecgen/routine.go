package main

import (
	"math"
	"slices"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of a vec.Order, and the sizes of a slice and of a vec.Total, in bytes.
const (
	numberAt, operandAt, otherAt, orderSize = 1, 4, 8, 12
	sliceSize, totalSize                    = 24, 64
)

// interpreter runs a vec.Routine on as many lanes as its accumulator has registers for.
type interpreter struct {
	*kernel
	a, alarm       value
	order, operand reg.Register
	next           string
}

func routines(g *generator) {
	g.define("routine", "a []float64, orders []Order, rows [][]float64, numbers []float64, totals []Total", ", alarm float64", func(k *kernel) {
		alarm := k.zeros(1)
		for _, registers := range map[int][]int{4: {8}, 8: {16, 4}}[k.width] {
			k.loop(registers, func() { (&interpreter{kernel: k, alarm: alarm}).write(registers) })
		}
		// A NaN in any lane leaves this bit set, which alone makes the number 2.
		k.returnLargest(k.and(alarm, k.number(2)))
	})
}

func (m *interpreter) write(registers int) {
	// One register is worked on at a time, so that few others are needed.
	m.unroll, m.order, m.operand, m.next = 1, m.GP64(), m.GP64(), m.newLabel("next")
	for range registers {
		m.a = append(m.a, m.register())
		m.VXORPD(m.alarm[0], m.alarm[0], m.a[len(m.a)-1])
	}
	end, done := m.Load(m.Param("orders").Len(), m.GP64()), m.newLabel("done")
	m.IMUL3Q(op.U32(orderSize), end, end)
	m.ADDQ(m.rows["orders"], end)
	m.LEAQ(op.Mem{Base: m.rows["orders"], Disp: -orderSize}, m.order)
	m.Label(m.next)
	m.ADDQ(op.U32(orderSize), m.order)
	m.CMPQ(m.order, end)
	m.JCC(op.LabelRef(done))
	code := m.GP64()
	m.MOVBQZX(op.Mem{Base: m.order}, code)
	m.MOVLQSX(op.Mem{Base: m.order, Disp: operandAt}, m.operand)
	m.dispatch(code, 0, m.operations())
	m.Label(done)
}

// dispatch is a binary search, whose branches follow the same pattern in every step.
func (m *interpreter) dispatch(code reg.Register, first int, operations []func()) {
	if len(operations) == 1 {
		operations[0]()
		m.JMP(op.LabelRef(m.next))
		return
	}
	half, upper := len(operations)/2, m.newLabel("upper")
	m.CMPQ(code, op.U8(first+half))
	m.JCC(op.LabelRef(upper))
	m.dispatch(code, first, operations[:half])
	m.Label(upper)
	m.dispatch(code, first+half, operations[half:])
}

// operations are in the order of vec.Operation.
func (m *interpreter) operations() []func() {
	direct := func(instruction func(...op.Op)) func() {
		return func() { m.withOperand(func(a, x op.Op, _ int) { instruction(x, a, a) }) }
	}
	reversed := func(instruction func(...op.Op)) func() {
		return func() { m.withOperand(func(a, x op.Op, _ int) { instruction(a, m.inRegister(x), a) }) }
	}
	return []func(){
		func() { m.withOperand(func(a, x op.Op, _ int) { m.VMOVUPD(x, a) }) },
		direct(m.VADDPD), direct(m.VSUBPD), reversed(m.VSUBPD), direct(m.VMULPD), direct(m.VDIVPD), reversed(m.VDIVPD),
		reversed(m.VMINPD), reversed(m.VMAXPD),
		func() { m.keep(above) }, func() { m.keep(notAbove) }, m.watch,
		func() {
			for i, x := range m.rowAt(m.operand) {
				m.VMOVUPD(m.a[i], x)
			}
		},
		func() { m.settle(m.VFMADD231PD) }, func() { m.settle(m.VFNMADD231PD) },
		func() { m.skip(m.JCC) }, func() { m.skip(m.JCS) }, m.tally,
	}
}

func (m *interpreter) rowAt(position reg.Register) (v value) {
	base := m.GP64()
	m.LEAQ(op.Mem{Base: position, Index: position, Scale: sliceSize/8 - 1}, base)
	m.MOVQ(op.Mem{Base: m.rows["rows"], Index: base, Scale: 8}, base)
	m.LEAQ(op.Mem{Base: base, Index: m.lane, Scale: 8}, base)
	for i := range m.a {
		v = append(v, op.Mem{Base: base, Disp: 8 * m.width * i})
	}
	return v
}

func (m *interpreter) numberAt(position reg.Register) op.Mem {
	return op.Mem{Base: m.rows["numbers"], Index: position, Scale: 8}
}

func (m *interpreter) other() reg.Register {
	other := m.GP64()
	m.MOVLQSX(op.Mem{Base: m.order, Disp: otherAt}, other)
	return other
}

func (m *interpreter) inRegister(x op.Op) op.Op {
	if op.IsMem(x) {
		return m.copy(value{x})[0]
	}
	return x
}

// withOperand writes an operation twice: for a row, and for a number.
func (m *interpreter) withOperand(emit func(a, x op.Op, i int)) {
	number := m.newLabel("number")
	m.CMPB(op.Mem{Base: m.order, Disp: numberAt}, op.U8(0))
	m.JNE(op.LabelRef(number))
	for i, x := range m.rowAt(m.operand) {
		emit(m.a[i], x, i)
	}
	m.JMP(op.LabelRef(m.next))
	m.Label(number)
	x := m.broadcast(m.numberAt(m.operand))[0]
	for i, a := range m.a {
		emit(a, x, i)
	}
}

// These predicates of VCMPPD compare 0 with a test. A NaN is not above 0.
const above, notAbove = 0x11, 0x15

// blend sets dst to yes where the predicate holds, and else to no.
func (m *interpreter) blend(dst op.Op, predicate uint64, zero, test, yes, no op.Op) {
	if m.width == 8 {
		mask := m.K()
		m.VCMPPD(op.Imm(predicate), test, zero, mask)
		m.VBLENDMPD(yes, m.inRegister(no), mask, dst)
		return
	}
	mask := m.register()
	m.VCMPPD(op.Imm(predicate), test, zero, mask)
	m.VBLENDVPD(mask, yes, m.inRegister(no), dst)
}

func (m *interpreter) keep(predicate uint64) {
	zero, test := m.number(0)[0], m.rowAt(m.other())
	m.withOperand(func(a, x op.Op, i int) { m.blend(a, predicate, zero, test[i], a, x) })
}

// watch uses that x - x is 0 if x is finite. It looks at the operand only if their sum is not.
func (m *interpreter) watch() {
	sum := m.a
	for ; len(sum) > 1; sum = sum[2:] {
		sum = append(slices.Clip(sum), m.add(sum[:1], sum[1:2])...)
	}
	const unordered = 3
	gap, lanes := m.sub(sum, sum)[0], m.GP32()
	if m.width == 8 {
		mask := m.K()
		m.VCMPPD(op.Imm(unordered), gap, gap, mask)
		m.KMOVB(mask, lanes)
	} else {
		m.VCMPPD(op.Imm(unordered), gap, gap, gap)
		m.VMOVMSKPD(gap, lanes)
	}
	m.TESTL(lanes, lanes)
	m.JEQ(op.LabelRef(m.next))
	zero := m.number(0)[0]
	m.withOperand(func(a, x op.Op, _ int) {
		gap := m.sub(value{a}, value{a})[0]
		m.blend(gap, above, zero, x, gap, zero)
		m.VORPD(gap, m.alarm[0], m.alarm[0])
	})
}

func (m *interpreter) settle(fused func(...op.Op)) {
	weight := m.broadcast(m.numberAt(m.other()))[0]
	for i, x := range m.rowAt(m.operand) {
		sum := m.inRegister(x)
		fused(m.a[i], weight, sum)
		m.VMOVUPD(sum, x)
	}
}

// skip uses that a number is above 0 if its bits less 1 are below those of infinity.
func (m *interpreter) skip(stay func(op.Op)) {
	bits := m.GP64()
	m.MOVQ(m.numberAt(m.operand), bits)
	m.DECQ(bits)
	m.CMPQ(bits, m.pooled(math.Float64bits(math.Inf(1))))
	stay(op.LabelRef(m.next))
	count := m.other()
	m.IMUL3Q(op.U32(orderSize), count, count)
	m.ADDQ(count, m.order)
}

// tally sums each 32 lanes down to 8, whatever the registers' width.
func (m *interpreter) tally() {
	total, each := m.GP64(), 8/m.width
	m.IMUL3Q(op.U32(totalSize), m.operand, total)
	m.ADDQ(m.rows["totals"], total)
	for half := range each {
		part := op.Mem{Base: total, Disp: 8 * m.width * half}
		sum := m.copy(value{part})
		for a := m.a[half:]; len(a) > 3*each; a = a[min(4*each, len(a)):] {
			sum = m.add(sum, m.add(m.add(a[:1], a[each:][:1]), m.add(a[2*each:][:1], a[3*each:][:1])))
		}
		m.VMOVUPD(sum[0], part)
	}
}
