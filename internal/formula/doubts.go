package formula

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// doubt notes what is allowed, but is nearly always a slip.
func (c *compiler) doubt(all []statement) {
	var states []string
	read := map[string]bool{}
	for _, s := range all {
		if s.keyword == stateWord {
			states = append(states, s.name.text)
		}
		s.value.each(func(e *expression) { read[e.text] = true })
	}
	for _, s := range all {
		if s.keyword != "" || read[s.name.text] || slices.Contains(states, s.name.text) {
			continue
		}
		if state, near := fault.Nearest(s.name.text, states); near {
			c.Doubts = append(c.Doubts, *mistakef(s.name.Position, "%s is never read; if it is the new value of the state %s, spell it so", s.name, state))
		}
	}
	for _, s := range all {
		changes := func(other statement) bool { return other.keyword == "" && other.name.text == s.name.text }
		if s.keyword == stateWord && !slices.ContainsFunc(all, changes) {
			c.Doubts = append(c.Doubts, *mistakef(s.name.Position, "the state %s never changes; give it a new value in the step, or remove the word state", s.name))
		}
	}
}

func (e *expression) each(visit func(*expression)) {
	if e == nil {
		return
	}
	visit(e)
	for _, operand := range e.operands {
		operand.each(visit)
	}
}
