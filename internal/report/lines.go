package report

import "github.com/nestgrid/nestgrid/internal/report/chart"

// lineLooks can be told apart in grey.
var lineLooks = []chart.Key{
	{Shape: chart.Line, Tone: chart.Blue}, {Shape: chart.Dashed, Tone: chart.Vermilion}, {Shape: chart.Dashed, Tone: chart.Ink}, {Shape: chart.Line, Tone: chart.Grey},
}

// lineKey is for one of at most len(lineLooks) lines.
func lineKey(i int, name string) chart.Key {
	key := lineLooks[i]
	key.Name = name
	return key
}

// counting is 0, 1, 2 and so on.
func counting(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(i)
	}
	return xs
}

// shareScale lets charts that stand side by side be compared by eye.
func shareScale(charts []chart.Bars) {
	var ends []float64
	for _, c := range charts {
		for _, bar := range c.Bars {
			ends = append(ends, bar.From, bar.To)
		}
	}
	for i := range charts {
		charts[i].Axis.Spans = ends
	}
}
