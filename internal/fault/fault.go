// Package fault gathers the mistakes in a user's input, so that all of them
// are reported at once, each with its place and its remedy.
package fault

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A report keeps this many faults and counts the rest. The limit for one key
// stops a column that is wrong in every row from hiding the other mistakes.
const (
	maxPerKey  = 10
	maxPerFile = 100
	maxFaults  = 300
)

// Place says where a mistake is. Any part may be empty.
type Place struct {
	// File is a path, or the flag that gave the value.
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
	// Key is a dotted path in a model file, or a table's column.
	Key string `json:"key,omitempty"`
}

// Fault is one mistake.
type Fault struct {
	Place
	// Problem continues the sentence that Key begins, with the value and the
	// remedy: "is 5; expected 0 to 1".
	Problem string `json:"problem"`
}

// String is one line that is safe to print.
func (f Fault) String() string {
	text := f.Problem
	if f.Key != "" {
		text = f.Key + " " + text
	}
	switch {
	case f.File != "" && f.Line > 0:
		text = f.File + ":" + strconv.Itoa(f.Line) + ": " + text
	case f.File != "":
		text = f.File + ": " + text
	}
	return Printable(text)
}

// Error is the error for bad input, as opposed to a failure of the program or
// the machine. Find it with errors.As.
type Error struct {
	// Faults is in order of file, then line.
	Faults []Fault `json:"faults"`
	// More counts the faults that were left out to keep the report short.
	More int `json:"more,omitempty"`
}

// Error has a line for each fault.
func (e *Error) Error() string {
	lines := make([]string, 0, len(e.Faults)+1)
	for _, f := range e.Faults {
		lines = append(lines, f.String())
	}
	if e.More > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", e.More))
	}
	return strings.Join(lines, "\n")
}

// List collects faults in bounded memory. The zero value is ready to use.
type List struct {
	faults []Fault
	more   int
	files  []string
	// kept counts faults by file and key; with line -1, by file alone.
	kept map[Place]int
}

// Order puts a file's faults before those of files not yet seen.
func (l *List) Order(file string) {
	if !slices.Contains(l.files, file) {
		l.files = append(l.files, file)
	}
}

// Add records a fault. The problem is put into words only if it is kept.
func (l *List) Add(at Place, problem error) {
	if l.admit(at) {
		l.faults = append(l.faults, Fault{at, problem.Error()})
	}
}

// Addf is Add with a formatted problem.
func (l *List) Addf(at Place, format string, args ...any) {
	if l.admit(at) {
		l.faults = append(l.faults, Fault{at, fmt.Sprintf(format, args...)})
	}
}

func (l *List) admit(at Place) bool {
	key, file := Place{File: at.File, Key: at.Key}, Place{File: at.File, Line: -1}
	if len(l.faults) == maxFaults || l.kept[key] == maxPerKey || l.kept[file] == maxPerFile {
		l.more++
		return false
	}
	if l.kept == nil {
		l.kept = map[Place]int{}
	}
	l.kept[key]++
	l.kept[file]++
	l.Order(at.File)
	return true
}

// Label returns a function that adds a text to the faults at one line, of those recorded in between.
func (l *List) Label(text string) func(at Place) {
	before := len(l.faults)
	return func(at Place) {
		for i := before; i < len(l.faults); i++ {
			if f := &l.faults[i]; f.File == at.File && f.Line == at.Line {
				f.Problem += text
			}
		}
	}
}

// Len is the number of faults so far, kept or not.
func (l *List) Len() int { return len(l.faults) + l.more }

// Err is nil if there are no faults, and otherwise an *Error.
func (l *List) Err() error {
	if l.Len() == 0 {
		return nil
	}
	faults := slices.Clone(l.faults)
	slices.SortStableFunc(faults, func(a, b Fault) int {
		return cmp.Or(
			cmp.Compare(slices.Index(l.files, a.File), slices.Index(l.files, b.File)),
			cmp.Compare(a.Line, b.Line))
	})
	// Two parts of a model may read the same bad file.
	seen := map[Fault]bool{}
	faults = slices.DeleteFunc(faults, func(f Fault) bool {
		repeated := seen[f]
		seen[f] = true
		return repeated
	})
	return &Error{Faults: faults, More: l.more}
}
