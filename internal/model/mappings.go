package model

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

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
