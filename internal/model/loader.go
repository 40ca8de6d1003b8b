package model

import (
	"fmt"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// loader builds a plan from the tree. It goes on after a mistake, with a stand-in
// for what it could not read, so that one pass finds them all.
//
// Its readers take nil for a key that is not given, and pass over it silently:
// object has already reported the key if it was required.
type loader struct {
	dir    string
	root   *node
	faults fault.List
	// failed holds the paths of stand-ins, whose further faults would be noise.
	failed map[string]bool
	// said stops an anchor's mistake from being repeated for each alias.
	said map[utterance]bool
	// implied says what each named entry is that a --set made in passing.
	implied map[*node]string
	// aliased counts the values that aliases in flags stand for.
	aliased int
	// unknown counts the keys that are not known.
	unknown int

	plan        plan.Plan
	capital     plan.Capital
	description Description
	equities    names
	issuers     names
	funds       names
	tables      names
	// positionFiles is by the path that names each.
	positionFiles map[string]*positionFile
	positionsRead int
	// worth has the market value of each fund of positions, or 0 after a fault.
	worth map[string]float64
	// programs has each of the model's own products, or nil after a fault.
	programs map[string]*formula.Program
	// productsLost is set if a fault may have hidden some.
	productsLost bool
	lifeTables   lifeTables
	// bookTimes has an entry for each book.
	bookTimes []Times
	shares    []share
}

type utterance struct {
	file         string
	line, column int
	key, problem string
}

// flooded is true once further faults can only be counted, so that no time
// need be spent on their wording.
func (l *loader) flooded() bool { return l.faults.Len() > flood }

// report adds a fault at a node.
func (l *loader) report(n *node, problem error) {
	if endsInUnit(n.text) {
		problem = plan.WithoutPercentHint(problem)
	}
	if l.flooded() {
		l.faults.Add(n.place(), problem)
		return
	}
	u := utterance{n.file, n.line, n.column, n.key, problem.Error()}
	if !l.said[u] {
		l.said[u] = true
		l.faults.Add(n.place(), problem)
	}
}

// fail reports a node that cannot be used, unless that has been done.
func (l *loader) fail(n *node, problem error) {
	if n.kind != broken {
		l.report(n, problem)
	}
	l.failed[n.path()] = true
}

func (l *loader) failf(n *node, format string, args ...any) { l.fail(n, fmt.Errorf(format, args...)) }

// is reports whether n is given and of the kind wanted.
func (l *loader) is(n *node, kind nodeKind, expected string) bool {
	if n != nil && n.kind != kind {
		l.failf(n, "%s; expected %s", n.shape(), expected)
	}
	return n != nil && n.kind == kind
}

// validate places the plan's own faults at their lines.
func (l *loader) validate() { l.plan.Validate(l.reportAt) }

// reportAt is silent about a stand-in.
func (l *loader) reportAt(path string, problem error) {
	n := l.root.find(path)
	for above := n; above != nil; above = above.parent {
		if l.failed[above.path()] {
			return
		}
	}
	// With no matrix, no rating can be judged.
	if n.key == "rating" && l.ratingsLost() || l.reportInFile(path, problem) {
		return
	}
	l.report(n, problem)
}

// list returns a list's entries.
func (l *loader) list(n *node, expected string) []*node {
	if !l.is(n, sequence, expected) {
		return nil
	}
	return n.children
}
