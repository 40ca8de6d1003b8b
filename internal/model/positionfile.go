package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// A field that stands in for itself can be ignored: an export's sector or spread is
// often not what the model means by it.
var positionFields = []table.Field{
	{Name: "id", Aliases: headerList("isin, cusip, security id")},
	{Name: "kind", Guarded: true, Aliases: headerList("asset class, asset type, instrument type, security type"), Synonyms: []string{"type", "class", "category", "instrument"}},
	{Name: "nominal", Kind: table.Amount, Guarded: true, Aliases: headerList("notional, face value, par value, nominal value, nominal amount, nominale, nennwert")},
	{Name: "coupon", Kind: table.Rate, Guarded: true, Aliases: headerList("coupon rate, cedola, kupon")},
	{Name: "maturity", Kind: table.Years, Guarded: true, Instead: "maturity_date", Aliases: headerList("years to maturity, time to maturity, scadenza, échéance, fälligkeit")},
	{Name: "maturity_date", Kind: table.Date, Guarded: true, Instead: "maturity", Aliases: headerList("redemption date")},
	{Name: "market_value", Kind: table.Amount, Guarded: true, Instead: "price", Aliases: headerList("mv, fair value, clean value, valore di mercato, valeur de marché, marktwert")},
	{Name: "price", Kind: table.Rate, Guarded: true, Instead: "market_value", Aliases: headerList("clean price")},
	{Name: "book_value", Kind: table.Amount, Guarded: true, Aliases: headerList("bv, carrying value, carrying amount, valore di carico, valeur comptable, buchwert"),
		Synonyms: []string{"book", "cost", "amortised cost", "amortized cost", "purchase value", "acquisition value", "accounting value"}},
	{Name: "index", Guarded: true, Instead: "index"},
	{Name: "issuer", Guarded: true, Instead: "issuer", Aliases: headerList("issuer name, emittente, émetteur, emittent"), Synonyms: []string{"counterparty", "obligor"}},
	{Name: "sector", Guarded: true, Instead: "sector"},
	{Name: "rating", Guarded: true, Instead: "rating", Aliases: headerList("credit rating"), Synonyms: []string{"cqs", "credit quality step"}},
	{Name: "spread", Guarded: true, Instead: "spread"},
	{Name: "duration", Kind: table.Years, Guarded: true, Instead: "duration", Aliases: headerList("modified duration")},
}

func positionField(name string) int {
	return slices.IndexFunc(positionFields, func(f table.Field) bool { return f.Name == name })
}

// positionFile is a file of positions, and the record of its current row.
type positionFile struct {
	l      *loader
	node   *node
	source table.Source
	r      *table.Reader
	// headers, lines and ids are kept to place the plan's faults.
	headers []fault.Place
	lines   []int
	ids     []string
	// largest has each rate's, over the bonds.
	largest map[string]float64
}

func (p *positionList) readFile(n *node) {
	p.object(n, fileKeys)
	source, ok := p.source(n, positionKeys)
	f := &positionFile{l: p.loader, node: n, source: source, largest: map[string]float64{}}
	if ok {
		f.r = p.open(n, source, f.fields())
	}
	if f.r == nil {
		p.failed[n.path()] = true
		return
	}
	defer p.close(n, f.r)
	p.positionFiles[n.path()] = f
	p.warnOfColumns(n, f.r)
	before, sound := p.faults.Len(), true
	for i := range positionFields {
		f.headers, sound = append(f.headers, f.r.Cell(i)), sound && !f.r.Doubtful(i)
	}
	for sound && !p.flooded() && f.r.Next() {
		if p.positionsRead++; p.positionsRead > plan.MaxHoldings {
			f.r.Stop(fmt.Errorf("the file takes the model past the limit of %s positions; add up those that are alike", amount(plan.MaxHoldings)))
			break
		}
		f.lines, f.ids = append(f.lines, f.r.Row().Line), append(f.ids, f.text("id"))
		faults := p.faults.Len()
		if p.add(f); p.faults.Len() > faults {
			f.r.Faulty()
		}
	}
	if !f.r.Complete() || len(p.list) == 0 {
		p.failed[n.path()] = true
	} else if p.faults.Len() == before {
		f.checkUnits()
		f.checkTotal(p.list)
	}
}

// fields has maturity as a date if the file's first rows do, for the sake of 03/04/2030.
func (f *positionFile) fields() []table.Field {
	fields := slices.Clone(positionFields)
	maturity, top := &fields[positionField("maturity")], table.Peek(f.source, fields)
	columns := top.Find(f.source.Columns["maturity"])
	if f.source.Columns["maturity"] == "" {
		columns = []int{slices.IndexFunc(top.Headers, maturity.Matches)}
	}
	if len(columns) > 0 && slices.ContainsFunc(top.Rows, func(row []string) bool {
		at := columns[0]
		return at >= 0 && at < len(row) && row[at] != top.Headers[at] && isDate(row[at]) && table.UnitIn(row[at]) == ""
	}) {
		maturity.Kind = table.Date
	}
	return fields
}

func (f *positionFile) text(field string) string { return f.r.Text(positionField(field)) }

func (f *positionFile) unit(field string) table.Unit {
	if f.source.Units[field] == "plain" {
		return table.Decimal
	}
	return f.r.Unit(positionField(field))
}

func (f *positionFile) number(field string, within plan.Range) float64 {
	text, unit := f.text(field), f.unit(field)
	x, err := parseIn(text, unit, within)
	// Only a bond's price has a range.
	price := within == plan.PriceRange
	bare := within.Percent && unit == table.Decimal && !endsInUnit(text) && f.source.Units[field] == "" && f.node.get("unit") == nil
	switch {
	case price && unit == table.Decimal && (x > within.Max || bare && x >= usualPrice.below) && !endsInUnit(text):
		err = fmt.Errorf("is %s, but a price is for a nominal of 1; if the column is per 100, add units: {price: percent} beside the model's file key", fault.Number(x))
	case field == "coupon" && unit == table.Decimal && (x > within.Max || bare && x >= usualInterest.below) && !endsInUnit(text):
		err = fmt.Errorf("is %s, which would be %s a year; if the column is in percent, add units: {coupon: percent} beside the model's file key", fault.Number(x), percent(x))
	}
	if err != nil {
		f.fail(field, err)
		return math.NaN()
	}
	if price || field == "coupon" {
		f.largest[field] = max(f.largest[field], math.Abs(x))
	}
	return x
}

// checkUnits refuses decimals under a unit that is not the field's own in the model.
func (f *positionFile) checkUnits() {
	for _, column := range []struct {
		field string
		least float64
	}{{"coupon", 0.1}, {"price", 5}} {
		field, unit := column.field, f.unit(column.field)
		if largest := asWritten(f.largest[field], unit); unit != table.Decimal && f.source.Units[field] == "" && largest > 0 && largest < column.least {
			f.l.faults.Addf(f.headers[positionField(field)], "is at most %.4g, read as %s, so the numbers look like decimals; say which, with units: {%s: plain} or units: {%[3]s: %[2]s}",
				largest, unit, field)
		}
	}
}

// checkTotal finds a sum that has taken the kind of the row above it. Any other lacks a field.
func (f *positionFile) checkTotal(list []plan.Position) {
	last := len(list) - 1
	sum := columnTotal{filled: last, last: list[last].MarketValue}
	for _, x := range list[:last] {
		sum.sum += x.MarketValue
	}
	if last >= 4 && sum.isSum() {
		f.l.faults.Addf(f.r.Row(), "the last row's market value is the sum of those above it, so it may be a total; remove the row if it is, and else move it higher up")
	}
}

func (f *positionFile) place(field string) fault.Place { return f.cell(len(f.lines)-1, field) }

func (f *positionFile) cell(row int, field string) fault.Place {
	at := fault.Place{File: f.source.Path, Key: cmp.Or(field, "the row")}
	if i := positionField(field); i >= 0 {
		at = f.headers[i]
	}
	at.Line = f.lines[row]
	return at
}

func (f *positionFile) fail(field string, problem error) {
	f.report(len(f.lines)-1, field, problem)
	f.excuse(field)
}

func (f *positionFile) excuse(field string) {
	f.l.failed[f.node.path()+"."+strconv.Itoa(len(f.lines)-1)+"."+field] = true
}

func (f *positionFile) report(row int, field string, problem error) {
	if f.ids[row] != "" {
		problem = identified{problem, f.ids[row]}
	}
	f.l.faults.Add(f.cell(row, field), problem)
}

type identified struct {
	error
	id string
}

func (e identified) Error() string { return e.error.Error() + " (position " + fault.Quote(e.id) + ")" }

// reportInFile places a fault at a path such as funds.g.positions.17.nominal, if a file has that row.
func (l *loader) reportInFile(path string, problem error) bool {
	parts := append(strings.Split(path, "."), "")
	if len(parts) < 5 {
		return false
	}
	f := l.positionFiles[strings.Join(parts[:3], ".")]
	row, err := strconv.Atoi(parts[3])
	if f == nil || err != nil {
		return false
	}
	f.report(row, parts[4], problem)
	return true
}
