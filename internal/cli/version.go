package cli

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/release"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/vec"
)

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Show the release, the numerics version and the instructions in use",
		Long:    "Show the release. Builds with the same numerics version give the same bits,\nwhatever their instructions.",
		Example: "  nestgrid version",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			platform := runtime.GOOS + "/" + runtime.GOARCH
			return a.print(map[string]any{"version": result.Version, "release": release.Version(), "numerics": estimate.Numerics,
				"go": runtime.Version(), "platform": platform, "instructions": vec.InstructionSet()},
				fmt.Sprintf("nestgrid %s, numerics %d (%s, %s, %s)\n", release.Version(), estimate.Numerics, runtime.Version(), platform, vec.InstructionSet()))
		},
	}
}
