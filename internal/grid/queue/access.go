package queue

import (
	"crypto/tls"
	"crypto/x509"
	"net/url"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/security"
)

// Access is how a process gets into a NATS server.
type Access struct {
	// Login is a NATS .creds file's text, an nkey seed, "user:password" or a token.
	Login string
	// Authority is PEM text that is trusted beside the system's authorities.
	Authority []byte
	// Credentials are shown to a server that asks for a certificate.
	Credentials *security.Credentials
	// Embedded means that the server is the coordinator's, with its certificate.
	Embedded bool
}

func (a Access) options(address string) ([]nats.Option, error) {
	// A login may be put right on the server at any time.
	options := []nats.Option{nats.IgnoreAuthErrorAbort()}
	if a.Authority != nil || strings.Contains(address, "tls://") {
		settings, err := a.tls()
		if err != nil {
			return nil, err
		}
		options = append(options, nats.Secure(settings))
	}
	login := strings.TrimSpace(a.Login)
	user, password, hasPassword := strings.Cut(login, ":")
	seed, notSeed := nkeys.FromSeed([]byte(login))
	switch {
	case strings.Contains(login, "-----BEGIN NATS USER JWT"):
		options = append(options, nats.UserCredentialBytes([]byte(login+"\n")))
	case notSeed == nil:
		public, err := seed.PublicKey()
		return append(options, nats.Nkey(public, seed.Sign)), err
	case strings.ContainsAny(login, "\r\n"):
		return nil, fault.Usagef("a NATS login has several lines; expected a .creds file, or one line: user:password, a token or an nkey seed")
	case hasPassword:
		options = append(options, nats.UserInfo(user, password))
	case login != "":
		options = append(options, nats.Token(login))
	}
	return options, nil
}

func (a Access) tls() (*tls.Config, error) {
	if a.Embedded && a.Credentials != nil {
		return a.Credentials.ClientTLS(), nil
	}
	settings := &tls.Config{MinVersion: tls.VersionTLS12}
	if a.Credentials != nil {
		settings.Certificates = a.Credentials.ClientTLS().Certificates
	}
	if a.Authority == nil {
		return settings, nil
	}
	var err error
	if settings.RootCAs, err = x509.SystemCertPool(); err != nil {
		settings.RootCAs = x509.NewCertPool()
	}
	if !settings.RootCAs.AppendCertsFromPEM(a.Authority) {
		return nil, fault.Usagef("the NATS authority has no certificate; give --nats-ca a PEM file")
	}
	return settings, nil
}

// Check finds the mistakes that would keep any connection from being made.
func (a Access) Check() error {
	_, err := a.options("")
	return err
}

// Address is a comma-separated list of NATS URLs, taken apart.
type Address struct {
	// URLs has no user or password, so it is fit for logs and for workers.
	URLs string
	// Login is what they had.
	Login string
	// Remote means that a host is not loopback, and Plain that a URL is not tls://.
	Remote, Plain bool
}

// ParseAddress gives errors that repeat nothing of text.
func ParseAddress(text string) (a Address, err error) {
	var urls []string
	for part := range strings.SplitSeq(text, ",") {
		if part = strings.TrimSpace(part); !strings.Contains(part, "://") {
			part = "nats://" + part
		}
		u, err := url.Parse(part)
		if err != nil || u.Hostname() == "" || u.Scheme != "nats" && u.Scheme != "tls" || u.String() != (&url.URL{Scheme: u.Scheme, User: u.User, Host: u.Host}).String() {
			return a, fault.Usagef("the NATS address is not a list of URLs; write it like tls://nats-1:4222,tls://nats-2:4222")
		}
		if password, ok := u.User.Password(); ok {
			a.Login = u.User.Username() + ":" + password
		} else if u.User != nil {
			a.Login = u.User.Username()
		}
		a.Remote, a.Plain = a.Remote || !security.IsLoopback(u.Hostname()), a.Plain || u.Scheme != "tls"
		urls = append(urls, u.Scheme+"://"+u.Host)
	}
	a.URLs = strings.Join(urls, ",")
	return a, nil
}
