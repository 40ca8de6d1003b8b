package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/calibrate/prices"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

func (a *app) calibrateCurveCommand() *cobra.Command {
	var s prices.CurveSettings
	var unit table.Unit
	command := priceCalibration(&cobra.Command{
		Use:   "curve vasicek|cir CURVE",
		Short: "Fit a short rate that makes its own curve to a given one",
		Long:  "Fit Vasicek's model or CIR to a curve's spot rates.\n\n" + curveSourceHelp,
		Example: `  nestgrid calibrate curve vasicek model.yaml --maturities 1:20
  nestgrid calibrate curve cir curve.csv --unit percent --bound volatility=0.05`,
	}, &s.Bounds, "a curve", plan.Vasicek, plan.CIR)
	flags := command.Flags()
	flags.Var(&s.Maturities, "maturities", "fit only the maturities in `LOW:HIGH`")
	flags.Var(newChoice(&unit, table.Decimal, table.Percent, table.PerMille, table.BasisPoints), "unit", "the curve file's rates are in `UNIT`: decimal, percent, per-mille or bp")
	sets := curveSetFlag(command)
	return a.calibration(command, func(args []string) (*calibrate.Fit, []string, error) {
		if s.Model = args[0]; flags.Changed("unit") {
			*sets = append(*sets, "market.curve.unit="+unit.String())
		}
		curve, inputs, err := readCurveSource(args[1], *sets)
		if err != nil {
			return nil, nil, err
		}
		fit, err := prices.FitCurve(command.Context(), curve, args[1], s)
		return fit, inputs, err
	})
}

func (a *app) calibrateSwaptionsCommand() *cobra.Command {
	s := prices.SwaptionSettings{Formula: prices.Exact, Errors: prices.Relative}
	command := priceCalibration(&cobra.Command{
		Use:   "swaptions hull-white|g2++ FILE --curve CURVE",
		Short: "Fit Hull-White or G2++ to swaption volatilities",
		Long: `Fit Hull-White or G2++ to the normal volatilities of at-the-money swaptions with a
yearly fixed leg. FILE is a grid with expiries down and tenors across, or has the
columns expiry, tenor and volatility.

` + curveSourceHelp,
		Example: `  nestgrid calibrate swaptions hull-white vols.csv --curve model.yaml
  nestgrid calibrate swaptions g2++ vols.csv --unit bp --curve curve.csv --beyond 4`,
	}, &s.Bounds, "a file of volatilities", plan.HullWhite, plan.G2)
	flags := command.Flags()
	curveSource, sets := flags.String("curve", "", "discount and project on `CURVE`"), curveSetFlag(command)
	flags.Var(&s.Expiries, "expiries", "fit only the expiries in `LOW:HIGH`")
	flags.Var(&s.Tenors, "tenors", "fit only the tenors in `LOW:HIGH`")
	flags.Float64Var(&s.Beyond, "beyond", 0, "fit only where expiry + tenor is above `YEARS`")
	flags.Var(newChoice(&s.Errors, prices.Relative, prices.Absolute), "errors", "the `KIND` of error to square: relative (the default) or absolute")
	flags.Var(newChoice(&s.Formula, prices.Exact, prices.Approximate), "formula", "the swaption formula's `NAME`: exact (the default) or approximate")
	source := quoteSourceFlags(command)
	return a.calibration(command, func(args []string) (*calibrate.Fit, []string, error) {
		if s.Model = args[0]; *curveSource == "" {
			return nil, nil, fault.Usagef("swaptions need a curve; give --curve a model or a curve file")
		}
		curve, inputs, err := readCurveSource(*curveSource, *sets)
		if err != nil {
			return nil, nil, err
		}
		quotes, err := prices.ReadSwaptions(source(args[1]))
		if err != nil {
			return nil, nil, err
		}
		fit, err := prices.FitSwaptions(command.Context(), quotes, curve, args[1], s)
		return fit, append(inputs, args[1]), err
	})
}

func (a *app) calibrateOptionsCommand() *cobra.Command {
	s := prices.OptionSettings{Errors: prices.Absolute}
	var file prices.OptionFile
	command := priceCalibration(&cobra.Command{
		Use:   "options heston FILE --spot X",
		Short: "Fit Heston's model to European options on an index",
		Long: `Fit Heston's model to European options. FILE has the columns maturity, strike, rate,
and price or volatility; and may have dividend, and type (call or put). The rate and
the dividend yield are continuously compounded.

` + curveSourceHelp,
		Example: `  nestgrid calibrate options heston calls.csv --spot 3314.27
  nestgrid calibrate options heston puts.csv --spot 100 --puts --curve model.yaml --errors volatility`,
	}, &s.Bounds, "a file of options", plan.Heston)
	flags := command.Flags()
	flags.Float64Var(&file.Spot, "spot", 0, "the index stands at `X`")
	flags.BoolVar(&file.Puts, "puts", false, "a file with no type column holds puts, not calls")
	curveSource, sets := flags.String("curve", "", "take the rates from `CURVE`, for a file with no rate column"), curveSetFlag(command)
	flags.StringVar(&s.Index, "name", "stocks", "the index's `NAME` in the model")
	flags.Var(&s.Maturities, "maturities", "fit only the maturities in `LOW:HIGH`")
	flags.Var(&s.Strikes, "strikes", "fit only the strikes in `LOW:HIGH`")
	flags.Var(newChoice(&s.Errors, prices.Absolute, prices.Relative, prices.InVolatility), "errors", "the `KIND` of price error to square: absolute (the default), relative, or volatility (over vega)")
	source := quoteSourceFlags(command)
	return a.calibration(command, func(args []string) (fit *calibrate.Fit, inputs []string, err error) {
		switch file.Source = source(args[1]); {
		case !flags.Changed("spot"):
			err = fault.Usagef("options need the index's level; give it with --spot")
		case flags.Changed("curve"):
			file.Curve, inputs, err = readCurveSource(*curveSource, *sets)
		case len(*sets) > 0:
			err = fault.Usagef("--set changes the model that --curve names; give both, or neither")
		}
		if err != nil {
			return nil, nil, err
		}
		quotes, warnings, err := file.Read()
		if err != nil {
			return nil, nil, err
		}
		if fit, err = prices.FitHeston(command.Context(), quotes, args[1], s); err == nil {
			fit.Warnings = append(warnings, fit.Warnings...)
		}
		return fit, append(inputs, args[1]), err
	})
}

// priceCalibration gives a command its two arguments, one of models and what it is fitted
// to, and the flag for bounds.
func priceCalibration(command *cobra.Command, bounds *[]string, what string, models ...string) *cobra.Command {
	command.Args = func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) != 2 || args[1] == "":
			return fmt.Errorf("%s takes two arguments, %s and then %s; it was given %s", command.Name(), fault.Join(models, "or"), what, quoteAll(args))
		case !slices.Contains(models, args[0]):
			return errors.New(command.Name() + " cannot fit " + fault.Quote(args[0]) + "; " + fault.Suggest(args[0], models))
		}
		return nil
	}
	command.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 {
			return models, cobra.ShellCompDirectiveNoFileComp
		}
		return nil, cobra.ShellCompDirectiveDefault
	}
	command.Flags().StringArrayVar(bounds, "bound", nil, "seek a parameter within `NAME=LOW:HIGH`, or hold it at NAME=VALUE (repeatable)")
	return command
}

func curveSetFlag(command *cobra.Command) *[]string {
	return command.Flags().StringArray("set", nil, "change the curve's model by `KEY=VALUE`, such as market.curve.compounding=continuous (repeatable)")
}

// quoteSourceFlags are those of any file, though quotes have no dates.
func quoteSourceFlags(command *cobra.Command) func(path string) table.Source {
	source := sourceFlags(command)
	command.Flag("dates").Hidden = true
	return source
}
