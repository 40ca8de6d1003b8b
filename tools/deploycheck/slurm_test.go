//go:build linux

package deploycheck

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// oneNode stands in for srun: it skips the options, and runs the command here.
const oneNode = `while [ "${1#-}" != "$1" ]; do shift; done; exec "$@"`

func smallRun(t *testing.T) []string {
	model, err := filepath.Abs("../../examples/va-book")
	check(t, err)
	return []string{model, "--set=run.method=nested", "--set=run.outer=500", "--set=run.inner=100", "--json"}
}

// sbatch runs the job's script on loopback, with a shell script for srun.
func sbatch(t *testing.T, srun string, args ...string) (code int, stdout, stderr string) {
	script, err := filepath.Abs(deploy + "slurm/run.sbatch")
	check(t, err)
	bin := t.TempDir()
	check(t, os.WriteFile(filepath.Join(bin, "srun"), []byte("#!/bin/sh\n"+srun+"\n"), 0o755))
	var out, log strings.Builder
	job := exec.CommandContext(limit(t), script, args...)
	job.Dir, job.Stdout, job.Stderr = t.TempDir(), &out, &log
	job.Env = append(os.Environ(), "NESTGRID_HOST=127.0.0.1", "PATH="+bin+":"+filepath.Dir(binary)+":"+os.Getenv("PATH"))
	// A job that hangs must not leave its cluster behind.
	job.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	job.Cancel = func() error { return syscall.Kill(-job.Process.Pid, syscall.SIGKILL) }
	if err := job.Run(); job.ProcessState == nil {
		t.Fatal(err)
	}
	left, err := filepath.Glob(filepath.Join(job.Dir, ".nestgrid-job.*"))
	check(t, err)
	want(t, "folders of credentials left behind", len(left), 0)
	return job.ProcessState.ExitCode(), out.String(), log.String()
}

func digest(t *testing.T, output string) string {
	var result struct{ Digest string }
	if err := json.Unmarshal([]byte(output), &result); err != nil || result.Digest == "" {
		t.Fatalf("there is no digest in %q: %v", output, err)
	}
	return result.Digest
}

func TestSlurmJobGivesALocalRunsDigest(t *testing.T) {
	code, stdout, stderr := sbatch(t, oneNode, smallRun(t)...)
	if code != 0 {
		t.Fatalf("exit %d\n%s", code, stderr)
	}
	local := nestgrid(t, append([]string{"run", "--data", t.TempDir()}, smallRun(t)...)...)
	want(t, "the digest", digest(t, stdout), digest(t, local))
}

func TestSlurmJobFailsWithItsRun(t *testing.T) {
	code, _, _ := sbatch(t, oneNode, "no-such-model.yaml")
	want(t, "the exit code", code, 2)
}

func TestSlurmJobEndsWhenItsWorkersDo(t *testing.T) {
	code, _, stderr := sbatch(t, "exit 0", smallRun(t)...)
	if code != 1 || !strings.Contains(stderr, "every worker has stopped") {
		t.Errorf("exit %d\n%s", code, stderr)
	}
}
