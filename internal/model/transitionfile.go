package model

import (
	"fmt"
	"maps"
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

// filled is a row without the empty cells that end it.
func filled(row []string) []string {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return row
}

// roughly reads a cell before the file's decimal mark is known. It is NaN for words.
func roughly(cell string) float64 {
	x, err := table.ParseRate(strings.Replace(cell, ",", ".", 1), table.Decimal)
	if err != nil {
		return math.NaN()
	}
	return x
}

func (f *transitionFile) takeColumns(first, count int) {
	for i := range count {
		f.to = append(f.to, first+i)
	}
}

// findBlock reads the line that counts the from-states, to-states and tenors, and lists the tenors.
func (f *transitionFile) findBlock() {
	line, cells := f.top.Lines[len(f.top.Titles)+1], filled(f.top.Rows[0])
	var numbers []float64
	for _, cell := range cells {
		numbers = append(numbers, roughly(cell))
	}
	if len(numbers) < 4 || numbers[2] != float64(len(numbers)-3) || !(plan.Range{Min: 1, Max: plan.MaxRatings + 1, Whole: true}).Holds(numbers[0]) ||
		!slices.Contains([]float64{0, 1, 2}, numbers[1]-numbers[0]) {
		f.failAt(line, "expected the number of from-states, of to-states (up to two more, for default and not-rated) and of tenors, and then each tenor")
		return
	}
	f.height, f.tenors, f.block = int(numbers[0]), len(numbers)-3, slices.Index(numbers[3:], f.Years)
	if f.block < 0 {
		f.failf(f.node.get("years"), "is %v, for which the file has no matrix; expected %s", f.Years, fault.Join(cells[3:], "or"))
		return
	}
	f.notRated, f.source.FirstRow = numbers[1]-numbers[0] == 2, max(f.source.FirstRow, line+1)
	f.takeColumns(0, int(numbers[1]))
	f.top.Rows = f.top.Rows[1:]
	f.note("the matrix is block %d of the file's %d, whose last %s", f.block+1, f.tenors, either(f.notRated, "columns are default and not-rated", "column is default"))
}

// isBare takes a matrix with no names. Its columns, and then its rows too, may be numbered.
func (f *transitionFile) isBare() bool {
	counts := func(cells []string) bool {
		for i, cell := range cells {
			if start := roughly(cells[0]); start != 0 && start != 1 || roughly(cell) != start+float64(i) {
				return false
			}
		}
		// A row of chances can be 0, 1 but no longer.
		return len(cells) > 2
	}
	all := f.top.All()
	for i, row := range all {
		row = filled(row)
		for first := range min(2, len(row)) {
			if counts(row[first:]) && i+1 < len(all) && (first == 0 || math.IsNaN(roughly(row[0]))) && !math.IsNaN(roughly(all[i+1][0])) {
				if first == 1 && !numberedAlike(row[1:], all[i+1:]) {
					f.failAt(f.top.Lines[i], "the rows are not numbered as the columns are; put them in the same order")
				}
				f.source.HeaderRow, f.top.Rows = f.top.Lines[i], all[i+1:]
				f.takeColumns(first, len(row)-first)
				return true
			}
		}
	}
	if f.top.Headers != nil && len(filled(f.top.Headers)) > 1 {
		return false
	}
	f.takeColumns(0, len(filled(f.top.Rows[0])))
	return true
}

// numberedAlike reports whether the rows start with the columns' numbers, in their order.
func numberedAlike(numbers []string, rows [][]string) bool {
	for i, row := range rows[:min(len(rows), len(numbers)-1)] {
		if row[0] != numbers[i] {
			return false
		}
	}
	return true
}

// bareHeader leaves out a unit, as in AAA (%).
func bareHeader(header string) string {
	if at := strings.IndexAny(header, "([%"); at > 0 && table.UnitIn(header) != "" {
		return strings.TrimSpace(header[:at])
	}
	return header
}

// column is the one that the model names for a field, or else that has one of some headers, or -1.
func (f *transitionFile) column(field string, headers []string) int {
	name := f.source.Columns[field]
	if name == "" {
		return slices.IndexFunc(f.top.Headers, func(h string) bool { return slices.Contains(headers, table.Normalize(bareHeader(h))) && !f.setAside(h) })
	}
	if found := f.top.Find(name); len(found) == 1 {
		return found[0]
	}
	f.failf(f.node.find("columns."+field), "is %s, which is not the header of just one column; %s", fault.Quote(name), fault.Suggest(name, filled(f.top.Headers)))
	return -1
}

func (f *transitionFile) setAside(header string) bool {
	return slices.ContainsFunc(slices.AppendSeq(slices.Clone(f.source.Ignore), maps.Keys(f.source.Where)), func(h string) bool {
		return table.Normalize(h) == table.Normalize(header)
	})
}

// labelColumn is the first that has a rating of the header in some row, or -1.
func (f *transitionFile) labelColumn() int {
	headers := map[string]bool{}
	for _, header := range f.top.Headers {
		headers[strings.ToLower(bareHeader(header))] = header != ""
	}
	for i, header := range f.top.Headers {
		if !f.setAside(header) && slices.ContainsFunc(f.top.Rows, func(row []string) bool {
			return i < len(row) && row[i] != header && headers[strings.ToLower(row[i])] && (i == 0 && header == "" || math.IsNaN(roughly(row[i])))
		}) {
			return i
		}
	}
	return -1
}

// findColumns reads a header of ratings.
func (f *transitionFile) findColumns() {
	before, line := f.faults.Len(), f.top.HeaderLine()
	f.from = f.column("from", nil)
	defaults, notRated := f.column("default", defaultHeaders), f.column("not_rated", notRatedHeaders)
	if defaults < 0 && f.faults.Len() == before {
		f.failAt(line, "the header (%s) has no column for default, such as D; name it with columns: {default: HEADER}", fault.Short(strings.Join(f.top.Headers, ", ")))
		return
	}
	if f.from < 0 {
		f.from = f.labelColumn()
	}
	for i, header := range f.top.Headers {
		label := bareHeader(header)
		numbers := slices.ContainsFunc(f.top.Rows, func(row []string) bool { return i < len(row) && !math.IsNaN(roughly(row[i])) })
		_, isRating := plan.RatingStep(label)
		switch {
		case i == f.from || i == defaults || i == notRated || header == "" || f.setAside(header):
		// Remarks can be passed over, since a rating's absence would show in the rows' sums.
		case !numbers && !isRating:
		case slices.Contains(f.labels, label):
			f.failAt(line, "the header has %s twice; keep one column for each rating", fault.Quote(label))
		case plan.CheckLabel(label) != nil:
			f.failAt(line, "a rating in the header %v", plan.CheckLabel(label))
		case len(f.to) > plan.MaxRatings:
			f.failAt(line, "the header has more than the limit of %d ratings; merge some", plan.MaxRatings)
			return
		default:
			f.to, f.labels = append(f.to, i), append(f.labels, label)
		}
	}
	if f.to, f.notRated = append(f.to, defaults), notRated >= 0; f.notRated {
		f.to = append(f.to, notRated)
	}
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
