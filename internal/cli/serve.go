package cli

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	"github.com/nestgrid/nestgrid/internal/dashboard"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/monitor"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

func (a *app) serveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:        "serve",
		SuggestFor: []string{"dashboard"},
		Short:      "Show a folder of runs in a browser",
		Long: `Serve the dashboard of the runs in --data until stopped: their progress, reports
and exports. A run that you resume there is computed by this process.

An address other than loopback needs --credentials with a coordinator.pem, or
--insecure. A cluster needs none of this: its coordinator serves the same pages.`,
		Example: "  nestgrid serve\n  nestgrid serve --data runs --http 127.0.0.1:8000",
		Args:    cobra.NoArgs,
	}
	address := command.Flags().String("http", "127.0.0.1:7423", "serve at `HOST:PORT`")
	hosts, logger := hostsFlag(command), a.logFlag(command)
	a.threadsFlag(command)
	command.RunE = func(command *cobra.Command, _ []string) (err error) {
		if command.Flag("server").Changed {
			return fault.Usagef("serve shows a folder of runs; a cluster's dashboard is at its coordinator's --http address")
		}
		a.target.Server = ""
		config := dashboard.Config{Folder: cmp.Or(a.target.Data, submit.DefaultData), Hosts: *hosts, Log: logger()}
		// NESTGRID_CREDENTIALS is a user's, for some cluster.
		if command.Flag("credentials").Changed {
			if config.Credentials, err = security.Load(a.target.Credentials, security.Coordinator); err != nil {
				return err
			}
		}
		if err := errors.Join(config.Credentials.CheckListen("--http", *address, a.target.Insecure), dashboard.CheckHosts(*hosts)); err != nil {
			return err
		}
		return a.withClient(command.Context(), func(c *client.Client) error {
			listener, err := net.Listen("tcp", *address)
			if err != nil {
				return fmt.Errorf("%w; choose another address with --http", err)
			}
			config.Client = c
			server := monitor.Serve(listener, monitor.Config{Credentials: config.Credentials, Ready: func() bool { return true },
				Pages: dashboard.New(config), Log: config.Log})
			config.Credentials.WarnOfExpiry(config.Log)
			url := pageAt(listener.Addr(), config.Credentials)
			err = a.print(map[string]any{"version": result.Version, "dashboard": url},
				fmt.Sprintf("The runs in %s are at %s until you press Ctrl-C.\n", fault.Printable(config.Folder), url))
			if err == nil {
				<-command.Context().Done()
			}
			return cmp.Or(err, server.Close())
		})
	}
	return command
}

func hostsFlag(command *cobra.Command) *[]string {
	return command.Flags().StringArray("http-host", nil, "also serve the dashboard under the host `NAME` (repeatable)")
}

// clusterDashboard is for a coordinator, which sets url by starting.
func clusterDashboard(hosts []string, log *slog.Logger, url *string) wiring.Dashboard {
	return func(conn grpc.ClientConnInterface, credentials *security.Credentials, address net.Addr) http.Handler {
		*url = pageAt(address, credentials)
		c := client.New(conn, "this coordinator", nil, func() error { return nil })
		return dashboard.New(dashboard.Config{Client: c, Credentials: credentials, Hosts: hosts, Log: log})
	}
}

// pageAt is an address as a browser on this machine reaches it.
func pageAt(address net.Addr, credentials *security.Credentials) string {
	host, port, _ := net.SplitHostPort(address.String())
	if net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	if credentials != nil {
		return "https://" + net.JoinHostPort(host, port)
	}
	return "http://" + net.JoinHostPort(host, port)
}
