package model

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/regime"
)

// sharedRules spare a study of many models from reading a regime's file for each.
var sharedRules = func() map[int]func() (*regime.Rules, error) {
	byYear := map[int]func() (*regime.Rules, error){}
	for _, year := range regime.Years {
		byYear[year] = sync.OnceValues(func() (*regime.Rules, error) { return regime.Load(year) })
	}
	return byYear
}()

// readRules gives the regime's figures with the model's in their place, or nil after a fault.
func (l *loader) readRules(capital *node) *regime.Rules {
	date, _ := l.valuationDate()
	year := regime.On(date)
	if n := capital.get("regime"); n != nil {
		if !slices.Contains(Regimes(), n.text) {
			// The nearest year would be no better a guess than the other.
			l.failf(n, "%s; expected %s", n.shape(), fault.Join(Regimes(), "or"))
			return nil
		}
		year = l.whole(n, year)
	}
	n, load := capital.get("rules"), sharedRules[year]
	if n != nil {
		load = func() (*regime.Rules, error) { return regime.Load(year) }
	}
	rules, err := load()
	if err != nil {
		l.fail(l.root.find("capital.regime"), err)
		return nil
	}
	before := l.faults.Len()
	if !l.is(n, mapping, "a mapping such as {life: {lapse_mass: 70%}}") {
		return rules
	}
	o := overrides{l, rules, map[string]bool{}}
	for _, child := range n.children {
		o.apply(child, child.key)
	}
	if l.faults.Len() == before {
		rules.Validate(func(path string, problem error) { l.report(n.find(path), problem) })
	}
	if l.faults.Len() > before {
		return nil
	}
	return rules
}

type overrides struct {
	*loader
	rules *regime.Rules
	// told stops a misspelt group from being reported for each figure in it.
	told map[string]bool
}

// apply goes figure by figure, so that each slip is found at its own line. A table by
// years is set whole, unless a --set only passes through it.
func (o overrides) apply(n *node, path string) {
	byYears := !n.implied && !slices.ContainsFunc(n.children, func(c *node) bool { return strings.Trim(c.key, "0123456789") != "" })
	switch {
	case n.kind == null || n.kind == broken || o.flooded():
	case n.kind == mapping && !byYears:
		for _, child := range n.children {
			o.apply(child, path+"."+child.key)
		}
	default:
		err := o.rules.Set(path, plainValue(n))
		if slip, ok := errors.AsType[*regime.Error](err); !ok && err != nil {
			o.fail(n, err)
		} else if ok && !o.told[slip.Error()] && (n.kind != removed || slip.Path != path) {
			// Of a key that a --set removes, only the spelling matters.
			o.told[slip.Error()] = true
			at := n.find(strings.TrimPrefix(slip.Path, path+".")).place()
			at.Key = strings.TrimSuffix("capital.rules."+slip.Path, ".")
			o.faults.Addf(at, "%s", slip.Problem)
		}
	}
}

// plainValue is a node as regime.Rules.Set takes it.
func plainValue(n *node) any {
	switch n.kind {
	case scalar:
		return n.text
	case sequence:
		list := []any{}
		for _, child := range n.children {
			list = append(list, plainValue(child))
		}
		return list
	case mapping:
		entries := map[string]any{}
		for _, child := range n.children {
			if n.get(child.key) != nil {
				entries[child.key] = plainValue(child)
			}
		}
		return entries
	}
	return nil
}
