// Package security gives a cluster mutual TLS, under a certificate authority of
// its own. A certificate's organizational unit is its role, which decides what
// its holder may do.
package security

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Role is what a credential is for.
type Role string

// The roles. A monitor can only read metrics.
const (
	Coordinator Role = "coordinator"
	Worker      Role = "worker"
	User        Role = "user"
	Monitor     Role = "monitor"
	authority   Role = "authority"
)

// CoordinatorName is in the coordinator's certificate and no other. Checking it
// in place of the host's name lets the coordinator move.
const CoordinatorName = "coordinator.nestgrid.invalid"

// Credentials are one holder's certificate and key, and the authority that it
// trusts. A nil *Credentials means no TLS.
type Credentials struct {
	certificate tls.Certificate
	authority   *x509.Certificate
}

// Load reads the credentials of a role from a file, or from source itself if that
// is PEM text. It gives nil for an empty source. No error repeats the text.
func Load(source string, role Role) (*Credentials, error) {
	if source == "" {
		return nil, nil
	}
	name, text := "the credentials' text", []byte(source)
	if !strings.Contains(source, "-----BEGIN") {
		var err error
		if text, err = ReadSecret(source); err != nil {
			return nil, fault.Usagef("cannot read the credentials: %w", err)
		}
		name = source
	}
	pair, err := tls.X509KeyPair(text, text)
	if err != nil {
		return nil, fault.Usagef("%s is not a certificate with its key; give a file that \"nestgrid credentials\" wrote, such as %s.pem", name, role)
	}
	if got := identify(pair.Leaf).Role; got != role {
		return nil, fault.Usagef("%s is for the role %q, and this needs the role %q; give %[3]s.pem", name, got, role)
	}
	// The authority comes last, and is not sent.
	c := &Credentials{certificate: pair}
	c.certificate.Certificate = pair.Certificate[:1]
	if c.authority, err = x509.ParseCertificate(pair.Certificate[len(pair.Certificate)-1]); err == nil {
		_, err = pair.Leaf.Verify(x509.VerifyOptions{Roots: c.roots(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny}})
	}
	if err != nil || !c.authority.IsCA {
		return nil, fault.Usagef("%s is valid from %s to %s, and must end with its authority's certificate; "+
			"check the clock, or remove it and run \"nestgrid credentials\" again", name,
			pair.Leaf.NotBefore.Format(time.DateOnly), pair.Leaf.NotAfter.Format(time.DateOnly))
	}
	return c, nil
}

// ReadSecret reads a file. Its error repeats the path only if that has a file's
// extension, since a secret may have been given in its place.
func ReadSecret(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	if failed, ok := errors.AsType[*fs.PathError](err); ok && !slices.Contains([]string{".pem", ".creds", ".nk", ".txt"}, filepath.Ext(path)) {
		return nil, fmt.Errorf("%w; expected the path of a file", failed.Err)
	}
	return text, err
}

// Expiry is when the credentials stop working.
func (c *Credentials) Expiry() time.Time { return c.certificate.Leaf.NotAfter }

// Hosts are the names that the holder can serve under.
func (c *Credentials) Hosts() []string {
	if c == nil {
		return nil
	}
	return c.certificate.Leaf.DNSNames
}

func (c *Credentials) roots() *x509.CertPool {
	pool := x509.NewCertPool()
	pool.AddCert(c.authority)
	return pool
}

// ServerTLS admits only holders of the same authority's certificates.
func (c *Credentials) ServerTLS() *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{c.certificate},
		ClientCAs: c.roots(), ClientAuth: tls.RequireAndVerifyClientCert}
}

// ClientTLS connects only to the same authority's coordinator.
func (c *Credentials) ClientTLS() *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{c.certificate},
		RootCAs: c.roots(), ServerName: CoordinatorName}
}

// Identity is who is at the other end of a connection.
type Identity struct {
	Role Role
	Name string
}

// Peer is the zero Identity unless the connection has a verified certificate.
func Peer(state *tls.ConnectionState) Identity {
	if state == nil || len(state.VerifiedChains) == 0 {
		return Identity{}
	}
	return identify(state.VerifiedChains[0][0])
}

func identify(certificate *x509.Certificate) Identity {
	return Identity{Role(strings.Join(certificate.Subject.OrganizationalUnit, ",")), certificate.Subject.CommonName}
}

// IsLoopback reports whether only this machine can be behind a host.
func IsLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }
