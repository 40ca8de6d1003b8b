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
	"github.com/nestgrid/nestgrid/internal/sweep"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// uncertainty is the state of one study of parameter risk.
type uncertainty struct {
	*app
	path, of, out     string
	sets, given, fits []string
	draws             int
	keep, csv         bool
	page              reportFlag

	task   plan.Task
	study  *sweep.Study
	source report.Source
}

func (a *app) uncertaintyCommand() *cobra.Command {
	u := &uncertainty{app: a}
	command := &cobra.Command{
		Use:   "uncertainty MODEL --parameter KEY=ERROR",
		Short: "Measure parameter risk, and rank the parameters by their importance",
		Long: `Draw parameters from independent normals around the model's own values, and
compute a figure for each draw, on the same random numbers. Rank the parameters
by Kuiper's importance measure, and revalue at two standard errors each way.
Each draw is a run, so the command resumes; it deletes those runs at the end.

` + formatsHelp,
		Example: `  nestgrid uncertainty model.yaml --parameter market.equities.stocks.volatility=1% --parameter market.curve.flat=20bp
  nestgrid uncertainty model.yaml --errors fit.json --of best_estimate --out risk.xlsx
  nestgrid uncertainty model.yaml --errors fit.json --command run --set run.method=lsmc --draws 128`,
		RunE: func(command *cobra.Command, args []string) error {
			u.path = args[0]
			of := "nav"
			if u.task == plan.TaskRun {
				of = "scr"
			}
			if !command.Flags().Changed("of") {
				u.of = of
			}
			if err := errors.Join(u.checkFlags(), checkExportFile("out", u.out), u.page.check()); err != nil {
				return err
			}
			if err := u.prepare(command.Context()); err != nil {
				return err
			}
			return a.withClient(command.Context(), func(c *client.Client) error { return u.compute(command.Context(), c) })
		},
	}
	modelFlags(command, &u.sets)
	a.threadsFlag(command)
	u.page = a.reportFlag(command)
	flags := command.Flags()
	flags.StringArrayVar(&u.given, "parameter", nil, "a number in the model and its standard error, as `KEY=ERROR` (repeatable)")
	flags.StringArrayVar(&u.fits, "errors", nil, "take parameters from `FILE`, the output of calibrate --json (repeatable)")
	flags.StringVar(&u.of, "of", "", "the figure, as a dotted `KEY` of the result's JSON (default nav, or scr with --command run)")
	flags.IntVar(&u.draws, "draws", 512, "draw the parameters `N` times; a power of two is best")
	flags.StringVar((*string)(&u.task), "command", string(plan.TaskValue), "compute each draw as `COMMAND` does: value or run")
	flags.BoolVar(&u.keep, "keep", false, "keep the draws' runs, so that another --of or more --draws can use them")
	flags.BoolVar(&u.csv, "csv", false, "print CSV, with every digit")
	flags.StringVar(&u.out, "out", "", "also write the table to `FILE`, or every draw too if it is named .json")
	_ = command.RegisterFlagCompletionFunc("parameter", completeKey)
	return command
}

func (u *uncertainty) checkFlags() error {
	switch {
	case len(u.given)+len(u.fits) == 0:
		return fault.Usagef("uncertainty needs --parameter KEY=STANDARD_ERROR, or --errors FILE")
	case u.task != plan.TaskValue && u.task != plan.TaskRun:
		return fault.Usagef("--command is %q; expected value or run", u.task)
	case u.draws < sweep.MinDraws || u.draws > sweep.MaxCases:
		return fault.Usagef("--draws is %d; expected %d to %d", u.draws, sweep.MinDraws, sweep.MaxCases)
	case u.out == "-":
		return fault.Usagef("--out needs the name of a file; for standard output, use --csv or --json")
	case u.csv && u.json:
		return fault.Usagef("--csv and --json both use standard output; write one of them with --out")
	case slices.ContainsFunc(u.fits, func(fit string) bool { return u.out != "" && sameFile(u.out, fit) }):
		return fault.Usagef("--out would overwrite %s, which --errors reads; give another name", u.out)
	}
	return nil
}

func (u *uncertainty) load(sets []string) (*model.Model, error) {
	return model.Load(u.path, slices.Concat(u.sets, sets))
}

// prepare settles every draw before anything is computed.
func (u *uncertainty) prepare(ctx context.Context) error {
	m, err := u.load(nil)
	if err != nil {
		return err
	}
	if err := checkNotInput("out", u.out, m); err != nil {
		return err
	}
	u.source = u.sourceOf(m, u.task)
	settings := m.Plan(u.task).Run
	if u.task == plan.TaskRun && settings.Method == plan.MethodAdaptive {
		return fault.Usagef("an adaptive run picks its own paths, so the draws would not share them; add --set run.method=lsmc or --set run.method=nested")
	}
	parameters, warnings, err := u.parameters()
	if err != nil {
		return err
	}
	accept := func(sets []string) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		_, err := u.load(sets)
		return err
	}
	for i, p := range parameters {
		// A key that takes no unit refuses one, whatever the value.
		parameters[i].TakesUnit = accept([]string{fmt.Sprintf("%s=%.15g%%", p.Key, 100*p.Estimate)}) == nil
	}
	if u.study, err = sweep.NewStudy(parameters, u.draws, settings.Seed, accept); err != nil {
		return err
	}
	u.study.Warnings = slices.Concat(m.Description.Warnings, warnings, u.study.Warnings)
	u.warn(u.study.Warnings)
	return nil
}

// parameters has those of --parameter, then those of --errors that it does not name.
func (u *uncertainty) parameters() (all []sweep.Parameter, warnings []string, err error) {
	written, err := model.Written(u.path, u.sets)
	if err != nil {
		return nil, nil, err
	}
	position := func(p sweep.Parameter) int {
		return slices.IndexFunc(all, func(other sweep.Parameter) bool {
			return slices.ContainsFunc(other.Keys(), func(key string) bool { return slices.Contains(p.Keys(), key) })
		})
	}
	for _, text := range u.given {
		p, bad := sweep.ParseParameter(text, written)
		if bad == nil && position(p) >= 0 {
			bad = fault.Usagef("--parameter names %s twice; give it one standard error", p.Key)
		}
		all, err = append(all, p), errors.Join(err, bad)
	}
	for _, path := range u.fits {
		fitted, more, bad := sweep.ReadFitted(path, written)
		warnings, err = append(warnings, more...), errors.Join(err, bad)
		for _, p := range fitted {
			switch i := position(p); {
			case i < 0:
				all = append(all, p)
			case i < len(u.given):
				warnings = append(warnings, fmt.Sprintf("--parameter %s replaces what %s has for %s", all[i].Key, path, strings.Join(p.Keys(), " and ")))
			default:
				err = errors.Join(err, fault.Usagef("--errors gives %s twice, the second time in %s; leave out one file, or settle it with --parameter", p.Key, path))
			}
		}
	}
	return all, warnings, err
}

func (u *uncertainty) write(answer *sweep.Uncertainty) (saved, printed error) {
	switch {
	case u.out == "":
	case u.formatOf(u.out) == tabular.FormatJSON:
		saved = u.writeTo(u.out, func(w io.Writer) error { return writeJSON(w, answer) })
	default:
		_, saved = u.writeTable(u.out, "", answer.Write)
	}
	saved = errors.Join(saved, u.page.write(func(w io.Writer) error { return report.Uncertainty(u.source, u.fits, answer, w) }))
	if u.csv {
		_, printed = u.writeTable("", "", answer.Write)
		return saved, printed
	}
	return saved, u.print(answer, answer.String())
}
