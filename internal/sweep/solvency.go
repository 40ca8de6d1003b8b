package sweep

import (
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// Solvencies is a Table for the standard formula.
type Solvencies struct{ outcomes[result.Solvency] }

// Object is the JSON: each case's result, with its values as they were written.
func (t *Solvencies) Object() any {
	type entry struct {
		Values map[string]string `json:"values"`
		*result.Solvency
	}
	var entries []entry
	for i, s := range t.results {
		entries = append(entries, entry{t.byKey(i), s})
	}
	return map[string]any{"version": result.Version, "keys": t.Keys, "results": entries}
}

// Write gives the main figures, after each case's values as they were written.
func (t *Solvencies) Write(out tabular.Writer) (rows int, err error) {
	err = out.Header(slices.Concat(t.Keys, []string{"assets", "best_estimate", "risk_margin", "own_funds", "market", "default", "life",
		"bscr", "operational", "adjustment", "scr", "mcr", "solvency_ratio", "run_id"}))
	for i, s := range t.results {
		var ratio tabular.Cell
		if s.SolvencyRatio != nil {
			ratio = tabular.Number(*s.SolvencyRatio)
		}
		figures := tabular.Numbers(s.Assets, s.BestEstimate, s.RiskMargin, s.OwnFunds, s.Market.Total, s.Default.Total, s.Life.Total,
			s.BSCR, s.Operational, s.Adjustment, s.SCR, s.MCR)
		err = out.Cells(slices.Concat(tabular.Texts(t.values[i]...), figures, []tabular.Cell{ratio, tabular.Text(s.RunID)})...)
	}
	return len(t.results), err
}

// String is for a terminal.
func (t *Solvencies) String() string {
	first := t.results[0]
	amount := display.Amounts(max(math.Abs(first.Assets), math.Abs(first.BestEstimate)))
	header := []string{"Best estimate", "Risk margin", "Own funds", "Market", "Life", "SCR", "Solvency ratio"}
	rows := [][]string{slices.Concat(t.Keys, header)}
	for i, s := range t.results {
		rows = append(rows, slices.Concat(t.values[i], []string{amount(s.BestEstimate), amount(s.RiskMargin), amount(s.OwnFunds),
			amount(s.Market.Total), amount(s.Life.Total), amount(s.SCR), display.Ratio(s.SolvencyRatio)}))
	}
	return display.Table("", strings.Repeat("l", len(t.Keys))+strings.Repeat("r", len(header)), rows)
}
