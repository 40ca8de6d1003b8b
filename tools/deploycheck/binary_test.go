package deploycheck

import (
	"bufio"
	"context"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const deploy = "../../deploy/"

// binary is nestgrid, built from this tree.
var binary string

func TestMain(m *testing.M) {
	for _, name := range []string{"NESTGRID_SERVER", "NESTGRID_DATA", "NESTGRID_CREDENTIALS", "NESTGRID_NATS"} {
		_ = os.Unsetenv(name)
	}
	dir, err := os.MkdirTemp("", "deploycheck-")
	if err != nil {
		panic(err)
	}
	binary = filepath.Join(dir, "nestgrid")
	code := 1
	if output, err := exec.Command("go", "build", "-C", "../..", "-o", binary, "./cmd/nestgrid").CombinedOutput(); err != nil {
		fmt.Printf("building nestgrid: %v\n%s", err, output)
	} else {
		code = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// limit turns a hang into a failure.
func limit(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

func nestgrid(t *testing.T, args ...string) string {
	t.Helper()
	command := exec.CommandContext(limit(t), binary, args...)
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("nestgrid %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(output)
}

// wantAccepted has the binary parse a command line, and do nothing.
func wantAccepted(t *testing.T, args []string) {
	t.Helper()
	if help := nestgrid(t, slices.Concat(args, []string{"--help"})...); !strings.Contains(help, "Usage:\n  nestgrid "+args[0]) {
		t.Errorf("%q is not a command", args[0])
	}
}

// flagValue finds --name=value.
func flagValue(args []string, name string) string {
	for _, arg := range args {
		if value, ok := strings.CutPrefix(arg, "--"+name+"="); ok {
			return value
		}
	}
	return ""
}

// addresses are where a process says that it listens.
type addresses struct{ Listen, HTTP string }

// serve runs a coordinator or a worker, which logs JSON, until the test ends.
func serve(t *testing.T, args ...string) addresses {
	t.Helper()
	command := exec.CommandContext(limit(t), binary, args...)
	log, err := command.StderrPipe()
	check(t, err)
	check(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() })
	var said []string
	for lines := bufio.NewScanner(log); lines.Scan(); said = append(said, lines.Text()) {
		var at addresses
		if json.Unmarshal(lines.Bytes(), &at) == nil && at.HTTP != "" {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return at
		}
	}
	t.Fatalf("nestgrid %s ended: %q", strings.Join(args, " "), said)
	return addresses{}
}

// get waits for a page to be in service. Like a kubelet, it does not verify the server.
func get(t *testing.T, url string, certificates ...tls.Certificate) string {
	t.Helper()
	client := http.Client{Timeout: time.Minute, Transport: &http.Transport{
		DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true, Certificates: certificates}}}
	for ctx := limit(t); ; time.Sleep(20 * time.Millisecond) {
		response, err := client.Get(url)
		check(t, err)
		body, err := io.ReadAll(response.Body)
		check(t, err)
		check(t, response.Body.Close())
		if response.StatusCode == http.StatusOK {
			return string(body)
		} else if response.StatusCode != http.StatusServiceUnavailable || ctx.Err() != nil {
			t.Fatalf("%s gives %s", url, response.Status)
		}
	}
}
