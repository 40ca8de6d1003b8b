package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/pathtable"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/validate"
)

// fanPaths leave 200 beyond each edge of a fan.
const fanPaths = 4000

// fanTitles are by the first word of a column's name.
var fanTitles = map[string]string{"spot": "The %s-year rate", "equities": "Index %s", "funds": "Fund %s"}

func fanSection(ctx context.Context, p *plan.Plan, r *validate.Report) (page.Section, error) {
	paths := min(r.Paths, fanPaths)
	table := pathtable.RiskNeutral(p, paths, r.Years, []float64{1, 10})
	columns := slices.DeleteFunc(table.Columns(), func(column string) bool {
		kind, _, _ := strings.Cut(column, ".")
		return fanTitles[kind] == ""
	})
	s := page.Section{Title: "The scenarios", Lead: fmt.Sprintf("Percentiles of %s risk-neutral paths, year by year. They price the policies, and are no forecast.", display.Count(paths))}
	if r.WrongDrift != 0 {
		s.Lead += " These have the right drift."
	}
	if len(columns) > mostCharts {
		s.Lead += fmt.Sprintf(` The first %d of %d are drawn; "nestgrid scenarios" writes the paths of all.`, mostCharts, len(columns))
	}
	fans, err := table.Fans(ctx, columns[:min(len(columns), mostCharts)], []float64{0.05, 0.25, 0.5, 0.75, 0.95})
	for _, fan := range fans {
		kind, name, _ := strings.Cut(fan.Column, ".")
		at, years := fan.Percentiles, counting(r.Years+1)
		y := chart.Axis{Title: "Value of 1 invested"}
		if low := slices.Min(at[0]); kind == "spot" {
			y = chart.Axis{Title: "Spot rate, compounded yearly", Percent: true}
		} else if low > 0 && slices.Max(at[4]) > 10*low {
			y.Title, y.Log = y.Title+" (log scale)", true
		}
		s.Blocks = append(s.Blocks, page.Figure(fmt.Sprintf(fanTitles[kind], name), chart.XY{X: chart.Axis{Title: "Year", Whole: true, Zero: true}, Y: y, Series: []chart.Series{
			{Key: chart.Key{Name: "5% to 95%", Shape: chart.Band, Tone: chart.Pale}, X: years, Low: at[0], High: at[4]},
			{Key: chart.Key{Name: "25% to 75%", Shape: chart.Band, Tone: chart.Blue}, X: years, Low: at[1], High: at[3]},
			{Key: chart.Key{Name: "Median", Shape: chart.Line, Tone: chart.Ink}, X: years, Y: at[2]},
		}}, ""))
	}
	return s, err
}
