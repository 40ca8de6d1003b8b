package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

func (a *app) exportProxy(s client.Status, out string) error {
	if s.State != client.Done {
		return fmt.Errorf("run %s is %s, so it has no proxy yet; \"nestgrid resume %[1]s\" finishes it", s.ID, s.State)
	}
	r, err := submit.Result(s)
	switch {
	case err != nil:
		return err
	case r.Capital == nil || r.Proxy == nil:
		return fault.Usagef("run %s has no proxy; the methods lsmc and adaptive fit one, if a book needs inner paths", s.ID)
	case a.formatOf(out) == tabular.FormatJSON:
		err = a.writeTo(out, func(w io.Writer) error {
			return writeJSON(w, map[string]any{"version": result.Version, "run_id": s.ID, "proxy": r.Proxy})
		})
	default:
		_, err = a.writeTable(out, s.ID, proxyRows(r.Proxy))
	}
	if err != nil || isStandardOutput(out) {
		return err
	}
	return a.print(map[string]any{"version": result.Version, "run_id": s.ID, "file": out}, fmt.Sprintf("Wrote the proxy to %s.\n", fault.Printable(out)))
}

// proxyRows has a row for each driver that a term uses, then one for each term.
func proxyRows(p *result.Proxy) export.Table {
	header := []string{"kind", "name", "mean", "deviation", "low", "high", "coefficient"}
	for _, book := range p.Books {
		header = append(header, "books."+book)
	}
	var drivers, terms [][]tabular.Cell
	used := make([]bool, len(p.Drivers))
	for _, term := range p.Terms {
		total := 0.0
		for _, c := range term.Coefficients {
			total += c
		}
		terms = append(terms, slices.Concat(tabular.Texts("term", p.Describe(term)), make([]tabular.Cell, 4),
			tabular.Numbers(total), tabular.Numbers(term.Coefficients...)))
		for _, f := range term.Factors {
			used[f.Driver] = true
		}
	}
	for i, d := range p.Drivers {
		if used[i] {
			drivers = append(drivers, slices.Concat(tabular.Texts("driver", d.Name),
				tabular.Numbers(d.Mean, d.Deviation, d.Low, d.High), make([]tabular.Cell, 1+len(p.Books))))
		}
	}
	return func(w tabular.Writer) (int, error) {
		err := w.Header(header)
		for _, row := range slices.Concat(drivers, terms) {
			err = w.Cells(row...)
		}
		return len(drivers) + len(terms), err
	}
}
