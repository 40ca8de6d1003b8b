package vec

import (
	"sync"
	"unsafe"

	"github.com/nestgrid/nestgrid/internal/x86"
)

// Operation is what an Order does with the accumulator a and its operand x. Each is rounded
// by itself.
type Operation uint8

// The operations.
const (
	Load         Operation = iota // a = x
	Plus                          // a = a + x
	Minus                         // a = a - x
	SubtractFrom                  // a = x - a
	Times                         // a = a x
	Over                          // a = a / x
	DivideInto                    // a = x / a
	Least                         // a = min(a, x), which is a where either is NaN
	Most                          // a = max(a, x), likewise
	KeepWhere                     // a = x where the row Other is not above 0
	KeepUnless                    // a = x where the row Other is above 0
	Watch                         // notes any a that is not finite where x is above 0

	// The operand of these is a row.
	Store   // x = a
	Receive // x = x + a times the number Other
	Pay     // x = x - a times the number Other

	// The operand of these is a number.
	SkipWhere  // passes over the next Other orders if x is above 0
	SkipUnless // passes over them if it is not

	// Tally adds the lanes of a to the total that its operand numbers.
	Tally
)

// Order is one instruction of a Routine.
type Order struct {
	Operation Operation
	// Number is set if Operand is a position among the numbers, and not the rows.
	Number         bool
	Operand, Other int32
}

// Routine is a program for an accumulator with a lane for each path. It starts with a Load.
type Routine []Order

// total is a sum over lanes, in eight parts.
type total [8]float64

// Frame is what routines work on. Nothing checks that an order's positions are within it, or
// that the rows it names are as long as Accumulator.
type Frame struct {
	// Accumulator is scratch, and sets the number of lanes.
	Accumulator []float64
	Rows        [][]float64
	Numbers     []float64
	// totals come after a slot for what machine code has watched.
	totals []total
}

// NewFrame makes one with so many totals, and no lanes yet.
func NewFrame(rows [][]float64, numbers []float64, totals int) *Frame {
	room := aligned(lineFloats * (1 + totals))
	return &Frame{Rows: rows, Numbers: numbers, totals: unsafe.Slice((*total)(room), 1+totals)}
}

// Take gives a total, which starts again from 0.
func (f *Frame) Take(which int) float64 { return f.totals[1+which].take() }

func (t *total) add(a []float64) {
	t0, t1, t2, t3, t4, t5, t6, t7 := t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7]
	for ; len(a) >= len(t); a = a[len(t):] {
		t0, t1, t2, t3, t4, t5, t6, t7 = t0+a[0], t1+a[1], t2+a[2], t3+a[3], t4+a[4], t5+a[5], t6+a[6], t7+a[7]
	}
	*t = total{t0, t1, t2, t3, t4, t5, t6, t7}
	for i, x := range a {
		t[i] += x
	}
}

func (t *total) take() float64 {
	sum := ((t[0] + t[1]) + (t[2] + t[3])) + ((t[4] + t[5]) + (t[6] + t[7]))
	*t = total{}
	return sum
}

// Compiled is a routine that is ready to run, from any goroutine.
type Compiled struct {
	routine Routine
	// native does so many lanes at a time, and is made when a frame first has them.
	native func() *x86.Code
	lanes  int
}

// Compile takes the stored rows whose values are needed afterwards. The others may get any.
func (r Routine) Compile(kept func(row int32) bool) *Compiled {
	set := level
	return &Compiled{r, sync.OnceValue(func() *x86.Code { return r.native(set, kept) }), 4 << set}
}

// Run reports whether all that was watched is finite.
func (c *Compiled) Run(f *Frame) (finite bool) {
	done := len(f.Accumulator) &^ (c.lanes - 1)
	if done == 0 || c.native() == nil {
		return len(f.Accumulator) == 0 || c.routine.plainly(f, 0)
	}
	c.native().Call(8*done, unsafe.Pointer(&f.totals[0]), unsafe.Pointer(unsafe.SliceData(f.Rows)), unsafe.Pointer(unsafe.SliceData(f.Numbers)))
	finite = f.totals[0].take() == 0
	return (done == len(f.Accumulator) || c.routine.plainly(f, done)) && finite
}

// plainly does the lanes from one on. A row is loaded by pointing at it, and a result that
// is about to be stored is computed in its place.
func (r Routine) plainly(f *Frame, first int) (finite bool) {
	finite, end := true, len(f.Accumulator)
	row := func(i int32) []float64 { return f.Rows[i][first:end] }
	a := f.Accumulator[first:]
	for i := 0; i < len(r); i++ {
		o, dst := r[i], f.Accumulator[first:]
		if i+1 < len(r) && r[i+1].Operation == Store {
			dst = row(r[i+1].Operand)
		}
		switch op := o.Operation; {
		case op == Load && !o.Number:
			a = row(o.Operand)
		case op <= Most && o.Number:
			a = op.withNumber(dst, a, f.Numbers[o.Operand])
		case op <= Most:
			a = op.withRow(dst, a, row(o.Operand))
		case op <= KeepUnless:
			for lane, test := range row(o.Other) {
				dst[lane] = either(test > 0 == (op == KeepWhere), a[lane], f.operand(o, first+lane))
			}
			a = dst
		case op == Watch:
			for lane, x := range a {
				if x-x != 0 && f.operand(o, first+lane) > 0 {
					finite = false
				}
			}
		case op == Store:
			if x := row(o.Operand); &x[0] != &a[0] {
				copy(x, a)
			}
		case op <= Pay:
			x, weight := row(o.Operand), f.Numbers[o.Other]
			if op == Pay {
				weight = -weight
			}
			Axpy(x, weight, a, x)
		case op == Tally:
			f.totals[1+o.Operand].add(a)
		case f.Numbers[o.Operand] > 0 == (op == SkipWhere):
			i += int(o.Other)
		}
	}
	return finite
}

func (f *Frame) operand(o Order, lane int) float64 {
	if o.Number {
		return f.Numbers[o.Operand]
	}
	return f.Rows[o.Operand][lane]
}

func (op Operation) withRow(dst, a, x []float64) []float64 {
	a, x = a[:len(dst)], x[:len(dst)]
	switch op {
	case Plus:
		Add(dst, a, x)
	case Minus:
		Axpy(dst, -1, x, a)
	case SubtractFrom:
		Axpy(dst, -1, a, x)
	case Times:
		Mul(dst, a, x)
	case Over:
		Div(dst, a, x)
	case DivideInto:
		Div(dst, x, a)
	case Least:
		for i := range dst {
			dst[i] = lesser(x[i], a[i])
		}
	case Most:
		Max(dst, x, a)
	}
	return dst
}

func (op Operation) withNumber(dst, a []float64, x float64) []float64 {
	a = a[:len(dst)]
	switch op {
	case Load:
		Fill(dst, x)
	case Plus:
		Affine(dst, 1, a, x)
	case Minus:
		Affine(dst, 1, a, -x)
	case SubtractFrom:
		Affine(dst, -1, a, x)
	case Times:
		for i := range dst {
			dst[i] = a[i] * x
		}
	case Over:
		for i := range dst {
			dst[i] = a[i] / x
		}
	case DivideInto:
		for i := range dst {
			dst[i] = x / a[i]
		}
	case Least:
		for i := range dst {
			dst[i] = lesser(x, a[i])
		}
	case Most:
		AtLeast(dst, a, x)
	}
	return dst
}
