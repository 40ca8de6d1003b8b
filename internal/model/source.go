package model

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/nestgrid/nestgrid/internal/charset"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// fileKeys are accepted wherever a file is named.
var fileKeys = section{
	{"file", required, "the path of a CSV, text, .xlsx or Parquet file, from the model's folder"},
	{"sheet", optional, "the name of a workbook's sheet"},
	{"columns", optional, "the header, or the place such as column 3, of each field that is not under its own name"},
	{"ignore", optional, "headers that are meant to go unused"},
	{"where", optional, "the text that a row must have under each of some headers, to be read"},
	{"unit", optional, "the unit of the file's rates"},
	{"units", optional, "the unit of each of some fields, such as months or thousands"},
	{"decimal", optional, "the decimal mark, where the numbers leave it open"},
	{"dates", optional, "whether dates start with the day or the month, where they leave it open"},
	{"header_row", optional, "the line of the header, if it is not found"},
	{"first_row", optional, "the line of the first values, if others come between"},
	{"separator", optional, "what stands between a text's cells, if it is not found"},
	{"encoding", optional, "a text's encoding, unless it is Unicode or Windows-1252"},
}

var (
	units        = byName(table.Decimal, table.Percent, table.PerMille, table.BasisPoints)
	decimalMarks = byName(table.Point, table.Comma)
	dateOrders   = byName(table.DayFirst, table.MonthFirst)
	lineRange    = plan.Range{Min: 1, Max: 100_000, Whole: true}
)

func byName[T fmt.Stringer](values ...T) map[string]T {
	named := map[string]T{}
	for _, value := range values {
		named[value.String()] = value
	}
	return named
}

// chosen is the zero value if n is not given, or is not one of the choices.
func chosen[T any](l *loader, n *node, choices map[string]T) T {
	return choices[l.choice(n, slices.Sorted(maps.Keys(choices)))]
}

// readLayout reads the keys that settle what a file leaves open.
func (l *loader) readLayout(n *node, source *table.Source) {
	source.Sheet, source.Encoding = l.text(n.get("sheet")), l.text(n.get("encoding"))
	if _, err := charset.Named(source.Encoding); source.Encoding != "" && err != nil {
		l.fail(n.get("encoding"), err)
	}
	source.Unit, source.Separator = chosen(l, n.get("unit"), units), chosen(l, n.get("separator"), table.Separators)
	source.Decimal, source.Dates = chosen(l, n.get("decimal"), decimalMarks), chosen(l, n.get("dates"), dateOrders)
	line := func(key string) int {
		if x := l.number(n.get(key), lineRange); lineRange.Holds(x) {
			return int(x)
		}
		return 0
	}
	source.HeaderRow, source.FirstRow = line("header_row"), line("first_row")
	if where := n.get("where"); l.is(where, mapping, "a text for each of some headers, such as {Year: 2021}") {
		source.Where = map[string]string{}
		for _, child := range where.children {
			if where.get(child.key) != nil {
				source.Where[child.key] = l.text(child)
			}
		}
	}
}

// beside starts a relative path from the model's folder.
func (l *loader) beside(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(l.dir, path)
}

// source reads the keys that go with a file, in a mapping whose keys have been
// checked. It fails if the file might then be read otherwise than was meant.
func (l *loader) source(n *node, fields section) (source table.Source, ok bool) {
	before := l.faults.Len()
	source = table.Source{Path: l.text(n.get("file")), Columns: map[string]string{}}
	ok = source.Path != "" && !slices.ContainsFunc(n.children, func(c *node) bool { return c.kind == broken || l.failed[c.path()] })
	source.Path = l.beside(source.Path)
	source.Currency = l.description.Currency
	l.readLayout(n, &source)
	if given := n.get("units"); l.object(given, fields) {
		source.Units = map[string]string{}
		for _, field := range fields.names() {
			source.Units[field] = l.choice(given.get(field), table.FieldUnits)
		}
	}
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
	summary := r.Close()
	l.description.Files = append(l.description.Files, File{Key: n.path(), Summary: summary, Notes: notes})
	for _, warning := range summary.Warnings {
		// Several books may read one file.
		text := fault.Fault{Place: fault.Place{File: summary.Path, Line: warning.Line}, Problem: warning.Problem}.String()
		if !slices.Contains(l.description.Warnings, text) {
			l.description.Warnings = append(l.description.Warnings, text)
		}
	}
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

func (l *loader) lastFile() *File { return &l.description.Files[len(l.description.Files)-1] }

// notef adds to what check says of the file that was read last.
func (l *loader) notef(format string, args ...any) {
	file := l.lastFile()
	file.Notes = append(file.Notes, fmt.Sprintf(format, args...))
}
