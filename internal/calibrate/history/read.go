package history

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// Request says which series to read.
type Request struct {
	Source table.Source
	Kind   Kind
	// Column can be empty if the file has one column of values.
	Column string
	// UnitGiven tells a Source.Unit of decimal that the user gave from the default.
	UnitGiven bool
	// name is set for one of several series.
	name string
}

// Period says which observations to use. What is left at zero comes from the dates.
type Period struct {
	// From and To are both included.
	From, To time.Time
	PerYear  float64
}

func (p Period) holds(date time.Time) bool {
	return !date.Before(p.From) && (p.To.IsZero() || !date.After(p.To))
}

// Read reads and checks a series. Bad input is a *fault.Error.
func Read(request Request, period Period) (*Series, error) {
	s, err := readPoints(request, period)
	if err != nil {
		return nil, err
	}
	if err := s.space(period.PerYear); err != nil {
		return nil, err
	}
	return s, s.moves()
}

// reading is a pass through a file.
type reading struct {
	*Series
	table  *table.Reader
	faults *fault.List
	period Period
	// bare has the rates that carry no unit, in or out of the period.
	bare []point
	// first and last are the file's dates, and lines counts from its first row to its last.
	first, last      time.Time
	empty, firstLine int
	lines            int
}

func readPoints(request Request, period Period) (*Series, error) {
	var faults fault.List
	source, err := findColumns(request)
	if err != nil {
		faults.Add(fault.Place{File: source.Path}, err)
		return nil, faults.Err()
	}
	reader, err := table.Open(source, fieldsOf(request.Kind), &faults)
	if err != nil {
		faults.Addf(fault.Place{File: source.Path}, "cannot be read: %v", err)
		return nil, faults.Err()
	}
	s := &Series{kind: request.Kind, path: source.Path, header: reader.Cell(valueField).Key}
	r := reading{Series: s, table: reader, faults: &faults, period: period}
	for reader.Has(dateField) && reader.Has(valueField) && reader.Next() {
		r.row()
	}
	summary := reader.Close()
	if !request.UnitGiven && faults.Len() == 0 {
		r.checkDecimals()
	}
	if faults.Len() == 0 {
		r.checkRanges()
		r.order()
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	if len(s.points) < minObservations {
		return nil, r.tooFew()
	}
	r.account(summary, len(source.Where) > 0)
	for _, warning := range summary.Warnings {
		s.warnings = append(s.warnings, fault.Fault{Place: fault.Place{File: summary.Path, Line: warning.Line}, Problem: warning.Problem}.String())
	}
	if s.kind == Prices {
		s.warnOfSplits()
		s.warnOfDividends(summary.Ignored)
	}
	return s, nil
}

func (r *reading) row() {
	line, dateText, text := r.table.Row().Line, r.table.Text(dateField), r.table.Text(valueField)
	if r.firstLine == 0 {
		r.firstLine = line
	}
	r.lines = line - r.firstLine + 1
	if dateText == "" && text == "" {
		r.empty++
		return
	}
	date, err := parseDate(dateText)
	if err != nil {
		r.faults.Add(r.table.Cell(dateField), err)
		return
	}
	if r.first.IsZero() || date.Before(r.first) {
		r.first = date
	}
	if date.After(r.last) {
		r.last = date
	}
	var value float64
	if r.kind != Prices {
		value, err = table.ParseRate(text, r.table.Unit(valueField))
		if _, problem := table.ParseNumber(text); problem == nil && r.table.Unit(valueField) == table.Decimal {
			r.bare = append(r.bare, point{date, value, line})
		}
	} else {
		value, err = table.ParseNumber(text)
	}
	switch {
	case !r.period.holds(date):
	case text == "":
		r.empty++
	case err != nil:
		r.faults.Add(r.table.Cell(valueField), err)
	default:
		r.points = append(r.points, point{date, value, line})
	}
}

// Rates with no unit are believed to be decimals only within these.
const lowestDecimal, highestDecimal = -0.03, 0.25

// checkDecimals refuses rates that may be in percent. It looks at the whole file, since
// years of rates near 0 can pass for decimals.
func (r *reading) checkDecimals() {
	const remedy = "say which with --unit percent, --unit bp or --unit decimal"
	coarse := len(r.bare) > 0
	for _, p := range r.bare {
		if p.value < lowestDecimal || p.value > highestDecimal {
			r.faults.Addf(r.place(p.line), "is %s, which as a decimal is %.6g%%, and the file does not give its unit; %s", fault.Number(p.value), 100*p.value, remedy)
			return
		}
		coarse = coarse && math.Abs(1000*p.value-math.Round(1000*p.value)) < 1e-9
	}
	if coarse {
		r.faults.Addf(r.place(0), "never has more than three decimal places, as is usual in percent, and the file does not give its unit; %s", remedy)
	}
}

func (r *reading) checkRanges() {
	for _, p := range r.points {
		switch {
		case r.kind == Prices && p.value <= 0:
			r.faults.Addf(r.place(p.line), "is %s; expected a price above 0, or an empty cell on a day with none", fault.Number(p.value))
		case r.kind == Rates && !plan.InterestRange.Holds(p.value):
			r.faults.Addf(r.place(p.line), "comes to %.6g%%; expected %.6g%% to %.6g%%, so check --unit and --column", 100*p.value, 100*plan.InterestRange.Min, 100*plan.InterestRange.Max)
		case r.kind == Probabilities && !(p.value > 0 && p.value < 1):
			r.faults.Addf(r.place(p.line), "comes to %.6g%%; expected a probability of default above 0%% and below 100%%, so check --unit and --column, and leave the cell empty on a day with none", 100*p.value)
		}
	}
}

// order puts the oldest first, and keeps one of the rows that say the same.
func (r *reading) order() {
	byDate := func(a, b point) int { return a.date.Compare(b.date) }
	switch {
	case slices.IsSortedFunc(r.points, byDate):
	case slices.IsSortedFunc(r.points, func(a, b point) int { return byDate(b, a) }):
		r.notef("newest first")
	default:
		r.warnf(0, "is in no order of date, and was sorted; check that no day and month have changed places")
	}
	slices.SortStableFunc(r.points, byDate)
	kept := r.points[:0]
	for _, p := range r.points {
		if n := len(kept); n == 0 || !kept[n-1].date.Equal(p.date) {
			kept = append(kept, p)
		} else if before := kept[n-1]; before.value != p.value {
			r.faults.Addf(r.place(p.line), "has a second value for %s, which differs from that on line %d; remove one, or pick one series with --where HEADER=TEXT", day(p.date), before.line)
		}
	}
	if repeats := len(r.points) - len(kept); repeats > 0 {
		r.notef("passed over %s repeating a date and its value", fault.Count(repeats, "row"))
	}
	r.points = kept
}

func (r *reading) tooFew() error {
	if r.period.holds(r.first) && r.period.holds(r.last) || r.first.IsZero() {
		return r.failf(0, "has %s; expected at least %d, so give a longer history", fault.Count(len(r.points), "value"), minObservations)
	}
	return r.failf(0, "has %s in the period; expected at least %d, so widen --from and --to (the file runs from %s to %s)",
		fault.Count(len(r.points), "value"), minObservations, day(r.first), day(r.last))
}

// account notes the unit and all that was passed over.
func (r *reading) account(summary table.Summary, filtered bool) {
	if r.kind != Prices {
		values, noun := r.values(), "rates"
		if r.kind == Probabilities {
			noun = "probabilities"
		}
		r.notef("%s from %.4g%% to %.4g%%", noun, 100*slices.Min(values), 100*slices.Max(values))
	}
	for _, found := range summary.Layout {
		if strings.HasPrefix(found, "dates") || strings.HasPrefix(found, "decimal") || strings.HasPrefix(found, "sheet") {
			r.notef("%s", found)
		}
	}
	if r.empty > 0 {
		r.notef("passed over %s with no value", fault.Count(r.empty, "row"))
	}
	if blank := r.lines - summary.Rows; blank > 0 && !filtered {
		r.notef("passed over %s between rows, blank or a comment", fault.Count(blank, "line"))
	}
	const listed = 3
	for _, skipped := range summary.Skipped[:min(listed, len(summary.Skipped))] {
		r.notef("passed over %s", skipped)
	}
	if more := len(summary.Skipped) - listed; more > 0 {
		r.notef("and %s like those", fault.Count(more, "line"))
	}
}
