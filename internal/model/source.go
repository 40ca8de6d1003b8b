package model

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// source reads the keys that go with a file, in a mapping whose keys have been
// checked. It fails if the file might then be read otherwise than was meant.
func (l *loader) source(n *node, fields section) (source table.Source, ok bool) {
	before := l.faults.Len()
	source = table.Source{Path: l.text(n.get("file")), Columns: map[string]string{}}
	ok = source.Path != "" && !slices.ContainsFunc(n.children, func(c *node) bool { return c.kind == broken || l.failed[c.path()] })
	if !filepath.IsAbs(source.Path) {
		source.Path = filepath.Join(l.dir, source.Path)
	}
	source.Unit = units[l.choice(n.get("unit"), slices.Sorted(maps.Keys(units)), nil)]
	if columns := n.get("columns"); l.object(columns, fields) {
		for _, field := range fields.names() {
			if header := l.text(columns.get(field)); header != "" {
				source.Columns[field] = header
			}
		}
	}
	for _, header := range l.list(n.get("ignore"), "a list of headers") {
		source.Ignore = append(source.Ignore, l.text(header))
	}
	return source, ok && l.faults.Len() == before
}

// open returns nil if the file cannot be opened.
func (l *loader) open(n *node, source table.Source, fields []table.Field) *table.Reader {
	r, err := table.Open(source, fields, &l.faults)
	if err != nil {
		// "C:\temp\new.csv" is valid YAML, for a name with a tab and a newline.
		if strings.ContainsFunc(n.get("file").text, unicode.IsControl) {
			err = fmt.Errorf("%w; %s", err, pathRemedy)
		}
		l.failf(n.get("file"), "leads to %s, which cannot be read: %v", fault.Short(source.Path), err)
	}
	return r
}

// close records the reading of the file that n names.
func (l *loader) close(n *node, r *table.Reader, notes ...string) {
	l.description.Files = append(l.description.Files, File{Key: n.path(), Summary: r.Close(), Notes: notes})
}

// cell reads a number from a table's current row.
func (l *loader) cell(r *table.Reader, field int, unit table.Unit, within plan.Range) (x float64, ok bool) {
	if !r.Has(field) {
		return 0, false
	}
	x, err := parseIn(r.Text(field), unit, within)
	if err != nil {
		l.faults.Add(r.Cell(field), withUnitHint(err, x, unit, within))
	}
	return x, err == nil
}

// withUnitHint adds the likelier remedy for a file's rate that is too large.
func withUnitHint(err error, x float64, unit table.Unit, within plan.Range) error {
	if within.Percent && unit == table.Decimal && x > within.Max && x <= 1000*within.Max {
		return unitError{err}
	}
	return err
}

type unitError struct{ error }

func (e unitError) Error() string {
	return e.error.Error() + ", or give the file's unit in the model: percent, per-mille or bp"
}
