package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/standard"
)

func (a *app) curveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "curve MODEL",
		Short: "Show the risk-free curve as used, and its standard-formula shocks",
		Long: `Show the annual spot rates for 1 to 150 years, after any extrapolation, or as the
short-rate model implies them. Up and down are the standard formula's shocked
curves, under capital.regime: by default 2027 for a valuation date from
30 January 2027, and otherwise 2016.

` + formatsHelp,
		Example: `  nestgrid curve model.yaml --out curves.xlsx
  nestgrid curve model.yaml --set capital.regime=2027 --json
  nestgrid curve model.yaml --set 'market.curve.extrapolation={method: smith-wilson, ufr: 3.3%, last_liquid_point: 20}'`,
	}
	out := command.Flags().String("out", "", "also write the curves, with every digit, to `FILE`")
	return withModel(command, func(_ context.Context, m *model.Model) error {
		if err := checkSideFile(command, "out", *out, m); err != nil {
			return err
		}
		built := m.Description.Extrapolation
		rules := m.Rules
		curves, err := standard.Interest(rules, &m.Plan(plan.TaskValue).Market, m.Description.CurveOrigin())
		if err != nil {
			return fault.Usagef("market.rates: %v", err)
		}
		if err := a.writeSideFile(*out, "", "maturities", curveRows(curves)); err != nil {
			return err
		}
		warnings := slices.Clone(m.Description.Warnings)
		if curves.Assumed != nil {
			warnings = append(warnings, standard.AssumedNote(rules, curves.Assumed))
		}
		err = a.print(struct {
			Version int `json:"version"`
			*standard.Curves
			Extrapolation *model.Extrapolation `json:"extrapolation,omitempty"`
			Warnings      []string             `json:"warnings,omitempty"`
		}{result.Version, curves, built, warnings}, display.Curves(curves, built.Rows()))
		for _, warning := range warnings {
			a.notef("Warning: %s", fault.Printable(warning))
		}
		return err
	})
}

// curveRows has the headers of a model's curve file.
func curveRows(c *standard.Curves) export.Table {
	headers, columns := []string{"maturity", "rate", "up", "down"}, [][]float64{c.Maturities, c.Rates, c.Up, c.Down}
	if c.Basic != nil {
		headers, columns = append(headers, "basic"), append(columns, c.Basic)
	}
	rows := make([][]float64, len(c.Maturities))
	for _, column := range columns {
		for i, x := range column {
			rows[i] = append(rows[i], x)
		}
	}
	return explanationRows(headers, rows)
}
