package diff

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/nestgrid/nestgrid/internal/display"
)

// Change is one input's. A side is nil if that run has no such input.
type Change struct {
	Key string `json:"key"`
	Old any    `json:"old"`
	New any    `json:"new"`
	// For a list, Differing of its Entries changed, and Old and New are those At one of them:
	// of numbers, the one that moved most.
	At        string `json:"at,omitempty"`
	Differing int    `json:"differing,omitempty"`
	Entries   int    `json:"entries,omitempty"`
}

// leaves have a number, a text, a flag or a list for each key.
type leaves map[string]any

// list is an input that is too long to show whole.
type list struct {
	// noun and a place name an entry: "age 40".
	noun string
	// places rise. They are nil if the entries count from first.
	places []float64
	first  int
	len    int
	value  func(i int) any
}

func listOf[T any](noun string, first int, values []T) list {
	return list{noun: noun, first: first, len: len(values), value: func(i int) any { return values[i] }}
}

// place is infinite past the end.
func (l list) place(i int) float64 {
	switch {
	case i >= l.len:
		return math.Inf(1)
	case l.places != nil:
		return l.places[i]
	}
	return float64(l.first + i)
}

func keysOf[T any](a, b map[string]T) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}

func changes(before, after leaves) []Change {
	found := []Change{}
	for _, key := range keysOf(before, after) {
		c := Change{Key: key, Old: before[key], New: after[key]}
		a, wasList := c.Old.(list)
		b, isList := c.New.(list)
		switch {
		case wasList && isList:
			if c = listChange(key, a, b); c.Differing == 0 {
				continue
			}
		case wasList:
			c.Old = a.size()
		case isList:
			c.New = b.size()
		case same(c.Old, c.New):
			continue
		}
		found = append(found, c)
	}
	return found
}

func (l list) size() string { return "a list of " + display.Count(l.len) }

// same takes what is left out to be zero, as a plan does.
func same(a, b any) bool {
	blank := func(x any) bool { return x == nil || reflect.ValueOf(x).IsZero() }
	return a == b || blank(a) && blank(b)
}

func listChange(key string, before, after list) Change {
	c, largest := Change{Key: key}, -1.0
	for i, j := 0, 0; i < before.len || j < after.len; c.Entries++ {
		var a, b any
		place := min(before.place(i), after.place(j))
		if before.place(i) == place {
			a, i = before.value(i), i+1
		}
		if after.place(j) == place {
			b, j = after.value(j), j+1
		}
		if a == b {
			continue
		}
		if c.Differing++; gap(a, b) > largest {
			c.Old, c.New, c.At, largest = a, b, fmt.Sprint(before.noun, " ", plain(place, 10)), gap(a, b)
		}
	}
	return c
}

// gap is 0 unless both are numbers.
func gap(a, b any) float64 {
	x, wasNumber := a.(float64)
	y, isNumber := b.(float64)
	if wasNumber && isNumber {
		return math.Abs(y - x)
	}
	return 0
}
