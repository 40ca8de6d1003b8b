package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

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
