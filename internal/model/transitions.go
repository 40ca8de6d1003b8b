package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/migration"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// rowTolerance is how far rounding may leave a published row from adding up to 1.
const rowTolerance = 0.005

var (
	transitionYears = plan.Range{Max: 100, AboveMin: true}
	usualRatings    = []string{"AAA", "AA", "A", "BBB", "BB", "B", "CCC"}
)

// Transitions says how the ratings' chain was made. Its lists end with default.
type Transitions struct {
	Years float64 `json:"years"`
	// Matrix has had its rows made to add up to 1.
	Matrix    [][]float64 `json:"matrix"`
	Generator [][]float64 `json:"generator"`
	// Adjustment is the largest gap between Matrix and the chances that Generator gives.
	Adjustment float64  `json:"adjustment"`
	Notes      []string `json:"notes,omitempty"`
}

// transitionMatrix is a matrix as it is given. Its columns are the ratings, default, and
// perhaps not-rated. Default may have a row.
type transitionMatrix struct {
	*loader
	node *node
	Transitions
	rows     []transitionRow
	notRated bool
	// labels are the file's own names for the ratings.
	labels []string
}

type transitionRow struct {
	chances []float64
	at      fault.Place
}

func (t *transitionMatrix) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(t.Notes, note) {
		t.Notes = append(t.Notes, note)
	}
}

// readTransitions leaves the ratings without names if it fails.
func (l *loader) readTransitions(n *node, r *plan.Ratings) (ok bool) {
	before := l.faults.Len()
	form := l.form(n, transitionForms, "matrix", "{file: matrix.csv, years: 1} or {matrix: [[0.98, 0.02]], years: 1, names: [A]}")
	if form == "" {
		return false
	}
	t := &transitionMatrix{loader: l, node: n, Transitions: Transitions{Years: l.number(n.get("years"), transitionYears)}}
	if form == "file" {
		t.readFile()
	} else {
		t.readInline(n.get("matrix"))
	}
	given := t.givenNames(n.get("names"))
	if l.faults.Len() > before || len(t.rows) == 0 || math.IsNaN(t.Years) || !t.square() {
		return false
	}
	names := t.ratingNames(given)
	if t.normalise(); l.faults.Len() > before {
		return false
	}
	chain, err := migration.Fit(t.Matrix, t.Years)
	if err != nil {
		l.failf(n, "cannot be used: %v", err)
		return false
	}
	r.Names, r.Rates, r.Weights = names, chain.Rates, chain.Weights
	t.Generator, t.Adjustment, l.description.Transitions = chain.Generator, chain.Adjustment, &t.Transitions
	return true
}

func (t *transitionMatrix) readInline(n *node) {
	const expected = "a list of rows, such as [[0.9, 0.08, 0.02], [0.1, 0.8, 0.1]]"
	if n.kind == sequence && len(n.children) == 0 {
		t.failf(n, "is empty; expected %s", expected)
	}
	for item := range t.entries(n, expected) {
		row := transitionRow{at: item.place()}
		for cell := range t.entries(item, "a row of chances, in brackets") {
			row.chances = append(row.chances, t.number(cell, plan.ProbabilityRange))
		}
		if first := n.children[0]; item.kind == sequence && first.kind == sequence && len(item.children) != len(first.children) {
			t.failf(item, "has %d chances; expected %d, as in the first row", len(item.children), len(first.children))
		}
		t.rows = append(t.rows, row)
	}
}

// ratings counts them, without default.
func (t *transitionMatrix) ratings() int {
	if t.notRated {
		return len(t.rows[0].chances) - 2
	}
	return len(t.rows[0].chances) - 1
}

func (t *transitionMatrix) square() bool {
	switch n := t.ratings(); {
	case n < 1 || n > plan.MaxRatings:
		t.failf(t.node, "has %d columns; expected one for each of 1 to %d ratings, and one for default", len(t.rows[0].chances), plan.MaxRatings)
	case len(t.rows) != n && len(t.rows) != n+1:
		t.failf(t.node, "has %d rows and %d columns; expected a row and a column for each rating, and default last (a column of not-rated needs the header NR)",
			len(t.rows), len(t.rows[0].chances))
	case t.labels == nil && n > 1 && t.rows[n-1].chances[n-1] == 1:
		t.rowFault(n-1, "is never left, like default, but is not the last column's; put default last, and leave out not-rated or head it NR")
	default:
		return true
	}
	return false
}

func (t *transitionMatrix) rowFault(i int, format string, args ...any) {
	at := t.rows[i].at
	t.faults.Addf(at, either(at.Key == "", "the row ", "")+format, args...)
}

// normalise spreads what rounding and withdrawn ratings leave over each row, in proportion.
func (t *transitionMatrix) normalise() {
	n, withdrawn, rounding := t.ratings(), 0.0, 0.0
	for i, row := range t.rows {
		rated, all := sumOf(row.chances[:n+1]), sumOf(row.chances)
		switch {
		case math.Abs(all-1) > rowTolerance:
			t.rowFault(i, "adds up to %.6g%%; expected 100%%, with each row holding the moves from one rating (if withdrawn ratings are left out, divide the row by its sum)", 100*all)
		case rated == 0:
			t.rowFault(i, "has only withdrawn ratings; take a shorter period")
		case i == n && sumOf(row.chances[:n]) > 0:
			t.rowFault(i, "is default's, but leads back to a rating; put default last, with a row of zeros that ends in 1, or none")
		}
		withdrawn, rounding = max(withdrawn, all-rated), max(rounding, math.Abs(all-1))
		shares := make([]float64, n+1)
		for j := range shares {
			shares[j] = row.chances[j] / rated
		}
		t.Matrix = append(t.Matrix, shares)
	}
	if len(t.Matrix) == n {
		t.Matrix = append(t.Matrix, append(make([]float64, n), 1))
	}
	if t.notRated {
		t.note("the not-rated shares, of up to %.4g%%, are spread in proportion over the rest of each row", 100*withdrawn)
	}
	if rounding > 1e-9 {
		t.note("rows that miss 100%% by up to %.2g percentage points are scaled to it", 100*rounding)
	}
}

func sumOf(numbers []float64) (sum float64) {
	for _, x := range numbers {
		sum += x
	}
	return sum
}

func (t *transitionMatrix) givenNames(n *node) (names []string) {
	for item := range t.entries(n, "a list of ratings, such as [A, B, C]") {
		name := t.label(item)
		if name != "" && slices.Contains(names, name) {
			t.failf(item, "is %s again; give each rating its own name", fault.Quote(name))
		}
		if names = append(names, name); len(names) > plan.MaxRatings+1 {
			break
		}
	}
	return names
}

func (t *transitionMatrix) ratingNames(given []string) []string {
	n, at := t.ratings(), t.node.get("names")
	switch {
	case at != nil && len(given) != n:
		t.failf(at, "has %d names; expected %d, one for each rating of the matrix and none for default", len(at.children), n)
	case at != nil && t.labels != nil && !slices.Equal(given, t.labels):
		for i, name := range given {
			if j := slices.Index(t.labels, name); j >= 0 && j != i {
				t.failf(at, "has %s in place %d, and the file in place %d; follow the file's order, or remove names", fault.Quote(name), i+1, j+1)
				break
			}
		}
		t.note("the file calls them %s", strings.Join(t.labels, ", "))
	case at != nil:
	case t.labels != nil:
		return t.labels
	case n == len(usualRatings):
		t.note("the matrix has no names, so its seven ratings are taken to be AAA to CCC, best first")
		return slices.Clone(usualRatings)
	default:
		t.missing(t.node, "names", fmt.Sprintf("a list of the matrix's %s, without default", count(n, "rating", "ratings")))
	}
	return given
}
