package display

import (
	"fmt"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/result"
)

// FundExplanation is the text of a segregated fund's accounts on one path.
func FundExplanation(e *result.FundExplanation) string {
	rows, money := make([][]string, 2+len(e.Rows)), Amounts(e.MarketValue/100)
	for i, column := range e.Columns {
		format := money
		switch column {
		case "year":
			format = func(x float64) string { return Number(x, 0) }
		case "return":
			format = fundReturn
		case "deflator":
			format = func(x float64) string { return Number(x, 6) }
		}
		above, below := heading(column)
		rows[0], rows[1] = append(rows[0], above), append(rows[1], below)
		for k, row := range e.Rows {
			rows[2+k] = append(rows[2+k], format(row[i]))
		}
	}
	totals := [][]string{{"Market value", money(e.MarketValue), "at the valuation date"}, {"Book value", money(e.BookValue), "at the valuation date"},
		{"Shareholders' flows", money(e.Shareholders), "on this path, deflated"}}
	return fmt.Sprintf("The segregated fund %s (%s accounting), on %s\n\n", fault.Printable(e.Fund), e.Accounting, pathName(e.Scenario, e.Path)) +
		Table("  ", strings.Repeat("r", len(e.Columns)), rows) + "\n" + Table("  ", "lrl", totals) +
		"\nReceipts are coupons and redemptions. Policy flows are premiums less benefits and expenses.\n" +
		"Shareholders pay in where theirs is negative. The values are after that, and before the fund trades.\n"
}
