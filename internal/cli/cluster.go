package cli

import (
	"cmp"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/dashboard"
	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/coordinator"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// logFlag gives a command --log-level, and returns the maker of its logger.
func (a *app) logFlag(command *cobra.Command) func() *slog.Logger {
	level := new(slog.Level)
	command.Flags().TextVar(level, "log-level", slog.LevelInfo, "log from `LEVEL` up: debug, info, warn or error")
	command.Flag("log-level").DefValue = "info"
	return func() *slog.Logger {
		if a.json {
			return slog.New(slog.NewJSONHandler(a.stderr, &slog.HandlerOptions{Level: level}))
		}
		return slog.New(slog.NewTextHandler(a.stderr, &slog.HandlerOptions{Level: level}))
	}
}

func (a *app) coordinatorCommand() *cobra.Command {
	var config coordinator.Config
	var logger func() *slog.Logger
	var hosts *[]string
	command := &cobra.Command{
		Use:   "coordinator",
		Short: "Keep a cluster's runs, and hand their shards to workers",
		Long: `Serve a cluster until stopped. The coordinator keeps the runs in --data, and
resumes the unfinished ones when it starts. It computes nothing: add workers.

It prints its address once it is ready, and logs to standard error, in JSON with
--json. An address other than loopback needs --credentials, or --insecure.`,
		Example: `  nestgrid coordinator --data runs
  nestgrid coordinator --credentials coordinator.pem --listen :7420 --nats-listen :7422
  nestgrid coordinator --nats nats://127.0.0.1:4222`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if command.Flag("server").Changed {
				return fault.Usagef("a coordinator is the server; give its address with --listen")
			}
			config.Data, config.Logger = cmp.Or(a.target.Data, submit.DefaultData), logger()
			config.Credentials, config.Insecure = a.target.Credentials, a.target.Insecure
			if config.NATSListen == "" {
				config.NATS = cmp.Or(config.NATS, os.Getenv("NESTGRID_NATS"))
			}
			if err := dashboard.CheckHosts(*hosts); err != nil {
				return err
			}
			var url string
			config.Internal.Dashboard = clusterDashboard(*hosts, config.Logger, &url)
			c, err := coordinator.Start(config)
			if err != nil {
				return err
			}
			flags := ""
			if config.Credentials != "" {
				flags = " --credentials worker.pem"
			}
			err = a.print(map[string]any{"version": result.Version, "address": c.Addr(), "dashboard": url},
				fmt.Sprintf("Listening on %s. Add workers with: nestgrid worker --server %[1]s%s\nThe dashboard is at %s\n", c.Addr(), flags, url))
			if err == nil {
				<-command.Context().Done()
			}
			return cmp.Or(c.Close(), err)
		},
	}
	flags := command.Flags()
	flags.StringVar(&config.Listen, "listen", "", "serve users and workers at `HOST:PORT` (default 127.0.0.1:7420)")
	flags.StringVar(&config.HTTP, "http", "", "serve the dashboard, probes and metrics at `HOST:PORT` (default 127.0.0.1:7421)")
	hosts = hostsFlag(command)
	flags.StringVar(&config.NATSListen, "nats-listen", "", "run the embedded NATS server at `HOST:PORT` (default 127.0.0.1:7422)")
	flags.StringVar(&config.NATS, "nats", "", "use the NATS server at `URL`, which needs JetStream (default $NESTGRID_NATS)")
	flags.StringVar(&config.NATSLogin, "nats-login", "", "log in to it with `FILE`: .creds, an nkey seed, user:password or a token")
	flags.StringVar(&config.NATSWorkerLogin, "nats-worker-login", "", "give workers the login in `FILE`")
	flags.StringVar(&config.NATSAuthority, "nats-ca", "", "trust its certificate if the authority in `FILE` signed it")
	flags.DurationVar(&config.Heartbeat, "heartbeat", time.Second, "workers report every `DURATION`; one that misses ten is taken for dead")
	logger = a.logFlag(command)
	return command
}

func (a *app) needServer(command *cobra.Command, _ []string) error {
	if a.target.Server == "" {
		return fault.Usagef("%s needs the coordinator's address: give --server HOST:PORT, or set NESTGRID_SERVER", command.Name())
	}
	return nil
}

func (a *app) workerCommand() *cobra.Command {
	var config worker.Config
	var logger func() *slog.Logger
	command := &cobra.Command{
		Use:     "worker --server HOST:PORT",
		Short:   "Compute shards for a cluster",
		Long:    "Compute shards until stopped. A worker keeps nothing and needs no model files,\nso it can be added or removed at any time.",
		Example: "  nestgrid worker --server 127.0.0.1:7420\n  nestgrid worker --server grid.example.com:7420 --credentials worker.pem --threads 8",
		Args:    cobra.NoArgs,
		PreRunE: a.needServer,
		RunE: func(command *cobra.Command, _ []string) error {
			config.Server, config.Logger = a.target.Server, logger()
			config.Credentials, config.Insecure = a.target.Credentials, a.target.Insecure
			return worker.Run(command.Context(), config)
		},
	}
	command.Flags().IntVar(&config.Threads, "threads", 0, "use `N` cores (default all)")
	command.Flags().StringVar(&config.Name, "name", "", "appear as `NAME` in lists and messages (default host and process id)")
	command.Flags().StringVar(&config.HTTP, "http", "", "serve probes and metrics at `HOST:PORT`")
	logger = a.logFlag(command)
	return command
}

// workerObject is the JSON of a worker.
type workerObject struct {
	Name     string    `json:"name"`
	Release  string    `json:"release"`
	Address  string    `json:"address"`
	Threads  int       `json:"threads"`
	Busy     int       `json:"busy"`
	Shards   int64     `json:"shards"`
	Joined   time.Time `json:"joined"`
	LastSeen time.Time `json:"last_seen"`
}

func (a *app) workersCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "workers --server HOST:PORT",
		Short:   "List a cluster's workers",
		Example: "  nestgrid workers --server 127.0.0.1:7420",
		Args:    cobra.NoArgs,
		PreRunE: a.needServer,
		RunE: func(command *cobra.Command, _ []string) error {
			return a.withClient(command.Context(), func(c *client.Client) error {
				workers, err := c.Workers(command.Context())
				if err != nil {
					return err
				}
				objects, rows := []workerObject{}, [][]string{{"NAME", "ADDRESS", "RELEASE", "THREADS", "BUSY", "SHARDS", "JOINED"}}
				for _, w := range workers {
					objects = append(objects, workerObject{w.Name, w.Version, w.Address, w.Threads, w.Busy, w.Shards, w.Joined, w.LastSeen})
					rows = append(rows, []string{w.Name, w.Address, w.Version, display.Count(w.Threads), display.Count(w.Busy),
						display.Count(w.Shards), localTime(w.Joined)})
				}
				text := display.Table("", "lllrrrl", rows)
				if len(workers) == 0 {
					flags := a.target.Server
					if a.target.Credentials != "" {
						flags += " --credentials worker.pem"
					} else if a.target.Insecure {
						flags += " --insecure"
					}
					text = fmt.Sprintf("There are no workers; \"nestgrid worker --server %s\" adds one.\n", flags)
				}
				return a.print(map[string]any{"version": result.Version, "workers": objects}, text)
			})
		},
	}
}
