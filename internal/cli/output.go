package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// notef writes a line for a person. There is nowhere to report its failure.
func (a *app) notef(format string, args ...any) { _, _ = fmt.Fprintf(a.stderr, format+"\n", args...) }

// print writes a command's outcome, as JSON or as text.
func (a *app) print(object any, text string) error {
	if !a.json {
		_, err := io.WriteString(a.stdout, text)
		return err
	}
	return writeJSON(a.stdout, object)
}

func writeJSON(w io.Writer, object any) error {
	encoder := json.NewEncoder(escaper{w})
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.notef("Warning: %s", fault.Printable(warning))
	}
}

// warnOnce leaves out what it has been given before.
func (a *app) warnOnce(warnings []string) {
	fresh := slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool { return slices.Contains(a.warned, warning) })
	a.warned = append(a.warned, fresh...)
	a.warn(fresh)
}
