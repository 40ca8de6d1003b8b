package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/submit"
)

func (a *app) runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:        "run MODEL",
		Short:      "Simulate next year's net asset value, and compute the SCR",
		SuggestFor: []string{"scr", "simulate", "submit"},
		Long: `Compute the SCR, with its 95% interval, for the risks that the model simulates.
"nestgrid capital --run ID" adds the others by the standard formula.

A run is named by a hash of all that decides its numbers. So the same command
carries on with an interrupted run, and answers at once for a finished one.`,
		Example: `  nestgrid run model.yaml --report scr.html
  nestgrid run model.yaml --set run.method=adaptive --set run.precision=0.2%
  nestgrid run model.yaml --server grid.example.com:7420 --detach`,
	}
	fresh, detach, page := a.freshFlag(command), a.computeFlags(command), a.reportFlag(command)
	return withModel(command, func(ctx context.Context, m *model.Model) error {
		if err := page.check(); err != nil {
			return err
		} else if !page.wanted() {
			return a.compute(ctx, m, plan.TaskRun, *fresh, *detach, nil)
		}
		a.reporting = true
		return a.compute(ctx, m, plan.TaskRun, *fresh, *detach, func(c *client.Client, s client.Status) error { return page.of(ctx, c, s) })
	})
}

func (*app) freshFlag(command *cobra.Command) *bool {
	return command.Flags().Bool("fresh", false, "compute again, even if the run is stored")
}

// compute prints a task's result, and then calls after, unless that is nil.
func (a *app) compute(ctx context.Context, m *model.Model, task plan.Task, fresh, detach bool, after func(*client.Client, client.Status) error) error {
	return a.withClient(ctx, func(c *client.Client) error {
		s, err := submit.Start(ctx, c, m, task, fresh)
		if err == nil {
			err = a.follow(ctx, c, &s, detach)
		}
		if err != nil && after != nil && a.onInterrupt != "" {
			a.onInterrupt = fmt.Sprintf("Run %s keeps its finished shards; the same command carries on with it, and writes its files.", s.ID)
		}
		if err != nil || after == nil {
			return err
		}
		return after(c, s)
	})
}

func (a *app) resumeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "resume ID",
		Short:   "Carry on with a run, or show its result again",
		Long:    "Carry on with an interrupted, cancelled or failed run, and print its result.\nThe run has its own copy of the inputs, so the model file is not needed.",
		Example: "  nestgrid resume 3fa9",
	}
	detach := a.computeFlags(command)
	return a.withRun(command, func(ctx context.Context, c *client.Client, id string) error {
		s, err := c.Resume(ctx, id)
		if err != nil {
			return err
		}
		return a.follow(ctx, c, &s, *detach)
	})
}

func (a *app) threadsFlag(command *cobra.Command) {
	command.Flags().IntVar(&a.target.Threads, "threads", 0, "use `N` cores of this machine (default all)")
}

func (a *app) computeFlags(command *cobra.Command) (detach *bool) {
	a.threadsFlag(command)
	detach = command.Flags().Bool("detach", false, "with --server: print the run's id, and do not wait")
	command.PreRunE = func(*cobra.Command, []string) error {
		if *detach && a.target.Server == "" {
			return fault.Usagef("--detach needs --server: a local run stops when this command does")
		}
		return nil
	}
	return detach
}

// unseen leaves out the warnings that already stand above the result, on one screen or in one file.
func (a *app) unseen(warnings []string) []string {
	if !sameStream(a.stdout, a.stderr) {
		return warnings
	}
	return slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool { return slices.Contains(a.warned, warning) })
}
