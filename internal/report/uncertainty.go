package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/sweep"
)

// amountKey matches the keys of a result whose figures are money.
var amountKey = regexp.MustCompile(`(^|\.)(assets|accounts|nav|nav_mean|nav_quantile|scr|scr_low|scr_high|scr_contribution|best_estimate|time_value|` +
	`expected_shortfall|parts\.\w+|guaranteed|discretionary|call|put|value_of_guarantees|traditional_reserve)$`)

var figureNames = map[string]string{"nav": "Net asset value", "scr": "SCR", "best_estimate": "Best estimate", "expected_shortfall": "Expected shortfall"}

// uncertaintyReport is one in the making.
type uncertaintyReport struct {
	*sweep.Uncertainty
	money
	// figure names what is studied.
	figure string
	// names are those of the parameters that are drawn.
	names []string
}

// Uncertainty writes the report of a study of parameter risk. fits are the files that gave it parameters.
func Uncertainty(from Source, fits []string, u *sweep.Uncertainty, w io.Writer) error {
	currency := ""
	if amountKey.MatchString(u.Of) {
		currency = from.Currency
	}
	r := &uncertaintyReport{Uncertainty: u, figure: cmp.Or(figureNames[u.Of], u.Of), money: newMoney(currency, max(math.Abs(u.Value), u.Deviation), 0)}
	for _, e := range u.Parameters {
		r.names = append(r.names, e.Key)
	}
	r.names = shortKeys(r.names)[:min(len(r.names), mostBars)]
	p := from.origin().newPage("Parameter risk")
	p.Warnings, p.Tiles = u.Warnings, []page.Tile{
		{Label: r.figure + ", at the estimates", Value: r.of(u.Value), Unit: r.unit, Note: "The mean of the draws is " + r.of(u.Mean)},
		{Label: "Standard deviation", Value: r.fine(u.Deviation), Unit: r.unit, Note: "From the parameters' errors alone"},
		{Label: "95% of the draws", Value: r.of(u.Low) + " to " + r.of(u.High), Unit: r.unit},
	}
	p.Sections = []page.Section{
		{Title: "Which parameters matter", Blocks: []page.Block{r.ranking(), r.tornado(), r.table()}},
		{Title: "The draws", Lead: fmt.Sprintf("The parameters were drawn %s times from independent normals, and each draw was computed on the same random numbers.", display.Count(u.Draws)),
			Blocks: []page.Block{r.spread(), r.scatter()}},
		from.trail(fits, "--errors", [2]string{"Draws", display.Count(u.Draws)}, [2]string{"Draws refused", display.Count(u.Refused)}, [2]string{"Paths", display.Count(u.BasePaths)}),
	}
	return p.Write(w)
}

// rowName starts with the rank, which survives being cut short.
func (r *uncertaintyReport) rowName(i int) string { return strconv.Itoa(i+1) + ". " + r.names[i] }

func (r *uncertaintyReport) ranking() page.Block {
	most := 1 - 1/float64(r.Classes)
	c := chart.Bars{Axis: chart.Axis{Title: "Kuiper's measure", Spans: []float64{most}},
		Legend: []chart.Key{{Name: "Matters", Shape: chart.Columns, Tone: chart.Blue}, {Name: "May be noise", Shape: chart.Columns, Tone: chart.Grey}}}
	for i, e := range r.Parameters[:len(r.names)] {
		bar := chart.Bar{Name: r.rowName(i), To: e.Importance, Tone: chart.Blue, Value: number(e.Importance, 2)}
		if e.Importance <= r.NoiseFloor {
			bar.Tone = chart.Grey
		}
		c.Bars = append(c.Bars, bar)
	}
	return page.Figure("Importance", c, fmt.Sprintf("How far knowing a parameter would change the figure's distribution: at most %.2f here. One with no effect can score up to %.2f.", most, r.NoiseFloor))
}

func (r *uncertaintyReport) change(s *sweep.Stress) string {
	switch {
	case s == nil:
		return "refused"
	case s.Change > 0:
		return "+" + r.fine(s.Change)
	}
	return r.fine(s.Change)
}

func (r *uncertaintyReport) tornado() page.Block {
	c := chart.Bars{Axis: r.axis("Change"),
		Legend: []chart.Key{{Name: "Two errors lower", Shape: chart.Columns, Tone: chart.Pale}, {Name: "Two errors higher", Shape: chart.Columns, Tone: chart.Vermilion}}}
	for i, e := range r.Parameters[:len(r.names)] {
		bar := chart.Bar{Name: r.rowName(i), Tone: chart.Pale, Under: &chart.Bar{Tone: chart.Vermilion}}
		if e.Down != nil {
			bar.To = e.Down.Change
		}
		if e.Up != nil {
			bar.Under.To = e.Up.Change
		}
		c.Bars = append(c.Bars, bar)
	}
	return page.Figure("One parameter at a time", c, "The change in the figure, with the other parameters at their estimates.")
}

func (r *uncertaintyReport) table() page.Block {
	t := &page.Table{Align: "lrrrrr", Header: []string{"Parameter", "Estimate", "Standard error", "Importance", "At −2 errors", "At +2 errors"}}
	for i, e := range r.Parameters {
		estimate, spread := measured(e.Estimate, e.StandardError)
		t.Add(strconv.Itoa(i+1)+". "+e.Key, estimate, spread, number(e.Importance, 2), r.change(e.Down), r.change(e.Up))
		for _, key := range e.Tied {
			t.AddPart("with " + key)
		}
	}
	return page.Block{Title: r.title("Each parameter, and the change that it makes"), Table: t, Wide: true}
}

func (r *uncertaintyReport) spread() page.Block {
	bins, low, high := min(int(math.Sqrt(float64(len(r.Sample))))+1, 30), slices.Min(r.Sample), slices.Max(r.Sample)
	if high-low <= 1e-9*math.Abs(high) {
		return page.Block{Title: "Their spread", Caption: "Every draw gives the same figure."}
	}
	columns := chart.Series{Key: chart.Key{Shape: chart.Columns, Tone: chart.Pale}, Y: make([]float64, bins)}
	for _, edge := range counting(bins + 1) {
		columns.X = append(columns.X, math.FMA(edge/float64(bins), high-low, low))
	}
	for _, x := range r.Sample {
		columns.Y[min(int((x-low)/(high-low)*float64(bins)), bins-1)] += 1 / float64(len(r.Sample))
	}
	return page.Figure("Their spread", chart.XY{X: r.axis(clipped(r.figure)), Y: chart.Axis{Title: "Share of draws", Percent: true, Zero: true},
		Series: []chart.Series{columns}, Marks: []chart.Mark{{At: r.Value, Label: "At the estimates"}}}, "")
}

func (r *uncertaintyReport) scatter() page.Block {
	const most = 2000
	dots := chart.Series{Key: chart.Key{Shape: chart.Specks, Tone: chart.Blue}, X: spaced(r.Parameters[0].Sample, most), Y: spaced(r.Sample, most)}
	return page.Figure("Against the parameter that matters most", chart.XY{X: chart.Axis{Title: clipped(r.names[0])}, Y: r.axis(clipped(r.figure)), Series: []chart.Series{dots}}, "")
}
