package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/model"
)

// withModel makes a command load its model first.
func withModel(command *cobra.Command, run func(context.Context, *model.Model) error) *cobra.Command {
	var sets []string
	modelFlags(command, &sets)
	command.RunE = func(command *cobra.Command, args []string) error {
		if command.Flags().Lookup("fresh") != nil {
			// A stored run needs the known-answer test, which another core can do meanwhile.
			go estimate.Engine{}.KnownAnswer()
		}
		m, err := model.Load(args[0], sets)
		if err != nil {
			return err
		}
		return run(command.Context(), m)
	}
	return command
}

// modelFlags gives a command its MODEL argument and --set.
func modelFlags(command *cobra.Command, sets *[]string) {
	command.Flags().StringArrayVar(sets, "set", nil, "replace a model's value, as `KEY=VALUE`: a dotted path and YAML (repeatable)")
	_ = command.RegisterFlagCompletionFunc("set", completeKey)
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		switch unknown, ok := errors.AsType[*pflag.NotExistError](err); {
		case !ok || unknown.GetSpecifiedShortnames() != "":
			return err
		case unknown.GetSpecifiedName() == "out" && command.Name() == "run":
			return fmt.Errorf(`%w; --report FILE writes a report, and "nestgrid export ID --out FILE" the scenarios`, err)
		case unknown.GetSpecifiedName() == "out" && command.Name() == "value":
			return fmt.Errorf("%w; --report, --cash-flows and --policy-values each write a FILE", err)
		}
		return fmt.Errorf("%w; a model's keys are changed like this: --set run.outer=1000", err)
	})
	command.Args = takes("the model file or its folder")
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt)
}

func completeKey(_ *cobra.Command, args []string, _ string) (keys []string, _ cobra.ShellCompDirective) {
	for _, path := range args {
		for _, key := range model.Keys(path) {
			keys = append(keys, key+"=")
		}
	}
	return keys, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
