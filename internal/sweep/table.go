package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// Table has a sweep's results. They are all of runs, or all of valuations.
type Table struct{ outcomes[result.Result] }

// Object is the JSON: each case's result, with its values as they were written.
func (t *Table) Object() any {
	type entry struct {
		Values map[string]string `json:"values"`
		*result.Result
	}
	var entries []entry
	for i, r := range t.results {
		entries = append(entries, entry{t.byKey(i), r})
	}
	return map[string]any{"version": result.Version, "keys": t.Keys, "results": entries}
}

// Write gives the main figures, after each case's values as they were written.
func (t *Table) Write(out tabular.Writer) (rows int, err error) {
	header := []string{"assets", "best_estimate", "best_estimate_error", "nav", "duration"}
	if t.results[0].Capital != nil {
		header = append(header, "scr", "scr_low", "scr_high", "expected_shortfall", "nav_quantile")
	}
	err = out.Header(slices.Concat(t.Keys, header, []string{"run_id"}))
	for i, r := range t.results {
		figures := []float64{r.Assets, r.BestEstimate, r.BestEstimateError, r.NAV, r.Duration}
		if r.Capital != nil {
			figures = append(figures, r.SCR, r.SCRLow, r.SCRHigh, r.ExpectedShortfall, r.NAVQuantile)
		}
		err = out.Cells(slices.Concat(tabular.Texts(t.values[i]...), tabular.Numbers(figures...), tabular.Texts(r.RunID))...)
	}
	return len(t.results), err
}

// String is for a terminal. Changes are from the first case.
func (t *Table) String() string {
	first := t.results[0]
	amount := display.Amounts(max(math.Abs(first.Assets), math.Abs(first.BestEstimate)))
	header := []string{"Best estimate", "Standard error", "NAV", "Change"}
	if first.Capital != nil {
		header = []string{"Best estimate", "NAV", "SCR", "95% interval", "Change"}
	}
	rows := [][]string{slices.Concat(t.Keys, header)}
	for i, r := range t.results {
		row, now, before := []string{amount(r.BestEstimate), amount(r.BestEstimateError), amount(r.NAV)}, r.NAV, first.NAV
		if r.Capital != nil {
			row = []string{amount(r.BestEstimate), amount(r.NAV), amount(r.SCR), amount(r.SCRLow) + " to " + amount(r.SCRHigh)}
			now, before = r.SCR, first.SCR
		}
		if i > 0 && before != 0 {
			row = append(row, fmt.Sprintf("%+.1f%%", 100*(now-before)/math.Abs(before)))
		}
		rows = append(rows, slices.Concat(t.values[i], row))
	}
	return display.Table("", strings.Repeat("l", len(t.Keys))+strings.Repeat("r", len(header)), rows)
}
