package display

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// Explanation is the text of one policy on one path. It leaves out a built-in
// product's columns that are all zeros.
func Explanation(e *result.Explanation) string {
	name, path := fmt.Sprint(e.Row), pathName(e.Scenario, e.Path)
	if e.Policy != "" {
		name = fault.Quote(e.Policy)
	}
	rows, align := make([][]string, 2+len(e.Rows)), ""
	largest := func(from, to int) (size float64) {
		for _, row := range e.Rows {
			for _, x := range row[from:to] {
				size = max(size, math.Abs(x))
			}
		}
		return size
	}
	flows, deflator := slices.Index(e.Columns, result.FlowNames[0]), slices.Index(e.Columns, "deflator")
	lives, written := slices.Index(e.Columns, "in_force"), e.Today != nil
	if written {
		lives, flows = 0, deflator
	}
	_, linked := e.Today[formula.Units]
	linked = linked || e.Product == plan.UnitLinked
	money := Amounts(max(largest(flows, deflator), math.Abs(e.Value)) / 10)
	for i, column := range e.Columns {
		format := money
		switch {
		case largest(i, i+1) == 0 && column != "present_value" && !written, column == "company_income" && !linked:
			continue
		case column == "time":
			format = func(x float64) string { return strings.TrimSuffix(Number(x, 3), ".000") }
			if len(e.Rows) > 1 && e.Rows[1][0] != 1 {
				format = func(x float64) string { return Number(x, 3) }
			}
		case column == "fund_return" && !written:
			format = fundReturn
		case column == "fund" || column == "deflator":
			format = func(x float64) string { return Number(x, 6) }
		case written && i < flows && largest(i, i+1) < 10:
			format = func(x float64) string { return Number(x, 6) }
		case i <= lives:
			format = Amounts(largest(lives, lives+1))
		case i < flows:
			format = Amounts(largest(i, i+1))
		}
		above, below := heading(column)
		rows[0], rows[1], align = append(rows[0], above), append(rows[1], below), align+"r"
		for k, row := range e.Rows {
			rows[2+k] = append(rows[2+k], format(row[i]))
		}
	}
	totals := [][]string{{"Value on this path", money(e.Value), "the sum of the present values"}}
	if linked {
		totals = append(totals, []string{"Company's income", money(e.CompanyIncome), "charges less expenses and guarantee cost, deflated"})
	}
	note := "Cash flows are for all of the row's policies, and positive when paid out."
	if written {
		note = "A step's names are on the row of its end, but a cash flow at its start is on the row above."
	}
	for _, name := range slices.Sorted(maps.Keys(e.Today)) {
		totals = append(totals, []string{"Today's " + name, money(e.Today[name]), "at the valuation date"})
	}
	return fmt.Sprintf("Policy %s of book %s (%s), on %s\n\n", name, fault.Printable(e.Book), e.Product, path) +
		Table("  ", align, rows) + "\n" + Table("  ", "lrl", totals) +
		"\n" + note + "\n"
}

func pathName(scenario, path int) string {
	if scenario == 0 {
		return "the central scenario"
	}
	return fmt.Sprintf("outer scenario %s and its inner path %s", Count(scenario), Count(path))
}

// heading puts a column's name on two lines.
func heading(column string) (above, below string) {
	if above, below, two := strings.Cut(column, "_"); two {
		return above, below
	}
	return "", column
}

func fundReturn(x float64) string { return Number(100*x, 3) + "%" }
