package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// maxBlankRows is twice what a spreadsheet can leave.
const maxBlankRows = 1 << 21

// body gives a table's rows of values and no others, all as wide as the header and
// with their numbers and dates in one form.
type body struct {
	*shape
	input rows
	// columns is a copy of numeric, with what this reading has seen in each.
	columns []column
	// surveying makes it only look at what the cells show.
	surveying bool
	survey    *body

	// rowWidth is that of the first row, and latest the line of the last that was not blank.
	rowWidth, latest int
	// aside is the first note or total since the last row of values.
	aside             error
	asideLine         int
	skipped           []string
	warnings          []Warning
	rows, filteredOut int
	// unlabelled rows are left out only because a cell that a filter reads is empty.
	unlabelled tally
	// noted are the units in the lines that were set aside.
	noted []statement
	// notes is nil unless the table is on a sheet.
	notes *sheetNotes
}

func (s *shape) newBody() (*body, error) {
	input, err := s.open(s.headerLine)
	if err != nil {
		return nil, err
	}
	return &body{shape: s, input: input, columns: slices.Clone(s.numeric), latest: s.after, notes: notesOf(input)}, nil
}

func (b *body) close() {
	if b.input != nil {
		b.input.close()
	}
	if b.input = nil; b.survey != nil {
		b.survey.close()
	}
}

func (b *body) next(into *batch) (line int, err error) {
	text, cells := len(into.text), len(into.cells)
	for blanks := 0; ; {
		into.text, into.cells = into.text[:text], into.cells[:cells]
		line, err = b.input.next(into)
		if err != nil {
			if _, recoverable := errors.AsType[rowError](err); recoverable && line <= b.after {
				continue
			}
			return b.end(line, err)
		}
		if line <= b.after || blank(into.cells[cells:]) {
			if blanks++; blanks > maxBlankRows {
				return line, errors.New("there are millions of blank rows; remove them")
			}
			continue
		}
		keep, err := b.take(into, cells, line)
		if b.latest, blanks = line, 0; keep && b.aside != nil {
			line, err, b.aside = b.asideLine, rowError{b.aside}, nil
		}
		if keep || err != nil {
			return line, err
		}
	}
}

// end makes the checks that need the whole table.
func (b *body) end(line int, err error) (int, error) {
	if !errors.Is(err, io.EOF) {
		return line, err
	}
	if rows := b.rows + b.filteredOut; b.promised > 0 && rows != b.promised {
		return b.latest, fmt.Errorf("NUMLINES is %d, but there are %d rows; copy the file again if it was cut short, and else correct NUMLINES", b.promised, rows)
	}
	checks := []func() (int, error){b.checkStatements}
	if b.notes != nil {
		checks = append(checks, b.checkMerged, b.checkLabels)
	}
	for _, check := range checks {
		if at, problem := check(); problem != nil {
			return at, problem
		}
	}
	return line, err
}

// take looks at the row whose cells start at first.
func (b *body) take(into *batch, first, line int) (keep bool, err error) {
	// Only a text's cells can slip into other columns.
	for b.text == nil && len(into.cells)-first < b.width {
		into.cells = append(into.cells, span{})
	}
	r := row{text: into.text, cells: into.cells[first:]}
	if kind := b.classify(&r, line); kind != values {
		return false, b.setAside(kind, &r, line)
	}
	if b.rows++; b.text != nil {
		if err := b.checkWidth(&r); err != nil {
			return false, rowError{err}
		}
	}
	if b.notes != nil {
		b.notes.addValues(line)
	}
	if len(b.filters) > 0 && !b.wanted(&r, line) {
		b.rows, b.filteredOut = b.rows-1, b.filteredOut+1
		return false, nil
	}
	if b.notes != nil && b.notes.rows.Hidden() {
		b.notes.hidden.add(line)
	}
	if len(b.copies) > 0 {
		into.cells = append(into.cells, span{})[:first+b.width]
		for _, position := range b.copies {
			into.cells = append(into.cells, into.cells[first+position])
		}
	}
	for i := range b.codebooks {
		c := &b.codebooks[i]
		c.apply(into.text, &into.cells[first+c.slot])
	}
	for i := range b.columns {
		c := &b.columns[i]
		s := &into.cells[first+c.slot]
		if s.code != 0 {
			continue
		}
		cell := into.text[s.start:s.end]
		if !c.bare {
			c.bare = c.isBare(cell)
		}
		if c.scaled && s.typed && !b.surveying {
			if err := c.checkPercent(cell); err != nil {
				return false, cellError{c.field, err}
			}
		}
		if !c.isClean(cell, s.typed) {
			clean, err := b.cleanOnce(c, cell, s.typed)
			if err != nil {
				return false, cellError{c.field, err}
			}
			*s = span{start: uint32(len(into.text)), end: uint32(len(into.text) + len(clean))}
			into.text = append(into.text, clean...)
		}
	}
	return true, nil
}

// wanted applies the filters.
func (b *body) wanted(r *row, line int) bool {
	empty := false
	for _, f := range b.filters {
		if cell := r.cell(f.column); !bytes.EqualFold(cell, f.text) {
			if len(cell) > 0 {
				return false
			}
			empty = true
		}
	}
	if empty {
		b.unlabelled.add(line)
	}
	return !empty
}

// cellError is in one field. It ends the reading, since later rows would have it too.
type cellError struct {
	field int
	error
}

// describe lists what the reading found, for a summary.
func (b *body) describe(s *Summary) {
	marks, orders := Mark(0), Order(0)
	for i := range b.columns {
		marks, orders = marks|b.columns[i].marks, orders|b.columns[i].orders
	}
	if marks&Comma != 0 {
		s.Layout = append(s.Layout, "decimal commas")
	}
	if orders != 0 {
		s.Layout = append(s.Layout, "dates with the "+map[Order]string{DayFirst: "day first", MonthFirst: "month first", DayFirst | MonthFirst: "day or the month first"}[orders])
	}
	s.Skipped, s.Warnings = append(s.Skipped, b.skipped...), b.warnings
	if t := b.unlabelled; t.count > 0 {
		s.Warnings = append(s.Warnings, Warning{t.line, fmt.Sprintf(
			"where leaves out %s with an empty cell in its column, starting here; if an empty cell means the same as the one above, fill it in", fault.Count(t.count, "row"))})
	}
	if b.notes != nil && b.notes.hidden.count > 0 {
		t := b.notes.hidden
		rows := fault.Count(t.count, "hidden row")
		s.Layout = append(s.Layout, "including "+rows)
		s.Warnings = append(s.Warnings, Warning{t.line, "the values include " + rows + ", starting here; delete any that should not count, and unhide the others"})
	}
	if s.LeftOut = b.filteredOut; s.LeftOut > 0 {
		s.Skipped = append(s.Skipped, fault.Count(b.filteredOut, "row")+" that where leaves out")
	}
}

func (r *row) String() string {
	var cells []string
	for i := range r.cells {
		if cell := r.cell(i); len(cell) > 0 {
			cells = append(cells, string(cell))
		}
	}
	return strings.Join(cells, ", ")
}
