package model

import (
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Keys lists, sorted, the dotted keys that --set can sensibly name for the model
// at path: those in the file, and the run settings. It reads no tables, and
// gives nothing if the file cannot be parsed.
func Keys(path string) []string {
	text, err := readModel(modelFile(path))
	if err != nil {
		return nil
	}
	var faults fault.List
	root := (&expander{faults: &faults}).parse(text)
	if root.kind != mapping || faults.Len() > 0 {
		return nil
	}
	// The version has only one value to be set to.
	keys := slices.DeleteFunc(settable(root), func(key string) bool { return key == "version" })
	slices.Sort(keys)
	return slices.Compact(keys)
}

// settable has the paths in the tree that --set can spell, then the run settings.
func settable(root *node) []string {
	var paths []string
	var walk func(n *node, prefix string)
	walk = func(n *node, prefix string) {
		for _, child := range n.children {
			if plan.CheckLabel(child.key) == nil && !strings.ContainsAny(child.key, ".=") {
				paths = append(paths, prefix+child.key)
				walk(child, prefix+child.key+".")
			}
		}
	}
	walk(root, "")
	for _, name := range runKeys.names() {
		paths = append(paths, "run."+name)
	}
	return paths
}
