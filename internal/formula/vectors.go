package formula

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// Prepare computes all that depends on a block's scenarios and on no policy.
func (m *Machine) Prepare(market Market, lanes, steps int) {
	m.market, m.lanes, m.frame.Accumulator = market, lanes, m.scratch.At(0, lanes)
	for i := range int(m.rowCount) {
		m.rows[i] = m.buffers.At(i, lanes)
	}
	for i := range m.block {
		if _, end := m.block[i].Span(); end < steps {
			m.block[i] = vec.NewRows(0, steps)
		}
	}
	for i, s := range m.states[perBlock] {
		vec.Fill(m.rows[m.blockStates[i]], m.registers[s.start])
	}
	for step := 0; step < steps && len(m.block) > 0; step++ {
		m.setStep(step)
		m.lendGrowths(step)
		m.vectors(m.passages[perBlock], step)
		for i, row := range m.blockRows {
			copy(m.block[i].At(step, lanes), m.rows[row])
		}
		m.vectors(m.blockCarries, step)
	}
}

// SetIncome gives the row that code from Flows adds to.
func (m *Machine) SetIncome(income []float64) { m.rows[m.incomeRow] = income[:m.lanes] }

func (m *Machine) startVectors() {
	for _, s := range m.states[perPath] {
		vec.Fill(m.rows[m.rowOf[s.node]], m.registers[s.start])
	}
}

func (m *Machine) lendGrowths(step int) {
	for _, n := range m.growths {
		m.rows[m.rowOf[n]] = m.market.Growth(int(m.nodes[n].which), step)[:m.lanes]
	}
}

func (m *Machine) pathStep(step int) *Failure {
	m.lendGrowths(step)
	for i, n := range m.shared[perBlock] {
		m.rows[m.rowOf[n]] = m.block[i].At(step, m.lanes)
	}
	if m.share != nil {
		start, end := m.market.Deflators(step)
		m.rows[m.incomeRow+1], m.rows[m.incomeRow+2] = start[:m.lanes], end[:m.lanes]
	}
	failure := m.vectors(m.passages[perPath], step)
	for i := range m.tallies {
		if t := &m.tallies[i]; m.holds(t.only) {
			total := m.frame.Take(i)
			for j, output := range t.outputs {
				m.policy.Number(output, step, m.registers[t.weights[j]]*total)
			}
		}
	}
	return failure
}

func (m *Machine) vectors(passages []passage, step int) *Failure {
	for i := range passages {
		if code := passages[i].code; code != nil && !code.Run(m.frame) {
			return Unnamed
		}
		switch in := passages[i].then; {
		case in == nil || !m.holds(in.only):
		case in.op == opOutput:
			m.policy.(Follower).Vector(int(in.which), step, m.rows[in.rows[0]])
		case in.op != opCheck:
			m.vector(in, step)
		default:
			if lane := m.firstFailing(in); lane >= 0 {
				return m.failure(in, step, lane)
			}
		}
	}
	return nil
}

func (m *Machine) vector(in *instruction, step int) {
	switch dst := m.rows[in.row]; in.op {
	case opExp:
		vec.Exp(dst, m.rows[in.rows[0]])
	case opSqrt:
		vec.Sqrt(dst, m.rows[in.rows[0]])
	case opLog:
		log, none := m.scratch.At(0, m.lanes), m.scratch.At(1, m.lanes)
		vec.Log(log, m.rows[in.rows[0]])
		vec.Fill(none, math.NaN())
		vec.Select(dst, m.rows[in.rows[0]], smallestNormal, none, log)
	case opBond:
		if years := m.registers[in.operands[0]]; years >= 0 && years <= MaxBondYears {
			m.market.Bond(dst, step, years)
		} else {
			vec.Fill(dst, math.NaN())
		}
	default:
		m.byLane(dst, in)
	}
}

// byLane is for what has no vector kernel.
func (m *Machine) byLane(dst []float64, in *instruction) {
	var operands [MaxKeys]float64
	for lane := range dst {
		for i, row := range in.rows {
			if operands[i] = m.registers[in.operands[i]]; row != nowhere {
				operands[i] = m.rows[row][lane]
			}
		}
		dst[lane] = m.compute(&in.node, &operands)
	}
}
