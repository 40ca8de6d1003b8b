package diff

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
)

// mostRows is how many a table of inputs shows.
const mostRows = 40

// Text is for a terminal. It leaves out the warnings.
func (d *Diff) Text() string {
	parts := []string{display.Table("", "lll", [][]string{d.Old.row("Old"), d.New.row("New")}),
		section("Files", fileRows(d.Files)), section("Inputs", changeRows(slices.Concat(d.Labels, d.Inputs)))}
	for _, b := range d.Policies {
		parts = append(parts, section(b.heading(), b.rows()))
	}
	parts = append(parts, "Results\n"+display.Table("  ", "lrrrrl", d.moveRows()), d.reading())
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n")
}

func (r Run) row(side string) []string {
	if r.Sets != nil {
		return []string{side, r.ID, r.Name + ", with " + strings.Join(r.Sets, " ")}
	}
	return []string{side, r.ID, r.Name}
}

// section takes rows of a name, an old value, a new one and a remark.
func section(title string, rows [][]string) string {
	if rows == nil {
		return ""
	}
	text := fault.Printable(title) + "\n" + display.Table("  ", "llll", append([][]string{{"", "Old", "New"}}, rows[:min(len(rows), mostRows)]...))
	if len(rows) > mostRows {
		text += fmt.Sprintf("  and %s more, which --json lists\n", display.Count(len(rows)-mostRows))
	}
	return text
}

func fileRows(files []FileChange) (rows [][]string) {
	name := func(f *File) string {
		if f == nil {
			return "none"
		}
		return fmt.Sprintf("%.8s %s", f.SHA256, f.Path)
	}
	for _, f := range files {
		rows = append(rows, []string{f.Key, name(f.Old), name(f.New)})
	}
	return rows
}

func changeRows(all []Change) (rows [][]string) {
	for _, c := range all {
		before, after := pair(c.Old, c.New)
		row := []string{c.Key, before, after}
		if c.At != "" {
			row = append(row, fmt.Sprintf("at %s; %s of %s changed", c.At, display.Count(c.Differing), display.Count(c.Entries)))
		}
		rows = append(rows, row)
	}
	return rows
}

func (b BookChange) heading() string {
	if b.OldRows == 0 || b.NewRows == 0 {
		return "Policies of " + b.Book + ": the book is " + either(b.OldRows == 0, "new", "gone")
	}
	return fmt.Sprintf("Policies of %s, matched by %s: %s changed, %s added, %s removed", b.Book, b.MatchedBy,
		display.Count(b.Changed), display.Count(b.Added), display.Count(b.Removed))
}

func (b BookChange) rows() [][]string {
	rows := [][]string{{"rows", display.Count(b.OldRows), display.Count(b.NewRows)}}
	for _, f := range b.Fields {
		before, after := pair(f.Old, f.New)
		where := "in " + f.First
		if f.Rows > 1 && f.Alike {
			where = "in " + display.Count(f.Rows) + " rows"
		} else if f.Rows > 1 {
			where += ", the first of " + display.Count(f.Rows) + " that changed"
		}
		rows = append(rows, []string{f.Field, before, after, where})
	}
	for _, row := range changeRows(b.Totals) {
		row[0] = "total " + row[0]
		rows = append(rows, row)
	}
	return rows
}

var verdictWords = map[Verdict]string{Unchanged: "unchanged", Exact: "exact", Beyond: "beyond the error", Within: "within the error",
	Unresolved: "unresolved", Unknown: "error not estimated"}

func (d *Diff) moveRows() [][]string {
	scale := 0.0
	for _, m := range d.Results {
		if m.Old != nil {
			scale = max(scale, math.Abs(*m.Old))
		}
	}
	rows := [][]string{{"", "Old", "New", "Change", "Error"}}
	for _, m := range d.Results {
		format := display.Amounts(scale)
		if m.Key == ratioKey {
			format = func(x float64) string { return display.Number(100*x, 1) + "%" }
		}
		row := []string{m.title, "none", "none", "", "", verdictWords[m.Verdict]}
		for i, x := range []*float64{m.Old, m.New} {
			if x != nil {
				row[1+i] = format(*x)
			}
		}
		if m.Change != nil && m.Verdict != Unchanged {
			row[3] = either(*m.Change > 0, "+", "") + format(*m.Change)
		}
		if m.Key == ratioKey {
			row[3] = strings.Replace(row[3], "%", " points", 1)
		}
		if m.Verdict == Beyond || m.Verdict == Within || m.Verdict == Unresolved {
			row[4] = "±" + format(*m.Error)
		}
		rows = append(rows, row)
	}
	return rows
}

// reading explains the verdicts that were given.
func (d *Diff) reading() (text string) {
	has := func(verdicts ...Verdict) bool {
		return slices.ContainsFunc(d.Results, func(m Move) bool { return slices.Contains(verdicts, m.Verdict) })
	}
	if !has(Beyond, Within, Unresolved) {
		return ""
	}
	text = "An error is the 95% Monte Carlo error of the change between two independent runs.\n"
	if d.Correlated {
		text += "These share a seed or outer scenarios, so they are correlated, and the true error is usually smaller.\n"
	}
	if has(Unresolved) {
		text += "An unresolved move may therefore be real; more paths, or both runs again on another seed, would tell.\n"
	}
	return text
}
