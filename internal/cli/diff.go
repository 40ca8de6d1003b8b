package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/diff"
	"github.com/nestgrid/nestgrid/internal/grid/client"
)

func (a *app) diffCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Compare the inputs and the results of two runs",
		Long: `Compare an old run with a new one: the files, the settings and parameters, the
policies in sum, and each result beside its Monte Carlo error. Both must have
finished, and be from the same command: run, value or capital.`,
		Example: "  nestgrid diff 3fa9 c07e\n  nestgrid diff 3fa9 c07e --json",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 2 && !slices.Contains(args, "") {
				return nil
			}
			return fmt.Errorf(`diff takes two arguments, the ids of an old run and a new one ("nestgrid runs" lists them); it was given %s`, quoteAll(args))
		},
		ValidArgsFunction: func(command *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
			// The second id is completed as the first is.
			return a.completeRun(command, args[min(len(args), 1):], prefix)
		},
		RunE: func(command *cobra.Command, args []string) error {
			return a.withClient(command.Context(), func(c *client.Client) error {
				d, err := diff.Runs(command.Context(), c, args[0], args[1])
				if err != nil {
					return err
				}
				a.warn(d.Warnings)
				return a.print(d, d.Text())
			})
		},
	}
}
