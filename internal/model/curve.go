package model

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// curvePoints are spot rates by maturity.
type curvePoints map[float64]float64

func (c curvePoints) add(maturity, rate float64) error {
	if _, repeated := c[maturity]; repeated {
		return fmt.Errorf("repeats the maturity %s; keep one rate for it", fault.Number(maturity))
	}
	c[maturity] = rate
	return nil
}

// curveKind is what differs between the risk-free curve and an issuer's curves.
type curveKind struct {
	forms map[string]section
	usual usual
	// continuous is the compounding if the model gives none.
	continuous bool
	// headers are those that a file's rates can have beside the usual ones.
	headers  []string
	riskFree bool
}

func (l *loader) curve(n *node) *plan.Curve {
	if n == nil {
		return nil
	}
	return l.extrapolated(n, l.quotes(n, curveKind{forms: curveForms, usual: usualInterest, riskFree: true}))
}

// quotes is a curve as the model gives it.
func (l *loader) quotes(n *node, kind curveKind) *plan.Curve {
	if n == nil {
		return nil
	}
	before := l.faults.Len()
	points, basic := curvePoints{}, curvePoints{}
	const expected = "one of {file: curve.csv}, {rates: {1: 0.01, 5: 0.02}} or {flat: 0.02}"
	switch form := l.form(n, kind.forms, "rates", expected+either(kind.forms["survival"] != nil, ", or survival or default_probabilities by maturity", "")); form {
	case "flat":
		points[1] = l.number(n.get("flat"), plan.InterestRange)
	case "rates":
		l.inlineCurve(n.get("rates"), points, plan.InterestRange, "rates by maturity, such as {1: 0.01, 5: 0.02}")
	case "file":
		points, basic = l.fileCurve(n, kind)
	case "survival", "default_probabilities":
		points = l.forcesOfDefault(n.get(form), form == "survival")
	}
	curve := &plan.Curve{Maturities: slices.Sorted(maps.Keys(points))}
	compounding := l.choice(n.get("compounding"), []string{"annual", "continuous"})
	curve.Continuous = compounding == "continuous" || compounding == "" && kind.continuous
	for _, maturity := range curve.Maturities {
		curve.Rates = append(curve.Rates, points[maturity])
		curve.Basic = append(curve.Basic, basic[maturity])
	}
	if len(basic) == 0 || slices.Equal(curve.Basic, curve.Rates) {
		curve.Basic = nil
	}
	if l.faults.Len() > before || len(points) == 0 || slices.ContainsFunc(curve.Rates, math.IsNaN) {
		l.failed[n.path()] = true
	}
	return curve
}

// form checks the keys of a mapping, and says which of them gives its contents.
func (l *loader) form(n *node, keys map[string]section, contents, expected string) string {
	if !l.is(n, mapping, expected) {
		return ""
	}
	forms := slices.Sorted(maps.Keys(keys))
	given := slices.DeleteFunc(slices.Clone(forms), func(form string) bool { return n.get(form) == nil })
	switch len(given) {
	case 0:
		for _, child := range n.children {
			if meant, ok := fault.Nearest(child.key, forms); ok && child.key != meant {
				l.object(n, keys[meant])
				return ""
			}
		}
		l.failf(n, "has no %s; expected %s", contents, expected)
	case 1:
		// What a --set has taken away from another form is of no concern.
		n.children = slices.DeleteFunc(n.children, func(c *node) bool { return c.kind == removed && slices.Contains(forms, c.key) })
		l.object(n, keys[given[0]])
		return given[0]
	default:
		l.failf(n, "has %s; keep one of them", fault.Join(given, "and"))
	}
	return ""
}

func (l *loader) inlineCurve(n *node, points curvePoints, within plan.Range, expected string) {
	if !l.is(n, mapping, expected) {
		return
	}
	given := 0
	for _, entry := range n.children {
		if entry.kind == null {
			continue
		}
		given++
		maturity, err := parseIn(entry.key, table.Decimal, plan.MaturityRange)
		if err != nil {
			l.failf(entry, "has a maturity that %v", err)
		} else if err := points.add(maturity, l.number(entry, within)); err != nil {
			l.fail(entry, err)
		}
	}
	if given == 0 {
		l.failf(n, "is empty; expected %s", expected)
	}
}
