package diff

import (
	"math"
	"strings"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// book has its references as names, which two plans can compare. The zero one has no rows.
type book struct {
	plan.Book
	columns map[string]column
}

type column struct {
	plan.Column
	field plan.Field
	// names are those of what the cells refer to.
	names []string
}

// cell is a name if it has one.
type cell struct {
	number float64
	name   string
}

func booksOf(p *plan.Plan) map[string]book {
	var funds, tables []string
	for _, fund := range p.Funds {
		funds = append(funds, fund.Name)
	}
	for _, table := range p.Tables {
		tables = append(tables, table.Name)
	}
	books := map[string]book{}
	for _, b := range p.Books {
		names := map[plan.Kind][]string{plan.KindFund: funds, plan.KindMortality: tables, plan.KindGroup: b.Groups, plan.KindSchedule: scheduleNames(b.Schedules)}
		columns := map[string]column{}
		for _, field := range b.Fields() {
			if field.Kind.Stored() {
				columns[field.Name] = column{b.Columns[field.Name], field, names[field.Kind]}
			}
		}
		books[b.Name] = book{b, columns}
	}
	return books
}

func scheduleNames(schedules [][]float64) (names []string) {
	for _, schedule := range schedules {
		var rates []string
		for _, rate := range schedule {
			rates = append(rates, plain(rate, -1))
		}
		names = append(names, "["+strings.Join(rates, ", ")+"]")
	}
	return names
}

func (c column) cell(row int) cell {
	if position, ok := c.Ref(row); ok {
		return cell{name: c.names[position]}
	}
	return cell{number: c.Number(row)}
}

// value is a cell as a model writes it.
func (c column) value(x cell) any {
	switch {
	case x.name != "":
		return x.name
	case c.field.Name == "" || c.field.Kind == plan.KindGroup || c.field.Default == plan.Absent && x.number == plan.Absent:
		return nil
	case c.field.Kind == plan.KindFlag:
		return x.number != 0
	case c.field.Kind == plan.KindChoice:
		return c.field.Choices[int(x.number)]
	}
	return x.number
}

func (b book) totals() leaves {
	totals, count := leaves{}, b.columns["count"]
	for name, c := range b.columns {
		if name != "count" && c.field.Kind != plan.KindAmount {
			continue
		}
		total := 0.0
		for row := range b.Policies {
			if x := c.Number(row); name == "count" {
				total += x
			} else if x != plan.Absent || c.field.Default != plan.Absent {
				total = math.FMA(x, count.Number(row), total)
			}
		}
		// The order of the rows must not show as a change.
		totals[name] = rounded(total, 11)
	}
	return totals
}
