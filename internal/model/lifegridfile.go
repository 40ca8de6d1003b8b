package model

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// The fields of a grid's file, besides its axis and its values.
const (
	ageField      = "age"
	issueAge      = "issue_age"
	attainedAge   = "attained_age"
	ultimateField = "ultimate"
	scaleField    = "rate"
)

// gridLayout is what the file of one kind of grid may hold. The file is long,
// with a column for the axis and one of values, or wide, with a column for
// each point of the axis.
type gridLayout struct {
	axis   string
	points plan.Range
	// measures are the fields that may hold the values, the default first.
	measures []string
	// selects is set for issue or attained ages, and ultimate rates.
	selects bool
	// axisOptional lets a file have values by age alone.
	axisOptional bool
}

var measureRanges = map[string]plan.Range{qx: plan.ProbabilityRange, lx: plan.AmountRange, scaleField: improvementRange}

// gridContent is a grid as its file has it.
type gridContent struct {
	grid
	measure string
	// ageField is the field that the grid's ages come from.
	ageField string
	// byAgeAlone is set if there is no axis; the cells are then at its 0.
	byAgeAlone bool
	// ultimate has its cells at 0 too, by ultimateAgeField.
	ultimate         grid
	ultimateAgeField string
	// ultimateFrom is the 2 of a label such as "2+", or 0.
	ultimateFrom int
	// numbered is set if the least duration is known to be the first policy year, and
	// trend if the headers say that a scale is exponential.
	numbered, trend bool
}

// gridFile reads a grid from rows and columns.
type gridFile struct {
	*loader
	gridLayout
	content gridContent
	node    *node
	source  table.Source
	top     table.Top
	headers []string
	fields  []table.Field
	reader  *table.Reader
	// wide has the label of each of the last fields.
	wide []axisLabel
	// survivors has the lx of a long file that has both measures.
	survivors grid
	// unitSeen is set once a cell has had one.
	unitSeen bool
	// headerUnit is one that only the file gives.
	headerUnit table.Unit
}

// axisLabel is a point of the axis, or the mark of ultimate rates.
type axisLabel struct {
	point    int
	ultimate bool
}

// readGrid reads the file that n names, whose keys have been checked. The
// file's entry in the description is then the last.
func (l *loader) readGrid(n *node, layout gridLayout) (content gridContent, ok bool) {
	before := l.faults.Len()
	f := &gridFile{loader: l, gridLayout: layout, node: n}
	if f.source, ok = l.source(n, layout.keys()); !ok {
		return content, false
	}
	if isSocietyFile(f.source.Path) {
		return l.readSocietyGrid(n, f.source, layout)
	}
	if f.peek(); !l.refusePart(n) || !l.checkHMD(f.source, f.top, layout.axis) {
		return content, false
	}
	if len(f.headers) == 0 {
		// Opening it in earnest says what is wrong.
		f.use(ageField)
	} else if !f.pickAges() || !f.pickValues() || !l.checkLifeHeaders(n, f.source, f.top) {
		return content, false
	}
	if header := survivorsHeader(f.top); header != "" && f.source.Columns[lx] == "" {
		f.source.Columns[lx] = header
	}
	if f.reader = l.open(n, f.source, f.fields); f.reader == nil {
		return content, false
	}
	for more := l.faults.Len() == before; more && f.reader.Next(); {
		more = f.row()
	}
	if l.faults.Len() == before && f.content.empty() {
		l.failf(n, "has no values in its file; expected some by age and %s", layout.axis)
	}
	if f.finish(); l.faults.Len() == before && f.content.measure == qx {
		f.checkWhole()
	} else if l.faults.Len() == before && f.content.measure == scaleField {
		f.checkScaleUnit()
	}
	f.content.trend = isTrend(f.source, f.top)
	return f.content, l.faults.Len() == before
}

func (g gridLayout) keys() section {
	names := []string{ageField}
	if g.selects {
		names = []string{issueAge, attainedAge, ultimateField}
	}
	var keys section
	for _, name := range slices.Concat(names, []string{g.axis}, g.measures) {
		keys = append(keys, key{name: name})
	}
	return keys
}

var (
	// numberLabel takes "7", "Duration 7", "X1950" and "2+".
	numberLabel = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[\pL _.]*(\d{1,4}) ?(\+?)$`)
	})
	ultimateLabel = regexp.MustCompile(`(?i)^ult(\.|imate)?$`)
)

func (f *gridFile) label(text string) (label axisLabel, ok bool) {
	parts := numberLabel().FindStringSubmatch(text)
	if parts == nil {
		return axisLabel{ultimate: true}, f.selects && ultimateLabel.MatchString(text)
	}
	point, err := strconv.Atoi(parts[1])
	if ok = err == nil && f.points.Holds(float64(point)); ok && f.selects && parts[2] != "" {
		f.content.ultimateFrom = point
		return axisLabel{ultimate: true}, point > 0
	}
	return axisLabel{point: point}, ok
}

// row stores the current row, and reports whether to read on.
func (f *gridFile) row() bool {
	r, before := f.reader, f.faults.Len()
	if len(f.wide) == 0 {
		var label axisLabel
		if axis := f.field(f.axis); axis >= 0 {
			var ok bool
			if label, ok = f.label(r.Text(axis)); !ok {
				f.faults.Addf(r.Cell(axis), "is %s; expected %s%s", fault.Quote(r.Text(axis)), f.points, either(f.selects, ", or ultimate", ""))
				return true
			}
		}
		if f.hasBoth() {
			age, _ := table.ParseNumber(r.Text(0))
			if alive, err := table.ParseNumber(r.Text(f.field(lx))); err == nil && plan.AgeRange.Holds(age) {
				f.survivors.set(int(age), label.point, alive)
			}
		}
		return f.store(f.field(f.content.measure), label)
	}
	// One fault to a row is enough.
	for i := 0; i < len(f.wide) && f.faults.Len() == before; i++ {
		if !f.store(len(f.fields)-len(f.wide)+i, f.wide[i]) {
			return false
		}
	}
	return true
}

// store puts a cell in its grid, and reports whether to read on.
func (f *gridFile) store(field int, label axisLabel) bool {
	r, c := f.reader, &f.content
	// A point alone is the Human Mortality Database's empty cell.
	if r.Text(field) == "" || r.Text(field) == "." {
		return true
	}
	f.unitSeen = f.unitSeen || endsInUnit(r.Text(field))
	f.headerUnit = max(f.headerUnit, unitOfHeader(f.source, c.measure, r.Unit(field)))
	into, ages := &c.grid, f.field(c.ageField)
	if label.ultimate {
		into, ages = &c.ultimate, f.field(c.ultimateAgeField)
	}
	age, ok := f.cell(r, ages, table.Decimal, plan.AgeRange)
	if !ok {
		return true
	}
	within := measureRanges[c.measure]
	x, err := parseIn(r.Text(field), f.source.Unit, within)
	if err != nil {
		at, misread := r.Cell(field), x > within.Max
		at.Key = either(len(f.wide) > 0, "column ", "") + at.Key
		if err = withUnitHint(err, x, f.source.Unit, within); misread && c.measure == qx && slices.Contains(f.measures, lx) {
			err = fmt.Errorf("%w; if the file counts survivors, add values: lx", err)
		}
		f.faults.Add(at, err)
		// Every row would have the same fault.
		return !misread
	}
	if _, repeated := into.at(int(age), label.point); repeated {
		f.faults.Addf(r.Cell(ages), "is %v again; expected one row for each age%s", age, either(f.field(f.axis) >= 0, " and "+f.axis, ""))
	}
	into.set(int(age), label.point, x)
	return true
}

func (f *gridFile) hasBoth() bool { return f.field(qx) >= 0 && f.field(lx) >= 0 }

// checkWhole looks at death rates that are each in range.
func (f *gridFile) checkWhole() {
	c := &f.content
	if f.hasBoth() {
		if doubt := compareMeasures(&c.grid, &f.survivors); doubt != "" {
			f.refuse("there is more than one column of values, qx and lx%s; name just one, with column: HEADER", doubt)
			return
		}
		f.notef(agreementNote)
	}
	// They are judged by attained age.
	all := grid{}
	for cell, q := range c.cells {
		if c.ageField == issueAge {
			cell.age += cell.axis - c.axis.first
		}
		all.set(cell.age, cell.axis, q)
	}
	for cell, q := range c.ultimate.cells {
		all.set(cell.age, unused, q)
	}
	if stale := staleDeathRates(&all, f.headerUnit); stale != "" {
		f.faults.Addf(fault.Place{File: f.source.Path, Key: qx}, "%s", stale)
	} else if odd := oddRates(&all, f.unitSeen || f.source.Unit != table.Decimal); odd != "" && !isMeant(f.node) {
		f.faults.Addf(fault.Place{File: f.source.Path, Key: qx}, "%s", odd)
	}
}

// finish records the file, with a wide one's many columns as one entry.
func (f *gridFile) finish() {
	f.close(f.node, f.reader, stackNotes(f.source, f.top, f.content.measure)...)
	file := f.lastFile()
	if first := len(f.fields) - len(f.wide); len(f.wide) > 8 && len(file.Used) == len(f.fields) {
		headers := file.Used[first].Header + " to " + file.Used[len(file.Used)-1].Header
		file.Used = append(file.Used[:first], table.Use{Field: f.content.measure, Header: headers})
	}
}
