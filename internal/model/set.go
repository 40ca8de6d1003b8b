package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// set applies one KEY=VALUE to the tree, before anything is read from it.
func (l *loader) set(assignment string) {
	flag := "--set " + fault.Short(assignment)
	at := fault.Place{File: flag}
	l.faults.Order(flag)
	if len(assignment) > maxSetBytes {
		l.faults.Addf(at, "the flag is longer than the limit of %d KB; put the value in the model file", maxSetBytes>>10)
		return
	}
	// A sweep labels its cases with their values, even in CSV.
	if !fault.IsPrintable(strings.NewReplacer("\n", "", "\t", "").Replace(strings.TrimSpace(assignment))) {
		l.faults.Addf(at, "the flag has a control character, or is not UTF-8; type it again without what shows here after a backslash")
		return
	}
	path, text, ok := strings.Cut(assignment, "=")
	keys := strings.Split(strings.TrimSpace(path), ".")
	if !ok || slices.Contains(keys, "") || len(keys) > maxDepth {
		l.faults.Addf(at, "expected KEY=VALUE with a dotted key, such as run.outer=5000")
		return
	}
	// All flags share one allowance for aliases.
	e := &expander{file: flag, faults: &l.faults, aliased: l.aliased}
	value := e.parse([]byte(text))
	l.aliased = e.aliased

	n := l.root
	for i, key := range keys {
		position, ok := l.locate(n, key, at)
		if !ok {
			return
		}
		exists := position < len(n.children) && n.children[position].kind != null && n.children[position].kind != removed
		switch last := i == len(keys)-1; {
		case value.kind == null && n.kind == sequence && !exists:
			l.faults.Addf(at, "%s has no entry %s to remove", n.name(), key)
			return
		case value.kind == null && !exists:
			n.put(position, key, &node{kind: removed, file: flag})
			return
		case value.kind == null && last:
			n.remove(position, flag)
		case last:
			n.put(position, key, value)
		case !exists || n.children[position].kind == blank:
			n.put(position, key, container(keys[:i+2], flag))
			fallthrough
		default:
			n = n.children[position]
		}
	}
}

// locate finds where a key is among n's children; if it is new, at the end.
func (l *loader) locate(n *node, key string, at fault.Place) (position int, ok bool) {
	position = n.position(key)
	switch {
	case n.kind == broken:
	case n.kind != mapping && n.kind != sequence:
		l.faults.Addf(at, "%s %s, so it has no part %s; set it as a whole", n.name(), n.shape(), fault.Quote(key))
	case position >= 0:
		return position, true
	case n.kind == mapping || key == strconv.Itoa(len(n.children)):
		return len(n.children), true
	default:
		l.faults.Addf(at, "%s is a list of %d, with no position %s; count from 0, or give %d to add an entry",
			n.name(), len(n.children), fault.Quote(key), len(n.children))
	}
	return 0, false
}

// container is the empty list or mapping that the last key would be found in.
func container(keys []string, flag string) *node {
	// A regime's lists are there already, so a position picks one entry to change.
	if keys[len(keys)-1] == "0" && !slices.Equal(keys[:2], []string{"capital", "rules"}) {
		return &node{kind: sequence, file: flag, implied: true}
	}
	return &node{kind: mapping, file: flag, implied: true}
}

func (n *node) put(position int, key string, child *node) {
	if position == len(n.children) {
		n.children = append(n.children, nil)
	}
	child.key, child.parent, n.children[position] = key, n, child
}

func (n *node) remove(position int, flag string) {
	if n.kind == mapping {
		// If the key turns out to be needed, the fault is the flag's.
		n.put(position, n.children[position].key, &node{kind: null, file: flag})
		return
	}
	n.children = slices.Delete(n.children, position, position+1)
	for i, child := range n.children {
		child.key = strconv.Itoa(i)
	}
}
