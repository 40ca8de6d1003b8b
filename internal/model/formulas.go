package model

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/plan"
)

var productForms = map[string]section{
	"formulas": {{"formulas", required, "the product's formulas, on the lines below formulas: |"}},
	"file":     {{"file", required, "the path of a text file of formulas, from the model's folder"}},
}

// readProducts keeps nil for one that has a fault.
func (l *loader) readProducts(n *node) {
	products := names{what: "product"}
	for _, name := range plan.Products() {
		products.add(name)
	}
	entries := l.named(n, &products, plan.MaxBooks)
	l.programs, l.productsLost = map[string]*formula.Program{}, products.incomplete
	scope := formula.Scope{StepsPerYear: 1, Funds: slices.Concat(l.funds.list, l.equities.list), Lookups: l.readLookups(l.root.get("lookups"))}
	for _, entry := range entries {
		l.programs[entry.key] = nil
		text, place, ok := l.formulaText(entry)
		if !ok || scope.Lookups == nil {
			continue
		}
		program, mistakes := formula.Compile(text, scope)
		for i := 0; program != nil && i < len(program.Fields); i++ {
			if f := plan.WrittenField(program.Fields[i]); !f.Range.Holds(f.Default) {
				mistakes = append(mistakes, formula.Mistake{Position: program.Fields[i].Position, Problem: fmt.Sprintf("the default of %s %v", f.Name, f.Range.Check(f.Default))})
			}
		}
		for _, mistake := range mistakes {
			l.faults.Addf(place(mistake.Line), "at column %d: %s", mistake.Column, mistake.Problem)
		}
		if mistakes == nil {
			l.programs[entry.key] = program
			for _, doubt := range program.Doubts {
				l.warnf(place(doubt.Line), "at column %d: %s", doubt.Column, doubt.Problem)
			}
		}
	}
}

// formulaText gives a way to place the text's lines too.
func (l *loader) formulaText(n *node) (text string, place func(line int) fault.Place, ok bool) {
	if !l.is(n, mapping, "{file: product.formulas}, or formulas: | with the formulas below it") {
		return "", nil, false
	}
	if n.get("file") == nil {
		l.object(n, productForms["formulas"])
		inline := n.get("formulas")
		return inline.text, func(line int) fault.Place {
			at := inline.place()
			if !inline.fromFlag() {
				at.Line += line - 1 + inline.below
			}
			return at
		}, l.is(inline, scalar, productForms["formulas"][0].help)
	}
	l.object(n, productForms["file"])
	path := l.text(n.get("file"))
	if path == "" {
		return "", nil, false
	}
	path = l.beside(path)
	raw, err := readFormulas(path)
	if err != nil {
		l.failf(n.get("file"), "leads to %s, which cannot be read: %v", fault.Short(path), err)
		return "", nil, false
	}
	digest := sha256.Sum256(raw)
	l.description.Products = append(l.description.Products, ProductFile{Name: n.key, Path: path, SHA256: hex.EncodeToString(digest[:])})
	raw, ok = (&expander{file: path, faults: &l.faults, numbered: true}).tidy(raw)
	return string(raw), func(line int) fault.Place { return fault.Place{File: path, Line: line} }, ok
}

// ProductFile is one of formulas that was read.
type ProductFile struct {
	Name   string `json:"name"`
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

func readFormulas(path string) ([]byte, error) {
	// Comments and UTF-16 can each double the bytes.
	const most = 4 * formula.MaxBytes
	return readAtMost(path, most, fmt.Errorf("it is longer than the limit of %d KB; split the product in two", most/1000))
}

// productOf is nil for a built-in product, and not ok if the book cannot be read.
func (l *loader) productOf(n *node) (name string, program *formula.Program, ok bool) {
	known := append(plan.Products(), slices.Sorted(maps.Keys(l.programs))...)
	if n != nil && l.productsLost && !slices.Contains(known, n.text) {
		return "", nil, false
	}
	name = l.choice(n, known)
	program, written := l.programs[name]
	return name, program, name != "" && (!written || program != nil)
}

// written puts a product into the plan, with a fund for each index that it reads.
func (l *loader) written(name string, program *formula.Program) *plan.Formulas {
	f := &plan.Formulas{Name: name, Text: program.Text, Lookups: program.Lookups, Funds: map[string]int{}}
	for _, name := range program.Funds {
		position, isFund := l.funds.position[name]
		if name == formula.OwnFund {
			continue
		}
		if !isFund {
			fund := plan.Fund{Name: "equities." + name, Holdings: []plan.Holding{{Kind: plan.Equity, Index: l.equities.position[name], Weight: 1}}}
			if position = slices.IndexFunc(l.plan.Funds, func(other plan.Fund) bool { return other.Name == fund.Name }); position < 0 {
				position, l.plan.Funds = len(l.plan.Funds), append(l.plan.Funds, fund)
			}
		}
		f.Funds[name] = position
	}
	return f
}

// isPlainNumber is true of a written product's own number, which has no unit to doubt.
func (b *bookBuilder) isPlainNumber(field int) bool {
	return b.product == plan.Written && field > b.find("fund") && b.fields[field].Kind == plan.KindNumber
}

// unreadChecks question the fields that the formulas leave unread.
func (b *bookBuilder) unreadChecks(program *formula.Program) (checks []idleCheck) {
	through := map[string]string{"mortality": formula.DeathRate, "mortality_scale": formula.DeathRate, "lapse": formula.LapseRate}
	for _, f := range b.fields {
		read := program.Reads(f.Name, through[f.Name]) || f.Name == "fund" && f.Required
		if !read && f.Kind.Stored() && !slices.Contains([]string{"group", "age", "term", "duration"}, f.Name) {
			checks = append(checks, b.check(f.Name, noEffect, "the product's formulas do not read it; use it there, or remove it", func() bool { return true }))
		}
	}
	return checks
}
