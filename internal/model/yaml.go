package model

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/nestgrid/nestgrid/internal/fault"
)

const (
	maxModelBytes = 4 << 20
	maxDepth      = 50
	// maxAliased bounds the values that aliases stand for, since a few lines
	// of aliases of aliases can stand for billions.
	maxAliased = 500_000
)

// expander turns one YAML text into a tree of nodes.
type expander struct {
	file   string
	faults *fault.List
	// numbered is false for a flag, which has no lines.
	numbered bool
	aliased  int
	gaveUp   bool
}

// parse returns a broken node if the text cannot be used at all.
func (e *expander) parse(text []byte) *node {
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	err := decoder.Decode(&document)
	if errors.Is(err, io.EOF) {
		return &node{kind: blank, file: e.file}
	}
	if err == nil {
		err = decoder.Decode(&second)
	}
	// A closing "---" starts a document with nothing in it.
	for err == nil && second.Content[0].Tag == "!!null" {
		err = decoder.Decode(&second)
	}
	switch {
	case err == nil:
		e.addf(second.Line, "a second YAML document starts here; a model is one document, so remove the --- line")
	case !errors.Is(err, io.EOF):
		e.syntax(err, text)
	default:
		if root := e.expand(document.Content[0], 0, false); !e.gaveUp {
			return root
		}
	}
	return &node{kind: broken, file: e.file}
}

func (e *expander) line(line int) int {
	if e.numbered {
		return line
	}
	return 0
}

func (e *expander) addf(line int, format string, args ...any) {
	e.faults.Addf(fault.Place{File: e.file, Line: e.line(line)}, format, args...)
}

func (e *expander) expand(y *yaml.Node, depth int, aliased bool) *node {
	n := &node{kind: broken, file: e.file, line: e.line(y.Line), column: y.Column}
	if aliased {
		e.aliased += 1 + len(y.Value)/32
	}
	switch {
	case e.gaveUp:
	case depth > maxDepth:
		e.addf(y.Line, "values are nested more than %d deep; look for an alias inside its own anchor", maxDepth)
		e.gaveUp = true
	case e.aliased > maxAliased:
		e.addf(y.Line, "aliases stand for more than %d values; use a book's defaults or a policy file instead", maxAliased)
		e.gaveUp = true
	case y.Kind == yaml.AliasNode:
		return e.expand(y.Alias, depth+1, true)
	case y.Style&yaml.TaggedStyle != 0 && !plainTags[y.Tag]:
		e.addf(y.Line, "the tag %s has no meaning in a model; remove it", fault.Quote(y.Tag))
	case y.Kind == yaml.MappingNode:
		n.kind = mapping
		e.entries(n, y, depth, aliased)
	case y.Kind == yaml.SequenceNode:
		n.kind = sequence
		for _, item := range y.Content {
			n.append(e.expand(item, depth+1, aliased))
		}
	case y.Tag == "!!null" && y.Value == "":
		n.kind = blank
	case y.Tag == "!!null":
		n.kind = null
	default:
		n.kind, n.text = scalar, strings.TrimSpace(y.Value)
	}
	return n
}

var plainTags = map[string]bool{"!!str": true, "!!int": true, "!!float": true, "!!null": true, "!!map": true, "!!seq": true, "!!timestamp": true}

// entries fills a mapping. Its own keys win over merged ones, and an earlier
// merged mapping wins over a later one.
func (e *expander) entries(n *node, y *yaml.Node, depth int, aliased bool) {
	lines := map[string]int{}
	var own []*node
	for i := 0; i+1 < len(y.Content) && !e.gaveUp; i += 2 {
		key := y.Content[i]
		name := e.expand(key, depth+1, aliased)
		first, repeated := lines[name.text]
		switch {
		case name.kind == broken:
		case name.kind != scalar:
			e.addf(key.Line, "a key %s; expected a name", name.shape())
		case repeated:
			where := ""
			if e.numbered {
				where = fmt.Sprintf(" (first on line %d)", first)
			}
			e.addf(key.Line, "the key %s is given twice%s; keep one", fault.Quote(name.text), where)
		default:
			lines[name.text] = key.Line
			value := e.expand(y.Content[i+1], depth+1, aliased)
			value.key, value.line, value.column = name.text, e.line(key.Line), key.Column
			own = append(own, value)
		}
	}
	for _, value := range own {
		if value.key != "<<" {
			n.add(value.key, value)
			continue
		}
		sources := []*node{value}
		if value.kind == sequence {
			sources = value.children
		}
		for _, source := range sources {
			e.merge(n, source, lines)
		}
	}
}

func (e *expander) merge(n, source *node, present map[string]int) {
	if source.kind != mapping {
		if source.kind != broken {
			e.addf(source.line, "<< %s; expected a mapping or a list of them, such as *name", source.shape())
		}
		n.kind = broken
		return
	}
	for _, entry := range source.children {
		if _, ok := present[entry.key]; !ok {
			present[entry.key] = entry.line
			n.add(entry.key, entry)
		}
	}
}
