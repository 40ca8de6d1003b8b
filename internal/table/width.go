package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

func (b *body) checkWidth(r *row) error {
	want := b.width
	// A separator may end every row, and not the header. If it were only some rows, a
	// comma in a number could hide behind an empty last cell.
	if n := len(r.cells); n == want+1 && len(r.cell(want)) == 0 && (b.rowWidth == 0 || b.rowWidth == n) && !b.splitsNumber(r) {
		want = n
	}
	if b.rowWidth == 0 {
		b.rowWidth = want
	}
	// Or it may end the header, and no row.
	if n := len(r.cells); n == want-1 && slices.Contains(b.unnamed, n) {
		want = n
	} else if n == b.width && b.rowWidth > n {
		return errors.New("this row has one cell less than those above it; look in them for a comma in a number")
	}
	if len(r.cells) != want {
		return raggedError{len(r.cells), b.width, b.text.separator}
	}
	for _, column := range b.unnamed {
		if column < len(r.cells) && len(r.cell(column)) > 0 {
			return fmt.Errorf("column %d holds %s but has no header; name it or remove it", column+1, fault.Quote(string(r.cell(column))))
		}
	}
	return nil
}

// splitsNumber looks for the 000 of 24,000, or the 02 of 0,02.
func (b *body) splitsNumber(r *row) bool {
	for i := 1; i < len(r.cells) && b.text.separator == ','; i++ {
		if cell := r.cell(i); len(cell) > 1 && cell[0] == '0' && isDigit(cell[1]) && isNumber(cell) && isNumber(r.cell(i-1)) {
			return true
		}
	}
	return false
}

type raggedError struct {
	got, want int
	separator Separator
}

func (e raggedError) Error() string {
	remedy := "keep the separators of empty cells, and put any notes below the table"
	switch {
	case e.separator == Spaces || e.separator == wideSpaces:
		remedy = "line each value up with its header, or save the file with commas or semicolons"
	case e.got > e.want && e.separator == ',':
		remedy = "put quotes round any text or number that has a comma, or save the file with semicolons"
	case e.got > e.want:
		remedy = "put quotes round any text that has the separator in it"
	}
	return fmt.Sprintf("the header has %d cells and this row has %d; %s", e.want, e.got, remedy)
}
