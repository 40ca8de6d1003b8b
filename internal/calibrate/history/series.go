package history

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Kind says what a series holds.
type Kind int

// The kinds of series.
const (
	Prices Kind = iota
	Rates
	// Probabilities are those of default within a fixed term.
	Probabilities
)

// Series is a history, oldest first, with one value to a date.
type Series struct {
	kind         Kind
	path, header string
	points       []point
	// perYear is the number of steps in a year, and given is set if the user said so.
	perYear float64
	given   bool
	// notes say how the file was read and what was passed over.
	notes, warnings []string
}

type point struct {
	date  time.Time
	value float64
	line  int
}

// minObservations is the least that any fit takes.
const minObservations = 10

func (s *Series) values() []float64 {
	values := make([]float64, len(s.points))
	for i, p := range s.points {
		values[i] = p.value
	}
	return values
}

func (s *Series) logReturns() []float64 {
	returns := make([]float64, len(s.points)-1)
	for i := range returns {
		returns[i] = math.Log(s.points[i+1].value) - math.Log(s.points[i].value)
	}
	return returns
}

// moves refuses a series with no randomness in it, which has no likelihood.
func (s *Series) moves() error {
	steps := s.logReturns
	if s.kind != Prices {
		// The rate before each step is the regressor, so those alone must differ.
		steps = func() []float64 { return s.values()[:len(s.points)-1] }
	}
	if x := steps(); slices.Max(x)-slices.Min(x) < 1e-12 {
		return s.failf(0, "is constant or grows at a constant rate from %s, so it has no volatility to fit; choose another column or period", s.period())
	}
	return nil
}

func (s *Series) place(line int) fault.Place {
	return fault.Place{File: s.path, Line: line, Key: s.header}
}

// failf is bad input on a line, or with 0 in the series as a whole.
func (s *Series) failf(line int, format string, args ...any) error {
	var faults fault.List
	faults.Addf(s.place(line), format, args...)
	return faults.Err()
}

func (s *Series) warnf(line int, format string, args ...any) {
	s.warnings = append(s.warnings, fault.Fault{Place: s.place(line), Problem: fmt.Sprintf(format, args...)}.String())
}

func (s *Series) notef(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

func (s *Series) period() string {
	return day(s.points[0].date) + " to " + day(s.points[len(s.points)-1].date)
}

func (s *Series) span() string {
	from := "by the dates"
	if s.given {
		from = "as given"
	}
	return fmt.Sprintf("%d observations from %s, %s a year %s", len(s.points), s.period(), fault.Number(s.perYear), from)
}

func (s *Series) origin() string { return s.header + " in " + s.path }

func (s *Series) describe() string {
	return strings.Join(append([]string{s.origin() + ", " + s.span()}, s.notes...), "; ")
}

func day(t time.Time) string { return t.Format(time.DateOnly) }
