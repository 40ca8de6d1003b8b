package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/calibrate/history"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func (a *app) calibrateDefaultsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "defaults",
		Short: "Fit a credit model to past probabilities of default",
		Long: `Fit a square-root intensity to a file that has a column of dates and one of
probabilities of default within a fixed term, such as those that CDS spreads imply.`,
		Example: `  nestgrid calibrate defaults sovereign italy.csv --term 5 --name italy
  nestgrid calibrate defaults clock itraxx.csv --term 5 --model model.yaml --rating BBB`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return fmt.Errorf("defaults takes what to fit and then a file, and cannot fit %s; %s", fault.Quote(args[0]), fault.Suggest(args[0], []string{plan.Sovereign, "clock"}))
		},
		// A wrong word is the mistake to report, and not the flags that follow it.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE:               func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(a.calibrateSovereignCommand(), a.calibrateClockCommand())
	return command
}

func (a *app) calibrateSovereignCommand() *cobra.Command {
	command := &cobra.Command{Use: plan.Sovereign + " FILE --term YEARS", Short: "Fit a sovereign issuer's rate of default"}
	name := command.Flags().String("name", "government", "the issuer's `NAME` in the model")
	read := defaultsFlags(command)
	return a.calibration(command, func(args []string) (*calibrate.Fit, []string, error) {
		series, term, err := read(args[0])
		if err != nil {
			return nil, nil, err
		}
		f, err := history.Sovereign(series, term, *name)
		return f, args, err
	})
}

func (a *app) calibrateClockCommand() *cobra.Command {
	command := &cobra.Command{Use: "clock FILE --term YEARS --model MODEL --rating NAME", Short: "Fit the clock on which corporate ratings migrate"}
	path := command.Flags().String("model", "", "take the transitions from market.ratings in `MODEL`")
	sets := command.Flags().StringArray("set", nil, "change that model by `KEY=VALUE` (repeatable)")
	rating := command.Flags().String("rating", "", "the probabilities are those of the rating `NAME`")
	read := defaultsFlags(command)
	return a.calibration(command, func(args []string) (*calibrate.Fit, []string, error) {
		if *path == "" || *rating == "" {
			return nil, nil, fault.Usagef("clock needs a model that has market.ratings, and the rating whose history this is; give both, as in --model model.yaml --rating BBB")
		}
		series, term, err := read(args[0])
		if err != nil {
			return nil, nil, err
		}
		m, err := model.Load(*path, *sets)
		if err != nil {
			return nil, nil, err
		}
		ratings := m.Plan(plan.TaskValue).Market.Ratings
		if ratings == nil {
			return nil, nil, fault.Usagef("%s has no market.ratings; give the matrix of transitions there", fault.Printable(*path))
		}
		inputs := []string{args[0], m.Description.Path}
		for _, file := range m.Description.Files {
			inputs = append(inputs, file.Path)
		}
		f, err := history.Clock(series, term, ratings, *rating)
		return f, inputs, err
	})
}

// defaultsFlags gives a command its file of probabilities, and the flags that say how to read it.
func defaultsFlags(command *cobra.Command) func(path string) (*history.Series, float64, error) {
	command.Args = takes("the file of the history")
	flags := command.Flags()
	term := flags.Float64("term", 0, "each probability is that of default within so many `YEARS`")
	column := flags.String("column", "", "the values are under `HEADER`, if the file has several columns of them")
	source, period := sourceFlags(command), historyPeriodFlags(command)
	return func(path string) (*history.Series, float64, error) {
		if !flags.Changed("term") {
			return nil, 0, fault.Usagef("--term is missing; give the years that each probability covers, such as --term 5")
		}
		if err := (plan.Range{Min: 0.01, Max: 50}).Check(*term); err != nil {
			return nil, 0, fault.Usagef("--term %v", err)
		}
		p, err := period()
		if err != nil {
			return nil, 0, err
		}
		series, err := history.Read(history.Request{Source: source(path), Kind: history.Probabilities, Column: *column, UnitGiven: flags.Changed("unit")}, p)
		return series, *term, err
	}
}
