package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/result"
)

func (a *app) credentialsCommand() *cobra.Command {
	var hosts, users []string
	var browser bool
	command := &cobra.Command{
		Use:   "credentials DIR",
		Short: "Write a cluster's certificate authority and credentials",
		Long: `Write the files that secure a cluster, readable by their owner only. Give each
process its own with --credentials.

  coordinator.pem   for the coordinator
  worker.pem        for every worker: it can compute, and nothing else
  user.pem          for users: it can submit, read, cancel and delete runs
  monitor.pem       for Prometheus: it can read metrics
  authority.pem     signs the others; keep it off the cluster
  ca.pem            the authority's public certificate, for other tools

Files that are already in DIR are kept, so the same command adds a user, or
renews a file that you have removed.

For the dashboard, --browser also writes user.p12, or user-NAME.p12 for each
--user, under a new password that is shown only once.`,
		Example: `  nestgrid credentials secrets
  nestgrid credentials secrets --user ada --user emmy
  nestgrid credentials secrets --user ada --browser`,
		Args:              takes("the folder to write"),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(_ *cobra.Command, args []string) error {
			written, err := security.Issue(args[0], hosts, users)
			if err != nil {
				return err
			}
			var rows [][]string
			for _, path := range written {
				rows = append(rows, []string{"Wrote", path})
			}
			object, passwords := map[string]any{"version": result.Version}, map[string]string{}
			if browser {
				if object["passwords"] = passwords; users == nil {
					users = []string{""}
				}
				for _, user := range slices.Compact(slices.Sorted(slices.Values(users))) {
					path, password, err := security.ForBrowser(args[0], user)
					if err != nil {
						return err
					}
					written, rows, passwords[path] = append(written, path), append(rows, []string{"Wrote", path, "password " + password}), password
				}
			}
			object["files"] = append([]string{}, written...)
			text := display.Table("", "lll", rows)
			if written == nil {
				text = fmt.Sprintf("%s has every file already.\n", fault.Printable(args[0]))
			}
			return a.print(object, text)
		},
	}
	command.Flags().StringArrayVar(&hosts, "host", nil, "a `NAME` or address by which browsers and other tools reach the coordinator (repeatable)")
	command.Flags().StringArrayVar(&users, "user", nil, "also write user-`NAME`.pem, which the log tells apart (repeatable)")
	command.Flags().BoolVar(&browser, "browser", false, "also write the users' credentials as .p12 files, which a browser can import")
	return command
}
