package dashboard

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// figure is a run's main amount. Low and High are empty if it has no interval.
type figure struct {
	Label, Value, Unit, Low, High string
}

// unitFor is what an amount is divided by, and its name: "EUR million".
func unitFor(amount float64, currency string) (size float64, name string) {
	switch amount = math.Abs(amount); {
	case amount >= 1e10:
		size, name = 1e9, "billion"
	case amount >= 2e6:
		size, name = 1e6, "million"
	case amount >= 1e4:
		size, name = 1e3, "thousand"
	default:
		size = 1
	}
	return size, strings.TrimSpace(currency + " " + name)
}

// newFigure has about four digits, and none past the second of its interval's half-width.
func newFigure(label, currency string, value, low, high float64) *figure {
	size, unit := unitFor(value, currency)
	finest := cmp.Or(max(math.Abs(value)/2000, (high-low)/20), 1)
	decimals := min(-int(math.Floor(math.Log10(finest/size))), 9)
	step := math.Pow10(-decimals)
	write := func(x float64) string {
		return strings.Replace(display.Number(math.Round(x/size/step)*step, max(decimals, 0)), "-", "−", 1)
	}
	f := &figure{Label: label, Value: write(value), Unit: unit}
	if write(low) != write(high) {
		f.Low, f.High = write(low), write(high)
	}
	return f
}

func withError(label, currency string, value, standardError float64) *figure {
	return newFigure(label, currency, value, value-stats.Z95*standardError, value+stats.Z95*standardError)
}

// roughly is a forecast, with no more digits than one deserves.
func roughly(seconds float64) string {
	switch minutes := math.Round(seconds / 60); {
	case seconds < 10:
		return fmt.Sprintf("%.0f s", max(math.Ceil(seconds), 1))
	case seconds < 90:
		return fmt.Sprintf("%.0f s", 5*math.Round(seconds/5))
	case minutes < 120:
		return fmt.Sprintf("%.0f min", minutes)
	case minutes < 72*60:
		return fmt.Sprintf("%.0f h", minutes/60)
	default:
		return display.Number(minutes/60/24, 0) + " days"
	}
}

func span(d time.Duration) string {
	if d < 10*time.Second {
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	return display.Duration(d)
}
