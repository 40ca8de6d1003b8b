// Package x86 writes and runs the few AVX2 and AVX-512 instructions that users' formulas need.
// The encodings are those of Intel's Software Developer's Manual, volume 2, chapter 2.
package x86

import "encoding/binary"

// Register is a general one.
type Register uint8

// The registers that Code.Call sets, and AX, which is scratch.
const (
	AX Register = iota
	CX
	DX
	BX
	_
	_
	SI
	DI
)

// Operand is a Vector or a Memory.
type Operand interface{ operand() }

// Vector is a vector register: one of 16, or of 32 under AVX-512.
type Vector uint8

// Memory is at Base + Offset, and so many bytes further as CX has if Indexed.
type Memory struct {
	Base    Register
	Offset  int32
	Indexed bool
}

func (Vector) operand() {}
func (Memory) operand() {}

// Op is an instruction on doubles.
type Op struct {
	table, code byte
	// wide is the W bit under AVX2.
	wide bool
}

// These set dst from a and b. Min and Max give b where either is NaN.
var (
	Add, Sub, Mul, Div = Op{1, 0x58, false}, Op{1, 0x5C, false}, Op{1, 0x59, false}, Op{1, 0x5E, false}
	Min, Max           = Op{1, 0x5D, false}, Op{1, 0x5F, false}
	Or, Xor            = Op{1, 0x56, false}, Op{1, 0x57, false}
	// AddProduct and SubtractProduct change dst by a b, with one rounding.
	AddProduct, SubtractProduct = Op{2, 0xB8, true}, Op{2, 0xBC, true}

	load, store, broadcast = Op{1, 0x10, false}, Op{1, 0x11, false}, Op{2, 0x19, false}
	compare                = Op{1, 0xC2, false}
	blendByMask, blend     = Op{2, 0x65, false}, Op{3, 0x4B, false}
)

// Assembler collects a function's instructions.
type Assembler struct {
	// AVX512 chooses vectors of eight doubles, and not four.
	AVX512 bool
	text   []byte
}

// Apply sets dst to a op b.
func (s *Assembler) Apply(op Op, dst, a Vector, b Operand) { s.vector(op, dst, a, b, 0) }

// Move copies a vector, unless it is there already.
func (s *Assembler) Move(dst Vector, src Operand) {
	if src != Operand(dst) {
		s.vector(load, dst, 0, src, 0)
	}
}

// Store writes a vector.
func (s *Assembler) Store(dst Memory, src Vector) { s.vector(store, src, 0, dst, 0) }

// Broadcast puts a double in every lane.
func (s *Assembler) Broadcast(dst Vector, src Memory) { s.vector(broadcast, dst, 0, src, 0) }

// Less notes where a < b, for Blend. AVX2 has no mask registers, and uses spare for one.
func (s *Assembler) Less(spare, a Vector, b Operand) {
	const quietlyLess = 0x11
	if s.AVX512 {
		spare = maskRegister
	}
	s.vector(compare, spare, a, b, 0)
	s.text = append(s.text, quietlyLess)
}

const maskRegister = 1

// Blend sets dst to yes where the latest Less held, and else to no.
func (s *Assembler) Blend(dst, spare, yes, no Vector) {
	if s.AVX512 {
		s.vector(blendByMask, dst, no, yes, maskRegister)
		return
	}
	s.vector(blend, dst, no, yes, 0)
	s.text = append(s.text, byte(spare)<<4)
}

// vector writes an EVEX or a three-byte VEX prefix, whose registers' bits are inverted.
func (s *Assembler) vector(op Op, dst, a Vector, b Operand, mask byte) {
	const prefix66, w, length256, length512 = 0x01, 0x80, 0x04, 0x40
	r, v := ^byte(dst), ^byte(a)
	other, _ := b.(Vector)
	m := ^byte(other)
	switch first, second := r&8<<4|m&16<<2|m&8<<2|op.table, v&15<<3|prefix66; {
	case s.AVX512:
		s.text = append(s.text, 0x62, first|r&16, second|w|0x04, length512|v&16>>1|mask)
	case op.wide:
		s.text = append(s.text, 0xC4, first, second|w|length256)
	default:
		s.text = append(s.text, 0xC4, first, second|length256)
	}
	s.text = append(s.text, op.code)
	s.operands(byte(dst), b)
}

// operands always has a displacement of four bytes, which EVEX does not scale.
func (s *Assembler) operands(register byte, b Operand) {
	const direct, displaced, withIndex = 0xC0, 0x80, 4
	switch b := b.(type) {
	case Vector:
		s.text = append(s.text, direct|register&7<<3|byte(b)&7)
	case Memory:
		if b.Indexed {
			s.text = append(s.text, displaced|register&7<<3|withIndex, byte(CX)<<3|byte(b.Base))
		} else {
			s.text = append(s.text, displaced|register&7<<3|byte(b.Base))
		}
		s.text = binary.LittleEndian.AppendUint32(s.text, uint32(b.Offset))
	}
}

// LoadAX reads a word.
func (s *Assembler) LoadAX(src Memory) {
	s.text = append(s.text, 0x48, 0x8B)
	s.operands(byte(AX), src)
}

// Here is the position of the next instruction.
func (s *Assembler) Here() int { return len(s.text) }

// SkipIf jumps if a double is above 0, or if it is not, and overwrites AX. It gives what Land takes.
func (s *Assembler) SkipIf(x Memory, above bool) (jump int) {
	// A double is above 0 if its bits less 1 are below those of infinity, 0x7FF << 52.
	s.LoadAX(x)
	s.text = append(s.text, 0x48, 0xFF, 0xC8, 0x48, 0xC1, 0xE8, 52, 0x3D, 0xFF, 0x07, 0, 0) // DEC AX; SHR AX, 52; CMP EAX, 0x7FF
	if above {
		return s.jump(below)
	}
	return s.jump(notBelow)
}

const below, notBelow = 0x82, 0x83

func (s *Assembler) jump(condition byte) int {
	s.text = append(s.text, 0x0F, condition, 0, 0, 0, 0)
	return s.Here()
}

// Land makes a jump go to a position.
func (s *Assembler) Land(jump, at int) {
	binary.LittleEndian.PutUint32(s.text[jump-4:], uint32(int32(at-jump)))
}

// Repeat moves CX on, and goes back to a position while it is below BX.
func (s *Assembler) Repeat(bytes uint32, at int) {
	s.text = binary.LittleEndian.AppendUint32(append(s.text, 0x48, 0x81, 0xC1), bytes) // ADD CX, bytes
	s.text = append(s.text, 0x48, 0x39, 0xD9)                                          // CMP CX, BX
	s.Land(s.jump(below), at)
}
