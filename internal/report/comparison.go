package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
)

// comparison draws a fit beside its data, in the way that the columns call for.
type comparison struct {
	fit *calibrate.Fit
	*calibrate.Comparison
}

func (c comparison) blocks() []page.Block {
	years := func(what string) chart.Axis { return chart.Axis{Title: what + " (years)"} }
	var charts []page.Block
	switch strings.Join(c.Columns[:2], " ") {
	case "probability observed_log_return":
		charts = append(charts, c.quantiles(chart.Axis{Title: "log return", Percent: true}))
	case "probability observed_residual":
		charts = append(charts, c.quantiles(chart.Axis{Title: "residual (standard deviations)"}))
	case "first_series second_series":
		return []page.Block{c.pairs()}
	case "maturity rate":
		charts = append(charts, page.Figure("The curve", along(c.Rows, 0, 1, years("Maturity"), chart.Axis{Title: "Spot rate", Percent: true}), ""))
	case "expiry tenor":
		charts = c.surface("Expiry at year %s", years("Tenor"), chart.Axis{Title: "Normal volatility (basis points)", Unit: 1e-4})
	case "maturity strike":
		charts = c.surface("Maturity at year %s", chart.Axis{Title: "Strike"}, chart.Axis{Title: "Implied volatility", Percent: true})
	case "year age":
		charts = append(charts, page.Figure(fmt.Sprintf("Death rates in %g", c.Rows[0][0]),
			along(c.Rows, 1, 2, chart.Axis{Title: "Age", Whole: true}, chart.Axis{Title: "Deaths a year lived (log scale)", Percent: true, Log: true}), ""))
	case "age exposure":
		deaths := along(c.Rows, 0, 3, chart.Axis{Title: "Age", Whole: true}, chart.Axis{Title: "Deaths", Zero: true})
		deaths.Series = append(deaths.Series, chart.Series{Key: chart.Key{Name: "At the population's rates", Shape: chart.Dashed, Tone: chart.Grey}, X: column(c.Rows, 0), Y: column(c.Rows, 2)})
		charts = append(charts, page.Figure("The portfolio's deaths", deaths, ""))
	}
	return append(charts, c.table(len(charts)%2 == 0))
}

func column(rows [][]float64, j int) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = row[j]
	}
	return values
}

// along takes the positions of two columns. The fitted one follows the observed.
func along(rows [][]float64, across, observed int, x, y chart.Axis) chart.XY {
	rows = slices.SortedStableFunc(slices.Values(rows), func(a, b []float64) int { return cmp.Compare(a[across], b[across]) })
	fitted := chart.Series{Key: chart.Key{Name: "Fitted", Shape: chart.Line, Tone: chart.Ink}, X: column(rows, across), Y: column(rows, observed+1)}
	if len(rows) == 1 {
		fitted.Shape = chart.Specks
	}
	return chart.XY{X: x, Y: y, Series: []chart.Series{{Key: chart.Key{Name: "Observed", Shape: chart.Dots, Tone: chart.Vermilion}, X: fitted.X, Y: column(rows, observed)}, fitted}}
}

// agreement sets what was observed against what was fitted. The axis is titled in lower case.
func (c comparison) agreement(observed int, axis chart.Axis, point string) chart.XY {
	dots := chart.Series{Key: chart.Key{Name: point, Shape: chart.Dots, Tone: chart.Vermilion}, X: column(c.Rows, observed+1), Y: column(c.Rows, observed)}
	// With one range on both axes, a perfect fit is the diagonal.
	both := slices.Concat(dots.X, dots.Y)
	ends := []float64{slices.Min(both), slices.Max(both)}
	x, y := axis, axis
	x.Title, y.Title = "Fitted "+axis.Title, "Observed "+axis.Title
	return chart.XY{X: x, Y: y, Series: []chart.Series{{Key: chart.Key{Name: "A perfect fit", Shape: chart.Dashed, Tone: chart.Ink}, X: ends, Y: ends}, dots}}
}

func (c comparison) quantiles(axis chart.Axis) page.Block {
	return page.Figure("Quantiles, observed against fitted", c.agreement(1, axis, "A quantile"),
		"Ends that bend away from the line, down on the left and up on the right, are tails that the model makes too thin.")
}

// surface draws one whole, and then along its second column for some values of its first.
func (c comparison) surface(title string, x, y chart.Axis) []page.Block {
	whole := y
	whole.Title = strings.ToLower(y.Title)
	blocks := []page.Block{page.Figure("Every quote", c.agreement(2, whole, "A quote"), "")}
	y.Spans = slices.Concat(column(c.Rows, 2), column(c.Rows, 3))
	for _, first := range spaced(slices.Compact(slices.Sorted(slices.Values(column(c.Rows, 0)))), 6) {
		rows := slices.DeleteFunc(slices.Clone(c.Rows), func(row []float64) bool { return row[0] != first })
		blocks = append(blocks, page.Figure(fmt.Sprintf(title, significant(first, 3)), along(rows, 1, 2, x, y), ""))
	}
	return blocks
}

// pairs has a row for each parameter of a fit of correlations.
func (c comparison) pairs() page.Block {
	t := &page.Table{Align: "lrr", Header: []string{"Share of steps in the same direction", "Observed", "If jointly normal"}}
	for i, row := range c.Rows {
		t.Add(c.fit.Parameters[i].Name, percent(row[2], 1), percent(row[3], 1))
	}
	return page.Block{Table: t, Wide: true, Caption: "A wide gap means that a few large steps decide the correlation."}
}

// table keeps to the largest misses if the rows are many.
func (c comparison) table(wide bool) page.Block {
	const most = 12
	last := len(c.Columns) - 1
	b, rows := page.Block{Title: "The figures", Table: &page.Table{Align: strings.Repeat("r", last+1)}, Wide: wide || last > 3}, c.Rows
	if len(rows) > most {
		miss := func(row []float64) float64 { return math.Abs(row[last] - row[last-1]) }
		rows = slices.SortedStableFunc(slices.Values(rows), func(a, b []float64) int { return cmp.Compare(miss(b), miss(a)) })[:most]
		b.Title, b.Caption = "The largest misses", fmt.Sprintf("--json has all %d rows.", len(c.Rows))
	}
	b.Table.Rows = make([]page.Row, len(rows))
	for j, name := range c.Columns {
		b.Table.Header = append(b.Table.Header, sentence(name))
		// A column has the decimals that give its largest four digits, unless fewer say as much.
		values := column(rows, j)
		if j >= last-1 {
			values = slices.Concat(column(rows, last-1), column(rows, last))
		}
		decimals := min(max(decimalsFor(cmp.Or(max(slices.Max(values), -slices.Min(values)), 1))+3, 0), 9)
		for decimals > 0 && !slices.ContainsFunc(values, func(x float64) bool { return !strings.HasSuffix(number(x, decimals), "0") }) {
			decimals--
		}
		for i, row := range rows {
			cell := number(row[j], decimals)
			if name == "year" {
				cell = fmt.Sprint(row[j])
			}
			b.Table.Rows[i].Cells = append(b.Table.Rows[i].Cells, cell)
		}
	}
	return b
}
