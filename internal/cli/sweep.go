package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report"
	"github.com/nestgrid/nestgrid/internal/submit"
	"github.com/nestgrid/nestgrid/internal/sweep"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// sweeper is the state of one sweep.
type sweeper struct {
	*app
	path, task, out      string
	sets, vary           []string
	together, fresh, csv bool
	page                 reportFlag

	keys  []string
	cases [][]string
	// The task decides which of these is filled.
	results    sweep.Table
	solvencies sweep.Solvencies
	// source has what the cases so far were read from.
	source report.Source
}

var sweepTasks = []string{string(plan.TaskRun), string(plan.TaskValue), string(plan.TaskCapital)}

func (a *app) sweepCommand() *cobra.Command {
	s := &sweeper{app: a}
	command := &cobra.Command{
		Use:   "sweep MODEL --vary KEY=A,B,C",
		Short: "Compute a result for each value of a key, on shared random numbers",
		Long: `Run a model once for each value of a key, or for every combination of several.
The cases share their random numbers, so the differences between them are more
precise than each figure. Each case is a run, so a sweep resumes as runs do.

` + formatsHelp,
		Example: `  nestgrid sweep model.yaml --vary market.equities.stocks.volatility=15%,20%,25%
  nestgrid sweep model.yaml --command value --vary books.savings.defaults.fee=1%,2% --out fees.xlsx
  nestgrid sweep model.yaml --command capital --vary capital.symmetric_adjustment=-5%,0,5%
  nestgrid sweep model.yaml --together --vary funds.f.holdings.0.weight=.6,.8 --vary funds.f.holdings.1.weight=.4,.2`,
		RunE: func(command *cobra.Command, args []string) error {
			s.path = args[0]
			if err := s.prepare(); err != nil {
				return err
			}
			return a.withClient(command.Context(), func(c *client.Client) error { return s.run(command.Context(), c) })
		},
	}
	modelFlags(command, &s.sets)
	a.threadsFlag(command)
	s.page = a.reportFlag(command)
	flags := command.Flags()
	flags.StringArrayVar(&s.vary, "vary", nil, "the values of one key, as `KEY=A,B,C` (repeatable)")
	flags.BoolVar(&s.together, "together", false, "change the keys in step, in place of every combination")
	flags.StringVar(&s.task, "command", "run", "compute each case as `COMMAND` does: run, value or capital")
	flags.BoolVar(&s.fresh, "fresh", false, "compute again, even the cases that are stored")
	flags.BoolVar(&s.csv, "csv", false, "print CSV, with every digit")
	flags.StringVar(&s.out, "out", "", "also write the main figures to `FILE`, or the whole results if it is named .json")
	_ = command.RegisterFlagCompletionFunc("vary", completeKey)
	_ = command.RegisterFlagCompletionFunc("command", cobra.FixedCompletions(sweepTasks, cobra.ShellCompDirectiveNoFileComp))
	return command
}

// prepare finds every mistake before anything is computed.
func (s *sweeper) prepare() (err error) {
	switch {
	case len(s.vary) == 0:
		return fault.Usagef("sweep needs --vary KEY=A,B,C")
	case !slices.Contains(sweepTasks, s.task):
		return fault.Usagef("--command is %q; expected %s", s.task, fault.Join(sweepTasks, "or"))
	case s.out == "-":
		return fault.Usagef("--out needs the name of a file; for standard output, use --csv or --json")
	case s.csv && s.json:
		return fault.Usagef("--csv and --json both use standard output; write one of them with --out")
	}
	err = errors.Join(checkExportFile("out", s.out), s.page.check())
	var axes []sweep.Axis
	for _, text := range s.vary {
		axis, bad := sweep.ParseAxis(text)
		axes, s.keys, err = append(axes, axis), append(s.keys, axis.Key), errors.Join(err, bad)
	}
	s.results.Keys, s.solvencies.Keys = s.keys, s.keys
	if err != nil {
		return err
	}
	if s.cases, err = sweep.Cases(axes, s.together); err != nil {
		return err
	}
	all := &fault.Error{}
	for i := 0; i < len(s.cases) && len(all.Faults) < 20; i++ {
		m, err := s.load(i)
		if err == nil {
			if err := checkNotInput("out", s.out, m); err != nil {
				return err
			}
			err = m.Supports(plan.Task(s.task))
		}
		if faults, ok := errors.AsType[*fault.Error](err); ok {
			all.Faults = append(all.Faults, slices.DeleteFunc(faults.Faults, func(f fault.Fault) bool { return slices.Contains(all.Faults, f) })...)
		}
	}
	if all.Faults != nil {
		return all
	}
	return nil
}

func (s *sweeper) assignments(i int) (sets []string) {
	for j, key := range s.keys {
		sets = append(sets, key+"="+s.cases[i][j])
	}
	return sets
}

func (s *sweeper) load(i int) (*model.Model, error) {
	return model.Load(s.path, slices.Concat(s.sets, s.assignments(i)))
}

func (s *sweeper) run(ctx context.Context, c *client.Client) error {
	// A few cases at once keep the workers busy between one's rounds.
	const atOnce = 3
	var started []client.Status
	var failure error
	for i := range s.cases {
		for len(started) < min(i+atOnce, len(s.cases)) {
			status, err := s.start(ctx, c, len(started), started)
			if err != nil {
				return err
			}
			started = append(started, status)
		}
		name, status := strings.Join(s.assignments(i), " "), started[i]
		s.notef("Case %d of %d: %s", i+1, len(s.cases), fault.Printable(name))
		err := s.wait(ctx, c, &status)
		s.onInterrupt = "The sweep keeps its finished shards; the same command, without --fresh, carries on."
		if err != nil {
			return fmt.Errorf("with %s: %w", name, err)
		}
		status.Label = started[i].Label
		if plan.Task(s.task) == plan.TaskCapital {
			solvency, err := submit.Solvency(status)
			if err != nil {
				return err
			}
			s.warnOnce(solvency.Warnings)
			s.solvencies.Add(s.cases[i], solvency)
			continue
		}
		r, err := submit.Result(status)
		if err != nil {
			return err
		}
		s.warn(r.Warnings)
		if err := verdict(r); err != nil {
			failure = errors.Join(failure, fmt.Errorf("with %s: %w", name, err))
		}
		s.results.Add(s.cases[i], r)
	}
	return errors.Join(s.write(), s.page.write(s.writeReport), failure)
}

// start submits a case, unless an earlier one has the same numbers.
func (s *sweeper) start(ctx context.Context, c *client.Client, i int, earlier []client.Status) (client.Status, error) {
	m, err := s.load(i)
	if err != nil {
		return client.Status{}, err
	}
	request, err := submit.Prepare(m, plan.Task(s.task))
	if err != nil {
		return client.Status{}, err
	}
	if source := s.sourceOf(m, plan.Task(s.task)); i == 0 {
		s.source = source
	} else {
		s.source.Include(source)
	}
	id := request.ID()
	same := slices.IndexFunc(earlier, func(other client.Status) bool { return other.ID == id })
	if same >= 0 {
		s.warn([]string{fmt.Sprintf("cases %d and %d are the same computation; look for a key that changes nothing", same+1, i+1)})
	}
	return request.Start(ctx, c, s.fresh && same < 0)
}

func (s *sweeper) writeReport(w io.Writer) error {
	if plan.Task(s.task) == plan.TaskCapital {
		return report.CapitalSweep(s.source, s.keys, s.cases, s.solvencies.Results(), w)
	}
	return report.Sweep(s.source, s.keys, s.cases, s.results.Results(), w)
}

func (s *sweeper) write() error {
	var table interface {
		fmt.Stringer
		Object() any
		Write(tabular.Writer) (rows int, err error)
	} = &s.results
	if plan.Task(s.task) == plan.TaskCapital {
		table = &s.solvencies
	}
	var saved error
	switch {
	case s.out == "":
	case s.formatOf(s.out) == tabular.FormatJSON:
		saved = s.writeTo(s.out, func(w io.Writer) error { return writeJSON(w, table.Object()) })
	default:
		_, saved = s.writeTable(s.out, "", table.Write)
	}
	if s.csv {
		_, err := s.writeTable("", "", table.Write)
		return errors.Join(saved, err)
	}
	return errors.Join(saved, s.print(table.Object(), table.String()))
}
