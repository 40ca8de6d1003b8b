package model

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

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

// object checks that n is a mapping with the section's keys. A required key
// that is missing, or one that seems misspelt, gets a broken node.
func (l *loader) object(n *node, keys section) bool {
	if n == nil {
		return false
	}
	if n.kind != mapping && l.flooded() {
		l.fail(n, errors.New("is not a mapping"))
		return false
	}
	if n.kind != mapping {
		return l.is(n, mapping, "a mapping with keys such as "+fault.Join(keys.names()[:min(3, len(keys.names()))], "and"))
	}
	for _, child := range n.children {
		switch i := slices.IndexFunc(keys, func(k key) bool { return k.name == child.key }); {
		case i < 0:
			l.unknownKey(child, keys)
		case keys[i].need == unavailable && child.kind != null && child.kind != removed:
			l.failf(child, "%s", keys[i].help)
		}
	}
	for _, k := range keys {
		if k.need == required && n.get(k.name) == nil {
			l.missing(n, k.name, k.help)
		}
	}
	return true
}

func (l *loader) missing(n *node, name, help string) {
	child := n.child(name)
	if child == nil {
		child = n.stub(name, null)
		n.add(name, child)
	}
	if child.kind == broken || !l.blameName(child) {
		l.failf(child, "is missing; expected %s", help)
	}
	child.kind = broken
}

func (l *loader) unknownKey(child *node, keys section) {
	n, known := child.parent, keys.names()
	if child.kind == null && child.fromFlag() {
		return // a --set has removed it
	}
	// No report shows so many, so no remedy need be looked for.
	if l.unknown++; l.flooded() || l.unknown > 500 {
		l.report(child, errors.New("is not a known key"))
		return
	}
	remedy := fault.Suggest(child.key, known)
	meant, misspelt := fault.Nearest(child.key, known)
	before, _, glued := strings.Cut(child.key, ":")
	switch {
	case splitOff(child):
		remedy = commaRemedy(child)
	case glued:
		remedy = "put a space after the colon"
		meant, misspelt = fault.Nearest(before, known)
	case strings.Contains(child.key, "："):
		remedy = "write a plain colon and a space, not the full-width colon"
	case !misspelt:
		if paths := l.deeper(child); len(paths) > 0 {
			remedy = "did you mean " + fault.Join(paths, "or") + "?"
		}
	}
	l.report(child, fmt.Errorf("is not a known key; %s", remedy))
	if misspelt && n.child(meant) == nil {
		n.add(meant, n.stub(meant, broken))
	}
}

// variant checks a mapping against the form that it chooses, and names that
// form; it returns "" if there is none.
func (l *loader) variant(n *node, v variants) string {
	choices := slices.Sorted(maps.Keys(v.forms))
	chooser := key{v.key, required, fault.Join(choices, "or")}
	if !l.is(n, mapping, "a mapping whose "+v.key+" is "+chooser.help) {
		return ""
	}
	var form string
	switch given := n.get(v.key); {
	case given != nil:
		form = l.choice(given, choices)
	case v.fallback != "" && !slices.ContainsFunc(n.children, func(c *node) bool { return c.kind != null && c.kind != removed }):
		form, chooser.need = v.fallback, optional
	default:
		// Any form's keys may be right; only the choice is missing.
		all := section{chooser}
		for _, choice := range choices {
			for _, k := range v.forms[choice] {
				if !slices.Contains(all.names(), k.name) {
					all = append(all, key{k.name, optional, k.help})
				}
			}
		}
		l.object(n, all)
	}
	if form == "" {
		l.failed[n.path()] = true
		return ""
	}
	l.object(n, section{chooser}.with(v.forms[form]...))
	return form
}

// entries walks a list, and gives up on one that floods the report.
func (l *loader) entries(n *node, expected string) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for _, entry := range l.list(n, expected) {
			if l.flooded() {
				l.failed[n.path()] = true
				return
			}
			if !yield(entry) {
				return
			}
		}
	}
}

// list returns a list's entries.
func (l *loader) list(n *node, expected string) []*node {
	if !l.is(n, sequence, expected) {
		return nil
	}
	return n.children
}
