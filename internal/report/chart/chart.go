// Package chart draws the figures of reports, as SVG to put in a page.
//
// All have one width, at which two fit across A4 and one across a phone. Series differ in
// lightness and in line, and not in hue alone.
package chart

import (
	"bytes"
	"html/template"
	"image/color"
	"regexp"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Tone is how a series looks. Its value is a class of the page's stylesheet.
type Tone string

// The tones, from the palette of Okabe and Ito (2008).
const (
	Blue      Tone = "blue"
	Pale      Tone = "pale"
	Vermilion Tone = "vermilion"
	Ink       Tone = "ink"
	Grey      Tone = "grey"
)

var (
	colours = map[Tone]color.Color{Blue: rgb(0x0072b2), Pale: rgb(0xa9d3ee), Vermilion: rgb(0xd55e00), Ink: rgb(0x1c2330), Grey: rgb(0xaab1bc)}
	muted   = rgb(0x5b6472)
	rule    = draw.LineStyle{Color: rgb(0xe6e9ed), Width: 0.6}
)

func rgb(hex uint32) color.Color {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// The sizes are in points.
const (
	width, height vg.Length = 330, 215
	margin        vg.Length = 4
	textSize      vg.Length = 9.5
)

// Drawing is a chart that is ready for a page.
type Drawing struct {
	SVG    template.HTML
	Legend []Key
}

// Key names a series. Its Shape is a class of the stylesheet.
type Key struct {
	Name  string
	Shape Shape
	Tone  Tone
}

func textStyle(c color.Color) text.Style {
	return text.Style{Color: c, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: textSize}, Handler: plot.DefaultTextHandler}
}

func newPlot(x, y Axis) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	x.apply(&p.X)
	y.apply(&p.Y)
	// The library's labels touch their ticks.
	p.X.Tick.Label.YAlign -= 0.2
	return p
}

// The library writes a document of a fixed size, and repeats its font in every text.
var (
	prologue = regexp.MustCompile(`(?s)^.*?<svg [^>]*(viewBox="[^"]*")[^>]*>`)
	fonts    = regexp.MustCompile(`(style=")font-family:[^"]*?font-size`)
)

func render(p *plot.Plot, height vg.Length) template.HTML {
	canvas := vgsvg.New(width, height)
	p.Draw(draw.Crop(draw.New(canvas), margin, -2*margin, margin, -margin))
	var svg bytes.Buffer
	_, _ = canvas.WriteTo(&svg) // A buffer cannot fail.
	inline := fonts.ReplaceAll(prologue.ReplaceAll(svg.Bytes(), []byte(`<svg $1 aria-hidden="true">`)), []byte("${1}font-size"))
	return template.HTML(inline) //nolint:gosec // The library escapes every text.
}

// painter is a plot.Plotter with its data already in the axes' ranges.
type painter func(c draw.Canvas, x, y func(float64) vg.Length)

func (paint painter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	paint(c, x, y)
}

func box(c draw.Canvas, tone Tone, left, right, bottom, top vg.Length) {
	c.FillPolygon(colours[tone], []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
}
