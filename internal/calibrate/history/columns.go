package history

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/table"
)

// The positions of the fields.
const (
	dateField = iota
	valueField
)

var dateAliases = []string{"observation_date", "time_period", "effective_date", "timestamp", "datum", "fecha"}

// missing is what publishers write on a day with no value.
var missing = []string{"null", "NA", "N/A", "#N/A", "NaN", "ND", ".", "-"}

func fieldsOf(kind Kind) []table.Field {
	value := table.Field{Name: "value", Kind: table.Amount, Required: true}
	if kind != Prices {
		value.Kind = table.Rate
	}
	return []table.Field{{Name: "date", Kind: table.Date, Required: true, Aliases: dateAliases}, value}
}

// findColumns completes a source with the columns of the dates and the values, where
// the file leaves no choice. Its error is a sentence about the file.
func findColumns(r Request) (table.Source, error) {
	source := r.Source
	source.Columns, source.Missing = map[string]string{}, missing
	maps.Copy(source.Columns, r.Source.Columns)
	for _, field := range slices.Sorted(maps.Keys(source.Columns)) {
		if field != "date" && field != "value" {
			return source, fmt.Errorf("--columns names the field %s; expected date or value", fault.Quote(field))
		}
	}
	if other := source.Columns["value"]; r.Column != "" && other != "" {
		return source, fmt.Errorf("--column and --columns both name the values (%s and %s); keep one", fault.Quote(r.Column), fault.Quote(other))
	} else if r.Column != "" {
		source.Columns["value"] = r.Column
	}
	top := table.Peek(source, fieldsOf(r.Kind)[:1])
	switch {
	case len(top.Headers) == 0:
		return source, nil // The reader says what is wrong.
	case len(top.Rows) == 0:
		return source, errors.New("no rows can be read below the header; expected a date and a value on each")
	}
	date := dateColumn(top, source.Columns["date"])
	switch {
	case date < 0 && source.Columns["date"] != "":
		return source, fmt.Errorf("there is no column %s; %s", fault.Quote(source.Columns["date"]), fault.Suggest(source.Columns["date"], top.Headers))
	case date < 0:
		return source, fmt.Errorf("no column holds dates (the header is %s); name it with --columns date=HEADER", fault.Quote(strings.Join(top.Headers, ", ")))
	case isDate(top.Headers[date]):
		return source, fmt.Errorf("the row of %s stands where the header should; add a first line such as date,value, or give the header's line with --header-row", fault.Quote(top.Headers[date]))
	}
	source.Columns["date"] = byPlace(date)

	var headers []string
	last := -1
	for column, header := range top.Headers {
		if _, filter := source.Where[header]; column != date && header != "" && !filter && mayHoldNumbers(top, column) {
			headers, last = append(headers, header), column
		}
	}
	switch value := source.Columns["value"]; {
	case value != "" && named(top, value) < 0:
		return source, fmt.Errorf("there is no column %s; %s", fault.Quote(value), fault.Suggest(value, top.Headers))
	case value != "":
	case len(headers) == 0:
		return source, fmt.Errorf("no column holds numbers beside the dates (the header is %s); name it with --column", fault.Quote(strings.Join(top.Headers, ", ")))
	case len(headers) > 1:
		return source, fmt.Errorf("the values could be %s; say which with --column %s", fault.Join(headers, "or"), r.columnHint())
	default:
		source.Columns["value"] = byPlace(last)
	}
	return source, nil
}

func (r Request) columnHint() string {
	if r.name != "" {
		return r.name + "=HEADER"
	}
	return "HEADER"
}

func byPlace(column int) string { return fmt.Sprintf("column %d", column+1) }

// named finds a column by its header, by its place, or by its header less a unit.
func named(top table.Top, name string) int {
	name = table.Normalize(name)
	for column, header := range top.Headers {
		if table.Normalize(header) == name || table.Normalize(byPlace(column)) == name {
			return column
		}
	}
	return slices.IndexFunc(top.Headers, func(header string) bool {
		bare, _, _ := strings.Cut(strings.NewReplacer("[", "(", "%", "(", " in ", "(").Replace(header), "(")
		return table.Normalize(bare) == name
	})
}

// dateColumn goes by the header, or else takes the first column that starts with a date.
func dateColumn(top table.Top, given string) int {
	if given != "" {
		return named(top, given)
	}
	for _, name := range slices.Concat([]string{"date"}, dateAliases, []string{"year"}) {
		if column := named(top, name); column >= 0 {
			return column
		}
	}
	for column := range top.Headers {
		if slices.ContainsFunc(top.Rows, func(row []string) bool { return column < len(row) && len(row[column]) > 4 && isDate(row[column]) }) {
			return column
		}
	}
	return -1
}

// mayHoldNumbers is true of a column that is empty at the top, since a series can start late.
func mayHoldNumbers(top table.Top, column int) bool {
	words := false
	for _, row := range top.Rows {
		if column >= len(row) || row[column] == "" || slices.ContainsFunc(missing, func(m string) bool { return strings.EqualFold(m, row[column]) }) {
			continue
		}
		// The reader parses numbers; this only tells them from names and from other dates.
		cell := strings.Trim(row[column], "+-−($€£¥ .,%bp)")
		if dated := strings.Count(cell, "-") > 1; cell != "" && !dated && strings.Trim(cell, "0123456789.,'eE+- \u00a0\u202f") == "" {
			return true
		}
		words = true
	}
	return !words
}

// isDate also takes one whose day and month could be either way round.
func isDate(text string) bool {
	if _, err := parseDate(text); err == nil {
		return true
	}
	for _, layout := range []string{"2/1/2006", "2-1-2006", "2.1.2006"} {
		if _, err := time.Parse(layout, text); err == nil {
			return true
		}
	}
	return false
}

// parseDate also reads the months, quarters and years of statistical offices, as their last days.
func parseDate(text string) (time.Time, error) {
	date, problem := table.ParseDate(text)
	if problem == nil {
		return date, nil
	}
	for layout, months := range map[string]int{"2006-01": 1, "2006M01": 1, "2006-Q1": 3, "2006Q1": 3, "2006": 12} {
		// A quarter is read as the month of its number.
		if t, err := time.Parse(layout, text); err == nil && months*int(t.Month()) <= 12 {
			return time.Date(t.Year(), time.Month(months)*t.Month()+1, 0, 0, 0, 0, 0, time.UTC), nil
		}
	}
	return date, problem
}
