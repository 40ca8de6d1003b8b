package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/pathtable"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/table"
	"github.com/nestgrid/nestgrid/internal/tabular"
	"github.com/nestgrid/nestgrid/internal/validate"
)

const (
	defaultScenarios = 1000
	mostSpotTerms    = 200
)

var spotTermRange = plan.Range{Min: 0.01, Max: plan.MaxTerm}

func (a *app) scenariosCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "scenarios MODEL",
		Short: "Write simulated paths of the market as a table",
		Long: `Write one row for each scenario and step, from time 0, with every digit.

  scenario, step, time   the scenario's number from 1, and the time in years
  deflator, cash         today's value of 1 paid then; what 1 in cash has become
  spot.TERM              the spot rate for each of --terms, compounded yearly
  rates, rates.2         the short-rate model's factors
  equities.NAME          each index and each fund, worth 1 today
  funds.NAME
  variances.NAME         a Heston index's variance
  spreads.NAME           each factor of credit risk, and with .elapsed its integral
  life.NAME              each life risk, in the real-world year

Risk-neutral paths are those of "value" with run.base_paths set to --paths.
Real-world ones are the outer scenarios of "run", and last one year.

The table is printed as CSV, or with --json as "columns" and "rows".

` + formatsHelp,
		Example: `  nestgrid scenarios model.yaml --paths 5000 --years 40 --out paths.parquet
  nestgrid scenarios model.yaml --measure real-world --terms 1,10`,
	}
	flags := command.Flags()
	measure := flags.String("measure", validate.RiskNeutral, "the `MEASURE`: risk-neutral or real-world")
	_ = command.RegisterFlagCompletionFunc("measure", cobra.FixedCompletions([]string{validate.RiskNeutral, validate.RealWorld}, cobra.ShellCompDirectiveNoFileComp))
	paths := flags.Int("paths", 0, fmt.Sprintf("write `N` scenarios (default %d risk-neutral ones, or run.outer real-world ones)", defaultScenarios))
	years := yearsFlag(command)
	termList := flags.StringSlice("terms", []string{"1", "5", "10", "30"}, "give the spot rates of these `YEARS`")
	out := flags.String("out", "", "write or replace `FILE`, whole or not at all (default standard output)")
	return withModel(command, func(ctx context.Context, m *model.Model) error {
		p, horizon := m.Plan(plan.TaskRun), 0
		terms, err := spotTerms(*termList)
		if err := cmp.Or(err, checkLocal(command), years(p, &horizon), checkNotInput("out", *out, m), checkExportFile("out", *out)); err != nil {
			return err
		}
		count := func(usual int) int {
			if flags.Changed("paths") {
				return *paths
			}
			return usual
		}
		var t *pathtable.Table
		switch {
		case *measure == validate.RiskNeutral:
			t, err = neutralScenarios(p, count(defaultScenarios), horizon, terms)
		case *measure != validate.RealWorld:
			err = fault.Usagef("--measure is %s; expected risk-neutral or real-world", fault.Quote(*measure))
		case flags.Changed("years") && horizon != 1:
			err = fault.Usagef("real-world scenarios last one year; leave out --years")
		default:
			t, err = realWorldScenarios(p, count(p.Run.Outer), terms)
		}
		if err != nil {
			return err
		}
		a.warn(m.Description.Warnings)
		return a.writeScenarios(ctx, t, *out)
	})
}

func neutralScenarios(p *plan.Plan, paths, years int, terms []float64) (*pathtable.Table, error) {
	if err := checkPairs(paths, 2); err != nil {
		return nil, err
	}
	return pathtable.RiskNeutral(p, paths, years, terms), nil
}

func realWorldScenarios(p *plan.Plan, paths int, terms []float64) (*pathtable.Table, error) {
	if p.Scenarios != nil && paths > p.Scenarios.Count {
		return nil, fault.Usagef("--paths is %d; expected at most %s, the rows of run.scenarios", paths, display.Count(p.Scenarios.Count))
	}
	if err := checkPaths(paths, 1); err != nil {
		return nil, err
	}
	return pathtable.RealWorld(p, paths, terms), nil
}

func (a *app) writeScenarios(ctx context.Context, t *pathtable.Table, out string) error {
	if err := checkRows("out", out, t.Rows()); err != nil {
		return err
	}
	if len(t.Omitted) > 0 {
		a.notef("Left out, since a run draws only the indices and issuers that the company holds: %s.", fault.Printable(strings.Join(t.Omitted, ", ")))
	}
	rows, err := a.writeTable(out, "", func(w tabular.Writer) (int, error) { return t.Rows(), t.Write(ctx, w) })
	if err != nil || isStandardOutput(out) {
		return err
	}
	return a.print(map[string]any{"version": result.Version, "file": out, "rows": rows},
		fmt.Sprintf("Wrote %s rows to %s.\n", display.Count(rows), fault.Printable(out)))
}

func spotTerms(texts []string) (terms []float64, err error) {
	if len(texts) > mostSpotTerms {
		return nil, fault.Usagef("--terms has %d terms; expected at most %d", len(texts), mostSpotTerms)
	}
	for _, text := range texts {
		term, err := table.ParseYears(text)
		if err == nil {
			err = spotTermRange.Check(term)
		}
		switch {
		case err != nil:
			return nil, fault.Usagef("one of --terms %v", err)
		case slices.Contains(terms, term):
			return nil, fault.Usagef("--terms has %s twice; give each term once", fault.Number(term))
		}
		terms = append(terms, term)
	}
	return terms, nil
}
