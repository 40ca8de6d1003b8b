package deploycheck

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const installed = "/usr/local/bin/nestgrid"

var units = map[string]string{"coordinator": "nestgrid-coordinator.service", "worker": "nestgrid-worker@.service"}

func setting(t *testing.T, unit, key string) string {
	t.Helper()
	found := regexp.MustCompile("(?m)^" + key + "=(.*)$").FindStringSubmatch(unit)
	if found == nil {
		t.Fatalf("the unit has no %s", key)
	}
	return found[1]
}

func TestUnitsAgreeWithTheBinary(t *testing.T) {
	for role, name := range units {
		unit := read(t, deploy+"systemd/"+name)
		command := strings.Fields(setting(t, unit, "ExecStart"))
		want(t, name+"'s command", command[0]+" "+command[1], installed+" "+role)
		wantAccepted(t, command[1:])
		id, source, _ := strings.Cut(setting(t, unit, "LoadCredential"), ":")
		want(t, name+"'s --credentials", flagValue(command, "credentials"), "${CREDENTIALS_DIRECTORY}/"+id)
		want(t, name+"'s credentials", filepath.Base(source), role+".pem")
	}
}

func TestSystemdAcceptsTheUnits(t *testing.T) {
	if _, err := exec.LookPath("systemd-analyze"); err != nil {
		t.Skip("this needs systemd-analyze")
	}
	for _, name := range units {
		// It insists that the program exists.
		unit := strings.ReplaceAll(read(t, deploy+"systemd/"+name), installed, binary)
		path := filepath.Join(t.TempDir(), name)
		check(t, os.WriteFile(path, []byte(unit), 0o644))
		// A misspelt setting is only a warning.
		if output, err := exec.CommandContext(limit(t), "systemd-analyze", "verify", path).CombinedOutput(); err != nil || strings.Contains(string(output), name) {
			t.Errorf("%s: %v\n%s", name, err, output)
		}
	}
}
