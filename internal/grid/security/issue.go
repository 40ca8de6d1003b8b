package security

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// The lives of the certificates. macOS trusts no server's that is longer.
const (
	authorityDays = 3650
	holderDays    = 825
)

var plainName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$`)

// Issue writes whichever of a cluster's credentials dir lacks, under the
// authority that is there or a new one, and lists them. The coordinator's are
// valid for hosts too, and each of users gets a file of their own.
func Issue(dir string, hosts, users []string) (written []string, err error) {
	for _, name := range slices.Concat(hosts, users) {
		if !plainName.MatchString(name) && net.ParseIP(name) == nil {
			return nil, fault.Usagef("%q cannot be a name in a certificate; use letters, digits, dots and hyphens", name)
		}
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	i := &issuer{dir: dir}
	switch {
	case len(hosts) > 0 && i.has("coordinator"):
		return nil, fault.Usagef("%s is already there; remove it to have it written again with these hosts", i.path("coordinator"))
	case i.has("authority"):
		if i.signer, err = Load(i.path("authority"), authority); err != nil {
			return nil, err
		}
	case i.has("ca") || i.has("coordinator") || i.has("worker") || i.has("user") || i.has("monitor"):
		return nil, fault.Usagef("%s is missing, so new credentials would not fit those beside it; put it back, or name a new folder", i.path("authority"))
	default:
		if err := i.issue("authority", authority, nil); err != nil {
			return nil, err
		}
	}

	loopback := []string{"localhost", "127.0.0.1", "::1"}
	err = errors.Join(
		i.write("ca", 0o644, certificatePEM(i.signer.authority.Raw)),
		i.issue("coordinator", Coordinator, slices.Concat([]string{CoordinatorName}, loopback, hosts)),
		i.issue("worker", Worker, []string{"worker.nestgrid.invalid"}),
		i.issue("user", User, nil),
		i.issue("monitor", Monitor, nil))
	for _, user := range users {
		err = errors.Join(err, i.issue("user-"+user, User, nil))
	}
	return i.written, err
}

type issuer struct {
	dir     string
	signer  *Credentials
	written []string
}

func (i *issuer) path(name string) string { return filepath.Join(i.dir, name+".pem") }

func (i *issuer) has(name string) bool {
	_, err := os.Lstat(i.path(name))
	return err == nil
}

// issue writes a key, its certificate and the authority's. Only a holder with
// hosts can serve.
func (i *issuer) issue(name string, role Role, hosts []string) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	// An hour's grace allows for clocks that differ.
	now := time.Now().Add(-time.Hour)
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: name, OrganizationalUnit: []string{string(role)}, Organization: []string{"nestgrid"}},
		NotBefore: now, NotAfter: now.AddDate(0, 0, holderDays), BasicConstraintsValid: true,
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	}
	if hosts != nil {
		template.ExtKeyUsage = append(template.ExtKeyUsage, x509.ExtKeyUsageServerAuth)
	}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, host)
		}
	}
	parent, signingKey, chain := template, any(key), []byte(nil)
	if role == authority {
		template.IsCA, template.MaxPathLenZero, template.NotAfter = true, true, now.AddDate(0, 0, authorityDays)
		template.KeyUsage, template.ExtKeyUsage = x509.KeyUsageCertSign, nil
	} else {
		parent, signingKey, chain = i.signer.authority, i.signer.certificate.PrivateKey, certificatePEM(i.signer.authority.Raw)
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, parent, key.Public(), signingKey)
	if err != nil {
		return fmt.Errorf("signing %s: %w", i.path(name), err)
	}
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	text := slices.Concat(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), certificatePEM(certificate), chain)
	if err = i.write(name, 0o600, text); err == nil && role == authority {
		i.signer, err = Load(i.path(name), authority)
	}
	return err
}

func certificatePEM(der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
}

// write leaves a file that is already there as it is.
func (i *issuer) write(name string, mode os.FileMode, text []byte) error {
	file, err := os.OpenFile(i.path(name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, os.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	_, err = file.Write(text)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(i.path(name)))
	}
	i.written = append(i.written, i.path(name))
	return nil
}
