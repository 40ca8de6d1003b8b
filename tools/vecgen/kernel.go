package main

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type generator struct {
	*build.Context
	declarations, stubs bytes.Buffer
	// constants gives each 64-bit pattern's position in the pool.
	constants map[uint64]int
}

// kernel is the state of one function's body, for one instruction set.
type kernel struct {
	*generator
	// width is the number of lanes in a register: 4 or 8.
	width int
	// unroll is the number of registers that the loop being written handles.
	unroll      int
	lane, lanes reg.Register
	rows        map[string]reg.Register
	labels      int
}

// define writes a function whose first parameter is the row that sets the
// length, and whose first result is the number of lanes done.
func (g *generator) define(name, params, moreResults string, body func(*kernel)) {
	signature := fmt.Sprintf("(%s) (done int%s)", params, moreResults)
	fmt.Fprintf(&g.declarations, "\n//go:noescape\nfunc %s%s\n", name, signature)
	fmt.Fprintf(&g.stubs, "\nfunc %s%s { return }\n", name, signature)

	g.Function(name)
	g.Attributes(attr.NOSPLIT)
	layout := strings.NewReplacer("*partials", "*[16]float64", "[]Put", "[][2]float64",
		"*BondStep", "*byte", "*Accounts", "*byte", "*AccountStep", "*byte", "*accountYear", "*byte", "*FundYear", "*byte", "*[MostSteps]StepSums", "*byte")
	g.SignatureExpr("func" + layout.Replace(signature))
	k := &kernel{generator: g, lane: g.GP64()}
	first := strings.FieldsFunc(params, func(r rune) bool { return r == ',' || r == ' ' })[0]
	k.lanes = g.Load(g.Param(first).Len(), g.GP64())
	g.XORQ(k.lane, k.lane)

	g.CMPB(global("level", 0), op.Imm(1))
	g.JEQ(op.LabelRef("avx2"))
	g.JHI(op.LabelRef("avx512"))
	g.Store(k.lane, g.Return("done"))
	if moreResults != "" {
		g.MOVQ(k.lane, address(g.ReturnIndex(1)))
	}
	g.RET()
	for i, set := range []string{"avx2", "avx512"} {
		g.Label(set)
		k.width, k.unroll, k.rows = 4<<i, 1, map[string]reg.Register{}
		for _, row := range rowParams(params) {
			k.rows[row] = g.Load(g.Param(row).Base(), g.GP64())
		}
		body(k)
		g.Store(k.lane, g.Return("done"))
		g.VZEROUPPER()
		g.RET()
	}
}

// rowParams lists the parameters that are slices.
func rowParams(params string) (rows []string) {
	var pending []string
	for param := range strings.SplitSeq(params, ", ") {
		name, kind, typed := strings.Cut(param, " ")
		pending = append(pending, name)
		if strings.HasPrefix(kind, "[]") {
			rows = append(rows, pending...)
		}
		if typed {
			pending = nil
		}
	}
	return rows
}

// pick chooses by the instruction set.
func (k *kernel) pick(avx2, avx512 int) int {
	if k.width == 8 {
		return avx512
	}
	return avx2
}

// each runs body over every whole register of lanes, unroll at a time while
// there are enough.
func (k *kernel) each(unroll int, body func()) {
	k.loop(unroll, body)
	if unroll > 1 {
		k.loop(1, body)
	}
}

func (k *kernel) loop(unroll int, body func()) {
	k.unroll = unroll
	step := op.U32(unroll * k.width)
	top, end := k.newLabel("loop"), k.newLabel("end")
	last := k.GP64()
	k.MOVQ(k.lanes, last)
	k.SUBQ(step, last)
	k.CMPQ(k.lane, last)
	k.JGT(op.LabelRef(end))
	k.Label(top)
	body()
	k.ADDQ(step, k.lane)
	k.CMPQ(k.lane, last)
	k.JLE(op.LabelRef(top))
	k.Label(end)
	k.unroll = 1
}

func (k *kernel) newLabel(kind string) string {
	k.labels++
	return fmt.Sprintf("%s%d", kind, k.labels)
}

// global addresses a word of one of the package's Go variables.
func global(name string, word int) op.Mem {
	return op.NewDataAddr(op.Symbol{Name: "·" + name}, 8*word)
}

func (g *generator) pooled(bits uint64) op.Mem {
	if _, ok := g.constants[bits]; !ok {
		g.constants[bits] = len(g.constants)
	}
	return op.NewDataAddr(op.NewStaticSymbol("pool"), 8*g.constants[bits])
}

func (g *generator) writeConstants() {
	pool := make([]uint64, len(g.constants))
	for bits, i := range g.constants {
		pool[i] = bits
	}
	g.StaticGlobal("pool")
	g.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, bits := range pool {
		g.AppendDatum(op.U64(bits))
	}
}
