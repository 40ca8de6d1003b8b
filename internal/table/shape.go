package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// maxColumns bounds the work of looking for misspellings.
const maxColumns = 16_384

// shape is what the header says of the rows below it.
type shape struct {
	*layout
	source *Source
	// after is the last line that holds no values.
	headerLine, after int
	width             int
	// unitsLine is that of a row of units, or 0, and statements are the units in other lines up to after.
	unitsLine  int
	statements []statement
	// unnamed columns must be empty, used ones are read, and numeric are those of
	// them that are not text.
	unnamed, used []int
	numeric       []column
	filters       []filter
	codebooks     []codebook
	// copies are the columns that are repeated after a row's own.
	copies []int
	// prophet is set for its model point files, which say how many rows they have.
	prophet  bool
	promised int
}

type filter struct {
	column int
	text   []byte
}

// takeHeader works out the shape of the rows from the layout.
func (r *Reader) takeHeader() error {
	s := &r.shape
	if err := r.placeHeader(); err != nil {
		return err
	}
	if len(r.headers) > maxColumns {
		return fmt.Errorf("the header has %d columns; the limit is %d", len(r.headers), maxColumns)
	}
	if s.prophet = r.headers[0] == "!"; s.prophet {
		r.readProphetTitles()
	}
	s.width = len(r.headers)
	if r.matchHeader(); r.stopped {
		return nil
	}
	units := r.unitsRow()
	for field, position := range r.columns {
		if position >= 0 {
			r.use(field, position, units)
		}
	}
	if r.source.FirstRow > 0 {
		if r.source.FirstRow <= s.headerLine {
			return fmt.Errorf("first_row is %d, which is not below the header; correct it", r.source.FirstRow)
		}
		if r.source.FirstRow > s.after+1 {
			r.summary.Skipped = append(r.summary.Skipped, fmt.Sprintf("the lines from the header to line %d, as the model says", r.source.FirstRow))
		}
		s.after = r.source.FirstRow - 1
	}
	s.findStatements()
	return nil
}

func (r *Reader) placeHeader() error {
	s := &r.shape
	switch {
	case s.failure != nil && (s.known == 0 || len(s.head) == 0):
		r.line = s.failureLine
		return s.failure
	case r.source.HeaderRow > 0 && (len(s.head) == 0 || s.head[0].line != r.source.HeaderRow):
		return fmt.Errorf("line %d is empty, but header_row names it; correct that", r.source.HeaderRow)
	case len(s.head) == 0:
		return errors.New("the file is empty; expected a header, then rows")
	case s.header < 0:
		r.line, r.headers = s.head[0].line, make([]string, len(s.head[0].cells))
		r.summary.Layout = append(r.summary.Layout, "no header")
		return nil
	}
	header := s.head[s.header]
	r.line, r.headers, s.headerLine, s.after = header.line, slices.Clone(header.cells), header.line, header.line
	if line := s.valuesAbove(); line > 0 && s.known > 0 {
		r.line = line
		return fmt.Errorf("this looks like a row of values, but the header is below it, on line %d; move the header up, or pass over all above it with header_row: %[1]d", header.line)
	}
	if s.header > 0 {
		r.summary.Skipped = append(r.summary.Skipped, fmt.Sprintf("%s above the header on line %d, starting %s",
			fault.Count(s.header, "line"), header.line, fault.Quote(strings.Trim(strings.Join(s.head[0].cells, " "), " "))))
	}
	return nil
}

func (r *Reader) readProphetTitles() {
	r.headers[0], r.summary.Layout = "", append(r.summary.Layout, "Prophet model points")
	for _, row := range r.shape.head[:r.shape.header] {
		if len(row.cells) > 1 && strings.EqualFold(row.cells[0], "NUMLINES") {
			r.shape.promised, _ = strconv.Atoi(row.cells[1]) // Without a count there is nothing to check.
		}
	}
}

// unitsRow is the row below the header, if it holds nothing but units.
func (r *Reader) unitsRow() []columnUnit {
	s := &r.shape
	if s.header < 0 || s.header+1 >= len(s.head) || s.format == "parquet" {
		return nil
	}
	row, units, some := s.head[s.header+1], make([]columnUnit, s.width), false
	if _, numbers := row.count(); len(row.cells) > s.width || numbers > 0 && !slices.Contains(row.cells, "'000") {
		return nil
	}
	for field, position := range r.columns {
		if position < 0 || position >= len(row.cells) || strings.Trim(row.cells[position], "-–") == "" {
			continue
		}
		unit, ok := parseUnit(row.cells[position])
		if !ok || r.fields[field].Kind == Text {
			return nil
		}
		units[position], some = unit, true
	}
	if !some && strings.Trim(strings.Join(row.cells, ""), "-–") != "" {
		return nil
	}
	s.unitsLine = row.line
	s.after, r.summary.Skipped = row.line, append(r.summary.Skipped, fmt.Sprintf("line %d, which gives the units", row.line))
	return units
}

// use records a field's column, with its unit.
func (r *Reader) use(field, position int, units []columnUnit) {
	f, s := &r.fields[field], &r.shape
	_, unit := splitUnit(r.headers[position])
	if units != nil && units[position].name != "" {
		unit = units[position]
	}
	if name := r.source.Units[f.Name]; name != "" {
		unit = namedUnit(name)
	}
	if f.Implied != nil && (unit.name == "" || unit.name == unit.currency) {
		name, doubt := f.Implied(r.headers[position])
		if doubt != nil {
			r.faults.Add(r.Cell(field), doubt)
			r.columns[field] = doubtful
			return
		}
		if name != "" {
			currency := unit.currency
			unit = namedUnit(name)
			unit.currency = currency
		}
	}
	if unit.suffix != "" {
		r.units[field] = unitOfSuffix(unit.suffix)
	}
	// Fields that share a column each get a copy, to be changed in their own way.
	if r.slots[field] = position; slices.Contains(s.used, position) {
		r.slots[field], s.copies = s.width+len(s.copies), append(s.copies, position)
	}
	if codes := r.source.Codes[f.Name]; len(codes)+len(r.source.Missing) > 0 {
		s.codebooks = append(s.codebooks, newCodebook(r.slots[field], codes, r.source.Missing))
	}
	r.summary.Used, s.used = append(r.summary.Used, Use{f.Name, r.headerOf(position), unit.name}), append(s.used, position)
	switch {
	case !unit.fits(f.Kind):
		r.faults.Addf(r.Cell(field), "is in %s, which cannot be the unit of %s; correct the header, or units in the model", unit.name, f.Name)
	case f.Kind == Amount && !sameCurrency(unit.currency, r.source.Currency):
		r.faults.Addf(r.Cell(field), "is in %s, but the model's currency is %s; convert the amounts, or correct the model", unit.currency, fault.Printable(r.source.Currency))
	}
	if f.Kind == Text {
		return
	}
	perMille := unit.suffix == "" && r.source.Unit > Percent || unit.suffix != "" && unit.suffix != "%"
	fileUnit := f.Kind == Rate && r.source.Unit != Decimal
	s.numeric = append(s.numeric, column{field: field, name: f.Name, position: position, slot: r.slots[field], kind: f.Kind, unit: unit, currency: unit.currency,
		hasUnit: fileUnit || unit.name != "" && unit.name != unit.currency, scaled: s.sheet != nil && (fileUnit || unit.suffix != ""),
		thousands: f.Kind == Amount && unit.suffix != "%" || f.Kind == Rate && perMille || unit.months})
}

// addFilters finds the columns that Where names.
func (r *Reader) addFilters(taken []bool) {
	for _, header := range slices.Sorted(maps.Keys(r.source.Where)) {
		if position := r.findMapped(header); position >= 0 {
			taken[position], r.shape.filters = true, append(r.shape.filters, filter{position, []byte(r.source.Where[header])})
		}
	}
}
