package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// maxTransitionRows allows for many tenors of the largest matrix.
const maxTransitionRows = 100 * plan.MaxRatings

var (
	defaultHeaders  = headerList("d, def, default, defaults, defaulted, d/sd, sd/d")
	notRatedHeaders = headerList("nr, n.r., n/r, wr, wd, not rated, unrated, withdrawn")
	// matrixLandmarks show a row to be the header.
	matrixLandmarks = slices.Concat(defaultHeaders, notRatedHeaders, headerList("aaa, aa, a, bbb, baa, bb, ba, b, ccc, caa, from states, to states"))
)

// transitionFile finds a matrix in a file: under a header of ratings, below a preamble of
// tenors, or as bare numbers.
type transitionFile struct {
	*transitionMatrix
	source table.Source
	top    table.Top
	// from is the column of the rows' labels, or -1, and to has those of the chances, in the matrix's order.
	from int
	to   []int
	// With tenors, the file has a block of rows for each, and block is the one wanted.
	tenors, height, block int
}

func (t *transitionMatrix) readFile() {
	source, ok := t.source(t.node, transitionColumns)
	if !ok || math.IsNaN(t.Years) {
		return
	}
	landmarks := []table.Field{{Name: "from", Aliases: matrixLandmarks}}
	f := &transitionFile{transitionMatrix: t, source: source, top: table.Peek(source, landmarks), from: -1}
	before := t.faults.Len()
	switch {
	case len(f.top.Rows) == 0:
		// Opening it says what is wrong.
		if r := t.open(t.node, source, landmarks); r != nil {
			r.Next()
			t.close(t.node, r)
		}
		if t.faults.Len() == before {
			t.failf(t.node, "has no rows; expected one for each rating")
		}
	case len(f.top.Headers) > 0 && table.Normalize(f.top.Headers[0]) == "from_states":
		f.findBlock()
	case f.isBare():
	default:
		f.findColumns()
	}
	if t.faults.Len() == before {
		f.read()
	}
}

func (f *transitionFile) failAt(line int, format string, args ...any) {
	f.faults.Addf(fault.Place{File: f.source.Path, Line: line}, format, args...)
}

// fields has the chances and then the labels. The rows' sums leave no doubt of the unit, so
// the file is not asked for one.
func (f *transitionFile) fields() (fields []table.Field) {
	unit := "plain"
	if f.source.Unit != table.Decimal {
		unit = f.source.Unit.String()
	} else if f.node.get("unit") == nil && slices.ContainsFunc(f.top.Rows, func(row []string) bool {
		return slices.ContainsFunc(f.to, func(i int) bool { return i < len(row) && roughly(row[i]) > 2 })
	}) {
		unit = "percent"
	}
	f.source.Columns, f.source.Units = map[string]string{}, map[string]string{}
	add := func(name string, kind table.Kind, column int) {
		fields = append(fields, table.Field{Name: name, Kind: kind, Aliases: matrixLandmarks})
		if f.source.Columns[name] = "column " + strconv.Itoa(column+1); kind == table.Rate {
			f.source.Units[name] = unit
		}
	}
	for i, column := range f.to {
		name := "rating " + strconv.Itoa(i+1)
		if last := len(f.to) - 1; i == last || i == last-1 && f.notRated {
			name = either(i == last && f.notRated, "not rated", "default")
		}
		add(name, table.Rate, column)
	}
	if f.from >= 0 {
		add("from", table.Text, f.from)
	}
	return fields
}

func (f *transitionFile) read() {
	fields := f.fields()
	r := f.open(f.node, f.source, fields)
	if r == nil {
		return
	}
	before, labels := f.faults.Len(), []string{}
	for !r.Doubtful(0) && r.Next() {
		if len(f.rows) == maxTransitionRows {
			r.Stop(fmt.Errorf("the file has more than the limit of %d rows; keep one matrix", maxTransitionRows))
			break
		}
		row := transitionRow{at: r.Row()}
		for i := range f.to {
			row.chances = append(row.chances, f.chance(r, i))
		}
		if f.rows = append(f.rows, row); f.from >= 0 {
			labels = append(labels, r.Text(len(f.to)))
		}
	}
	f.close(f.node, r)
	f.describe(f.lastFile())
	switch {
	case f.faults.Len() > before || len(f.rows) == 0:
	case f.tenors > 0 && len(f.rows) != f.tenors*f.height:
		f.failAt(0, "the file has %d rows of chances; expected %d for each of its %d tenors", len(f.rows), f.height, f.tenors)
	case f.tenors > 0:
		f.rows = f.rows[f.block*f.height:][:f.height]
	case f.from >= 0:
		f.orderRows(labels)
	}
}

// describe corrects what the table's reader puts down to the model, or takes for headers.
func (f *transitionFile) describe(file *File) {
	for i := range file.Used {
		u := &file.Used[i]
		if u.Unit != "" && u.Unit != "plain" {
			file.Unit = u.Unit
		}
		if u.Unit = ""; f.tenors > 0 {
			u.Header = "column " + strconv.Itoa(i+1)
		} else if i < len(f.labels) {
			u.Field = f.labels[i]
		}
	}
	if f.tenors > 0 && f.node.get("first_row") == nil {
		file.Ignored = nil
		file.Skipped = append(slices.DeleteFunc(file.Skipped, func(s string) bool { return strings.HasPrefix(s, "the lines from the header") }),
			"the two lines that list the tenors, and the other tenors' rows")
	}
}

func (f *transitionFile) chance(r *table.Reader, field int) float64 {
	if slices.Contains([]string{"-", "–", "—"}, r.Text(field)) {
		f.note("a dash is read as 0")
		return 0
	}
	x, _ := f.cell(r, field, table.Decimal, plan.ProbabilityRange)
	return x
}

// orderRows puts labelled rows in the order of the columns.
func (f *transitionFile) orderRows(labels []string) {
	before, n := f.faults.Len(), len(f.labels)
	ordered, headers := make([]transitionRow, n+1), f.top.Headers
	for i, label := range labels {
		row, name := f.rows[i], table.Normalize(label)
		at := slices.IndexFunc(f.labels, func(l string) bool { return strings.EqualFold(l, label) })
		if at < 0 && (slices.Contains(defaultHeaders, name) || label == bareHeader(headers[f.to[n]])) {
			at = n
		}
		switch {
		case at < 0 && f.notRated && (slices.Contains(notRatedHeaders, name) || label == bareHeader(headers[f.to[n+1]])):
			f.note("the row %s is not used", label)
		case at < 0:
			f.faults.Addf(row.at, "the row is for %s, which has no column; %s", fault.Quote(label), fault.Suggest(label, f.labels))
		case ordered[at].chances != nil:
			f.faults.Addf(row.at, "the row is for %s again (first on line %d); keep one matrix, or pick one with where", fault.Quote(label), ordered[at].at.Line)
		default:
			ordered[at] = row
		}
	}
	for i, sound := 0, f.faults.Len() == before; sound && i < n; i++ {
		if ordered[i].chances == nil {
			f.failAt(f.top.HeaderLine(), "the column %s has no row; add one, or if it is no rating, ignore: [%s] beside the model's file key", fault.Quote(f.labels[i]), table.AsYAML(headers[f.to[i]]))
		}
	}
	if f.rows = ordered; ordered[n].chances == nil {
		f.rows = ordered[:n]
	}
}
