package formula

import (
	"cmp"
	"slices"
)

// allocate gives each vector a row, and takes it back after its last use, so that a step
// stays within a few rows of the L1 cache.
func (c *Code) allocate() {
	c.rowOf = slices.Repeat([]int32{nowhere}, len(c.nodes))
	slices.SortStableFunc(c.instructions[perPath], func(a, b instruction) int { return cmp.Compare(c.turn(a), c.turn(b)) })
	for _, at := range []stage{perBlock, perPath} {
		c.skipBranches(at)
		c.allocateStage(at)
	}
	c.incomeRow, c.slots = c.rowCount, c.rowCount+3
	for _, n := range c.growths {
		c.rowOf[n], c.slots = c.slots, c.slots+1
	}
	c.resolve(perBlock)
	for _, s := range c.states[perBlock] {
		c.blockStates = append(c.blockStates, c.rowOf[s.node])
	}
	// To the policies, the block's results are rows that are lent.
	for _, n := range c.shared[perBlock] {
		c.blockRows, c.rowOf[n], c.slots = append(c.blockRows, c.rowOf[n]), c.slots, c.slots+1
	}
	c.resolve(perPath)
	var blockReads, pathStates []int32
	for _, carry := range c.carries[perBlock] {
		blockReads = append(blockReads, carry.rows[0])
	}
	for _, s := range c.states[perPath] {
		pathStates = append(pathStates, c.rowOf[s.node])
	}
	c.passages[perBlock] = c.assemble(c.instructions[perBlock], slices.Concat(c.blockRows, c.blockStates, blockReads))
	c.blockCarries = c.assemble(c.carries[perBlock], c.blockStates)
	c.passages[perPath] = c.assemble(slices.Concat(c.instructions[perPath], c.carries[perPath]), pathStates)
}

// turn puts a watch, and then a cash flow, straight after the last vector that it reads,
// while that is still in the accumulator.
func (c *Code) turn(in instruction) id {
	if in.op < opFlow {
		return 3 * in.dst
	}
	var last id
	for _, operand := range in.operands {
		if c.isVector(operand) {
			last = max(last, operand)
		}
	}
	return 3*last + 1 + id(opWatch-in.op)
}

func (c *Code) resolve(at stage) {
	for i := range c.instructions[at] {
		in := &c.instructions[at][i]
		for j, operand := range in.operands {
			in.rows[j] = c.rowOf[operand]
		}
		c.inputsOf(in.node, func(n id) { in.reads = append(in.reads, c.rowOf[n]) })
	}
	for i := range c.carries[at] {
		if carry := &c.carries[at][i]; carry.rows[0] == nowhere {
			carry.rows[0] = c.rowOf[carry.operands[0]]
		}
	}
}

func (c *Code) isVector(n id) bool { return c.stage[n] >= perBlock }

// skipBranches finds what is read only where some condition on numbers holds, such as
// a ratchet at the year's end.
func (c *Code) skipBranches(at stage) {
	only := map[id]condition{}
	want := func(n id, where condition) {
		if earlier, ok := only[n]; ok && earlier != where {
			where = always
		}
		only[n] = where
	}
	for _, s := range c.states[at] {
		want(s.next, always)
	}
	for _, n := range c.shared[at] {
		want(n, always)
	}
	for i := range slices.Backward(c.instructions[at]) {
		in := &c.instructions[at][i]
		if where, ok := only[in.dst]; ok {
			in.only = where
		}
		if x, fixed := c.valueOf(in.operands[3]); in.op >= opFlow && !(fixed && x > 0) {
			in.only = condition{node: in.operands[3]}
		}
		if in.op == opCheck {
			for _, guard := range c.checks[in.which].guards {
				if !c.isVector(guard.node) {
					in.only = guard
				}
			}
		}
		if test := (condition{node: in.operands[0]}); in.op == opSelect && !c.isVector(test.node) {
			want(in.operands[1], test)
			want(in.operands[2], test.not())
		} else {
			c.inputsOf(in.node, func(n id) { want(n, in.only) })
		}
	}
}

func (c *Code) allocateStage(at stage) {
	code := c.instructions[at]
	last, becomes := map[id]int{}, map[id]id{}
	for i, in := range code {
		c.inputsOf(in.node, func(n id) { last[n] = i })
	}
	for _, n := range c.shared[at] {
		last[n] = len(code)
	}
	var free []int32
	take := func() int32 {
		if len(free) == 0 {
			free, c.rowCount = append(free, c.rowCount), c.rowCount+1
		}
		row := free[len(free)-1]
		free = free[:len(free)-1]
		return row
	}
	for _, s := range c.states[at] {
		c.rowOf[s.node], last[s.next], becomes[s.next] = take(), len(code), s.node
	}
	for i := range code {
		in := &code[i]
		// Every operation can write over an operand. The last one freed is taken first, which
		// for a choice on a number saves copying the usual branch.
		c.inputsOf(in.node, func(n id) {
			if row := c.rowOf[n]; last[n] == i && c.stage[n] == at && c.nodes[n].op > opGrowth && !slices.Contains(free, row) {
				free = append(free, row)
			}
		})
		switch old, isNext := becomes[in.dst]; {
		case in.op >= opCheck:
		case isNext && last[old] <= i:
			in.row = c.rowOf[old]
		default:
			in.row = take()
		}
		if in.op < opCheck {
			c.rowOf[in.dst] = in.row
		}
	}
	c.carry(at)
}

// carry copies each state's next value into its row, unless it was computed there. One
// that is another state's old value goes by way of a spare row.
func (c *Code) carry(at stage) {
	var second []instruction
	for _, s := range c.states[at] {
		move := instruction{node: node{op: opCopy, operands: [MaxKeys]id{s.next}}, row: c.rowOf[s.node], rows: [MaxKeys]int32{nowhere, nowhere, nowhere, nowhere}, only: always}
		if c.stage[s.next] == at && c.rowOf[s.next] == move.row {
			continue
		}
		if c.stage[s.next] == at && c.nodes[s.next].op == opState {
			first := move
			first.row, move.rows[0], c.rowCount = c.rowCount, c.rowCount, c.rowCount+1
			c.carries[at] = append(c.carries[at], first)
		}
		second = append(second, move)
	}
	c.carries[at] = append(c.carries[at], second...)
}
