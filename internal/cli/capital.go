package cli

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/standard"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// capitalRequest is the state of one capital command.
type capitalRequest struct {
	*app
	sets          []string
	out, runID    string
	compare       bool
	fresh, detach *bool
	page          reportFlag
	// models has one for each regime.
	models []*model.Model
}

func (a *app) capitalCommand() *cobra.Command {
	r := &capitalRequest{app: a}
	command := &cobra.Command{
		Use:   "capital MODEL",
		Short: "Compute the standard formula, risk margin, MCR and solvency ratio",
		Long: `Value the company under each shock of the standard formula, on the same random
numbers, and aggregate the charges. The model's capital section picks the rules,
and gives what the company's own figures cannot. The result is kept, like that
of a run.

` + formatsHelp,
		Example: `  nestgrid capital model.yaml
  nestgrid capital model.yaml --compare --out templates.xlsx
  nestgrid capital model.yaml --set capital.rules.life.lapse_mass=70%
  nestgrid capital model.yaml --run 3fa9`,
		RunE: func(command *cobra.Command, args []string) error {
			if err := r.prepare(command, args[0]); err != nil {
				return err
			}
			if *r.detach {
				return a.compute(command.Context(), r.models[0], plan.TaskCapital, *r.fresh, true, nil)
			}
			return a.withClient(command.Context(), func(c *client.Client) error { return r.run(command.Context(), c) })
		},
	}
	modelFlags(command, &r.sets)
	r.fresh, r.detach = a.freshFlag(command), a.computeFlags(command)
	r.page = a.reportFlag(command)
	flags := command.Flags()
	flags.BoolVar(&r.compare, "compare", false, "show the rules of 2016 and of 2027 side by side")
	flags.StringVar(&r.out, "out", "", "also write the standard formula's cells of templates S.25.01, S.26.01 and S.26.03 to `FILE`")
	flags.StringVar(&r.runID, "run", "", "also show a partial internal model, with the finished run `ID` in place of what it covers")
	_ = command.RegisterFlagCompletionFunc("run", func(command *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
		return a.completeRun(command, nil, prefix)
	})
	return command
}

// prepare finds every mistake before anything is computed.
func (r *capitalRequest) prepare(command *cobra.Command, path string) error {
	for _, flag := range []string{"compare", "out", "run"} {
		if *r.detach && command.Flags().Changed(flag) {
			return fault.Usagef("--detach does not wait for the result that --%s needs; leave one of them out", flag)
		}
	}
	if r.runID == "" && command.Flags().Changed("run") {
		return fault.Usagef(`--run is empty; give a run's id, or the start of it ("nestgrid runs" lists them)`)
	}
	variants := [][]string{nil}
	if r.compare {
		variants = [][]string{{"capital.regime=2016"}, {"capital.regime=2027"}}
	}
	for _, more := range variants {
		m, err := model.Load(path, slices.Concat(r.sets, more))
		if err == nil {
			err = m.Supports(plan.TaskCapital)
		}
		if err != nil {
			return err
		}
		r.models = append(r.models, m)
	}
	return errors.Join(checkSideFile(command, "out", r.out, r.models[0]), r.page.check())
}

func (r *capitalRequest) run(ctx context.Context, c *client.Client) error {
	internal, err := r.internalModel(ctx, c)
	if err != nil {
		return err
	}
	// All start before any is waited for, to keep a cluster busy.
	var started []client.Status
	for _, m := range r.models {
		s, err := submit.Start(ctx, c, m, plan.TaskCapital, *r.fresh)
		if err != nil {
			return err
		}
		started = append(started, s)
	}
	var results []*result.Solvency
	for i, s := range started {
		r.warnOnce(submit.DetailsOf(s.Label).Warnings)
		err := r.finish(ctx, c, &s)
		if r.compare || r.out+r.runID != "" {
			r.onInterrupt = "The finished shards are kept; the same command, without --fresh, carries on."
		}
		if err != nil {
			return err
		}
		solvency, err := submit.Solvency(s)
		if err != nil {
			return err
		}
		if internal != nil {
			solvency.Partial = standard.Partial(r.models[i].Plan(plan.TaskCapital), solvency, internal)
		}
		started[i], results = s, append(results, solvency)
	}
	return errors.Join(r.printSolvency(started[0].Label, results...), r.writeSideFile(r.out, soleID(results), "cells", export.Templates(results...)),
		r.page.write(func(w io.Writer) error { return report.Capital(ctx, c, started, results, w) }))
}

// internalModel is the result of the run that --run names, or nil.
func (r *capitalRequest) internalModel(ctx context.Context, c *client.Client) (*result.Result, error) {
	if r.runID == "" {
		return nil, nil
	}
	s, err := c.Status(ctx, r.runID)
	if err != nil {
		return nil, err
	}
	run, err := submit.InternalModel(s, r.models[0])
	if err != nil {
		return nil, err
	}
	// The model's own warnings come with the standard formula.
	for _, warning := range run.Warnings[len(submit.DetailsOf(s.Label).Warnings):] {
		r.warn([]string{"run " + s.ID + ": " + warning})
	}
	return run, nil
}

// soleID is empty if several runs share a file.
func soleID(results []*result.Solvency) string {
	if len(results) > 1 {
		return ""
	}
	return results[0].RunID
}

func (a *app) printSolvency(label client.Label, results ...*result.Solvency) error {
	regimes := map[string]*result.Solvency{}
	for _, s := range results {
		if regimes[strconv.Itoa(s.Regime)] = s; a.json {
			a.warnOnce(s.Warnings)
		}
	}
	var object any = results[0]
	if len(results) > 1 {
		object = map[string]any{"version": result.Version, "regimes": regimes}
	}
	var shown []*result.Solvency
	for _, s := range results {
		s := *s
		s.Warnings = a.unseen(s.Warnings)
		shown = append(shown, &s)
	}
	return a.print(object, display.Solvency(headingOf(label), shown...))
}
