package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Bar lies from one value to another, so that bars can make a waterfall.
type Bar struct {
	Name     string
	From, To float64
	Tone     Tone
	// Value is written in a column on the right.
	Value string
	// Whisker is how far an interval reaches on each side of To.
	Whisker float64
	// Under takes the lower half of the row, as in a tornado.
	Under *Bar
}

// Bars are listed from the top.
type Bars struct {
	Axis   Axis
	Bars   []Bar
	Legend []Key
}

const (
	barPitch    vg.Length = 17
	longestName vg.Length = 115
)

// Draw renders the chart.
func (c Bars) Draw() Drawing {
	c.Axis.Zero = true
	p, style := newPlot(c.Axis, Axis{}), textStyle(colours[Ink])
	var (
		ends   []float64
		names  plot.ConstantTicks
		widest vg.Length
	)
	for i, bar := range c.Bars {
		ends, widest = append(ends, bar.From, bar.To-bar.Whisker, bar.To+bar.Whisker), max(widest, style.Width(bar.Value))
		if bar.Under != nil {
			ends = append(ends, bar.Under.From, bar.Under.To)
		}
		names = append(names, plot.Tick{Value: -float64(i), Label: shorten(bar.Name, style)})
	}
	c.Axis.fit(&p.X, ends)
	// The axis is lengthened to make room for the values, but has no ticks there.
	ticks := c.Axis.Ticks(p.X.Min, p.X.Max)
	p.X.Max += (p.X.Max - p.X.Min) * float64((widest+6)/(width-longestName-widest-20))
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.ConstantTicks(ticks), names
	p.Y.Min, p.Y.Max, p.Y.Width, p.Y.Tick.Width, p.Y.Tick.Label.Color = 0.4-float64(max(len(c.Bars), 1)), 0.6, 0, 0, colours[Ink]
	style.XAlign, style.YAlign = text.XRight, text.YCenter
	p.Add(painter(func(canvas draw.Canvas, x, y func(float64) vg.Length) {
		for _, tick := range ticks {
			canvas.StrokeLine2(rule, x(tick.Value), canvas.Min.Y, x(tick.Value), canvas.Max.Y)
		}
		for i, bar := range c.Bars {
			middle := y(-float64(i))
			bottom := middle - barPitch/3
			if under := bar.Under; under != nil {
				box(canvas, under.Tone, x(under.From), x(under.To), bottom, middle)
				bottom = middle
			}
			box(canvas, bar.Tone, x(bar.From), x(bar.To), bottom, middle+barPitch/3)
			if bar.Whisker > 0 {
				canvas.StrokeLine2(draw.LineStyle{Color: colours[Ink], Width: 1}, x(bar.To-bar.Whisker), middle, x(bar.To+bar.Whisker), middle)
			}
			canvas.FillText(style, vg.Point{X: canvas.Max.X, Y: middle}, bar.Value)
		}
		canvas.StrokeLine2(draw.LineStyle{Color: muted, Width: 0.6}, x(0), canvas.Min.Y, x(0), canvas.Max.Y)
	}))
	return Drawing{render(p, 42+barPitch*vg.Length(max(len(c.Bars), 1))), c.Legend}
}

func shorten(name string, style text.Style) string {
	for letters := []rune(name); style.Width(name) > longestName; letters = letters[:len(letters)-1] {
		name = string(letters[:len(letters)-1]) + "…"
	}
	return name
}
