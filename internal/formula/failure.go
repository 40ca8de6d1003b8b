package formula

import (
	"fmt"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Failure is a formula that has no value.
type Failure struct {
	Formula string
	// Problem follows the formula's name, and has the remedy.
	Problem string
	// Step is -1 at the valuation date.
	Step, Lane int
}

// Overflow is the Problem of a value that has grown past every number.
const Overflow = "is too large to be a number; look for a rate or an amount that is far too large"

// Unnamed is a failure that code from Named would place.
var Unnamed = &Failure{}

// at is a node's value on one path, if the instruction at hand reads it.
func (m *Machine) at(n id, lane int) float64 {
	if row := m.rowOf[n]; row != nowhere {
		return m.rows[row][lane]
	}
	return m.registers[n]
}

// guarded reports whether a path takes the branch that a check is in.
func (m *Machine) guarded(in *instruction, lane int) bool {
	for _, guard := range m.checks[in.which].guards {
		if m.at(guard.node, lane) > 0 == guard.negated {
			return false
		}
	}
	return true
}

func (m *Machine) firstFailing(in *instruction) int {
	first := 0
	if in.rows[0] != nowhere {
		first = vec.FirstNotFinite(m.rows[in.rows[0]])
	} else if finite(m.registers[in.operands[0]]) {
		return -1
	}
	for lane := first; first >= 0 && lane < m.lanes; lane++ {
		if !finite(m.at(in.operands[0], lane)) && m.guarded(in, lane) {
			return lane
		}
	}
	return -1
}

var problems = map[operation]string{
	opConstant: "divides by zero, or otherwise has no value",
	opDivide:   "divides by zero",
	opLog:      "takes the log of a number that is not above 0",
	opSqrt:     "takes the square root of a negative number",
	opPower:    "takes a power that has no value, or is too large",
	opPerStep:  "takes per_step of a rate above 1",
	opBond:     fmt.Sprintf("asks for a bond whose term is not 0 to %d years", MaxBondYears),
}

func (m *Machine) failure(in *instruction, step, lane int) *Failure {
	if in.op == opOutput {
		return &Failure{m.Outputs[in.which].Name, Overflow, step, lane}
	}
	f, failed := &Failure{m.checks[in.which].formula, Overflow, step, lane}, m.nodes[in.operands[0]]
	if problem, ok := problems[failed.op]; ok {
		f.Problem = problem + "; guard it with if"
	}
	if failed.op == opLookup {
		table := &m.Lookups[failed.which]
		var keys []string
		for _, key := range failed.operands[:table.Keys] {
			// A vector's row may have been used again since.
			if m.isVector(key) {
				keys = append(keys, "a key from the market")
			} else {
				keys = append(keys, fault.Number(m.registers[key]))
			}
		}
		f.Problem = fmt.Sprintf("finds no row for %s(%s); add one, or keep the keys within the table with min, max and floor", table.Name, strings.Join(keys, ", "))
	}
	return f
}
