package model

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// The sheets of EIOPA's Term_Structures workbook that hold its curves.
const (
	basicSheet    = "RFR_spot_no_VA"
	adjustedSheet = "RFR_spot_with_VA"
	sheetChoices  = basicSheet + " (the basic curve) or " + adjustedSheet + " (with the volatility adjustment)"
)

var (
	// eiopaLandmarks show which separator a sheet was saved with.
	eiopaLandmarks = []table.Field{{Name: "main_menu"}, {Name: "coupon_freq"}}
	// eiopaName is like EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30. The dates elsewhere in
	// the workbook are formulas, whose results may be years old.
	eiopaName = regexp.MustCompile(`^([A-Z]{2,3})_(\d\d?_\d\d?_\d{4})_`)
)

// eiopaSheet is the top of a sheet: a row of countries, a row of the curves' names, and
// a row for each parameter, whose label stands above the maturities.
type eiopaSheet struct {
	countries, names []string
	parameters       map[string][]string
	// labels is a column, and the others are lines.
	labels, countriesLine, lastLine int
}

func cellAt(row []string, column int) string {
	if column < len(row) {
		return row[column]
	}
	return ""
}

func findEIOPASheet(top table.Top) (s eiopaSheet, ok bool) {
	rows := top.All()
	first := slices.IndexFunc(rows, func(row []string) bool { return slices.Contains(row, "Coupon_freq") })
	if first < 1 {
		return s, false
	}
	s = eiopaSheet{labels: slices.Index(rows[first], "Coupon_freq"), parameters: map[string][]string{}}
	for i := first; i < len(rows) && !isBareNumber(cellAt(rows[i], s.labels)); i++ {
		s.parameters[cellAt(rows[i], s.labels)], s.lastLine = rows[i], top.Lines[i]
	}
	if first--; first > 0 && slices.ContainsFunc(rows[first], eiopaName.MatchString) {
		s.names = rows[first]
		first--
	}
	s.countries, s.countriesLine = rows[first], top.Lines[first]
	return s, s.parameters["LLP"] != nil && s.parameters["UFR"] != nil
}

func (s *eiopaSheet) parameter(label string, column int) string {
	return cellAt(s.parameters[label], column)
}

func (f *curveFile) isEIOPAWorkbook() bool {
	return slices.Contains(f.top.Sheets, basicSheet) && slices.Contains(f.top.Sheets, adjustedSheet)
}

func (f *curveFile) isEIOPA() bool {
	_, ok := findEIOPASheet(f.top)
	return ok || f.isEIOPAWorkbook()
}

func (f *curveFile) onSheet(name string) bool {
	return strings.EqualFold(strings.TrimSpace(f.source.Sheet), name)
}

func (f *curveFile) readEIOPA() {
	before := f.faults.Len()
	f.checkEIOPAKeys()
	if f.faults.Len() > before {
		return
	}
	s, column, ok := f.readCountry()
	if !ok {
		return
	}
	f.describeEIOPA(&s, column)
	switch va := s.parameter("VA", column); {
	case f.onSheet(adjustedSheet) && slices.Contains(f.top.Sheets, basicSheet):
		f.readBasicSheet()
	case strings.ContainsAny(va, "123456789"):
		f.notef("this sheet alone has no basic curve; the whole workbook would give that too")
	}
}

func (f *curveFile) checkEIOPAKeys() {
	const what = "EIOPA's curves, whose layout and units are known"
	n := f.node
	allowed := []string{"sheet", "column", "separator", "encoding", "decimal"}
	if f.source.Unit == table.Decimal {
		allowed = append(allowed, "unit")
	}
	if n.get("columns").get("rate") != nil && len(f.source.Columns) == 1 {
		allowed = append(allowed, "columns")
	}
	f.refuseFileKeys(n, what, allowed...)
	if compounding := n.get("compounding"); compounding != nil && compounding.text == "continuous" {
		f.failf(compounding, "is continuous, but EIOPA's rates are annual; remove it")
	}
	switch sheet := n.get("sheet"); {
	case !f.isEIOPAWorkbook() || f.onSheet(basicSheet) || f.onSheet(adjustedSheet):
	case sheet == nil:
		f.missing(n, "sheet", sheetChoices+", since the file is EIOPA's workbook")
	case strings.Contains(strings.ToLower(sheet.text), "shock"):
		f.failf(sheet, "is %s, but EIOPA's shocked curves are formulas, whose stored results may be stale; expected %s", fault.Quote(sheet.text), sheetChoices)
	default:
		f.failf(sheet, "is %s; expected %s", fault.Quote(sheet.text), sheetChoices)
	}
}

// readCountry reads the column that the model names.
func (f *curveFile) readCountry() (s eiopaSheet, column int, ok bool) {
	before, file := f.faults.Len(), fault.Place{File: f.source.Path}
	if s, ok = findEIOPASheet(f.top); !ok {
		f.faults.Addf(file, "the sheet %s is damaged, or lacks the rows from Coupon_freq to VA that EIOPA puts above the rates; download the workbook again", fault.Quote(f.source.Sheet))
		return s, 0, false
	}
	// Only the curves themselves have an alpha.
	if alphas := s.parameters["alpha"]; len(alphas) <= s.labels || strings.Join(alphas[s.labels+1:], "") == "" {
		f.faults.Addf(file, "the sheet has no alpha, so it is one of EIOPA's shocked curves or its VA, whose stored results may be stale; use the sheet %s", sheetChoices)
		return s, 0, false
	}
	if column, ok = f.findCountry(&s); !ok {
		return s, 0, false
	}
	f.source.HeaderRow, f.source.FirstRow = s.countriesLine, s.lastLine+1
	f.source.Columns = map[string]string{"maturity": place(s.labels), "rate": s.countries[column]}
	if f.readColumns(); f.faults.Len() > before {
		return s, 0, false
	}
	read := f.lastFile()
	read.Ignored = []string{count(len(read.Ignored), "other country", "other countries")}
	read.Skipped = slices.DeleteFunc(read.Skipped, func(text string) bool { return strings.HasSuffix(text, "as the model says") })
	return s, column, true
}

func (f *curveFile) findCountry(s *eiopaSheet) (column int, ok bool) {
	var countries []string
	wanted := f.source.Columns["rate"]
	for i, country := range s.countries {
		if i <= s.labels || country == "" {
			continue
		}
		if countries = append(countries, fault.Short(country)); sameCountry(country, wanted) {
			return i, true
		}
	}
	given := f.node.get("column")
	if given == nil {
		given = f.node.get("columns").get("rate")
	}
	choices := "one of EIOPA's curves: " + listChoices(countries, ", ")
	switch nearest, near := fault.Nearest(wanted, countries); {
	case given == nil:
		f.missing(f.node, "column", choices)
	case near:
		f.failf(given, "is %s; did you mean %s?", fault.Quote(wanted), nearest)
	default:
		f.failf(given, "is %s; expected %s", fault.Quote(wanted), choices)
	}
	return 0, false
}

// sameCountry lets one model read the workbooks from before and after a change of name.
func sameCountry(a, b string) bool {
	renamed := strings.NewReplacer("czech_republic", "czechia")
	return renamed.Replace(table.Normalize(a)) == renamed.Replace(table.Normalize(b))
}

func (f *curveFile) readBasicSheet() {
	source := f.source
	source.Sheet, source.HeaderRow, source.FirstRow = basicSheet, 0, 0
	basic := f.newCurveFile(f.node, source, f.kind)
	if _, _, ok := basic.readCountry(); !ok {
		return
	}
	if !maps.EqualFunc(f.rates, basic.rates, func(float64, float64) bool { return true }) {
		f.faults.Addf(fault.Place{File: source.Path}, "the sheets %s and %s have different maturities; download the workbook again", basicSheet, adjustedSheet)
	}
	f.basic = basic.rates
	f.notef(basicNote)
}

// describeEIOPA notes the curve's parameters, and compares it with the model.
func (f *curveFile) describeEIOPA(s *eiopaSheet, column int) {
	var parameters []string
	for _, p := range [][2]string{{"LLP", " years"}, {"UFR", "%"}, {"alpha", ""}, {"CRA", "bp"}, {"VA", "bp"}} {
		text := p[0] + " none"
		if x, err := table.ParseNumber(strings.Replace(s.parameter(p[0], column), ",", ".", 1)); err == nil {
			text = fmt.Sprintf("%s %.10g%s", p[0], x, p[1])
			if p[0] == "UFR" && f.kind.riskFree && plan.InterestRange.Holds(x/100) {
				f.description.publishedUFR = new(x / 100)
			}
		}
		parameters = append(parameters, text)
	}
	country, date := s.countries[column], "a date that the file does not give"
	if name := eiopaName.FindStringSubmatch(cellAt(s.names, column)); name != nil {
		if day, err := time.Parse("2_1_2006", name[2]); err == nil {
			date = day.Format(time.DateOnly)
			if own, ok := f.valuationDate(); ok && !own.Equal(day) {
				f.warnf(f.node.get("file").place(), "has EIOPA's curves of %s, but the valuation_date is %s; use the workbook of that date, or correct the date", date, f.description.ValuationDate)
			}
			f.warnOfCurrency(country, eiopaCurrency(name[1], day.Year()))
		}
	}
	f.notef("EIOPA's curve for %s at %s: %s", country, date, strings.Join(parameters, ", "))
}

func (f *curveFile) warnOfCurrency(country, currency string) {
	if own := currencyIn(f.description.Currency); own != "" && currency != "" && own != currency {
		f.warnf(f.node.place(), "is EIOPA's curve for %s, in %s, but the model's currency is %s; pick another column, or correct the currency",
			fault.Short(country), currency, f.description.Currency)
	}
}
