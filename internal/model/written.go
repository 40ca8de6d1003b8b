package model

import (
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Written gives the text at each dotted key that holds a single value in the model at
// path, after each KEY=VALUE of sets. Defaults are not among them.
func Written(path string, sets []string) (map[string]string, error) {
	path = modelFile(path)
	text, err := readModel(path)
	if err != nil {
		return nil, fault.Usagef("cannot read the model %s: %v", path, err)
	}
	return WrittenIn(path, text, sets)
}

// WrittenIn is Written for a model's text, or a part of one, whose faults are placed in origin.
func WrittenIn(origin string, text []byte, sets []string) (map[string]string, error) {
	l := &loader{}
	l.root = (&expander{file: origin, faults: &l.faults, numbered: true}).parse(text)
	for _, assignment := range sets {
		l.set(assignment)
	}
	values := map[string]string{}
	var walk func(n *node)
	walk = func(n *node) {
		for _, child := range n.children {
			switch {
			case strings.ContainsAny(child.key, ".="): // --set cannot spell it.
			case child.kind == scalar:
				values[child.path()] = child.text
			default:
				walk(child)
			}
		}
	}
	walk(l.root)
	return values, l.faults.Err()
}
