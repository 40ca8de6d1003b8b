package security

import (
	"log/slog"
	"net"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// CheckListen refuses a flag's address that other machines could reach with
// neither TLS nor authentication, unless the operator has accepted that.
func (c *Credentials) CheckListen(flag, address string, insecure bool) error {
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" {
		return fault.Usagef("%s is %q, which is not HOST:PORT; write it like 127.0.0.1:7420", flag, address)
	}
	if c == nil && !insecure && !IsLoopback(host) {
		return fault.Usagef("%s is %q, which other machines could reach with no encryption or authentication; "+
			"give --credentials FILE (\"nestgrid credentials\" writes them), or use 127.0.0.1:%s, or add --insecure on a network that you trust",
			flag, address, port)
	}
	return nil
}

// WarnOfExpiry logs credentials that have less than a month left.
func (c *Credentials) WarnOfExpiry(log *slog.Logger) {
	if c != nil && time.Until(c.Expiry()) < 30*24*time.Hour {
		log.Warn("the credentials expire soon; remove the file and run \"nestgrid credentials\" again", "expiry", c.Expiry())
	}
}
