package model

import (
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/table"
)

// share is a book's part of a policy file.
type share struct {
	path, sheet string
	// by is the header of a where that has just one.
	by          string
	rows, total int
}

func shareOf(source table.Source, read table.Summary) share {
	s := share{path: source.Path, sheet: source.Sheet, rows: read.Rows, total: read.Rows + read.LeftOut}
	if headers := slices.Collect(maps.Keys(source.Where)); len(headers) == 1 {
		s.by = headers[0]
	}
	return s
}

// warnOfUnclaimedRows looks at files that books divide by one column, where a code that
// is forgotten or misspelt would drop its policies. Any other where means to leave rows out.
func (l *loader) warnOfUnclaimedRows() {
	files := map[[2]string][]share{}
	for _, s := range l.shares {
		files[[2]string{s.path, s.sheet}] = append(files[[2]string{s.path, s.sheet}], s)
	}
	for _, first := range l.shares {
		file := [2]string{first.path, first.sheet}
		left, divided := first.total, len(files[file]) > 1 && first.by != ""
		for _, s := range files[file] {
			left, divided = left-s.rows, divided && table.Normalize(s.by) == table.Normalize(first.by)
		}
		if delete(files, file); divided && left > 0 {
			l.warnf(fault.Place{File: first.path}, "no book's where picks %s of its %s, so they are not valued; add a book for each other value of %s, or remove them from the file",
				amount(float64(left)), fault.Count(first.total, "row"), fault.Quote(first.by))
		}
	}
}
