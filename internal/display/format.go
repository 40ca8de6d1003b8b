// Package display writes results and progress for a person at a terminal.
package display

import (
	"fmt"
	"math"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/width"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Number has thousands separators and so many decimals.
func Number(x float64, decimals int) string {
	if math.Abs(x) >= 1e18 {
		return fmt.Sprintf("%.6g", x)
	}
	text := message.NewPrinter(language.English).Sprintf("%.*f", decimals, x)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Count has thousands separators.
func Count[T int | int64](n T) string { return Number(float64(n), 0) }

// Amounts formats money with six digits or more at the size of scale.
func Amounts(scale float64) func(float64) string {
	decimals := 0
	for limit := 1e5; math.Abs(scale) < limit && scale != 0 && decimals < 20; limit /= 10 {
		decimals++
	}
	return func(x float64) string { return Number(x, decimals) }
}

// Roughly gives three digits, in words from a million up.
func Roughly(x float64) string {
	for _, unit := range []struct {
		size float64
		name string
	}{{1e12, "trillion"}, {1e9, "billion"}, {1e6, "million"}} {
		if x >= 0.9995*unit.size {
			return fmt.Sprintf("%.3g %s", x/unit.size, unit.name)
		}
	}
	return Number(x, 0)
}

// Duration has no more digits than a person wants.
func Duration(d time.Duration) string {
	switch seconds := int(d.Round(time.Second).Seconds()); {
	case d < 10*time.Second:
		return fmt.Sprintf("%.2f s", d.Seconds())
	case seconds < 120:
		return fmt.Sprintf("%d s", seconds)
	case seconds < 3600:
		return fmt.Sprintf("%d min %d s", seconds/60, seconds%60)
	default:
		return fmt.Sprintf("%d h %d min", seconds/3600, seconds%3600/60)
	}
}

// Table lines up rows of cells, made safe to print. align has an "l" or an "r"
// for each column. A row may be short.
func Table(indent, align string, rows [][]string) string {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], columns(fault.Printable(cell)))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cell = fault.Printable(cell)
			padding := strings.Repeat(" ", widths[i]-columns(cell))
			if cells[i] = cell + padding; align[i] == 'r' {
				cells[i] = padding + cell
			}
		}
		text.WriteString(strings.TrimRight(indent+strings.Join(cells, "  "), " ") + "\n")
	}
	return text.String()
}

// columns is the width of text on a terminal.
func columns(text string) (n int) {
	for _, r := range text {
		n++
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n++
		}
	}
	return n
}

// Amount formats money that stands alone.
func Amount(x float64) string { return Amounts(x)(x) }
