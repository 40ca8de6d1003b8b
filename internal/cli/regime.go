package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

func (a *app) regimeCommand() *cobra.Command {
	years := model.Regimes()
	return &cobra.Command{
		Use:   "regime " + strings.Join(years, "|"),
		Short: "Print the standard formula's figures, each with its article",
		Long: `Print the file that holds a regime's figures. A model can replace any of them,
under the same keys, in capital.rules.`,
		Example:   "  nestgrid regime 2027\n  nestgrid regime 2016 --json",
		Args:      takes(fault.Join(years, "or")),
		ValidArgs: years,
		RunE: func(_ *cobra.Command, args []string) error {
			i := slices.Index(years, args[0])
			if i < 0 {
				return fault.Usagef("there is no regime %s; expected %s", fault.Quote(args[0]), fault.Join(years, "or"))
			}
			text, err := regime.Text(regime.Years[i])
			if err != nil {
				return err
			}
			rules, err := regime.Load(regime.Years[i])
			if err != nil {
				return err
			}
			return a.print(struct {
				Version int `json:"version"`
				*regime.Rules
			}{result.Version, rules}, text)
		},
	}
}
