package vec

import "unsafe"

// Lanes is the most paths in a block: enough to hide the cost of a call, and
// few enough that a step's rows stay in the L1 cache. It decides the order of
// sums, so changing it moves the bits.
const Lanes = 256

// lineFloats is the number of floats in a cache line.
const lineFloats = 8

// stride keeps rows on cache lines, but not all in the same cache sets.
const stride = Lanes + lineFloats

// Rows is a matrix with Lanes columns, whose rows are numbered from any first.
type Rows struct {
	data  []float64
	first int
}

// NewRows makes zeroed rows numbered from first up to, but not including, end.
func NewRows(first, end int) Rows {
	return Rows{aligned((end - first) * stride), first}
}

// aligned makes floats that start on a cache line.
func aligned(size int) []float64 {
	data := make([]float64, size+lineFloats)
	skip := int(-uintptr(unsafe.Pointer(&data[0])) / 8 % lineFloats)
	return data[skip : skip+size]
}

// NewRow makes one row, of all Lanes.
func NewRow() []float64 { return NewRows(0, 1).At(0, Lanes) }

// At is the first n lanes of a row.
func (r Rows) At(row, n int) []float64 {
	start := (row - r.first) * stride
	return r.data[start : start+n : start+Lanes]
}

// Span gives the first row's number, and one more than the last's.
func (r Rows) Span() (first, end int) { return r.first, r.first + len(r.data)/stride }
