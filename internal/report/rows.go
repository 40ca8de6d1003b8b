package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/page"
)

// tableOf takes rows that were worded for a terminal, of which the first is the header.
// Columns past those of align hold numbers.
func tableOf(align string, rows [][]string) *page.Table {
	t := &page.Table{Align: align + strings.Repeat("r", max(len(rows[0])-len(align), 0))}
	for i, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			if cells[j] = strings.TrimSpace(cell); t.Align[j] == 'r' && strings.HasPrefix(cells[j], "-") {
				cells[j] = "−" + cells[j][1:]
			}
		}
		if i == 0 {
			t.Header = cells
		} else {
			t.Add(cells...)
		}
	}
	return t
}

// notesSection is empty if there are none.
func notesSection(notes []string) []page.Section {
	if len(notes) == 0 {
		return nil
	}
	return []page.Section{{Title: "Notes", Blocks: []page.Block{{List: notes, Wide: true}}}}
}

// shortened keeps a table to so many rows, and says where the rest are.
func shortened(b page.Block, most int, rest string) page.Block {
	if all := len(b.Table.Rows); all > most {
		b.Table.Rows = b.Table.Rows[:most]
		b.Caption = strings.TrimSpace(fmt.Sprintf("%s These are the first %s of %s; %s.", b.Caption, display.Count(most), display.Count(all), rest))
	}
	return b
}

// spaced picks at most so many, evenly, with the first and the last.
func spaced[T any](all []T, most int) []T {
	if len(all) <= most {
		return all
	}
	some := make([]T, most)
	for i := range some {
		some[i] = all[i*(len(all)-1)/(most-1)]
	}
	return some
}

// significant has so many digits, and more only before the point.
func significant(x float64, digits int) string {
	if size := math.Abs(x); size != 0 && size < 1e-9 {
		return strings.ReplaceAll(fmt.Sprintf("%.1e", x), "-", "−")
	} else if x == math.Round(x) {
		return number(x, 0)
	}
	return number(x, max(decimalsFor(math.Abs(x))+digits-1, 0))
}

// measured gives an estimate and its error, both as far as the error's second digit.
func measured(x, err float64) (estimate, spread string) {
	if err <= 0 {
		return significant(x, 4), ""
	}
	decimals := min(max(decimalsFor(err)+1, 0), 9)
	return number(x, decimals), number(err, decimals)
}

// sentence starts with a capital, and has spaces for underscores. It is for our own words.
func sentence(name string) string {
	return strings.ToUpper(name[:1]) + strings.ReplaceAll(name[1:], "_", " ")
}
