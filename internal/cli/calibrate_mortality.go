package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/calibrate/mortality"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

func (a *app) calibrateMortalityCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "mortality DEATHS [EXPOSURES]",
		Short: "Fit a Lee-Carter model to deaths, and write a generational life table",
		Long: `Fit a Poisson Lee-Carter model, project it, close it at high ages, and write a life
table for a model. With --experience, the table is a portfolio's own.

Give the Human Mortality Database's two 1x1 files and a --sex, or one file with the
columns year, age, deaths and exposure. Exposures are central: the years lived.`,
		Example: `  nestgrid calibrate mortality Deaths_1x1.txt Exposures_1x1.txt --sex male --years 1970-2019 --table men.csv
  nestgrid calibrate mortality national.csv --experience ours.csv --relation brass --table annuitants.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 1 || len(args) > 2 || slices.Contains(args, "") {
				return fmt.Errorf("mortality takes a file of deaths and one of exposures, or one file with both; it was given %s", quoteAll(args))
			}
			return nil
		},
	}
	source, flags := sourceFlags(command), command.Flags()
	for _, name := range rateFlags {
		flags.Lookup(name).Hidden = true
	}
	var o mortality.Options
	var experience mortality.Experience
	mortalityFlags(flags, &o)
	experienceFlags(flags, &experience)
	return a.calibration(command, func(args []string) (*calibrate.Fit, []string, error) {
		inputs := slices.Clone(args)
		if o.Deaths = source(args[0]); len(args) == 2 {
			o.Exposures = new(source(args[1]))
		}
		if experience.Source.Path != "" {
			o.Experience, inputs = &experience, append(inputs, experience.Source.Path)
		}
		if err := checkMortalityFlags(flags, o, inputs); err != nil {
			return nil, nil, err
		}
		fit, table, err := mortality.Calibrate(o)
		if err != nil {
			return nil, nil, err
		}
		return fit, inputs, a.writeSideFile(o.File, "", "ages", table.Write)
	})
}

func mortalityFlags(flags *pflag.FlagSet, o *mortality.Options) {
	flags.Var(newChoice(&o.Sex, mortality.Female, mortality.Male, mortality.Total), "sex", "read the column or the rows of this `SEX`: female, male or total")
	flags.StringVar(&o.Column, "column", "", "read the column `HEADER` of both files")
	flags.Var(spanFlag{&o.Ages}, "ages", fmt.Sprintf("fit the ages `FIRST-LAST` (default all up to %d)", mortality.DefaultLastAge))
	flags.Var(spanFlag{&o.Years}, "years", "fit the years `FIRST-LAST` (default all)")
	flags.IntVar(&o.Closure.Age, "closing-age", mortality.DefaultClosingAge, "the `AGE` at which the probability of death is 1")
	flags.IntVar(&o.Closure.From, "closure-from", mortality.DefaultClosureFrom, "fit the closure to the ages from `AGE` up")
	flags.StringVar(&o.File, "table", "", "write the life table to `FILE`: .csv, .csv.gz, .xlsx or .parquet")
	flags.StringVar(&o.Name, "name", "projected", "the table's `NAME` in the model")
	flags.Var(newChoice(&o.Axis, mortality.CalendarYear, mortality.BirthYear), "by", "the table has a column for each `YEAR`: calendar-year (the default) or birth-year")
	flags.Var(spanFlag{&o.ValuationYears}, "valuation-years",
		fmt.Sprintf("the table serves valuations in `FIRST-LAST` (default from %d years before the last fitted year to %d after)", mortality.YearsBack, mortality.YearsAhead))
	flags.BoolVar(&o.AllParameters, "all-parameters", false, "also list a and b for each age, and k for each year")
}

func experienceFlags(flags *pflag.FlagSet, e *mortality.Experience) {
	flags.StringVar(&e.Source.Path, "experience", "", "relate the rates to a portfolio's `FILE` of age, deaths, exposure and perhaps year")
	flags.Var(newChoice(&e.Relation, mortality.Cox, mortality.Brass), "relation", "relate them by this `MODEL`: cox (the default) or brass")
	flags.IntVar(&e.Year, "experience-year", 0, "the middle `YEAR` of an experience that has no years")
	flags.Var(spanFlag{&e.Ages}, "experience-ages", "use the experience's ages `FIRST-LAST` (default all)")
	flags.StringVar(&e.Source.Sheet, "experience-sheet", "", "read the experience from the sheet `NAME`")
	flags.StringToStringVar(&e.Source.Columns, "experience-columns", nil, "find a field of the experience under another header, as `FIELD=HEADER`")
	flags.StringToStringVar(&e.Source.Where, "experience-where", nil, "read only the experience's rows that have `HEADER=TEXT`")
}

// rateFlags come with sourceFlags, but mean nothing for counts by year.
var rateFlags = []string{"unit", "dates"}

func checkMortalityFlags(flags *pflag.FlagSet, o mortality.Options, inputs []string) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		switch {
		case slices.Contains(rateFlags, f.Name):
			err = fault.Usagef("--%s does not apply to deaths and exposures; leave it out", f.Name)
		case o.Experience == nil && (f.Name == "relation" || strings.HasPrefix(f.Name, "experience")):
			err = fault.Usagef("--%s needs a portfolio's deaths; add --experience FILE", f.Name)
		case o.File == "" && slices.Contains([]string{"table", "name", "by", "valuation-years"}, f.Name):
			err = fault.Usagef("--%s needs a file for the table; add --table FILE", f.Name)
		}
	})
	if err != nil || o.File == "" {
		return err
	}
	out := flags.Lookup("out").Value.String()
	switch format, _ := tabular.FormatOf(o.File); {
	case o.Name == "" || strings.Contains(o.Name, ".") || !fault.IsPrintable(o.Name):
		return fault.Usagef("--name is %s; expected a name without dots", fault.Quote(o.Name))
	case isStandardOutput(o.File) || format == tabular.FormatJSON:
		return fault.Usagef("--table needs a file that a model can read; name it .csv, .csv.gz, .xlsx or .parquet")
	case out != "" && sameFile(o.File, out):
		return fault.Usagef("--table and --out name the same file; give one another name")
	case slices.ContainsFunc(inputs, func(input string) bool { return sameFile(o.File, input) }):
		return fault.Usagef("--table would overwrite %s, which is read; give another name", fault.Printable(o.File))
	case out != "" && slices.ContainsFunc(inputs, func(input string) bool { return sameFile(out, input) }):
		// The frame would refuse it only once the table had been written.
		return fault.Usagef("--out would overwrite %s, which is read; give another name", fault.Printable(out))
	}
	return checkExportFile("table", o.File)
}

// spanFlag leaves its span nil unless it is given.
type spanFlag struct{ span **mortality.Span }

func (spanFlag) Type() string { return "string" }

func (f spanFlag) String() string {
	if *f.span == nil {
		return ""
	}
	return (*f.span).String()
}

func (f spanFlag) Set(text string) error {
	span, err := mortality.ParseSpan(text)
	*f.span = &span
	return err
}
