package model

import (
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
	"strings"
)

// column grows in the plan's form: no entries while every value is zero, one
// while they are all the same, and only then one for each policy.
type column[T comparable] struct {
	values []T
	common T
}

func (c *column[T]) add(policy int, x T) {
	if len(c.values) > 1 || x != c.common {
		c.grow(policy, x)
	}
}

func (c *column[T]) grow(policy int, x T) {
	switch {
	case policy == 0:
		c.common = x
	case len(c.values) <= 1:
		c.values = slices.Repeat([]T{c.common}, policy)
	}
	if len(c.values) == cap(c.values) {
		// Doubling copies a large column less often than append would.
		c.values = slices.Grow(c.values, len(c.values))
	}
	c.values = append(c.values, x)
}

// pool holds the distinct groups or lists that were read. The plan gets them
// in the order that policies use them, so an unused default leaves no trace.
type pool[T any] struct {
	positions map[string]int
	items     []T
	// refs has each item's reference into used, or 0.
	refs []uint32
	used []T
}

func (p *pool[T]) add(key string, item T) int {
	if p.positions == nil {
		p.positions = map[string]int{}
	}
	p.positions[key] = len(p.items)
	p.items, p.refs = append(p.items, item), append(p.refs, 0)
	return len(p.items) - 1
}

// use turns a reference to an item into the plan's reference.
func (p *pool[T]) use(ref uint32) uint32 {
	if p.refs[ref-1] == 0 {
		p.used = append(p.used, p.items[ref-1])
		p.refs[ref-1] = uint32(len(p.used))
	}
	return p.refs[ref-1]
}

// arena copies short strings into shared blocks.
type arena struct{ block strings.Builder }

func (a *arena) keep(text string) string {
	const blockSize = 16 << 10
	if a.block.Len()+len(text) > a.block.Cap() {
		a.block.Reset()
		a.block.Grow(blockSize)
	}
	a.block.WriteString(text)
	return a.block.String()[a.block.Len()-len(text):]
}

// repeats yields the position of each id that came before, and where it first
// came. Empty ids do not count. A map would take five times the memory.
func repeats(ids []string) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		slots := make([]uint32, 2<<bits.Len(uint(len(ids))))
		mask, seed := uint64(len(slots)-1), maphash.MakeSeed()
		for i, id := range ids {
			if id == "" {
				continue
			}
			slot := maphash.String(seed, id) & mask
			for slots[slot] != 0 && ids[slots[slot]-1] != id {
				slot = (slot + 1) & mask
			}
			if slots[slot] == 0 {
				slots[slot] = uint32(i) + 1
			} else if !yield(i, int(slots[slot])-1) {
				return
			}
		}
	}
}
