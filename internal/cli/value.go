package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func (a *app) valueCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "value MODEL",
		Short: "Compute the balance sheet at the valuation date",
		Long: `Compute the assets, the net asset value, and the best estimate of each book and
group, with its standard error, its parts, its time value and its duration. The
result is kept, like that of a run.

` + formatsHelp,
		Example: `  nestgrid value model.yaml
  nestgrid value model.yaml --set run.base_paths=1000000 --json
  nestgrid value model.yaml --cash-flows flows.xlsx --policy-values policies.parquet`,
	}
	flows := command.Flags().String("cash-flows", "", "also write each book's expected cash flows, step by step, to `FILE`")
	policies := command.Flags().String("policy-values", "", "also write each policy's best estimate and its parts to `FILE`")
	fresh, detach, page := a.freshFlag(command), a.computeFlags(command), a.reportFlag(command)
	return withModel(command, func(ctx context.Context, m *model.Model) error {
		for _, flag := range []struct{ name, path string }{{"cash-flows", *flows}, {"policy-values", *policies}} {
			if err := checkSideFile(command, flag.name, flag.path, m); err != nil {
				return err
			}
		}
		switch err := page.check(); {
		case err != nil:
			return err
		case *detach && *flows+*policies != "":
			return fault.Usagef("--detach does not wait, so it can write no file; leave one of them out")
		case *flows != "" && sameFile(*flows, *policies):
			return fault.Usagef("--cash-flows and --policy-values name the same file; give each its own")
		case *policies != "":
			m = m.ByPolicy()
			rows := 0
			for _, book := range m.Plan(plan.TaskValue).Books {
				rows += book.Policies
			}
			if err := checkRows("policy-values", *policies, rows); err != nil {
				return err
			}
		}
		if *flows+*policies == "" && !page.wanted() {
			return a.compute(ctx, m, plan.TaskValue, *fresh, *detach, nil)
		}
		return a.compute(ctx, m, plan.TaskValue, *fresh, *detach, func(c *client.Client, s client.Status) error {
			if err := a.writeSideFile(*flows, s.ID, "rows of cash flows", export.CashFlows(ctx, c, s)); err != nil {
				return err
			}
			if err := a.writeSideFile(*policies, s.ID, "policies", export.PolicyValues(ctx, c, s.ID, m.Plan(plan.TaskValue).Books)); err != nil {
				return err
			}
			return page.of(ctx, c, s)
		})
	})
}

// checkSideFile looks at a flag that names a file to write beside the printed result.
func checkSideFile(command *cobra.Command, flag, path string, m *model.Model) error {
	if !command.Flags().Changed(flag) {
		return nil
	}
	if isStandardOutput(path) {
		return fault.Usagef("--%s needs the name of a file, since the result takes standard output", flag)
	}
	if err := checkNotInput(flag, path, m); err != nil {
		return err
	}
	return checkExportFile(flag, path)
}

func (a *app) writeSideFile(path, id, rowsOf string, table export.Table) error {
	if path == "" {
		return nil
	}
	rows, err := a.writeTable(path, id, table)
	if err == nil {
		a.notef("Wrote %s %s to %s.", display.Count(rows), rowsOf, fault.Printable(path))
	}
	return err
}
