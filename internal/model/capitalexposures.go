package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

var exposureFields = []table.Field{
	{Name: "name", Required: true, Aliases: headerList("counterparty, counterparty name")},
	{Name: "kind", Required: true, Synonyms: []string{"type", "class", "category"}},
	{Name: "amount", Kind: table.Amount, Guarded: true, Synonyms: []string{"exposure", "value", "market value", "balance"}},
	{Name: "rating", Guarded: true, Instead: "rating", Aliases: headerList("credit rating, cqs, credit quality step")},
	{Name: "collateral", Kind: table.Amount, Guarded: true, Instead: "collateral"},
	{Name: "mitigation", Kind: table.Amount, Guarded: true, Instead: "mitigation", Aliases: headerList("risk mitigation")},
	{Name: "loss", Kind: table.Amount, Guarded: true, Instead: "loss", Aliases: headerList("loss given default"), Synonyms: []string{"lgd"}},
}

// readExposures gives each one's record too, to place the plan's faults.
func (l *loader) readExposures(n *node) (exposures []plan.Exposure, records []record) {
	if n != nil && n.kind == mapping {
		records = l.exposureRows(n)
	} else {
		for child := range l.entries(n, "a list of exposures, or {file: exposures.csv}") {
			if l.object(child, exposureKeys) {
				records = append(records, entry{l, child})
			}
		}
	}
	for _, r := range records {
		exposures = append(exposures, exposure(r))
	}
	return exposures, records
}

func exposure(r record) plan.Exposure {
	money := func(field string) float64 {
		if r.text(field) == "" {
			return 0
		}
		return r.number(field, anyNumber)
	}
	e := plan.Exposure{Name: r.text("name"), Kind: strings.ToLower(r.text("kind")), Rating: r.text("rating"),
		Amount: money("amount"), Collateral: money("collateral"), Mitigation: money("mitigation")}
	if slices.Contains(unratedWords, strings.ToLower(e.Rating)) {
		e.Rating = ""
	}
	if r.text("loss") != "" {
		e.Loss = new(money("loss"))
	} else if r.text("amount") == "" {
		r.fail("amount", errors.New("is missing; give what is owed, or else its loss given default as loss"))
	}
	return e
}

func (l *loader) exposureRows(n *node) (rows []record) {
	l.object(n, fileKeys)
	source, ok := l.source(n, exposureKeys)
	if !ok {
		return nil
	}
	before := l.faults.Len()
	r := l.open(n, source, exposureFields)
	if r == nil {
		return nil
	}
	defer l.close(n, r)
	l.warnOfColumns(n, r)
	for sound := l.faults.Len() == before; sound && r.Next(); {
		if len(rows) == plan.MaxExposures {
			r.Stop(fmt.Errorf("the file has more than the limit of %s exposures; add up those of one name and kind", amount(plan.MaxExposures)))
			break
		}
		row := exposureRow{l, map[string]*exposureCell{"": {at: r.Row()}}}
		for i, field := range exposureFields {
			row.cells[field.Name] = &exposureCell{text: strings.Clone(r.Text(i)), at: r.Cell(i)}
		}
		rows = append(rows, row)
	}
	return rows
}

// exposureRow is a record in a file.
type exposureRow struct {
	l     *loader
	cells map[string]*exposureCell
}

type exposureCell struct {
	text   string
	at     fault.Place
	failed bool
}

func (r exposureRow) cell(field string) *exposureCell { return cmp.Or(r.cells[field], r.cells[""]) }
func (r exposureRow) text(field string) string        { return r.cell(field).text }
func (r exposureRow) place(field string) fault.Place  { return r.cell(field).at }
func (r exposureRow) excuse(field string)             { r.cell(field).failed = true }

func (r exposureRow) number(field string, within plan.Range) float64 {
	x, err := parseIn(r.text(field), table.Decimal, within)
	if err != nil {
		r.fail(field, err)
		return math.NaN()
	}
	return x
}

func (r exposureRow) fail(field string, problem error) {
	if !r.cell(field).failed {
		r.l.faults.Add(r.place(field), problem)
	}
	r.excuse(field)
}
