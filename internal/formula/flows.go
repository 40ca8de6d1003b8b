package formula

import "slices"

// factorise gives each random cash flow and each random check the form that paths run.
func (p *Program) factorise() {
	for i := range p.Outputs {
		if o := &p.Outputs[i]; o.Role == Cash && o.Random {
			p.addFlow(i)
		}
	}
	for i, n := range p.nodes {
		if n.op == opCheck && p.random(id(i)) {
			p.addWatch(n)
		}
	}
	p.trace()
}

func (p *Program) random(n id) bool { return p.depends[n]&onMarket != 0 }

// addFlow has two vectors at most, a weight, and a number that is above 0 where anything is paid.
func (p *Program) addFlow(output int) {
	amount, paid := p.nodes[p.Outputs[output].node].operands[0], always
	if n := p.nodes[amount]; n.op == opSelect && !p.random(n.operands[0]) && slices.Contains(n.operands[1:3], 0) && p.random(n.operands[1]+n.operands[2]) {
		amount, paid = n.operands[1]+n.operands[2], condition{n.operands[0], n.operands[1] == 0}
	}
	vectors, weight := []id{amount}, p.constant(1)
	for j := 0; j < len(vectors); {
		switch n := p.nodes[vectors[j]]; {
		case n.op != opMultiply:
			j++
		case !p.random(n.operands[0]):
			vectors[j], weight = n.operands[1], p.apply(opMultiply, weight, n.operands[0])
		case !p.random(n.operands[1]):
			vectors[j], weight = n.operands[0], p.apply(opMultiply, weight, n.operands[1])
		case len(vectors) == 1:
			vectors = []id{n.operands[0], n.operands[1]}
		default:
			j++
		}
	}
	flow := node{op: opFlow, operands: [MaxKeys]id{2: weight, 3: p.indicator(paid)}, which: uint64(output)}
	slices.Sort(vectors)
	copy(flow.operands[:], vectors)
	p.add(flow)
}

// addWatch joins a check's guards into one on paths and one on numbers.
func (p *Program) addWatch(check node) {
	one := p.constant(1)
	watch := node{op: opWatch, operands: [MaxKeys]id{check.operands[0], one, 0, one}}
	for _, guard := range p.checks[check.which].guards {
		all := &watch.operands[3]
		if p.random(guard.node) {
			all = &watch.operands[1]
		}
		if *all == one && !guard.negated {
			*all = guard.node
		} else {
			*all = p.choose(guard, *all, 0)
		}
	}
	p.add(watch)
}
