package display

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/validate"
)

// Validation has a line for each family of tests, and one for each test that did not pass.
func Validation(name string, r *validate.Report) string {
	var sections []string
	if name != "" {
		sections = append(sections, fault.Printable(name)+"\n")
	}
	sections = append(sections, Table("  ", "lrllrrrrr", FamilyRows(r)))
	for _, list := range TestLists(r) {
		sections = append(sections, list.Title+"\n"+Table("  ", "llrrrrr", list.Rows))
	}
	notes := ""
	for _, note := range ValidationNotes(r) {
		notes += "Note: " + fault.Printable(note) + "\n"
	}
	if notes != "" {
		sections = append(sections, notes)
	}
	return strings.Join(append(sections, validationSummary(r)), "\n")
}

var testFigures = []string{"Year", "Estimate", "Target", "Error", "Score"}

// FamilyRows has a header, and each family with its worst test.
func FamilyRows(r *validate.Report) [][]string {
	rows := [][]string{append([]string{"Family", "Tests", "Verdict", "Worst case"}, testFigures...)}
	for _, f := range r.Families {
		rows = append(rows, append([]string{f.Name, Count(f.Tests), familyVerdict(f)}, testCells(f.Worst)...))
	}
	return rows
}

// TestList has a header, and a row for each test with one verdict.
type TestList struct {
	Title string
	Rows  [][]string
}

// TestLists has the tests that did not pass.
func TestLists(r *validate.Report) (lists []TestList) {
	for _, list := range []struct{ verdict, title string }{
		{validate.Fail, "Failed"},
		{validate.Inconclusive, "Inconclusive, since a few paths decide the mean; try more --paths or fewer --years"},
	} {
		rows := [][]string{append([]string{"Family", "Test"}, testFigures...)}
		for _, t := range r.Tests {
			if t.Verdict == list.verdict {
				rows = append(rows, append([]string{t.Family}, testCells(t)...))
			}
		}
		if len(rows) > 1 {
			lists = append(lists, TestList{list.title, rows})
		}
	}
	return lists
}

// ValidationNotes end with that of a wrong drift.
func ValidationNotes(r *validate.Report) []string {
	if r.WrongDrift == 0 {
		return r.Notes
	}
	return append(slices.Clone(r.Notes), fmt.Sprintf("The drift is wrong on purpose, by %.4g%% a year.", 100*r.WrongDrift))
}

func familyVerdict(f validate.Family) string {
	switch {
	case f.Failed > 0:
		return Count(f.Failed) + " FAILED"
	case f.Inconclusive > 0:
		return Count(f.Inconclusive) + " inconclusive"
	}
	return validate.Pass
}

func testCells(t validate.Test) []string {
	name, score := t.Name, Number(t.Score, 1)
	if t.Measure == validate.RealWorld {
		name += ", real-world"
	}
	// The figures go as far as the second digit of the error, or the third of the tolerance.
	decimals := int(min(max(1-math.Floor(math.Log10(max(t.Error, t.Tolerance/10))), 0), 10))
	return []string{name, fmt.Sprint(t.Time), Number(t.Estimate, decimals), Number(t.Target, decimals), Number(t.Error, decimals), score}
}

// ValidationOutcome is one sentence.
func ValidationOutcome(r *validate.Report) string {
	inconclusive := 0
	for _, f := range r.Families {
		inconclusive += f.Inconclusive
	}
	if r.Passed && inconclusive == 0 {
		return fmt.Sprintf("All %s tests passed.", Count(len(r.Tests)))
	}
	return fmt.Sprintf("Of %s tests, %s failed and %s were inconclusive.", Count(len(r.Tests)), Count(r.Failures()), Count(inconclusive))
}

// ScoreKey explains the scores, in two lines.
func ScoreKey(r *validate.Report) string {
	return fmt.Sprintf("A score is the gap beyond a test's tolerance, in standard errors. Up to about %.1f passes,\nso that right scenarios fail any test with a chance of at most about %.4g%%.\n",
		r.Tests[0].Limit, 100*r.Level)
}

func validationSummary(r *validate.Report) string {
	return fmt.Sprintf("%s Paths: %s. Years: %d. Steps a year: %d. Seed: %d.\n", ValidationOutcome(r), Count(r.Paths), r.Years, r.StepsPerYear, r.Seed) + ScoreKey(r)
}
