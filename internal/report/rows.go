package report

import (
	"strings"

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
