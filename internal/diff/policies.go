package diff

import (
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// BookChange sums up what became of a book's rows, each of which is a policy or a model point.
type BookChange struct {
	Book    string `json:"book"`
	OldRows int    `json:"old_rows"`
	NewRows int    `json:"new_rows"`
	// MatchedBy is "id" if every row of both has one, and else "position".
	MatchedBy string        `json:"matched_by"`
	Added     int           `json:"added"`
	Removed   int           `json:"removed"`
	Changed   int           `json:"changed"`
	Fields    []FieldChange `json:"fields"`
	// Totals are those of the count, and of each amount times the count, over all rows.
	Totals []Change `json:"totals"`
}

// FieldChange is over the rows that both runs have.
type FieldChange struct {
	Field string `json:"field"`
	Rows  int    `json:"rows"`
	// Old and New are those of the First such row. They are Alike if they are those of all.
	First string `json:"first"`
	Old   any    `json:"old"`
	New   any    `json:"new"`
	Alike bool   `json:"alike"`
}

func bookChanges(before, after *plan.Plan) []BookChange {
	a, b, found := booksOf(before), booksOf(after), []BookChange{}
	for _, name := range keysOf(a, b) {
		if c := bookChange(name, a[name], b[name]); c.Added+c.Removed+c.Changed > 0 {
			found = append(found, c)
		}
	}
	return found
}

func bookChange(name string, before, after book) BookChange {
	c := BookChange{Book: name, OldRows: before.Policies, NewRows: after.Policies, Fields: []FieldChange{}, Totals: changes(before.totals(), after.totals())}
	var pairs [][2]int
	pairs, c.MatchedBy = match(before, after)
	c.Added, c.Removed = c.NewRows-len(pairs), c.OldRows-len(pairs)
	changed := make([]bool, len(pairs))
	for _, field := range keysOf(before.columns, after.columns) {
		a, b, f := before.columns[field], after.columns[field], FieldChange{Field: field, Alike: true}
		var first [2]cell
		for i, pair := range pairs {
			cells := [2]cell{a.cell(pair[0]), b.cell(pair[1])}
			if cells[0] == cells[1] {
				continue
			}
			if f.Rows++; f.Rows == 1 {
				first, f.First, f.Old, f.New = cells, after.rowName(pair[1]), a.value(cells[0]), b.value(cells[1])
			}
			if f.Alike = f.Alike && cells == first; !changed[i] {
				changed[i], c.Changed = true, c.Changed+1
			}
		}
		if f.Rows > 0 {
			c.Fields = append(c.Fields, f)
		}
	}
	return c
}

// match pairs each old row with the new one that it became.
func match(before, after book) (pairs [][2]int, by string) {
	byID := before.identified() && after.identified()
	if !byID || slices.Equal(before.IDs, after.IDs) {
		for i := range min(before.Policies, after.Policies) {
			pairs = append(pairs, [2]int{i, i})
		}
		return pairs, either(byID, "id", "position")
	}
	rows := make(map[string]int, before.Policies)
	for i, id := range before.IDs {
		rows[id] = i
	}
	for j, id := range after.IDs {
		if i, ok := rows[id]; ok {
			pairs = append(pairs, [2]int{i, j})
			delete(rows, id)
		}
	}
	return pairs, "id"
}

func (b book) identified() bool { return len(b.IDs) > 0 && !slices.Contains(b.IDs, "") }

func (b book) rowName(i int) string {
	if id := at(b.IDs, i); id != "" {
		return "policy " + id
	}
	return fmt.Sprint("row ", i+1)
}
