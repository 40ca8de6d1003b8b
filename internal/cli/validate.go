package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report"
	"github.com/nestgrid/nestgrid/internal/table"
	"github.com/nestgrid/nestgrid/internal/validate"
)

var (
	levelRange      = plan.Range{Min: 1e-6, Max: 0.5, Percent: true}
	wrongDriftRange = plan.Range{Min: -0.1, Max: 0.1, Percent: true}
)

func (a *app) validateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "validate MODEL",
		Short: "Test that the scenarios match the market",
		Long: `Test the scenarios that value the company, with the model's steps and seed.

  deflator, bonds,   deflated, each averages today's price at every year
  indices, funds
  credit             so do each issuer's bonds, and defaults match the hazard
  options, swaptions simulated prices match the closed forms
  moments,           the first year's means, variances and correlations are the
  correlations       model's, under both measures
  leakage            policyholders and shareholders receive the assets, of
                     the company and of each segregated fund

Each gap is judged in standard errors, allowing for the number of tests. The
exit code is 3 if any fails. It runs on this machine, and keeps nothing.

` + formatsHelp,
		Example: `  nestgrid validate model.yaml
  nestgrid validate model.yaml --paths 1000000 --out tests.xlsx
  nestgrid validate model.yaml --wrong-drift 0.2%`,
	}
	flags := command.Flags()
	paths := flags.Int("paths", validate.DefaultPaths, "simulate `N` paths, an even number")
	years := yearsFlag(command)
	level := flags.String("level", fmt.Sprintf("%g%%", 100*validate.DefaultLevel), "the `CHANCE` that right scenarios fail any test")
	drift := flags.String("wrong-drift", "0", "make every asset earn `RATE` a year too much, to show that the tests can fail")
	out := flags.String("out", "", "also write every test to `FILE`")
	page := a.reportFlag(command)
	a.threadsFlag(command)
	return withModel(command, func(ctx context.Context, m *model.Model) error {
		p := m.Plan(plan.TaskRun)
		o := validate.Options{Paths: *paths, Threads: cmp.Or(a.target.Threads, runtime.GOMAXPROCS(0))}
		if err := cmp.Or(checkLocal(command), checkPairs(o.Paths, validate.FewestPaths), years(p, &o.Years), wiring.CheckThreads(a.target.Threads),
			parseRateFlag("level", *level, levelRange, &o.Level), parseRateFlag("wrong-drift", *drift, wrongDriftRange, &o.WrongDrift),
			checkSideFile(command, "out", *out, m), page.check()); err != nil {
			return err
		}
		a.warn(m.Description.Warnings)
		outcome, err := validate.Run(ctx, p, o)
		if err != nil {
			return err
		}
		if err := cmp.Or(a.print(outcome, display.Validation(m.Name, outcome)), a.writeSideFile(*out, "", "tests", outcome.Write),
			page.write(func(w io.Writer) error { return report.Validation(ctx, a.sourceOf(m, plan.TaskValue), p, outcome, w) })); err != nil || outcome.Passed {
			return err
		}
		return fmt.Errorf("the scenarios %w", errValidation)
	})
}

func parseRateFlag(flag, text string, within plan.Range, rate *float64) (err error) {
	if *rate, err = table.ParseRate(text, table.Decimal); err == nil {
		err = within.Check(*rate)
	}
	if err != nil {
		return fault.Usagef("--%s %v", flag, err)
	}
	return nil
}
