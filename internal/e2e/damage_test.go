//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func (c *cluster) file() string { return filepath.Join(c.data, c.want.RunID+".db") }

func wantUntouched(t *testing.T, path string, before []byte) {
	t.Helper()
	if !bytes.Equal(read(t, path), before) {
		t.Errorf("%s has changed", path)
	}
}

// interrupt leaves the run's file with all but its last shard.
func (c *cluster) interrupt() {
	client, worker := c.submit(), c.worker(quirks{Name: "first", Holds: []place{last}})
	worker.await("holding last")
	c.reach(c.want.ShardsTotal - 1)
	kill(client, worker, c.coordinator)
}

// damages are copies of a file that are empty, cut short, or have one bit flipped.
func damages(sound []byte) map[string][]byte {
	page, used := os.Getpagesize(), len(bytes.TrimRight(sound, "\x00"))
	copies := map[string][]byte{"emptied": nil}
	for _, size := range []int{100, 2 * page, used / 2, used - 1} {
		copies[fmt.Sprint("cut to ", size)] = sound[:size]
	}
	random := rand.New(rand.NewPCG(1, 0))
	for i := range 24 {
		at := random.IntN(used)
		if i%2 == 0 {
			// bbolt's own structure is at the start of the early pages.
			at = page*random.IntN(12) + random.IntN(64)
		}
		bit, flipped := random.IntN(8), slices.Clone(sound)
		flipped[at] ^= 1 << bit
		copies[fmt.Sprintf("bit %d of byte %d", bit, at)] = flipped
	}
	return copies
}

func TestADamagedFileGivesTheRightAnswerOrIsNamed(t *testing.T) {
	t.Parallel()
	for _, state := range []string{"finished", "interrupted"} {
		t.Run(state, func(t *testing.T) {
			c := newCluster(t).start()
			c.interrupt()
			sound := read(t, c.file())
			resume, export := []string{"resume", c.want.RunID, "--data", c.data, "--json"}, []string{"export", c.want.RunID, "--data", c.data}
			ask(t, resume...)
			samples := execute(t, export...)
			if state == "finished" {
				sound = read(t, c.file())
			}
			for name, damaged := range damages(sound) {
				t.Run(name, func(t *testing.T) {
					check(t, os.WriteFile(c.file(), damaged, 0o600))
					p := start(t, nil, resume...)
					if p.wait() == 0 {
						if got := p.reply(); got.Digest != c.want.Digest || got.SCR != c.want.SCR {
							t.Errorf("got %+v, want %+v", got, c.want)
						}
						if p = start(t, nil, export...); p.wait() == 0 && p.stdout.String() == samples {
							return
						}
					}
					p.stops(1, c.file()+" is damaged", "--fresh")
					wantUntouched(t, c.file(), damaged)
				})
			}
		})
	}
}

func TestADamagedShardIsComputedAgain(t *testing.T) {
	c := newCluster(t).start()
	c.interrupt()
	// Each result is stored with its worker's name.
	check(t, os.WriteFile(c.file(), bytes.ReplaceAll(read(t, c.file()), []byte("\x0a\x05first"), []byte("\x0a\x05First")), 0o600))
	c.start().resume()
	if got := c.metric("shards_committed_total"); got != c.want.ShardsTotal {
		t.Errorf("%d shards were computed, want all %d", got, c.want.ShardsTotal)
	}
}

func TestBadRunsNeverStopTheCoordinator(t *testing.T) {
	c := newCluster(t).start()
	c.interrupt()
	sound := read(t, c.file())
	bad := map[string][]byte{}
	for i, data := range [][]byte{nil, sound[:len(sound)/4], bytes.Repeat([]byte("x"), len(sound)), sound} {
		path := filepath.Join(c.data, fmt.Sprintf("%020d.db", i))
		bad[path] = data
		check(t, os.WriteFile(path, data, 0o600))
	}
	c.start().worker(quirks{})
	c.reach(c.want.ShardsTotal)
	c.finish(c.submit())
	runs := ask(t, "runs", "--server", c.address).Runs
	for path, data := range bad {
		if !slices.ContainsFunc(runs, func(r reply) bool { return r.State == "failed" && strings.Contains(r.Error, path) }) {
			t.Errorf("%s is not named in %+v", path, runs)
		}
		wantUntouched(t, path, data)
	}
}

func TestAFileEmptiedUnderTheCoordinator(t *testing.T) {
	c := newCluster(t).start()
	client := c.submit()
	c.worker(quirks{Holds: []place{last}}).await("holding last")
	client.await("run " + c.want.RunID)
	c.reach(c.want.ShardsTotal - 1)
	check(t, os.Truncate(c.file(), 0))
	c.open(last)
	client.stops(1, c.file()+" is damaged")
	wantUntouched(t, c.file(), nil)
	c.finish(start(t, nil, with(shortRun, "--server", c.address, "--fresh")...))
	c.coordinator.signal(syscall.SIGTERM)
	c.coordinator.stops(0)
}
