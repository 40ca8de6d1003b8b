package chart

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Shape is how a series is drawn.
type Shape string

// The shapes. A Band lies between Low and High, and Dots have whiskers if they have those.
// Columns stand between consecutive X, of which there is one more than of Y.
const (
	Line    Shape = "line"
	Dashed  Shape = "dashed"
	Dots    Shape = "dots"
	Specks  Shape = "specks"
	Band    Shape = "band"
	Columns Shape = "columns"
)

// Series is in the legend if it has a name.
type Series struct {
	Key
	X, Y, Low, High []float64
}

// Mark is a dashed line across the chart: upright unless it is Level.
type Mark struct {
	At    float64
	Label string
	Level bool
}

// XY draws its series in order. What an axis cannot show is left out.
type XY struct {
	X, Y   Axis
	Series []Series
	Marks  []Mark
}

// Draw renders the chart.
func (c XY) Draw() (d Drawing) {
	p := newPlot(c.X, c.Y)
	var xs, ys []float64
	for _, s := range c.Series {
		if xs, ys = append(xs, s.X...), slices.Concat(ys, s.Y, s.Low, s.High); s.Name != "" {
			d.Legend = append(d.Legend, s.Key)
		}
	}
	for _, m := range c.Marks {
		if m.Level {
			ys = append(ys, m.At)
		} else {
			xs = append(xs, m.At)
		}
	}
	c.X.fit(&p.X, xs)
	c.Y.fit(&p.Y, ys)
	if !c.Y.Log && slices.ContainsFunc(c.Marks, func(m Mark) bool { return !m.Level && m.Label != "" }) {
		// The label goes above the data.
		p.Y.Max += (p.Y.Max - p.Y.Min) / 12
	}
	c.X.settle(&p.X)
	levels := c.Y.settle(&p.Y)
	p.Add(painter(func(canvas draw.Canvas, across, up func(float64) vg.Length) {
		for _, tick := range levels {
			canvas.StrokeLine2(rule, canvas.Min.X, up(tick.Value), canvas.Max.X, up(tick.Value))
		}
		x := func(value float64) vg.Length { return across(c.X.position(value)) }
		y := func(value float64) vg.Length { return up(c.Y.position(value)) }
		for _, s := range c.Series {
			s.draw(canvas, func(values []float64) (points []vg.Point) {
				for i, value := range values {
					if c.X.shows(s.X[i]) && c.Y.shows(value) {
						points = append(points, vg.Point{X: x(s.X[i]), Y: y(value)})
					}
				}
				return points
			}, x)
		}
		for i, m := range c.Marks {
			m.draw(canvas, i, x, y)
		}
	}))
	d.SVG = render(p, height)
	return d
}

func (s *Series) draw(c draw.Canvas, at func([]float64) []vg.Point, x func(float64) vg.Length) {
	style, points, lows, highs := draw.LineStyle{Color: colours[s.Tone], Width: 1.5}, at(s.Y), at(s.Low), at(s.High)
	switch s.Shape {
	case Band:
		slices.Reverse(highs)
		c.FillPolygon(style.Color, append(lows, highs...))
	case Columns:
		for i, p := range points {
			if right := x(s.X[i+1]); s.Y[i] > 0 {
				box(c, s.Tone, p.X, right-min(0.6, (right-p.X)/4), c.Min.Y, p.Y)
			}
		}
	case Dots, Specks:
		var whiskers, dots [][2]vg.Point
		for i := range min(len(lows), len(highs)) {
			whiskers = append(whiskers, [2]vg.Point{lows[i], highs[i]})
		}
		for _, p := range points {
			dots = append(dots, [2]vg.Point{p, p})
		}
		strokes(c, style, 0.6, whiskers)
		strokes(c, style, map[Shape]vg.Length{Dots: 3.8, Specks: 2.6}[s.Shape], dots)
	case Dashed:
		style.Dashes = []vg.Length{4, 4.5}
		fallthrough
	default:
		c.StrokeLines(style, points)
	}
}

// strokes makes one path of many, which keeps a page small. The stylesheet rounds their
// ends, so one of no length is a dot.
func strokes(c draw.Canvas, style draw.LineStyle, width vg.Length, segments [][2]vg.Point) {
	var path vg.Path
	for _, ends := range segments {
		path.Move(ends[0])
		path.Line(ends[1])
	}
	if style.Width = width; path != nil {
		c.SetLineStyle(style)
		c.Stroke(path)
	}
}

// draw puts the label on the left if there is room, and each mark's below the one before.
func (m Mark) draw(c draw.Canvas, position int, x, y func(float64) vg.Length) {
	line, label := draw.LineStyle{Color: colours[Ink], Width: 0.8, Dashes: []vg.Length{3, 3}}, textStyle(colours[Ink])
	if m.Level {
		c.StrokeLine2(line, c.Min.X, y(m.At), c.Max.X, y(m.At))
		label.XAlign = text.XRight
		c.FillText(label, vg.Point{X: c.Max.X, Y: y(m.At) + 2}, m.Label)
		return
	}
	c.StrokeLine2(line, x(m.At), c.Min.Y, x(m.At), c.Max.Y)
	at := vg.Point{X: x(m.At) + 3, Y: c.Max.Y - vg.Length(position+1)*(textSize+3)}
	if at.X-label.Width(m.Label) > c.Min.X+10 {
		at.X, label.XAlign = at.X-6, text.XRight
	}
	c.FillText(label, at, m.Label)
}
