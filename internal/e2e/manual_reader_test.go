//go:build unix

package e2e

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	variables   = regexp.MustCompile(`^(\w+=\S+ ?)+$`)
	redirection = regexp.MustCompile(` > [\w.-]+$`)
	// runID is how the manual writes the start of one: 3fa9.
	runID       = regexp.MustCompile(`^([0-9][0-9a-f]*[a-f]|[a-f][0-9a-f]*[0-9])[0-9a-f]*$`)
	address     = regexp.MustCompile(`^(\w+://)?([\w.-]*):(\d{4,5})(/.*)?$`)
	addressFlag = regexp.MustCompile(`^--(server|listen|http|nats|nats-listen)(=|$)`)
)

// A reader types one page's commands in order, in a folder of that page's own.
type reader struct {
	t         *testing.T
	variables string
	// addresses and runs have the real ones, for the manual's ports and ids.
	addresses, runs map[string]string
	// model is the one whose runs the page's ids stand for.
	model    string
	fullSize bool
}

// newReader enters a new folder, which has the examples, and the starter as model.yaml.
func newReader(t *testing.T) *reader {
	r := &reader{t: t, addresses: map[string]string{}, runs: map[string]string{}, model: "model.yaml"}
	t.Chdir(t.TempDir())
	r.copy("examples", "examples")
	r.copy("examples/starter", ".")
	return r
}

func (r *reader) follow(command string) {
	r.t.Helper()
	if variables.MatchString(command) {
		r.variables += command + "\n"
		return
	}
	line := strings.Replace(redirection.ReplaceAllString(command, ""), "go run ./cmd/nestgrid ", "nestgrid ", 1)
	program, rest, _ := strings.Cut(line, " ")
	if program != "nestgrid" && program != "curl" || strings.ContainsAny(rest, "|;&<>`") {
		r.t.Errorf("nothing runs %q: have a test or a script do so, and name it in runElsewhere", command)
		return
	}
	args := r.arguments(rest)
	switch {
	case program == "curl" && !slices.ContainsFunc(args, address.MatchString):
		r.t.Errorf("%q cannot be moved to loopback: give its URL a port", command)
	case program == "curl":
		r.curl(args)
	case args[0] == "coordinator":
		args = r.listening(args, map[string]string{"--listen": "7420", "--http": "7421", "--nats-listen": "7422"})
		start(r.t, nil, args...).await("Listening on")
	case args[0] == "serve":
		start(r.t, nil, r.listening(args, map[string]string{"--http": "7423"})...).await("Ctrl-C")
	case args[0] == "worker":
		start(r.t, nil, args...).await("joined")
	case r.fullSize:
		start(r.t, nil, args...).stops(0)
	default:
		start(r.t, nil, shrunk(args)...).stops(shownToFail[command])
	}
}

// arguments has the shell split them, so that a slip in the manual's quotes is one here too.
func (r *reader) arguments(line string) []string {
	r.t.Helper()
	split, err := exec.Command("sh", "-euc", r.variables+`printf '%s\n' `+line).CombinedOutput()
	if err != nil {
		r.t.Fatalf("the shell cannot read %q: %s", line, split)
	}
	args := strings.Split(strings.TrimSuffix(string(split), "\n"), "\n")
	for i, arg := range args {
		if parts := address.FindStringSubmatch(arg); parts != nil {
			args[i] = parts[1] + r.address(parts[3]) + parts[4]
			if parts[2] == "localhost" {
				args[i] = strings.Replace(args[i], "127.0.0.1", "localhost", 1)
			}
		} else if strings.Contains(arg, "://") || strings.Contains(arg, "=") && addressFlag.MatchString(arg) || i > 0 && addressFlag.MatchString(args[i-1]) {
			r.t.Fatalf("%q cannot be moved to loopback: write it as HOST:PORT, after a space", arg)
		} else if len(arg) >= 4 && runID.MatchString(arg) {
			args[i] = r.run(arg)
		}
	}
	return args
}

func (r *reader) address(port string) string {
	if r.addresses[port] == "" {
		r.addresses[port] = freeAddress(r.t)
	}
	return r.addresses[port]
}

// listening moves a server off those default ports that its command leaves alone.
func (r *reader) listening(args []string, defaults map[string]string) []string {
	for flag, port := range defaults {
		if !slices.Contains(args, flag) {
			args = append(args, flag, r.address(port))
		}
	}
	return args
}

// run gives each id a finished run of its own.
func (r *reader) run(id string) string {
	if r.runs[id] == "" {
		args := shrunk([]string{"run", r.model, "--json", "--set", fmt.Sprint("run.seed=", 1+len(r.runs))})
		r.runs[id] = start(r.t, nil, args...).reply().RunID[:8]
	}
	return r.runs[id]
}

func (r *reader) curl(args []string) {
	r.t.Run("curl", func(t *testing.T) {
		if _, err := exec.LookPath("curl"); err != nil {
			t.Skip("curl is not installed")
		}
		startProgram(t, "curl", nil, nil, with(args, "--fail", "--noproxy", "*")...).stops(0)
	})
}

// shrunk puts small sizes before a command's own settings, which therefore win.
func shrunk(args []string) []string {
	if !slices.Contains([]string{"run", "sweep", "uncertainty", "value", "capital"}, args[0]) {
		return args
	}
	return slices.Concat(args[:1], []string{"--set", "run.method=nested", "--set", "run.outer=1000", "--set", "run.inner=20",
		"--set", "run.base_paths=1000", "--set", "run.precision=25%", "--set", "run.proxy.points=500"}, args[1:])
}
