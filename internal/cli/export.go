package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

func (a *app) exportCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "export ID",
		Short: "Write a finished run's outer scenarios as a table",
		Long: `Write one row for each outer scenario of a finished run, with every digit.

  scenario      its number, from 1
  nav           the net asset value at year one

A nested run also has:

  inner_error   the standard error of nav, from the inner paths
  own_assets    the company's own assets at year one
  books.NAME    what each book adds to them: its first year's income, and the
                value of its later income

A run of "nestgrid capital" gives the cells of the reporting templates instead.

The table is printed as CSV, or with --json as "columns" and "rows".

` + formatsHelp,
		Example: "  nestgrid export 3fa9 --out samples.csv\n  nestgrid export 3fa9 --proxy\n  nestgrid export 3fa9 --cash-flows --out flows.xlsx",
	}
	out := command.Flags().String("out", "", "write or replace `FILE`, whole or not at all (default standard output)")
	proxy := command.Flags().Bool("proxy", false, "write the proxy's drivers, terms and coefficients in place of the scenarios")
	flows := command.Flags().Bool("cash-flows", false, "write each book's expected cash flows, step by step, in place of the scenarios")
	drivers := command.Flags().Bool("drivers", false, "write the rates, indices, spreads and life risks of each scenario, as run.scenarios reads them")
	command.MarkFlagsMutuallyExclusive("proxy", "cash-flows", "drivers")
	return a.withRun(command, func(ctx context.Context, c *client.Client, id string) error {
		if err := checkExportFile("out", *out); err != nil {
			return err
		}
		s, err := c.Status(ctx, id)
		table, rowsOf := export.Rows(ctx, c, s.ID, ""), "scenarios"
		switch {
		case err != nil:
			return err
		case s.Label.Task == string(plan.TaskCapital) && (*proxy || *flows || *drivers):
			return fault.Usagef("%s is the standard formula, whose only table is that of the templates; export it with no flag but --out", s.ID)
		case s.Label.Task == string(plan.TaskCapital):
			if table, err = export.StoredTemplates(s); err != nil {
				return err
			}
			rowsOf = "cells"
		case *proxy:
			return a.exportProxy(s, *out)
		case *flows:
			table, rowsOf = export.CashFlows(ctx, c, s), "rows"
		case s.Label.Task == string(plan.TaskValue):
			return fault.Usagef("%s is a valuation, with no outer scenarios; add --cash-flows, or use \"nestgrid value --policy-values\" or \"nestgrid run\"", s.ID)
		case *drivers:
			table = export.Rows(ctx, c, s.ID, estimate.Drivers)
		}
		if r, err := submit.Result(s); err == nil && r.Capital != nil && rowsOf == "scenarios" {
			if err := checkRows("out", *out, r.Outer); err != nil {
				return err
			}
		}
		rows, err := a.writeTable(*out, s.ID, table)
		if err != nil || isStandardOutput(*out) {
			return err
		}
		return a.print(map[string]any{"version": result.Version, "run_id": s.ID, "file": *out, rowsOf: rows},
			fmt.Sprintf("Wrote %s %s to %s.\n", display.Count(rows), rowsOf, fault.Printable(*out)))
	})
}
