package model

import (
	"regexp"
	"strings"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/table"
)

// hmdTitle is the first line of the Human Mortality Database's files, such as
// "Italy, Deaths (period 1x1), Last modified: ...". Their headers do not say what they hold.
var hmdTitle = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\b(Life tables|Deaths|Exposure to risk|Death rates|Population size|Births|Life expectancy[^(]*) ?\((period|cohort)?.*Last modified`)
})

// checkHMD fails if a file of that database is not what the model takes it for. The axis
// is that of the grid being read, or "".
func (l *loader) checkHMD(source table.Source, top table.Top, axis string) bool {
	if len(top.Titles) == 0 {
		return true
	}
	title := hmdTitle().FindStringSubmatch(strings.Join(top.Titles[0], " "))
	at := fault.Place{File: source.Path, Line: top.Lines[0]}
	switch {
	case title == nil:
		return true
	case !strings.EqualFold(title[1], "Life tables"):
		l.faults.Addf(at, "the file is the Human Mortality Database's %s, which is not a life table; use its mltper_1x1.txt for men, fltper_1x1.txt for women or bltper_1x1.txt for both",
			fault.Quote(strings.TrimSpace(title[1])))
	case title[2] == "cohort" && axis == calendarYearLayout.axis:
		l.faults.Addf(at, "the file has cohort tables, whose Year is that of birth; read it under by_birth_year, with columns: {birth_year: Year}")
	case title[2] == "period" && axis == birthYearLayout.axis:
		l.faults.Addf(at, "the file has period tables, whose Year is not that of birth; read it under by_calendar_year")
	default:
		return true
	}
	return false
}
