package cli

import (
	"cmp"
	"fmt"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/coordinator"
	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
	"github.com/nestgrid/nestgrid/worker"
)

func (a *app) logger() *slog.Logger {
	if a.json {
		return slog.New(slog.NewJSONHandler(a.stderr, nil))
	}
	return slog.New(slog.NewTextHandler(a.stderr, nil))
}

func (a *app) coordinatorCommand() *cobra.Command {
	var config coordinator.Config
	command := &cobra.Command{
		Use:   "coordinator",
		Short: "Keep a cluster's runs, and hand their shards to workers",
		Long: `Serve a cluster until stopped. The coordinator keeps the runs in --data, and
resumes the unfinished ones when it starts. It computes nothing: add workers.

It prints its address once it is ready, and logs to standard error.`,
		Example: "  nestgrid coordinator --data runs\n  nestgrid coordinator --nats nats://127.0.0.1:4222",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if command.Flag("server").Changed {
				return fault.Usagef("a coordinator is the server; give its address with --listen")
			}
			config.Data, config.Logger = cmp.Or(a.target.Data, submit.DefaultData), a.logger()
			c, err := coordinator.Start(config)
			if err != nil {
				return err
			}
			err = a.print(map[string]any{"version": result.Version, "address": c.Addr()},
				fmt.Sprintf("Listening on %s. Add workers with: nestgrid worker --server %[1]s\n", c.Addr()))
			if err == nil {
				<-command.Context().Done()
			}
			return cmp.Or(c.Close(), err)
		},
	}
	flags := command.Flags()
	flags.StringVar(&config.Listen, "listen", "", "serve users and workers at `HOST:PORT` (default 127.0.0.1:7420)")
	flags.StringVar(&config.HTTP, "http", "", "serve /healthz at `HOST:PORT` (default 127.0.0.1:7421)")
	flags.StringVar(&config.NATSListen, "nats-listen", "", "run the embedded NATS server at `HOST:PORT` (default 127.0.0.1:7422)")
	flags.StringVar(&config.NATS, "nats", "", "use the NATS server at `URL`, which needs JetStream")
	flags.DurationVar(&config.Heartbeat, "heartbeat", time.Second, "how often workers report; one that misses ten is taken for dead")
	flags.BoolVar(&config.Insecure, "insecure", false, "allow addresses other than loopback, open to anyone who can reach them")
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
	command := &cobra.Command{
		Use:     "worker --server HOST:PORT",
		Short:   "Compute shards for a cluster",
		Long:    "Compute shards until stopped. A worker keeps nothing and needs no model files,\nso it can be added or removed at any time.",
		Example: "  nestgrid worker --server 127.0.0.1:7420\n  nestgrid worker --server 127.0.0.1:7420 --threads 8",
		Args:    cobra.NoArgs,
		PreRunE: a.needServer,
		RunE: func(command *cobra.Command, _ []string) error {
			config.Server, config.Logger = a.target.Server, a.logger()
			return worker.Run(command.Context(), config)
		},
	}
	command.Flags().IntVar(&config.Threads, "threads", 0, "use `N` cores (default all)")
	command.Flags().StringVar(&config.Name, "name", "", "appear as `NAME` in lists and messages (default host and process id)")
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
					text = fmt.Sprintf("There are no workers; \"nestgrid worker --server %s\" adds one.\n", a.target.Server)
				}
				return a.print(map[string]any{"version": result.Version, "workers": objects}, text)
			})
		},
	}
}
