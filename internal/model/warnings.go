package model

import (
	"fmt"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/table"
)

func (l *loader) warnf(at fault.Place, format string, args ...any) {
	warning := fault.Fault{Place: at, Problem: fmt.Sprintf(format, args...)}
	l.description.Warnings = append(l.description.Warnings, warning.String())
}

// warnOfColumns lists a policy file's unused columns. The reader is at its header.
func (b *bookBuilder) warnOfColumns(n *node, r *table.Reader) {
	const limit = 20
	headers := r.Unexpected()
	if len(headers) == 0 {
		return
	}
	var shown []string
	for _, header := range headers[:min(limit, len(headers))] {
		shown = append(shown, table.AsYAML(header))
	}
	b.warnf(r.Row(), "%s not used; if %s, add columns: {FIELD: HEADER} to %s, and otherwise ignore: [%s%s]",
		either(len(headers) == 1, "column "+shown[0]+" is", count(len(headers), "", "columns are")),
		either(len(headers) == 1, "it holds a field", "one holds a field"),
		n.name(), strings.Join(shown, ", "), either(len(headers) > limit, ", ...", ""))
}

// idleCheck finds the policies in which one field has a value and no effect.
type idleCheck struct {
	field int
	idle  func() bool
	// effect and reason come before and after the policies in the warning.
	effect, reason string

	rows  int
	first int
	at    fault.Place
}

// idleChecks look at the builder's row, once its life table is resolved.
func (b *bookBuilder) idleChecks() []idleCheck {
	var checks []idleCheck
	if field := b.find("maturity_guarantee"); field >= 0 {
		checks = append(checks, idleCheck{
			field: field, idle: b.outlastsTable, effect: "can never be paid",
			reason: "the term runs to the end of the life table, which nobody outlives; give a shorter term, or remove the guarantee",
		})
	}
	for _, event := range []string{"death", "maturity"} {
		if field, guarantee := b.find(event+"_rollup"), b.find(event+"_guarantee"); field >= 0 {
			checks = append(checks, idleCheck{
				field: field, idle: func() bool { return b.row[guarantee].number == 0 }, effect: "has no effect",
				reason: "there is no " + event + "_guarantee to grow; give one, or make the roll-up 0",
			})
		}
	}
	return checks
}

func (b *bookBuilder) outlastsTable() bool {
	ref := b.row[b.mortality].ref
	if ref == 0 {
		return false
	}
	t := &b.plan.Tables[ref-1]
	return t.Closed() && int(b.row[b.age].number+b.row[b.term].number) > t.LastAge()
}

// watch runs the checks on a row that has no faults.
func (b *bookBuilder) watch() {
	for i := range b.checks {
		c := &b.checks[i]
		if b.row[c.field].number == 0 || !c.idle() {
			continue
		}
		if c.rows++; c.rows == 1 {
			c.first, c.at = b.count, b.place(b.count, c.field)
		}
	}
}

// warnOfFields reports the values that change no figure in a finished book.
func (b *bookBuilder) warnOfFields(defaults *node, policyName func(int) string) {
	for i, f := range b.fields {
		if defaults == nil || b.inherited[i] {
			continue
		}
		if n := defaults.child(f.Name); n != nil && n.fromFlag() && n.kind != removed {
			b.warnf(n.place(), "changes nothing, since every policy gives its own (%s, starting with %s); change it in the policies, or remove it from them",
				count(b.count, "row", "rows"), policyName(0))
		}
	}
	for _, c := range b.checks {
		if c.rows > 0 {
			b.warnf(c.at, "%s in %s, starting with %s, since %s", c.effect, count(c.rows, "row", "rows"), policyName(c.first), c.reason)
		}
	}
}
