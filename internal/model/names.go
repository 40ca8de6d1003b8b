package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// names are the user's own names for equities, funds or tables.
type names struct {
	what     string
	list     []string
	position map[string]int
	// incomplete is set if a fault may have lost some of them.
	incomplete bool
}

func (s *names) add(name string) {
	if s.position == nil {
		s.position = map[string]int{}
	}
	s.position[name] = len(s.list)
	s.list = append(s.list, name)
}

// named returns the entries of a mapping from the user's names, and adds those
// to the set.
func (l *loader) named(n *node, set *names, limit int) []*node {
	if !l.is(n, mapping, "a mapping from each "+set.what+"'s name to its keys") {
		set.incomplete = n != nil
		return nil
	}
	if len(n.children) > limit {
		l.failf(n, "has %d entries; the limit is %d", len(n.children), limit)
		set.incomplete = true
		return nil
	}
	var entries []*node
	for _, child := range n.children {
		_, builtIn := set.position[child.key]
		problem := plan.CheckLabel(child.key)
		switch {
		case child.kind == null:
			continue
		case child.kind == removed:
			others := slices.DeleteFunc(slices.Clone(n.children), func(c *node) bool { return c.kind == removed })
			l.failf(child, "is not there to remove; %s", fault.Suggest(child.key, keysOf(others)))
			continue
		case builtIn:
			problem = fmt.Errorf("has a name that is built in; give the %s another", set.what)
		case strings.Contains(child.key, "."):
			problem = fmt.Errorf("has a dot in its name, which --set could not address; write %s", strings.ReplaceAll(fault.Short(child.key), ".", "-"))
		}
		if problem != nil {
			l.fail(child, problem)
			set.incomplete = true
			continue
		}
		if child.implied {
			l.implied[child] = set.what
		}
		set.add(child.key)
		entries = append(entries, child)
	}
	return entries
}

func keysOf(nodes []*node) []string {
	keys := make([]string, len(nodes))
	for i, n := range nodes {
		keys[i] = n.key
	}
	return keys
}

// unknownName is put into words late, since a suggestion is slow to find.
type unknownName struct {
	name string
	set  *names
}

func (e unknownName) Error() string {
	return fmt.Sprintf("is %s, which names no %s; %s", fault.Quote(e.name), e.set.what, fault.Suggest(e.name, e.set.list))
}

// reference is the position of what n names, or -1.
func (l *loader) reference(n *node, set *names) int {
	if !l.is(n, scalar, "the name of one "+set.what) {
		return -1
	}
	position, ok := set.position[n.text]
	switch {
	case ok:
		return position
	case set.incomplete:
		l.failed[n.path()] = true
	default:
		l.fail(n, unknownName{n.text, set})
	}
	return -1
}
