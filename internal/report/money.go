package report

import (
	"cmp"
	"math"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/chart"
)

// money writes a report's amounts in one unit.
type money struct {
	// size is what amounts are divided by, and unit says so: "EUR million".
	size     float64
	unit     string
	decimals int
}

// newMoney suits a headline amount. That gets three or four digits, but none past the second
// of its error.
func newMoney(currency string, headline, err float64) money {
	m, headline := money{size: 1}, cmp.Or(math.Abs(headline), 1)
	for _, larger := range []struct {
		from, size float64
		name       string
	}{{1e4, 1e3, "thousand"}, {2e6, 1e6, "million"}, {1e10, 1e9, "billion"}} {
		if headline >= larger.from {
			m.size, m.unit = larger.size, larger.name
		}
	}
	m.unit = strings.TrimSpace(currency + " " + m.unit)
	m.decimals = min(max(decimalsFor(max(headline/2000, err/10)/m.size), 0), 9)
	return m
}

// decimalsFor shows a number's first digit.
func decimalsFor(x float64) int { return -int(math.Floor(math.Log10(x))) }

func number(x float64, decimals int) string {
	return strings.Replace(display.Number(x, decimals), "-", "−", 1)
}

// signed has a plus too.
func signed(x float64, decimals int) string {
	text := number(x, decimals)
	if x > 0 && strings.Trim(text, "0.") != "" {
		return "+" + text
	}
	return text
}

func percent(x float64, decimals int) string { return number(100*x, decimals) + "%" }

// share has no more decimals than it needs, as for 99.5%.
func share(x float64) string {
	return strings.TrimRight(strings.TrimRight(number(100*x, 4), "0"), ".") + "%"
}

func (m money) of(x float64) string { return number(x/m.size, m.decimals) }

// fine is for an error, whose first digit it shows.
func (m money) fine(x float64) string {
	if x == 0 {
		return m.of(0)
	}
	return number(x/m.size, min(max(decimalsFor(math.Abs(x)/m.size), m.decimals), m.decimals+3))
}

// words has the unit too.
func (m money) words(x float64) string { return strings.TrimSpace(m.of(x) + " " + m.unit) }

// title adds the unit to that of a column or an axis.
func (m money) title(what string) string {
	if m.unit == "" {
		return what
	}
	return what + " (" + m.unit + ")"
}

func (m money) axis(what string) chart.Axis { return chart.Axis{Title: m.title(what), Unit: m.size} }
