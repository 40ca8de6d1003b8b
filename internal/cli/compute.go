package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "check MODEL",
		Short:   "Read a model, and show what was understood",
		Long:    "Read and validate a model and its tables without simulating. Every mistake is\nreported with its file and line.",
		Example: "  nestgrid check model.yaml\n  nestgrid check model.yaml --set books.savings.defaults.fee=1.5%",
	}
	return withModel(command, func(_ context.Context, m *model.Model) error {
		return a.print(struct {
			Version int `json:"version"`
			*model.Description
		}{result.Version, m.Description}, m.Description.String())
	})
}

func (a *app) runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:        "run MODEL",
		Short:      "Compute the SCR and the distribution of next year's net asset value",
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

func completeKey(_ *cobra.Command, args []string, _ string) (keys []string, _ cobra.ShellCompDirective) {
	for _, path := range args {
		for _, key := range model.Keys(path) {
			keys = append(keys, key+"=")
		}
	}
	return keys, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}

// modelFlags gives a command its MODEL argument and --set.
func modelFlags(command *cobra.Command, sets *[]string) {
	command.Flags().StringArrayVar(sets, "set", nil, "replace a model's value, as `KEY=VALUE`: a dotted path and YAML (repeatable)")
	_ = command.RegisterFlagCompletionFunc("set", completeKey)
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		switch unknown, ok := errors.AsType[*pflag.NotExistError](err); {
		case !ok || unknown.GetSpecifiedShortnames() != "":
			return err
		case unknown.GetSpecifiedName() == "out" && command.Name() == "run":
			return fmt.Errorf(`%w; --report FILE writes a report, and "nestgrid export ID --out FILE" the scenarios`, err)
		}
		return fmt.Errorf("%w; a model's keys are changed like this: --set run.outer=1000", err)
	})
	command.Args = takes("the model file or its folder")
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt)
}

// withModel makes a command load its model first.
func withModel(command *cobra.Command, run func(context.Context, *model.Model) error) *cobra.Command {
	var sets []string
	modelFlags(command, &sets)
	command.RunE = func(command *cobra.Command, args []string) error {
		if command.Flags().Lookup("fresh") != nil {
			// A stored run needs the known-answer test, which another core can do meanwhile.
			go estimate.Engine{}.KnownAnswer()
		}
		m, err := model.Load(args[0], sets)
		if err != nil {
			return err
		}
		return run(command.Context(), m)
	}
	return command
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

// follow waits for a run, and prints its result.
func (a *app) follow(ctx context.Context, c *client.Client, s *client.Status, detach bool) error {
	details := submit.DetailsOf(s.Label)
	// These come first, so that nobody waits for a run that they will not want.
	a.warnOnce(details.Warnings)
	if detach {
		if s.State == client.Queued {
			a.notef("The run is waiting for a worker.")
		}
		return a.print(statusObject(*s), s.ID+"\n")
	}
	if err := a.finish(ctx, c, s); err != nil {
		return err
	}
	if s.Label.Task == string(plan.TaskCapital) {
		solvency, err := submit.Solvency(*s)
		if err != nil {
			return err
		}
		return a.printSolvency(s.Label, solvency)
	}
	r, err := submit.Result(*s)
	if err != nil {
		return err
	}
	if a.json {
		a.warnOnce(r.Warnings)
	}
	shown := *r
	shown.Warnings = a.unseen(r.Warnings)
	if err = a.print(r, display.Result(headingOf(s.Label), &shown)); r.Capital != nil && !a.reporting {
		a.notef(`"nestgrid report %s%s" writes a report with charts.`, s.ID, a.place)
	}
	return cmp.Or(err, verdict(r))
}

// finish waits for a run unless it is done, and keeps the label that it has here.
func (a *app) finish(ctx context.Context, c *client.Client, s *client.Status) error {
	if s.State == client.Done {
		a.notef("Run %s is already finished; this is its stored result.", s.ID)
		return nil
	}
	label := s.Label
	err := a.wait(ctx, c, s)
	s.Label = label
	return err
}

func headingOf(label client.Label) display.Heading {
	details := submit.DetailsOf(label)
	return display.Heading{Name: label.Name, Currency: details.Currency, ValuationDate: details.ValuationDate}
}

// errValidation follows the name of what failed.
var errValidation = errors.New("failed validation")

func verdict(r *result.Result) error {
	if r.RestsOnFailedProxy() {
		return fmt.Errorf("the proxy %w", errValidation)
	}
	return nil
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.notef("Warning: %s", fault.Printable(warning))
	}
}

// warnOnce leaves out what it has been given before.
func (a *app) warnOnce(warnings []string) {
	fresh := slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool { return slices.Contains(a.warned, warning) })
	a.warned = append(a.warned, fresh...)
	a.warn(fresh)
}

// unseen leaves out the warnings that already stand above the result, on one screen or in one file.
func (a *app) unseen(warnings []string) []string {
	if !sameStream(a.stdout, a.stderr) {
		return warnings
	}
	return slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool { return slices.Contains(a.warned, warning) })
}

func (a *app) wait(ctx context.Context, c *client.Client, s *client.Status) (err error) {
	// The first shard may be done before a new run's status is back.
	if s.ShardsDone > 1 && s.State != client.Done {
		a.notef("Carrying on with run %s: %s of %s shards are done.", s.ID, display.Count(s.ShardsDone), display.Count(s.ShardsTotal))
	}
	a.onInterrupt = fmt.Sprintf(`Run %s keeps its finished shards; "nestgrid resume %[1]s" carries on with it.`, s.ID)
	if a.target.Server != "" {
		a.onInterrupt = fmt.Sprintf(`Run %s goes on on the cluster; "nestgrid resume %[1]s" waits for it, and "nestgrid cancel %[1]s" stops it.`, s.ID)
	}
	update, stop := display.Follow(a.stderr)
	defer stop()
	*s, err = c.Wait(ctx, s.ID, update)
	return err
}
