package cli

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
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
	case a.json && isStandardOutput(out):
		return writeJSON(a.stdout, map[string]any{"version": result.Version, "run_id": s.ID, "proxy": r.Proxy})
	}
	if err := a.writeTo(out, func(w io.Writer) error { return writeProxy(w, r.Proxy) }); err != nil || isStandardOutput(out) {
		return err
	}
	return a.print(map[string]any{"version": result.Version, "run_id": s.ID, "file": out}, fmt.Sprintf("Wrote the proxy to %s.\n", fault.Printable(out)))
}

func exactly(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// writeProxy has a row for each driver that a term uses, then one for each term.
func writeProxy(w io.Writer, p *result.Proxy) error {
	header := []string{"kind", "name", "mean", "deviation", "low", "high", "coefficient"}
	for _, book := range p.Books {
		header = append(header, "books."+book)
	}
	var terms [][]string
	used := make([]bool, len(p.Drivers))
	for _, term := range p.Terms {
		total, books := 0.0, []string(nil)
		for _, c := range term.Coefficients {
			total, books = total+c, append(books, exactly(c))
		}
		terms = append(terms, append([]string{"term", p.Describe(term), "", "", "", "", exactly(total)}, books...))
		for _, f := range term.Factors {
			used[f.Driver] = true
		}
	}
	rows := [][]string{header}
	for i, d := range p.Drivers {
		if used[i] {
			rows = append(rows, append([]string{"driver", d.Name, exactly(d.Mean), exactly(d.Deviation), exactly(d.Low), exactly(d.High), ""},
				make([]string, len(p.Books))...))
		}
	}
	return csv.NewWriter(w).WriteAll(slices.Concat(rows, terms))
}
