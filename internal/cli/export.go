package cli

import (
	"bufio"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/atomicfile"
	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/result"
)

func (a *app) exportCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "export ID",
		Short: "Write a finished run's outer scenarios as CSV",
		Long: `Write one row for each outer scenario of a finished run, with every digit.

  scenario      its number, from 1
  nav           the net asset value at year one

A nested run also has:

  inner_error   the standard error of nav, from the inner paths
  own_assets    the company's own assets at year one
  books.NAME    what each book adds to them: its first year's income, and the
                value of its later income

With --json and no --out, the same table is printed as "columns" and "rows".`,
		Example: "  nestgrid export 3fa9 --out samples.csv\n  nestgrid export 3fa9 --proxy",
	}
	out := command.Flags().String("out", "", "write or replace `FILE`, whole or not at all (default standard output)")
	proxy := command.Flags().Bool("proxy", false, "write the proxy's drivers, terms and coefficients in place of the scenarios")
	return a.withRun(command, func(ctx context.Context, c *client.Client, id string) error {
		if err := checkExportFile(*out); err != nil {
			return err
		}
		s, err := c.Status(ctx, id)
		if err != nil {
			return err
		}
		if *proxy {
			return a.exportProxy(s, *out)
		}
		t := &sampleTable{json: a.json && isStandardOutput(*out)}
		if err := a.writeTo(*out, func(w io.Writer) error { return t.write(ctx, c, s.ID, w) }); err != nil || isStandardOutput(*out) {
			return err
		}
		return a.print(map[string]any{"version": result.Version, "run_id": s.ID, "file": *out, "scenarios": t.rows},
			fmt.Sprintf("Wrote %s scenarios to %s.\n", display.Count(t.rows), fault.Printable(*out)))
	})
}

func isStandardOutput(path string) bool { return path == "" || path == "-" }

func (a *app) writeTo(path string, fill func(io.Writer) error) error {
	if !isStandardOutput(path) {
		return atomicfile.Write(path, fill)
	}
	buffer := bufio.NewWriter(a.stdout)
	return errors.Join(fill(buffer), buffer.Flush())
}

func checkExportFile(path string) error {
	if kind := strings.ToLower(filepath.Ext(path)); slices.Contains([]string{".xlsx", ".xls", ".parquet", ".json", ".gz", ".yaml", ".db"}, kind) {
		return fault.Usagef("--out names a %s file, but the export is CSV; name it .csv", kind)
	}
	return nil
}

// sampleTable streams a run's samples as CSV or as JSON.
type sampleTable struct {
	json bool
	rows int
	line []byte
}

func (t *sampleTable) write(ctx context.Context, c *client.Client, id string, w io.Writer) error {
	err := c.Export(ctx, id, func(columns []string, values []float64) error {
		if t.rows == 0 {
			if err := t.header(w, id, columns); err != nil {
				return err
			}
		}
		t.line = t.line[:0]
		for ; len(values) > 0; values = values[len(columns):] {
			t.add(values[:len(columns)])
		}
		_, err := w.Write(t.line)
		return err
	})
	if err == nil && t.json {
		_, err = io.WriteString(w, "\n]}\n")
	}
	return err
}

func (t *sampleTable) header(w io.Writer, id string, columns []string) error {
	if !t.json {
		return csv.NewWriter(w).WriteAll([][]string{columns})
	}
	names, err := json.Marshal(columns)
	if err == nil {
		_, err = fmt.Fprintf(w, `{"version": %d, "run_id": %q, "columns": %s, "rows": [`, result.Version, id, names)
	}
	return err
}

func (t *sampleTable) add(row []float64) {
	open, end := "", "\n"
	if t.json {
		if open, end = ",\n[", "]"; t.rows == 0 {
			open = "\n["
		}
	}
	t.line = append(t.line, open...)
	for i, value := range row {
		if i > 0 {
			t.line = append(t.line, ',')
		}
		t.line = strconv.AppendFloat(t.line, value, 'f', -1, 64)
	}
	t.line = append(t.line, end...)
	t.rows++
}
