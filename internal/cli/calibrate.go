package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/atomicfile"
	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/report"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/table"
)

func (a *app) calibrateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "calibrate",
		Short: "Fit a model's parameters to history, prices or deaths",
		Long: `Fit a model's parameters, and print them as YAML to paste into a model, below
comments that give their errors and how good the fit is.`,
		Example: `  nestgrid calibrate history vasicek eonia.csv --unit percent
  nestgrid calibrate swaptions hull-white vols.csv --curve model.yaml`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(a.calibrateHistoryCommand(), a.calibrateDefaultsCommand())
	command.AddCommand(a.calibrateCorrelationsCommand())
	command.AddCommand(a.calibrateMortalityCommand())
	command.AddCommand(a.calibrateCurveCommand(), a.calibrateSwaptionsCommand(), a.calibrateOptionsCommand())
	return command
}

// calibration makes a command print its fit. inputs lists the files that fit has read.
func (a *app) calibration(command *cobra.Command, fit func(args []string) (f *calibrate.Fit, inputs []string, err error)) *cobra.Command {
	out := command.Flags().String("out", "", "also write the YAML to `FILE`")
	page := a.reportFlag(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if err := page.check(); err != nil {
			return err
		}
		if page.wanted() && sameFile(*out, *page.path) {
			return fault.Usagef("--out and --report name the same file; give each its own")
		}
		f, inputs, err := fit(args)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return *out != "" && sameFile(*out, input) }) {
			return fault.Usagef("--out would overwrite %s, which is read; give another name", fault.Printable(*out))
		}
		text := display.Fit(f)
		if !isStandardOutput(*out) {
			err = atomicfile.Write(*out, func(w io.Writer) error {
				_, err := io.WriteString(w, text)
				return err
			})
		}
		if err != nil {
			return err
		}
		a.warn(f.Warnings)
		return errors.Join(a.print(struct {
			Version int `json:"version"`
			*calibrate.Fit
		}{result.Version, f}, text), page.write(func(w io.Writer) error { return report.Calibration(f, inputs, a.args, w) }))
	}
	return command
}

// sourceFlags gives a command the keys that go beside a file in a model, as flags of the
// same names. The function that it returns applies them to a file.
func sourceFlags(command *cobra.Command) func(path string) table.Source {
	var s table.Source
	flags := command.Flags()
	flags.StringVar(&s.Sheet, "sheet", "", "read the workbook's sheet `NAME`")
	flags.StringToStringVar(&s.Columns, "columns", nil, "find a field under another header, as `FIELD=HEADER`")
	flags.StringToStringVar(&s.Where, "where", nil, "read only the rows that have `HEADER=TEXT`")
	flags.IntVar(&s.HeaderRow, "header-row", 0, "the header is on line `N`")
	flags.StringVar(&s.Encoding, "encoding", "", "the text is in the code page `NAME`")
	flags.Var(newChoice(&s.Unit, table.Decimal, table.Percent, table.PerMille, table.BasisPoints), "unit", "the file's rates are in `UNIT`: decimal, percent, per-mille or bp")
	flags.Var(newChoice(&s.Decimal, table.Point, table.Comma), "decimal", "the decimal `MARK` is a point or a comma")
	flags.Var(newChoice(&s.Dates, table.DayFirst, table.MonthFirst), "dates", "dates are in this `ORDER`: day-first or month-first")
	return func(path string) table.Source {
		source := s
		source.Path, source.Columns = path, map[string]string{}
		maps.Copy(source.Columns, s.Columns)
		return source
	}
}

// choice is a flag that takes one of some values by its name.
type choice[T fmt.Stringer] struct {
	value   *T
	choices []T
	given   string
}

func newChoice[T fmt.Stringer](value *T, choices ...T) *choice[T] {
	return &choice[T]{value: value, choices: choices}
}

func (c *choice[T]) String() string { return c.given }
func (*choice[T]) Type() string     { return "string" }

func (c *choice[T]) Set(text string) error {
	var names []string
	for _, choice := range c.choices {
		if names = append(names, choice.String()); choice.String() == text {
			*c.value, c.given = choice, text
			return nil
		}
	}
	return fmt.Errorf("expected %s", strings.Join(names, ", "))
}
