package coordinator

import (
	"cmp"
	"errors"
	"log/slog"
	"net"
	"time"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

// Config says where a coordinator keeps its runs and where it listens. In any
// address, port 0 picks a free port.
type Config struct {
	// Data is the folder of runs.
	Data string
	// Listen is the address for users and workers. The default is 127.0.0.1:7420.
	Listen string
	// HTTP is the address of /healthz. The default is 127.0.0.1:7421.
	HTTP string
	// NATSListen is the address of the embedded NATS server. The default is
	// 127.0.0.1:7422.
	NATSListen string
	// NATS is the URL of an external NATS server, in place of the embedded one.
	// Workers are given it as it is.
	NATS string
	// Insecure allows addresses other than loopback, although anyone who can
	// reach them can then read, submit and delete runs.
	Insecure bool
	// Heartbeat is how often workers report. One that misses ten is taken for
	// dead. The default is a second.
	Heartbeat time.Duration
	// Logger is slog.Default() if nil.
	Logger *slog.Logger
	// Internal is for this module's own use. Leave it zero.
	Internal wiring.Coordinator
}

func withDefaults(config Config) (Config, error) {
	if config.Internal.Engine == nil {
		config.Internal.Engine = estimate.Engine{}
	}
	switch {
	case config.Data == "":
		return config, fault.Usagef("no folder is named for the runs; give one with --data")
	case config.Heartbeat != 0 && (config.Heartbeat < 10*time.Millisecond || config.Heartbeat > time.Minute):
		return config, fault.Usagef("--heartbeat is %v; expected 10ms to 1m", config.Heartbeat)
	case config.NATS != "" && config.NATSListen != "":
		return config, fault.Usagef("--nats names an external server and --nats-listen an embedded one; give only one")
	}
	config.Logger = cmp.Or(config.Logger, slog.Default())
	config.Internal.Timings = cmp.Or(config.Internal.Timings, wiring.TimingsOf(cmp.Or(config.Heartbeat, time.Second)))
	if config.Internal.Local != nil {
		return config, nil
	}
	config.Listen = cmp.Or(config.Listen, "127.0.0.1:7420")
	config.HTTP = cmp.Or(config.HTTP, "127.0.0.1:7421")
	err := errors.Join(checkAddress("--listen", config.Listen, config.Insecure), checkAddress("--http", config.HTTP, config.Insecure))
	if config.NATS == "" {
		config.NATSListen = cmp.Or(config.NATSListen, "127.0.0.1:7422")
		err = errors.Join(err, checkAddress("--nats-listen", config.NATSListen, config.Insecure))
	}
	return config, err
}

func checkAddress(flag, address string, insecure bool) error {
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" {
		return fault.Usagef("%s is %q, which is not HOST:PORT; write it like 127.0.0.1:7420", flag, address)
	}
	if !insecure && host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return fault.Usagef("%s is %q, which other machines could reach with no encryption or authentication; use 127.0.0.1:%s, or add --insecure on a network that you trust", flag, address, port)
	}
	return nil
}
