package security

import (
	"net"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// DialOptions secure a connection to a coordinator. Without credentials, one on
// another machine is refused unless the user has accepted that it is insecure.
func (c *Credentials) DialOptions(server string, insecure bool) ([]grpc.DialOption, error) {
	if c != nil {
		return []grpc.DialOption{grpc.WithTransportCredentials(credentials.NewTLS(c.ClientTLS()))}, nil
	}
	if host, _, err := net.SplitHostPort(server); err == nil && host != "" && !IsLoopback(host) && !insecure {
		return nil, fault.Usagef("%s is not loopback, so it needs TLS: give --credentials FILE, or --insecure on a network that you trust", server)
	}
	return nil, nil
}

// Diagnose says what a failed connection's description means for the
// credentials, or is empty. gRPC keeps nothing of the cause but its text.
func Diagnose(description string) string {
	for _, symptom := range [][2]string{
		{"does not look like a TLS handshake", "it does not use TLS; leave out --credentials and NESTGRID_CREDENTIALS, or start it with its own"},
		{"x509:", "its certificate is not that of a coordinator under your authority, or has expired; use credentials from the same folder as its own"},
		{"remote error: tls:", "it refused your certificate; use credentials from the same folder as its own"},
		{"server preface", "it hung up; if it uses TLS, give --credentials FILE"},
	} {
		if strings.Contains(description, symptom[0]) {
			return symptom[1]
		}
	}
	return ""
}
