package cli

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"software.sslmate.com/src/go-pkcs12"
)

// serving runs a command until the test ends, and returns its dashboard's address.
func serving(t *testing.T, args ...string) string {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	printed, stdout := io.Pipe()
	code := make(chan int, 1)
	go func() {
		code <- Run(ctx, append(args, "--json", "--http", "127.0.0.1:0"), stdout, t.Output())
		_ = stdout.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-code != 0 {
			t.Errorf("%q failed", args)
		}
	})
	var ready struct{ Dashboard string }
	if err := json.NewDecoder(printed).Decode(&ready); err != nil {
		t.Fatal(err)
	}
	return ready.Dashboard
}

func fetch(t *testing.T, url string) string {
	t.Helper()
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s gave %s (%v): %s", url, response.Status, err, text)
	}
	return string(text)
}

func TestServeAndTheCoordinatorGiveWhatExportDoes(t *testing.T) {
	workspace(t)
	command(t, 0, "init", "m", "--example", "gmab-exact")
	id := object(t, small("run", "m")...)["run_id"].(string)
	want, _ := command(t, 0, "export", id)
	for _, args := range [][]string{{"serve"}, {"coordinator", "--listen", "127.0.0.1:0", "--nats-listen", "127.0.0.1:0"}} {
		url := serving(t, args...)
		contains(t, fetch(t, url), "/runs/"+id+"/report")
		if got := fetch(t, url+"/runs/"+id+"/files/samples.csv"); got != want {
			t.Errorf("%s gives other samples than export", args[0])
		}
	}
}

func TestServeRefusesMistakes(t *testing.T) {
	workspace(t)
	command(t, 0, "credentials", "keys")
	for words, args := range map[string][]string{
		"no encryption or authentication": {"--http", ":7423"},
		"not HOST:PORT":                   {"--http", "7423"},
		"name alone":                      {"--http-host", "http://risk.example"},
		"coordinator's --http":            {"--server", "127.0.0.1:1"},
		"give coordinator.pem":            {"--credentials", "keys/user.pem"},
	} {
		_, stderr := command(t, exitBadInput, append([]string{"serve"}, args...)...)
		contains(t, stderr, words)
	}
}

func TestCredentialsForABrowser(t *testing.T) {
	workspace(t)
	for name, flags := range map[string][]string{"user": nil, "user-ada": {"--user", "ada"}} {
		path := filepath.Join("keys", name+".p12")
		passwords := object(t, append([]string{"credentials", "keys", "--browser"}, flags...)...)["passwords"].(map[string]any)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if _, certificate, err := pkcs12.Decode(data, passwords[path].(string)); err != nil || certificate.Subject.CommonName != name || len(passwords) != 1 {
			t.Errorf("%s, of %d files, does not open as %s: %v", path, len(passwords), name, err)
		}
		if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
	}
}
