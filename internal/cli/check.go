package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/result"
)

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "check MODEL",
		Short:   "Read a model, and show what was understood",
		Long:    "Read and validate a model and its tables without simulating. Every mistake is\nreported with its file and line.",
		Example: "  nestgrid check model.yaml\n  nestgrid check model.yaml --set books.savings.defaults.fee=1.5%",
	}
	return withModel(command, func(_ context.Context, m *model.Model) error {
		return a.print(struct {
			Version int `json:"version"`
			*model.Description
		}{result.Version, m.Description}, m.Description.String())
	})
}
