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

// warnOfColumns lists a file's unused columns. The reader is at its header.
func (l *loader) warnOfColumns(n *node, r *table.Reader) {
	const limit = 20
	headers := r.Unexpected()
	if len(headers) == 0 {
		return
	}
	var shown []string
	for _, header := range headers[:min(limit, len(headers))] {
		shown = append(shown, table.AsYAML(header))
	}
	l.warnf(r.Row(), "%s not used; if %s, add columns: {FIELD: HEADER} to %s, and otherwise ignore: [%s%s]",
		either(len(headers) == 1, "column "+shown[0]+" is", count(len(headers), "", "columns are")),
		either(len(headers) == 1, "it holds a field", "one holds a field"),
		n.name(), strings.Join(shown, ", "), either(len(headers) > limit, ", ...", ""))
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
		if c.rows > 0 && !c.used {
			b.warnf(c.at, "%s in %s, starting with %s, since %s", c.effect, count(c.rows, "row", "rows"), policyName(c.first), c.reason)
		}
	}
}
