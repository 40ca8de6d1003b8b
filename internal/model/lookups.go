package model

import (
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

var (
	lookupForms = map[string]section{
		"rows": {{"rows", required, "a list of rows, each with its keys and then its value"}},
		"file": fileKeys.with(
			key{"keys", required, "the headers of the keys, in the order that formulas give them"},
			key{"value", optional, "the header of the values"},
			key{"across", optional, "in place of value, the headers of several columns of values, which are numbers and make one more key"},
			key{"fill_down", optional, "true if a key is left empty where it is that of the row above"}),
	}
	lookupRange = plan.Range{Min: -1e15, Max: 1e15, Percent: true}
	formulaName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[\pL_][\pL\d_]*$`)
	})
)

// lookupRow has its keys and then its value.
type lookupRow struct {
	cells []float64
	at    fault.Place
}

// readLookups is nil if any has a fault.
func (l *loader) readLookups(n *node) []formula.Lookup {
	before, lookups := l.faults.Len(), []formula.Lookup{}
	for _, entry := range l.named(n, &names{what: "look-up table"}, plan.MaxBooks) {
		var rows []lookupRow
		switch {
		case !formulaName().MatchString(entry.key) || formula.IsFunction(entry.key):
			l.failf(entry, "has a name that a formula cannot call; use letters, digits and _, and no word of the language")
		case entry.kind == mapping && entry.get("file") != nil:
			rows = l.lookupFile(entry)
		case l.object(entry, lookupForms["rows"]):
			rows = l.lookupRows(entry.get("rows"))
		}
		if len(rows) > 0 {
			lookups = append(lookups, l.lookup(entry.key, rows))
		}
	}
	if l.faults.Len() > before {
		return nil
	}
	return lookups
}

func (l *loader) lookup(name string, rows []lookupRow) formula.Lookup {
	t := formula.Lookup{Name: name, Keys: len(rows[0].cells) - 1}
	order := func(a, b lookupRow) int { return slices.Compare(a.cells[:t.Keys], b.cells[:t.Keys]) }
	slices.SortStableFunc(rows, order)
	for i, row := range rows {
		if i > 0 && order(rows[i-1], row) == 0 {
			l.faults.Addf(row.at, "repeats the keys %v of line %d; keep one row for them", row.cells[:t.Keys], rows[i-1].at.Line)
		}
		t.Cells = append(t.Cells, row.cells...)
	}
	return t
}

func (l *loader) lookupRows(n *node) (rows []lookupRow) {
	const expected = "a list of rows, such as [[40, 0.5%], [41, 0.6%]]"
	if n.kind == sequence && len(n.children) == 0 {
		l.failf(n, "is empty; expected %s", expected)
	}
	for entry := range l.entries(n, expected) {
		row := lookupRow{at: entry.place()}
		for _, cell := range l.list(entry, "a row: its keys and then its value, in brackets") {
			row.cells = append(row.cells, l.number(cell, lookupRange))
		}
		switch count := len(row.cells); {
		case entry.kind != sequence:
		case count < 2 || count > formula.MaxKeys+1 || len(rows) > 0 && count != len(rows[0].cells):
			l.failf(entry, "has %d numbers; expected 1 to %d keys and then a value, with as many in every row", count, formula.MaxKeys)
		default:
			rows = append(rows, row)
		}
	}
	return rows
}

// lookupColumns gives the keys' headers and the values', with the key of each if they go across.
func (l *loader) lookupColumns(n *node) (keys, values []string, across []float64) {
	for _, entry := range l.list(n.get("keys"), "a list of headers, such as [age, term]") {
		keys = append(keys, l.text(entry))
	}
	for _, entry := range l.list(n.get("across"), "a list of headers that are numbers, such as [0, 1, 2]") {
		values, across = append(values, l.text(entry)), append(across, l.number(entry, lookupRange))
	}
	switch value := n.get("value"); {
	case (value == nil) == (values == nil):
		l.failf(n, "needs either value, the header of its values, or across, those of several columns")
	case len(keys) == 0 || len(keys)+min(len(across), 1) > formula.MaxKeys:
		l.failf(n.get("keys"), "has %d; expected 1 to %d keys, counting across as one", len(keys), formula.MaxKeys)
	case value != nil:
		values = []string{l.text(value)}
	}
	return keys, values, across
}

func (l *loader) lookupFile(n *node) (rows []lookupRow) {
	before := l.faults.Len()
	l.object(n, lookupForms["file"])
	keys, values, across := l.lookupColumns(n)
	var (
		headers section
		fields  []table.Field
	)
	for i, header := range slices.Concat(keys, values) {
		headers, fields = append(headers, key{name: header}), append(fields, table.Field{Name: header, Kind: table.Rate, Required: true})
		if i < len(keys) {
			fields[i].Kind = table.Amount
		}
	}
	source, ok := l.source(n, headers)
	if source.FillsDown = l.choice(n.get("fill_down"), []string{"true", "false"}) == "true"; !ok || l.faults.Len() > before {
		return nil
	}
	for _, f := range fields {
		if source.Columns[f.Name] == "" {
			source.Columns[f.Name] = f.Name
		}
	}
	r := l.open(n, source, fields)
	if r == nil {
		return nil
	}
	defer l.close(n, r)
	for latest := make([]float64, len(keys)); l.faults.Len() <= before+100 && r.Next(); {
		for i := range keys {
			if !source.FillsDown || rows == nil || r.Has(i) && r.Text(i) != "" {
				latest[i] = l.lookupKey(r, i)
			}
		}
		for j := range values {
			// A gap in a table that goes across is a row that it lacks.
			if field := len(keys) + j; r.Has(field) && (across == nil || r.Text(field) != "") {
				x, _ := l.cell(r, field, r.Unit(field), lookupRange)
				rows = append(rows, lookupRow{slices.Concat(latest, across[min(j, len(across)):min(j+1, len(across))], []float64{x}), r.Row()})
			}
		}
		if len(rows) > formula.MaxLookupRows {
			r.Stop(fmt.Errorf("the table has more than the limit of %d values; split it", formula.MaxLookupRows))
		}
	}
	if l.faults.Len() > before {
		return nil
	}
	return rows
}

func (l *loader) lookupKey(r *table.Reader, field int) float64 {
	if r.Has(field) && r.Text(field) == "" {
		l.faults.Addf(r.Cell(field), "is empty; fill it, or if it is that of the row above add fill_down: true beside the model's file key")
		return 0
	}
	x, _ := l.cell(r, field, table.Decimal, lookupRange)
	return x
}
