package security

import (
	"crypto/x509"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
)

func issue(t *testing.T, dir string, hosts, users []string) (names []string) {
	t.Helper()
	written, err := Issue(dir, hosts, users)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range written {
		names = append(names, filepath.Base(path))
		info, err := os.Stat(path)
		if err != nil || runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 && info.Name() != "ca.pem" {
			t.Errorf("%s has mode %v: %v", path, info.Mode(), err)
		}
	}
	return names
}

func load(t *testing.T, dir, name string, role Role) *Credentials {
	t.Helper()
	c, err := Load(filepath.Join(dir, name), role)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestASecondIssueAddsAndRenewsUnderTheSameAuthority(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "secrets")
	if got := issue(t, dir, []string{"grid.example", "192.0.2.1"}, nil); len(got) != 6 {
		t.Errorf("wrote %v", got)
	}
	coordinator := load(t, dir, "coordinator.pem", Coordinator)
	if err := os.Remove(filepath.Join(dir, "worker.pem")); err != nil {
		t.Fatal(err)
	}
	if got := issue(t, dir, nil, []string{"second"}); !slices.Equal(got, []string{"worker.pem", "user-second.pem"}) {
		t.Errorf("wrote %v", got)
	}
	for name, role := range map[string]Role{"worker.pem": Worker, "user-second.pem": User, "coordinator.pem": Coordinator} {
		leaf := load(t, dir, name, role).certificate.Leaf
		if _, err := leaf.Verify(x509.VerifyOptions{Roots: coordinator.roots(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for _, host := range []string{CoordinatorName, "grid.example", "192.0.2.1"} {
			if _, err := leaf.Verify(x509.VerifyOptions{Roots: coordinator.roots(), DNSName: host}); (err == nil) != (role == Coordinator) {
				t.Errorf("%s serving as %s: %v", name, host, err)
			}
		}
	}
}

func TestMistakesAreRefused(t *testing.T) {
	dir := t.TempDir()
	issue(t, dir, nil, nil)
	refused := func(advice string, err error) {
		t.Helper()
		if !errors.Is(err, fault.ErrUsage) || !strings.Contains(err.Error(), advice) {
			t.Errorf("got %v, want %q", err, advice)
		}
	}
	_, err := Issue(dir, nil, []string{"../out"})
	refused("cannot be a name", err)
	_, err = Issue(dir, []string{"late.example"}, nil)
	refused("remove it to have it written again", err)
	_, err = Issue(dir, nil, nil)
	if err = errors.Join(err, os.Remove(filepath.Join(dir, "authority.pem"))); err != nil {
		t.Fatal(err)
	}
	_, err = Issue(dir, nil, []string{"second"})
	refused("put it back", err)
	_, err = (*Credentials)(nil).DialOptions("grid.invalid:7420", false)
	refused("--insecure", err)
}

func TestExpiredCredentialsSaySo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		issue(t, dir, nil, nil)
		time.Sleep(time.Until(load(t, dir, "user.pem", User).Expiry()) + time.Second)
		if _, err := Load(filepath.Join(dir, "user.pem"), User); err == nil || !strings.Contains(err.Error(), "is valid from") {
			t.Errorf("got %v", err)
		}
	})
}
