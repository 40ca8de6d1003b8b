package coordinator

import (
	"cmp"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/queue"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
)

// Config has the fields of the public coordinator.Config, which describes them.
type Config struct {
	Data                                            string
	Listen, HTTP, NATSListen                        string
	NATS, NATSLogin, NATSWorkerLogin, NATSAuthority string
	Credentials                                     string
	Insecure                                        bool
	Heartbeat                                       time.Duration
	Logger                                          *slog.Logger
	// Internal is what only this module can set.
	Internal wiring.Coordinator
}

// settings are a Config with its defaults filled in and its files read. NATS has
// no login left in it.
type settings struct {
	Config
	credentials *security.Credentials
	// The coordinator's and the workers' ways into NATS.
	access, workerAccess queue.Access
}

func settle(config Config) (s settings, err error) {
	if config.Internal.Engine == nil {
		config.Internal.Engine = estimate.Engine{}
	}
	switch {
	case config.Data == "":
		return s, fault.Usagef("no folder is named for the runs; give one with --data")
	case config.Heartbeat != 0 && (config.Heartbeat < 10*time.Millisecond || config.Heartbeat > time.Minute):
		return s, fault.Usagef("--heartbeat is %v; expected 10ms to 1m", config.Heartbeat)
	case config.NATS != "" && config.NATSListen != "":
		return s, fault.Usagef("--nats names an external server and --nats-listen an embedded one; give only one")
	case config.NATS == "" && config.NATSLogin+config.NATSWorkerLogin+config.NATSAuthority != "":
		return s, fault.Usagef("--nats-login, --nats-worker-login and --nats-ca are for an external server; name it with --nats")
	}
	s = settings{Config: config}
	s.Logger = cmp.Or(s.Logger, slog.Default())
	s.Internal.Timings = cmp.Or(s.Internal.Timings, wiring.TimingsOf(cmp.Or(s.Heartbeat, time.Second)))
	if s.Internal.Local != nil {
		return s, nil
	}
	if s.credentials, err = security.Load(s.Credentials, security.Coordinator); err != nil {
		return s, err
	}
	s.Listen, s.HTTP = cmp.Or(s.Listen, "127.0.0.1:7420"), cmp.Or(s.HTTP, "127.0.0.1:7421")
	err = errors.Join(s.credentials.CheckListen("--listen", s.Listen, s.Insecure), s.credentials.CheckListen("--http", s.HTTP, s.Insecure))
	if s.NATS != "" {
		err = errors.Join(err, s.settleExternalNATS())
		return s, err
	}
	s.NATSListen, s.workerAccess.Embedded = cmp.Or(s.NATSListen, "127.0.0.1:7422"), true
	return s, errors.Join(err, s.credentials.CheckListen("--nats-listen", s.NATSListen, s.Insecure))
}

func (s *settings) settleExternalNATS() error {
	address, err := queue.ParseAddress(s.NATS)
	if err != nil {
		return err
	}
	s.NATS = address.URLs
	read := func(flag, path string) []byte {
		if path == "" {
			return nil
		}
		text, failed := security.ReadSecret(path)
		if failed != nil {
			err = errors.Join(err, fault.Usagef("cannot read %s: %w", flag, failed))
		}
		return text
	}
	authority := read("--nats-ca", s.NATSAuthority)
	s.access = queue.Access{Login: cmp.Or(string(read("--nats-login", s.NATSLogin)), address.Login), Authority: authority, Credentials: s.credentials}
	s.workerAccess = queue.Access{Login: string(read("--nats-worker-login", s.NATSWorkerLogin)), Authority: authority}
	switch {
	case err != nil:
		return err
	case address.Remote && !s.Insecure && (address.Plain || s.access.Login == "" && s.credentials == nil):
		return fault.Usagef("NATS at %s is not on loopback, so it needs tls:// URLs, and --nats-login or --credentials; or add --insecure on a network that you trust", s.NATS)
	case s.credentials == nil:
		// Without roles, a worker is trusted as much as the coordinator.
		s.workerAccess.Login = cmp.Or(s.workerAccess.Login, s.access.Login)
	case s.access.Login == "":
		s.Logger.Warn("there is no NATS login, so workers can publish tasks unless the server maps their certificates to narrower rights")
	case s.workerAccess.Login == "" || strings.TrimSpace(s.workerAccess.Login) == strings.TrimSpace(s.access.Login):
		return fault.Usagef("workers must not have the coordinator's NATS login, which can publish tasks; give them their own with --nats-worker-login")
	}
	return errors.Join(s.access.Check(), s.workerAccess.Check())
}
