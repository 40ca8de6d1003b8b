package plan

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Validate passes report each reason why the plan cannot be computed, with the
// model file's dotted path and words that follow it. A rule that joins several
// values is checked only if each is right alone, so one mistake is one report.
func (p *Plan) Validate(report func(path string, problem error)) {
	v := &validator{Plan: p, report: report}
	v.market()
	v.funds()
	v.assets()
	v.tables()
	v.books()
	if v.faults == 0 {
		v.backing()
	}
	v.settings()
	v.scenarios()
	v.capital()
	if len(p.Books) == 0 && len(p.Assets) == 0 {
		v.addf("books", "is missing, and so is assets; a model needs at least one of them")
	}
}

// Err is nil for a valid plan, and otherwise a *fault.Error.
func (p *Plan) Err() error {
	var faults fault.List
	p.Validate(func(path string, problem error) {
		faults.Add(fault.Place{File: "plan", Key: fault.Short(path)}, problem)
	})
	return faults.Err()
}

type validator struct {
	*Plan
	report func(path string, problem error)
	faults int
}

func (v *validator) check(path string, problem error) bool {
	if problem != nil {
		v.faults++
		v.report(path, problem)
	}
	return problem == nil
}

func (v *validator) addf(path, format string, args ...any) {
	v.check(path, fmt.Errorf(format, args...))
}

func (v *validator) number(path string, x float64, r Range) bool {
	return v.check(path, r.Check(x))
}

func (v *validator) atMost(path string, n, limit int) bool {
	if n > limit {
		v.addf(path, "has %d entries; the limit is %d", n, limit)
	}
	return n <= limit
}

func (v *validator) reference(path string, position, n int) {
	if position < 0 || position >= n {
		v.addf(path, "refers to entry %d of a list of %d", position, n)
	}
}

func (v *validator) name(path, name string, seen map[string]bool) {
	if v.check(path, CheckLabel(name)) && seen[name] {
		v.addf(path, "is defined twice")
	}
	seen[name] = true
}

func (v *validator) unknown(path, word string, known ...string) {
	v.addf(path, "is %s; %s", fault.Quote(word), fault.Suggest(word, known))
}

func item(path string, i int) string { return path + "." + strconv.Itoa(i) }

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

var (
	outerRange      = Range{Min: 1, Max: 100e6, Whole: true}
	innerRange      = Range{Min: 2, Max: 100e6, Whole: true}
	confidenceRange = Range{Min: 0.5, Max: 1, BelowMax: true, Percent: true}
)
