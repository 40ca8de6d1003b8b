package model

import (
	"fmt"
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

const maturityField, rateField, basicField = 0, 1, 2

var curveFields = []table.Field{
	maturityField: {Name: "maturity", Kind: table.Years, Required: true, Guarded: true, Aliases: headerList(
		"maturities, term, tenor, year, years, month, months, time to maturity, years to maturity, maturité, échéance, durée, " +
			"laufzeit, restlaufzeit, fälligkeit, scadenza, durata, plazo, vencimiento, looptijd")},
	rateField: {Name: "rate", Kind: table.Rate, Required: true, Guarded: true, Aliases: headerList(
		"rates, spot, spot rate, spot rates, zero, zero rate, zero rates, zero spot, zero coupon rate, risk free rate, rfr, " +
			"taux, taux spot, taux zéro coupon, taux zc, zins, zinssatz, kassazins, tasso, tasso spot, tipo de interés")},
	basicField: {Name: "basic", Kind: table.Rate},
}

// Beyond these, a file that names no unit is asked for one.
const (
	highestPlainRate, lowestPlainRate = 0.25, -0.05
	widestPlainJump                   = 0.10
	longestPlainMaturity              = 200
)

// curveFile reads a curve's points, whichever way its file lays them out.
type curveFile struct {
	*loader
	kind   curveKind
	node   *node
	source table.Source
	top    table.Top

	rates, basic curvePoints
	// bare has the place of each rate that neither the file nor the model gives a unit.
	bare map[float64]fault.Place
	// written has those with none in the file, as they stand; held has the rates' faults.
	written curvePoints
	held    []heldFault
	// inYears is set if either of them says what the maturities count.
	inYears bool
	// ratesAt is the place of the rates' header, and headerUnit any unit that it alone gives.
	ratesAt    fault.Place
	headerUnit table.Unit
	notes      []string
}

func (l *loader) fileCurve(n *node, kind curveKind) (rates, basic curvePoints) {
	source, ok := l.source(n, section{{name: "maturity"}, {name: "rate"}, {name: "basic"}})
	if column := n.get("column"); column != nil {
		if source.Columns["rate"] != "" {
			l.failf(column, "is given beside columns.rate; keep one of them")
			return nil, nil
		}
		source.Columns["rate"] = l.text(column)
		ok = ok && source.Columns["rate"] != ""
	}
	if !ok {
		return nil, nil
	}
	before := l.faults.Len()
	f := l.newCurveFile(n, source, kind)
	if f.isEIOPA() {
		f.readEIOPA()
		return f.rates, f.basic
	}
	if header := f.maturitiesRow(); header >= 0 {
		f.readRow(header)
	} else if l.checkRepeats(n, source, f.top) {
		f.notes = stackNotes(source, f.top, "rate")
		f.readColumns()
	}
	if l.faults.Len() == before {
		f.checkUnits()
	}
	return f.rates, f.basic
}

func (l *loader) newCurveFile(n *node, source table.Source, kind curveKind) *curveFile {
	return &curveFile{loader: l, kind: kind, node: n, source: source, top: table.Peek(source, slices.Concat(curveFields, eiopaLandmarks)),
		rates: curvePoints{}, basic: curvePoints{}, written: curvePoints{}, bare: map[float64]fault.Place{}}
}

// maturityUnit is what the model, or else a header such as "months", says that maturities count.
func (f *curveFile) maturityUnit(header string) string {
	unit := f.source.Units["maturity"]
	if unit == "" {
		unit = table.UnitIn(header)
	}
	f.inYears = unit != ""
	return unit
}

func (f *curveFile) readColumns() {
	fields := slices.Clone(curveFields)
	fields[rateField].Aliases = slices.Concat(fields[rateField].Aliases, f.kind.headers)
	f.inYears = f.source.Units["maturity"] != "" || slices.ContainsFunc(f.top.Headers, func(header string) bool {
		return fields[maturityField].Matches(header) && table.UnitIn(header) != ""
	})
	fields[maturityField].Implied = func(header string) (string, error) {
		return either(f.maturityUnit(header) == "months", "months", ""), nil
	}
	r := f.open(f.node, f.source, fields)
	if r == nil {
		return
	}
	f.ratesAt, f.headerUnit = r.Cell(rateField), unitOfHeader(f.source, "rate", r.Unit(rateField))
	// EIOPA's headers are countries.
	for spot := !r.Has(rateField) || f.isEIOPA() || f.checkRatesHeader(f.ratesAt.Key); spot && r.Next(); {
		if len(f.rates) == plan.MaxCurvePoints {
			r.Stop(fmt.Errorf("the curve has more than the limit of %d maturities", plan.MaxCurvePoints))
			break
		}
		if years, err := table.ParseNumber(r.Text(maturityField)); err == nil && years == 0 {
			f.passOverZero(r, rateField)
			continue
		} else if f.isCalendarYear(r.Row(), years) {
			break
		}
		maturity, ok := f.cell(r, maturityField, table.Decimal, plan.MaturityRange)
		var rate float64
		if r.Has(rateField) {
			rate = f.rate(r, rateField, f.source.Unit, maturity)
		}
		basic, _ := f.cell(r, basicField, f.source.Unit, plan.InterestRange)
		if !ok {
			continue
		}
		f.add(r, rateField, maturity, rate)
		if r.Has(basicField) {
			f.basic[maturity] = basic
		}
	}
	f.reportRates()
	if r.Has(basicField) {
		f.notes = append(f.notes, basicNote)
	}
	f.close(f.node, r, f.notes...)
	f.inYears = f.inYears || slices.ContainsFunc(f.lastFile().Used, func(u table.Use) bool { return u.Field == "maturity" && u.Unit != "" })
}

const basicNote = "the basic curve is kept, and plays no part in a valuation or a run"

func (f *curveFile) add(r *table.Reader, field int, maturity, rate float64) {
	if err := f.rates.add(maturity, rate); err != nil {
		f.faults.Addf(r.Row(), "the row %v", err)
	}
	if !endsInUnit(r.Text(field)) && f.node.get("unit") == nil && f.source.Units["rate"] == "" {
		f.bare[maturity] = r.Cell(field)
	}
}

// passOverZero leaves out the rate at maturity 0. One other than 0 may show that the
// years are counted from 0.
func (f *curveFile) passOverZero(r *table.Reader, field int) {
	const note = "the rate at maturity 0 is not used, since it discounts nothing"
	if !slices.Contains(f.notes, note) {
		f.notes = append(f.notes, note)
	}
	if rate, err := table.ParseRate(r.Text(field), table.Decimal); r.Text(field) != "" && (err != nil || rate != 0) {
		f.warnf(r.Cell(field), "is %s at maturity 0, and is not used; if it is the rate for the first year, number the maturities from 1, and otherwise remove it",
			fault.Quote(r.Text(field)))
	}
}

// checkUnits asks about numbers that are in range, but far more likely in another unit.
func (f *curveFile) checkUnits() {
	const remedy = "add unit: percent if the file's rates are percentages, or unit: decimal if they are meant as they are"
	file, maturities := fault.Place{File: f.source.Path}, slices.Sorted(maps.Keys(f.rates))
	if len(maturities) == 0 {
		f.faults.Addf(file, "there is no maturity above 0; add some")
		return
	}
	if last := maturities[len(maturities)-1]; last > longestPlainMaturity && !f.inYears {
		f.faults.Addf(file, "the maturities run to %s; say what they count, with units: {maturity: months} or units: {maturity: years}", fault.Number(last))
	} else if !f.inYears && likeMonths(maturities) && !f.maturitiesHaveUnits() {
		f.faults.Addf(file, "the maturities, from %s to %s, look like months; say what they count, with units: {maturity: months} or units: {maturity: years}",
			fault.Number(maturities[0]), fault.Number(last))
	}
	f.checkHeaderUnit()
	for i, maturity := range maturities {
		at, bare := f.bare[maturity]
		switch rate, previous := f.rates[maturity], f.rates[maturities[max(0, i-1)]]; {
		case !bare:
			continue
		case rate > min(highestPlainRate, f.kind.usual.below) || rate < lowestPlainRate:
			f.faults.Addf(at, "is %s, which would be %s a year; %s", fault.Number(rate), percent(rate), remedy)
		case max(rate-previous, previous-rate) > widestPlainJump:
			f.faults.Addf(at, "is %s, which would be a jump from %s to %s a year; %s", fault.Number(rate), percent(previous), percent(rate), remedy)
		default:
			continue
		}
		return
	}
}
