package vec

import (
	"cmp"
	"maps"
	"slices"
	"unsafe"

	"github.com/nestgrid/nestgrid/internal/x86"
)

// pair is two registers' worth of lanes, which are worked on side by side to hide latency.
type pair [2]x86.Vector

// The fixed registers. The busiest rows have the others.
const (
	operandRegister, spareRegister, zeroRegister, alarmRegister x86.Vector = 0, 1, 2, 3

	firstRowRegister = 6
)

var accumulator = pair{4, 5}

// Where a routine's code finds the frame's slices.
const totalsBase, rowsBase, numbersBase = x86.DX, x86.SI, x86.DI

// translator writes a routine as one loop over the lanes.
type translator struct {
	x86.Assembler
	routine    Routine
	vectorSize int32
	registers  map[int32]pair
	// a is where the accumulator's value is, and addressed is the row whose address is in AX.
	a         pair
	addressed int32
}

// native is nil for plain Go, and where the system refuses executable memory.
func (r Routine) native(set uint8, kept func(row int32) bool) *x86.Code {
	if set == plainGo {
		return nil
	}
	t := &translator{Assembler: x86.Assembler{AVX512: set == avx512}, routine: r, vectorSize: 16 << set, a: accumulator, addressed: -1}
	first, last := t.allocate(kept)
	t.Apply(x86.Xor, zeroRegister, zeroRegister, zeroRegister)
	t.Move(alarmRegister, zeroRegister)
	top := t.Here()
	for _, row := range first {
		t.both(func(h int) { t.Move(t.registers[row][h], t.memory(row, h)) })
	}
	t.orders()
	for _, row := range last {
		t.both(func(h int) { t.Store(t.memory(row, h), t.registers[row][h]) })
	}
	t.Repeat(uint32(2*t.vectorSize), top)
	t.Store(x86.Memory{Base: totalsBase}, alarmRegister)
	code, _ := t.Load()
	return code
}

// allocate gives registers to the rows that are used most. It lists those to read before the
// orders, and those to write after them.
func (t *translator) allocate(kept func(row int32) bool) (first, last []int32) {
	uses, fresh, written, conditionalTo := map[int32]int{}, map[int32]bool{}, map[int32]bool{}, 0
	for i, o := range t.routine {
		if o.Operation == SkipWhere || o.Operation == SkipUnless {
			conditionalTo = max(conditionalTo, i+1+int(o.Other))
		} else if !o.Number && o.Operation != Tally {
			if uses[o.Operand]++; uses[o.Operand] == 1 {
				fresh[o.Operand] = o.Operation == Store && i >= conditionalTo
			}
			written[o.Operand] = written[o.Operand] || o.Operation > Store || o.Operation == Store && kept(o.Operand)
		}
		if o.Operation == KeepWhere || o.Operation == KeepUnless {
			uses[o.Other]++
		}
	}
	rows := slices.SortedFunc(maps.Keys(uses), func(a, b int32) int { return cmp.Or(uses[b]-uses[a], int(a-b)) })
	t.registers = map[int32]pair{}
	for i, row := range rows {
		next := x86.Vector(firstRowRegister + 2*i)
		if uses[row] < 2 || int32(next) >= t.vectorSize/2 {
			break
		}
		if t.registers[row] = (pair{next, next + 1}); !fresh[row] {
			first = append(first, row)
		}
		if written[row] {
			last = append(last, row)
		}
	}
	return first, last
}

func (t *translator) orders() {
	r, reads, jumps := t.routine, t.routine.readsAccumulator(), map[int][]int{}
	// Where two ways meet, both must have the accumulator in one place.
	settle := func(at int) {
		if reads[at] {
			t.both(func(h int) { t.Move(accumulator[h], t.a[h]) })
			t.a = accumulator
		}
		t.addressed = -1
	}
	for i := 0; i <= len(r); i++ {
		if len(jumps[i]) > 0 {
			settle(i)
		}
		for _, jump := range jumps[i] {
			t.Land(jump, t.Here())
		}
		switch {
		case i == len(r):
		case r[i].Operation == SkipWhere || r[i].Operation == SkipUnless:
			target := i + 1 + int(r[i].Other)
			settle(target)
			jumps[target] = append(jumps[target], t.SkipIf(numberAt(r[i].Operand), r[i].Operation == SkipWhere))
		default:
			dst := accumulator
			if i+1 < len(r) && r[i+1].Operation == Store {
				dst = cmp.Or(t.registers[r[i+1].Operand], dst)
			}
			t.order(r[i], dst)
		}
	}
}

// readsAccumulator tells, for each position and the end, whether its value there is still needed.
func (r Routine) readsAccumulator() []bool {
	reads := make([]bool, len(r)+1)
	for i, o := range slices.Backward(r) {
		if reads[i] = o.Operation != Load; o.Operation == SkipWhere || o.Operation == SkipUnless {
			reads[i] = reads[i+1] || reads[i+1+int(o.Other)]
		}
	}
	return reads
}

var instructions = [...]x86.Op{Plus: x86.Add, Minus: x86.Sub, SubtractFrom: x86.Sub, Times: x86.Mul, Over: x86.Div, DivideInto: x86.Div,
	Least: x86.Min, Most: x86.Max, Receive: x86.AddProduct, Pay: x86.SubtractProduct}

// order leaves any new value of the accumulator in dst, or where it already is.
func (t *translator) order(o Order, dst pair) {
	if own, ok := t.registers[o.Operand]; ok && o.Operation == Load && !o.Number {
		t.a = own
		return
	}
	if o.Operation == Watch && o.Number {
		jump := t.SkipIf(numberAt(o.Operand), false)
		t.both(func(h int) { t.watch(t.a[h]) })
		t.Land(jump, t.Here())
		t.addressed = -1
		return
	}
	if o.Number {
		t.Broadcast(operandRegister, numberAt(o.Operand))
	} else if o.Operation == Receive || o.Operation == Pay {
		t.Broadcast(operandRegister, numberAt(o.Other))
	}
	if t.both(func(h int) { t.half(o, dst[h], t.a[h], h) }); o.Operation < Watch {
		t.a = dst
	}
}

func (t *translator) half(o Order, dst, a x86.Vector, h int) {
	operand := func() x86.Operand {
		if o.Number {
			return operandRegister
		}
		return t.row(o.Operand, h)
	}
	switch op := o.Operation; op {
	case Load:
		t.Move(dst, operand())
	case Plus, Minus, Times, Over:
		t.Apply(instructions[op], dst, a, operand())
	case SubtractFrom, DivideInto, Least, Most:
		t.Apply(instructions[op], dst, t.inRegister(operand(), operandRegister), a)
	case KeepWhere, KeepUnless:
		t.Less(spareRegister, zeroRegister, t.row(o.Other, h))
		if x := t.inRegister(operand(), operandRegister); op == KeepWhere {
			t.Blend(dst, spareRegister, a, x)
		} else {
			t.Blend(dst, spareRegister, x, a)
		}
	case Watch:
		t.Less(spareRegister, zeroRegister, operand())
		t.Blend(spareRegister, spareRegister, a, zeroRegister)
		t.watch(spareRegister)
	case Store:
		t.put(operand(), a)
	case Receive, Pay:
		sum := t.inRegister(operand(), spareRegister)
		t.Apply(instructions[op], sum, operandRegister, a)
		t.put(operand(), sum)
	case Tally:
		// Under AVX-512 the two halves go to the same eight parts, one after the other.
		parts := x86.Memory{Base: totalsBase, Offset: (1+o.Operand)*totalSize + int32(h)*t.vectorSize%totalSize}
		if h == 0 || !t.AVX512 {
			t.Apply(x86.Add, spareRegister, a, parts)
		} else {
			t.Apply(x86.Add, spareRegister, a, spareRegister)
		}
		if h == 1 || !t.AVX512 {
			t.Store(parts, spareRegister)
		}
	}
}

// watch uses that x - x is 0 if x is finite.
func (t *translator) watch(x x86.Vector) {
	t.Apply(x86.Sub, spareRegister, x, x)
	t.Apply(x86.Or, alarmRegister, alarmRegister, spareRegister)
}

const totalSize = int32(unsafe.Sizeof(total{}))

func (t *translator) both(write func(half int)) {
	write(0)
	write(1)
}

func numberAt(position int32) x86.Memory { return x86.Memory{Base: numbersBase, Offset: 8 * position} }

func (t *translator) row(row int32, half int) x86.Operand {
	if own, ok := t.registers[row]; ok {
		return own[half]
	}
	return t.memory(row, half)
}

// memory is valid until that of another row is asked for.
func (t *translator) memory(row int32, half int) x86.Memory {
	if t.addressed != row {
		t.LoadAX(x86.Memory{Base: rowsBase, Offset: row * int32(unsafe.Sizeof([]float64{}))})
		t.addressed = row
	}
	return x86.Memory{Base: x86.AX, Offset: int32(half) * t.vectorSize, Indexed: true}
}

func (t *translator) inRegister(x x86.Operand, spare x86.Vector) x86.Vector {
	if register, ok := x.(x86.Vector); ok {
		return register
	}
	t.Move(spare, x)
	return spare
}

func (t *translator) put(dst x86.Operand, x x86.Vector) {
	if register, ok := dst.(x86.Vector); ok {
		t.Move(register, x)
	} else {
		t.Store(dst.(x86.Memory), x)
	}
}
