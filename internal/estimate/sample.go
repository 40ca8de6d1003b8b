package estimate

import (
	"errors"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// sample is one outer scenario at year one, as it is stored: the NAV's standard
// error from the inner paths, the company's own assets, and what each book adds.
type sample []float64

func sampleSize(p *plan.Plan) int { return 2 + len(p.Books) }

func (s sample) innerError() *float64 { return &s[0] }
func (s sample) assets() *float64     { return &s[1] }
func (s sample) books() []float64     { return s[2:] }

func (s sample) nav() float64 {
	nav := *s.assets()
	for _, book := range s.books() {
		nav += book
	}
	return nav
}

// eachSample visits the outer scenarios in order.
func (h *history) eachSample(visit func(sample) error) error {
	width := sampleSize(h.plan)
	return each(h, func(_ *nestedWork, _ int, values []float64) error {
		for ; len(values) > 0; values = values[width:] {
			if err := visit(values[:width]); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *run) Samples(done job.Results, emit func(columns []string, rows []float64) error) error {
	if r.plan.Task != plan.TaskRun {
		return errors.New(`a valuation has no outer scenarios to export; "nestgrid run" makes them`)
	}
	h, err := r.recall(done)
	if err != nil {
		return err
	}
	columns := []string{"scenario", "nav", "inner_error", "own_assets"}
	for _, book := range r.plan.Books {
		columns = append(columns, "books."+book.Name)
	}
	const valuesAtOnce = 1 << 14
	var rows []float64
	number := 0
	return h.eachSample(func(s sample) error {
		number++
		rows = append(append(rows, float64(number), s.nav()), s...)
		if len(rows) < valuesAtOnce && number < r.plan.Run.Outer {
			return nil
		}
		full := rows
		rows = rows[:0]
		return emit(columns, full)
	})
}
