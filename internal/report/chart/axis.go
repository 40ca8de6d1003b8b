package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"

	"github.com/nestgrid/nestgrid/internal/display"
)

// Axis is titled with its unit.
type Axis struct {
	Title string
	// Unit is what the values are divided by, if not 1.
	Unit float64
	// Percent shows decimals as percentages, Whole has no ticks between whole numbers, and
	// Zero takes 0 into the range.
	Percent, Whole, Zero bool
	// Calendar has years, which take no separator.
	Calendar bool
	// Log needs values above 0.
	Log bool
	// Spans has more values to take into the range, so that charts can share a scale.
	Spans []float64
}

func (a Axis) apply(to *plot.Axis) {
	to.Label.Text, to.Padding, to.Tick.Length = a.Title, 0, 3
	to.Color, to.Tick.Color, to.Width = colours[Grey], colours[Grey], 0.6
	for _, style := range []*struct {
		font *font.Font
		ink  *color.Color
	}{{&to.Label.TextStyle.Font, &to.Label.TextStyle.Color}, {&to.Tick.Label.Font, &to.Tick.Label.Color}} {
		*style.font, *style.ink = textStyle(muted).Font, muted
	}
	to.Label.Padding = 4
}

// position is where a value lies on the library's axis, which is always linear: on its own
// log scale it misplaces the title's box, and squeezes the chart to make room for that.
func (a Axis) position(x float64) float64 {
	if a.Log {
		return math.Log(x)
	}
	return x
}

// settle turns a fitted range into positions, and fixes its ticks.
func (a Axis) settle(to *plot.Axis) []plot.Tick {
	ticks := a.Ticks(to.Min, to.Max)
	for i := range ticks {
		ticks[i].Value = a.position(ticks[i].Value)
	}
	to.Min, to.Max, to.Tick.Marker = a.position(to.Min), a.position(to.Max), plot.ConstantTicks(ticks)
	return ticks
}

// fit sets the range to that of some values, with a little room.
func (a Axis) fit(to *plot.Axis, values []float64) {
	low, high := math.Inf(1), math.Inf(-1)
	if a.Zero {
		low, high = 0, 0
	}
	for _, x := range slices.Concat(values, a.Spans) {
		if a.shows(x) {
			low, high = min(low, x), max(high, x)
		}
	}
	if low > high {
		low, high = 1, 1
	}
	if a.Log {
		to.Min, to.Max = low/1.2, high*1.2
		return
	}
	room := 0.04 * (high - low)
	if size := max(-low, high); room <= 1e-9*size {
		// What differs by rounding alone is drawn as level.
		room = cmp.Or(0.05*size, 1)
	}
	if to.Min, to.Max = low-room, high+room; a.Zero && low == 0 {
		to.Min = 0
	}
}

func (a Axis) shows(x float64) bool { return math.Abs(x) <= math.MaxFloat64 && (x > 0 || !a.Log) }

// Ticks have round steps and no more digits than they need.
func (a Axis) Ticks(low, high float64) (ticks []plot.Tick) {
	unit, suffix := cmp.Or(a.Unit, 1), ""
	if a.Percent {
		unit, suffix = 0.01, "%"
	}
	add := func(x, step float64) {
		label := display.Number(x, max(0, -int(math.Floor(math.Log10(step)+1e-9))))
		if a.Calendar {
			label = strings.ReplaceAll(label, ",", "")
		}
		ticks = append(ticks, plot.Tick{Value: x * unit, Label: strings.Replace(label, "-", "−", 1) + suffix})
	}
	low, high = low/unit, high/unit
	if a.Log && high/low > 8 {
		multiples := []float64{1}
		if high/low < 200 {
			multiples = append(multiples, 3)
		}
		for power := math.Pow(10, math.Floor(math.Log10(low))); power <= high; power *= 10 {
			for _, multiple := range multiples {
				if x := multiple * power; low <= x && x <= high {
					add(x, power)
				}
			}
		}
		return ticks
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, multiple := range []float64{2, 2.5, 2} {
		if (high-low)/step > 6.5 {
			step *= multiple
		}
	}
	if a.Whole {
		step = max(step, 1)
	}
	for n := math.Ceil(low / step); n*step <= high && len(ticks) < 10; n++ {
		add(n*step, step)
	}
	return ticks
}
