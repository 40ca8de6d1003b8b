//go:build unix

package e2e

import (
	"syscall"
	"testing"
)

// Each sitting is killed as soon as it reaches a stage that it did not begin in.
func TestAProxyRunKilledAtEveryStageGivesItsDigest(t *testing.T) {
	for name, sets := range map[string][]string{
		"lsmc":       {"--set", "run.method=lsmc", "--set", "run.base_paths=1000000"},
		"adaptive":   {"--set", "run.method=adaptive", "--set", "run.precision=0.25%"},
		"poor proxy": {"--set", "run.method=adaptive", "--set", "run.precision=4%", "--set", "run.proxy.max_terms=1"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := with([]string{"run", example("va-book"), "--json", "--set", "run.steps_per_year=2"}, sets...)
			want := start(t, nil, with(run, "--data", t.TempDir(), "--threads", "3")...).reply()
			data, stage, killed := t.TempDir(), "", map[string]bool{}
			for {
				p := start(t, nil, with(run, "--data", data, "--threads", "1")...)
				eventually(t, "the next stage begins", func() bool {
					runs := ask(t, "runs", "--data", data).Runs
					if len(runs) == 0 || runs[0].Stage == stage || runs[0].Stage == "" {
						return p.over()
					}
					stage = runs[0].Stage
					return true
				})
				// It may have finished in the meantime.
				_ = p.cmd.Process.Signal(syscall.SIGKILL)
				if p.wait() == 0 {
					if got := p.reply(); got.Digest != want.Digest || got.SCR != want.SCR || len(killed) < 2 {
						t.Errorf("after kills in %v: got %+v, want %+v", killed, got, want)
					}
					t.Log("killed in", killed)
					return
				}
				killed[stage] = true
			}
		})
	}
}
