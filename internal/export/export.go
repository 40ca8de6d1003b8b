// Package export makes the tables of finished runs, for the commands and the dashboard alike.
package export

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/qrt"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// Table writes a table, and counts its rows.
type Table func(tabular.Writer) (rows int, err error)

// samples are the rows of one of a run's tables. header renames their columns, and label
// takes each apart into texts and numbers.
func samples(ctx context.Context, c *client.Client, id, table string, header func([]string) []string,
	label func([]float64) ([]string, []float64, error)) Table {
	return func(w tabular.Writer) (rows int, err error) {
		err = c.ExportTable(ctx, id, table, func(columns []string, values []float64) (err error) {
			if rows == 0 {
				err = w.Header(header(columns))
			}
			for row := range slices.Chunk(values, len(columns)) {
				var texts []string
				if err == nil {
					texts, row, err = label(row)
				}
				if err != nil {
					return err
				}
				err, rows = w.Row(texts, row), rows+1
			}
			return err
		})
		return rows, err
	}
}

// Rows are those of one of a run's tables, as they are stored. The outer scenarios have no name.
func Rows(ctx context.Context, c *client.Client, id, table string) Table {
	return samples(ctx, c, id, table, slices.Clone, func(row []float64) ([]string, []float64, error) { return nil, row, nil })
}

// PolicyValues puts the names from the model beside the stored values, which start
// with the numbers of the book and of the policy.
func PolicyValues(ctx context.Context, c *client.Client, id string, books []plan.Book) Table {
	header := func(columns []string) []string { return append([]string{"book", "id", "group", "row"}, columns[2:]...) }
	texts := make([]string, 3)
	return samples(ctx, c, id, "", header, func(row []float64) ([]string, []float64, error) {
		book, policy := int(row[0])-1, int(row[1])-1
		if book < 0 || book >= len(books) || policy < 0 || policy >= books[book].Policies {
			return nil, nil, fmt.Errorf("run %s has a policy that the model has not; compute it again with --fresh", id)
		}
		b := &books[book]
		if texts[0], texts[1], texts[2] = b.Name, "", ""; len(b.IDs) > 0 {
			texts[1] = b.IDs[policy]
		}
		if group, ok := b.Columns["group"].Ref(policy); ok {
			texts[2] = b.Groups[group]
		}
		return texts, row[1:], nil
	})
}

// CashFlows puts each book's name in place of its number.
func CashFlows(ctx context.Context, c *client.Client, s client.Status) Table {
	var books []string
	return samples(ctx, c, s.ID, estimate.CashFlows, slices.Clone, func(row []float64) ([]string, []float64, error) {
		if books == nil {
			r, err := submit.Result(s)
			if err != nil {
				return nil, nil, err
			}
			books = slices.Sorted(maps.Keys(r.Books))
		}
		book := int(row[0])
		if book < 1 || book > len(books) {
			return nil, nil, fmt.Errorf("run %s has cash flows of a book that its result has not; compute it again with --fresh", s.ID)
		}
		return books[book-1 : book], row[1:], nil
	})
}

// Templates are the cells of the reporting templates.
func Templates(results ...*result.Solvency) Table {
	return func(w tabular.Writer) (int, error) { return qrt.Write(w, results...) }
}

// StoredTemplates are those of a capital run.
func StoredTemplates(s client.Status) (Table, error) {
	if s.State != client.Done {
		return nil, fmt.Errorf("run %s is %s; \"nestgrid resume %[1]s\" finishes it", s.ID, s.State)
	}
	solvency, err := submit.Solvency(s)
	return Templates(solvency), err
}
