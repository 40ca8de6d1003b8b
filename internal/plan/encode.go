package plan

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
)

// An encoded plan is:
//
//	magic, format version
//	text: the Plan as JSON
//	for each book:
//	    count of ids (0 or one a policy), the length of each, all their bytes
//	    count of columns, and for each in order of name:
//	        text: the name
//	        count of numbers, each as a float64
//	        count of references, each as a uint32
//
// Versions, counts and lengths are uint32, a text is a length and its bytes,
// and all is little-endian. A run's id is a hash of these bytes and they are
// stored with it, so what an existing plan encodes to must never change.
const (
	magic         = "nestgrid plan\n"
	formatVersion = 1
)

var le = binary.LittleEndian

// Encode returns the plan's canonical bytes. They do not depend on whether a
// constant column is written out, a column of zeros is present, or a zero is
// negative. The plan must be valid.
func (p *Plan) Encode() []byte {
	header, err := json.Marshal(p)
	if err != nil {
		panic("plan: encoding a plan that is not valid: " + err.Error())
	}
	header = withoutNegativeZeros(header)

	out := make([]byte, 0, len(magic)+8+len(header)+p.booksSize())
	out = le.AppendUint32(append(out, magic...), formatVersion)
	out = append(appendCount(out, len(header)), header...)
	for i := range p.Books {
		out = appendIDs(out, p.Books[i].IDs)
		out = appendColumns(out, p.Books[i].Columns)
	}
	return out
}

// booksSize is an upper bound, which saves copying a large encoding as it grows.
func (p *Plan) booksSize() int {
	size := 0
	for i := range p.Books {
		size += 8
		for _, id := range p.Books[i].IDs {
			size += 4 + len(id)
		}
		for name, c := range p.Books[i].Columns {
			size += 12 + len(name) + 8*len(c.Numbers) + 4*len(c.Refs)
		}
	}
	return size
}

func appendCount(out []byte, n int) []byte { return le.AppendUint32(out, uint32(n)) }

func appendIDs(out []byte, ids []string) []byte {
	if len(collapse(ids)) == 0 {
		ids = nil
	}
	out = appendCount(out, len(ids))
	for _, id := range ids {
		out = appendCount(out, len(id))
	}
	for _, id := range ids {
		out = append(out, id...)
	}
	return out
}

func appendColumns(out []byte, columns map[string]Column) []byte {
	kept := map[string]Column{}
	for name, c := range columns {
		if c = (Column{collapse(c.Numbers), collapse(c.Refs)}); len(c.Numbers)+len(c.Refs) > 0 {
			kept[name] = c
		}
	}
	out = appendCount(out, len(kept))
	for _, name := range sortedKeys(kept) {
		c := kept[name]
		out = append(appendCount(out, len(name)), name...)
		out = appendCount(out, len(c.Numbers))
		for _, x := range c.Numbers {
			if x == 0 {
				x = 0 // not -0
			}
			out = le.AppendUint64(out, math.Float64bits(x))
		}
		out = appendCount(out, len(c.Refs))
		for _, ref := range c.Refs {
			out = le.AppendUint32(out, ref)
		}
	}
	return out
}

// collapse shortens equal values to one, and zeros to none.
func collapse[T comparable](values []T) []T {
	var zero T
	switch {
	case len(values) == 0 || slices.ContainsFunc(values, func(x T) bool { return x != values[0] }):
		return values
	case values[0] == zero:
		return nil
	}
	return values[:1]
}

// withoutNegativeZeros rewrites each number -0 in compact JSON as 0.
func withoutNegativeZeros(text []byte) []byte {
	out := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '"':
			end := stringEnd(text, i)
			out = append(out, text[i:end+1]...)
			i = end
		case text[i] != '-' || text[i-1] == 'e' || text[i+1] != '0' || text[i+2] == '.':
			out = append(out, text[i])
		}
	}
	return out
}

// stringEnd is the position of the quote that closes the JSON string opened at
// start, or the text's length if there is none.
func stringEnd(text []byte, start int) int {
	for i := start + 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return len(text)
}
