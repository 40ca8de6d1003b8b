package cli

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// status is the JSON of a run.
type status struct {
	Version     int          `json:"version"`
	RunID       string       `json:"run_id"`
	Name        string       `json:"name"`
	Task        string       `json:"task"`
	State       client.State `json:"state"`
	Stage       string       `json:"stage,omitempty"`
	ShardsDone  int          `json:"shards_done"`
	ShardsTotal int          `json:"shards_total"`
	Created     time.Time    `json:"created,omitzero"`
	Seconds     float64      `json:"seconds"`
	Error       string       `json:"error,omitempty"`
	Model       string       `json:"model,omitempty"`
	Sets        []string     `json:"sets,omitempty"`
	// These are there once the run is done.
	NAV           *float64 `json:"nav,omitempty"`
	SCR           *float64 `json:"scr,omitempty"`
	SolvencyRatio *float64 `json:"solvency_ratio,omitempty"`
}

func statusObject(s client.Status) status {
	details := submit.DetailsOf(s.Label)
	o := status{Version: result.Version, RunID: s.ID, Name: s.Label.Name, Task: s.Label.Task, State: s.State, Stage: s.Stage,
		ShardsDone: s.ShardsDone, ShardsTotal: s.ShardsTotal, Created: s.Created.UTC().Truncate(time.Second),
		Seconds: s.Elapsed.Seconds(), Error: s.Error, Model: details.Path, Sets: details.Sets}
	if s.Label.Task == string(plan.TaskCapital) {
		if r, err := submit.Solvency(s); err == nil {
			o.NAV, o.SCR, o.SolvencyRatio = &r.NAV, &r.SCR, r.SolvencyRatio
		}
	} else if r, err := submit.Result(s); err == nil {
		if o.NAV = &r.NAV; r.Capital != nil {
			o.SCR = &r.SCR
		}
	}
	return o
}

// title tells a run from others of the same model.
func title(s client.Status) string {
	if sets := submit.DetailsOf(s.Label).Sets; sets != nil {
		return s.Label.Name + ", with " + strings.Join(sets, " ")
	}
	return s.Label.Name
}

func localTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format("2006-01-02 15:04")
}

// outcome is a finished run's main figure, or how far another has got.
func outcome(s client.Status) string {
	switch o := statusObject(s); {
	case o.SCR != nil && o.Task == string(plan.TaskCapital):
		return "standard SCR " + display.Amount(*o.SCR)
	case o.SCR != nil:
		return "SCR " + display.Amount(*o.SCR)
	case o.NAV != nil:
		return "NAV " + display.Amount(*o.NAV)
	case s.State == client.Queued:
		return "waiting for a worker"
	}
	return fmt.Sprintf("%.0f%% done", 100*display.Share(s))
}

func (a *app) runsCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "runs",
		Short:   "List the stored runs and valuations",
		Example: "  nestgrid runs\n  nestgrid runs --server grid.example.com:7420 --json",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return a.withClient(command.Context(), func(c *client.Client) error {
				runs, err := c.Runs(command.Context())
				if err != nil {
					return err
				}
				objects, rows := []status{}, [][]string{{"ID", "STATE", "RESULT", "CREATED", "MODEL"}}
				for _, s := range runs {
					objects = append(objects, statusObject(s))
					rows = append(rows, []string{s.ID, string(s.State), outcome(s), localTime(s.Created), title(s)})
				}
				text := display.Table("", "lllll", rows)
				if len(runs) == 0 {
					text = "There are no runs yet; \"nestgrid run MODEL\" starts one.\n"
				}
				return a.print(map[string]any{"version": result.Version, "runs": objects}, text)
			})
		},
	}
}

// withRun gives a command its ID argument.
func (a *app) withRun(command *cobra.Command, run func(context.Context, *client.Client, string) error) *cobra.Command {
	command.Args = takes(`a run's id, or the start of it ("nestgrid runs" lists them)`)
	command.ValidArgsFunction = a.completeRun
	command.RunE = func(command *cobra.Command, args []string) error {
		if _, err := os.Stat(args[0]); err == nil && strings.Trim(args[0], "0123456789abcdefABCDEF") != "" {
			return fault.Usagef(`%s takes a run's id, and %s is a path; "nestgrid runs" lists the ids`, command.Name(), fault.Quote(args[0]))
		}
		return a.withClient(command.Context(), func(c *client.Client) error { return run(command.Context(), c, args[0]) })
	}
	return command
}

func (a *app) completeRun(command *cobra.Command, args []string, prefix string) (ids []string, _ cobra.ShellCompDirective) {
	// Completion parses the flags only after begin has read the variables.
	if command.Flag("data").Changed {
		a.target.Server = ""
	}
	err := a.withClient(command.Context(), func(c *client.Client) error {
		runs, err := c.Runs(command.Context())
		for _, s := range runs {
			if len(args) == 0 && strings.HasPrefix(s.ID, prefix) {
				ids = append(ids, cobra.CompletionWithDesc(s.ID, fault.Printable(fmt.Sprintf("%s: %s", s.State, title(s)))))
			}
		}
		return err
	})
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	return ids, cobra.ShellCompDirectiveNoFileComp
}

func (a *app) statusCommand() *cobra.Command {
	command := &cobra.Command{Use: "status ID", Short: "Show how far a run has got", Example: "  nestgrid status 3fa9"}
	command.Long = `Show how far a run has got. To follow it until it ends, use "nestgrid resume".`
	return a.withRun(command, func(ctx context.Context, c *client.Client, id string) error {
		s, err := c.Status(ctx, id)
		if err != nil {
			return err
		}
		details := submit.DetailsOf(s.Label)
		var rows [][]string
		for _, row := range [][]string{
			{"Run", s.ID}, {"Model", s.Label.Name}, {"File", details.Path}, {"Set", strings.Join(details.Sets, " ")},
			{"State", string(s.State)}, {"Result", outcome(s)}, {"Stage", s.Stage},
			{"Shards", display.Count(s.ShardsDone) + " of " + display.Count(s.ShardsTotal)},
			{"Created", localTime(s.Created)}, {"Time spent", display.Duration(s.Elapsed)}, {"Problem", s.Error},
		} {
			if row[1] != "" {
				rows = append(rows, row)
			}
		}
		return a.print(statusObject(s), display.Table("", "ll", rows))
	})
}

func (a *app) cancelCommand() *cobra.Command {
	command := &cobra.Command{Use: "cancel ID", Short: "Stop a run, and keep its finished shards", Example: "  nestgrid cancel 3fa9"}
	command.Long = `Stop a run, and keep its finished shards. "nestgrid resume" carries on with it.`
	return a.withRun(command, func(ctx context.Context, c *client.Client, id string) error {
		s, err := c.Cancel(ctx, id)
		if err != nil {
			return err
		}
		text := fmt.Sprintf("Run %s is cancelled; \"nestgrid resume %[1]s\" carries on with it.\n", s.ID)
		if s.State != client.Cancelled {
			text = fmt.Sprintf("Run %s is %s; there is nothing to cancel.\n", s.ID, s.State)
		}
		return a.print(statusObject(s), a.located(text))
	})
}

func (a *app) deleteCommand() *cobra.Command {
	command := &cobra.Command{Use: "delete ID", Short: "Remove a run that is not running", Example: "  nestgrid delete 3fa9"}
	return a.withRun(command, func(ctx context.Context, c *client.Client, id string) error {
		id, err := c.Delete(ctx, id)
		if err != nil {
			return err
		}
		return a.print(map[string]any{"version": result.Version, "run_id": id}, fmt.Sprintf("Run %s is deleted.\n", id))
	})
}
