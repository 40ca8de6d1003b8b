//go:build unix

package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
)

// A disk prepares a data folder, and returns the means to fill it and to make room.
type disk func(data string) (fill, free func() error, err error)

// playCommandOn is the command, whose disk SIGUSR1 fills and SIGUSR2 frees. A
// folder with a file called "full" starts so.
func playCommandOn(d disk) error {
	data := os.Args[slices.Index(os.Args, "--data")+1]
	fill, free, err := d(data)
	if err == nil && exists(filepath.Join(data, "full")) {
		err = fill()
	}
	if err != nil {
		return err
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGUSR1, syscall.SIGUSR2)
	go func() {
		for s := range signals {
			if s == syscall.SIGUSR1 {
				fmt.Println("filled:", fill())
			} else {
				fmt.Println("freed:", free())
			}
		}
	}()
	return playCommand()
}

func tinyDisk(data string) (fill, free func() error, err error) {
	const size = 4 << 20
	filler := filepath.Join(data, "filler")
	fill = func() error {
		if err := os.WriteFile(filler, make([]byte, size), 0o600); !errors.Is(err, syscall.ENOSPC) {
			return fmt.Errorf("the disk is not full: %w", err)
		}
		return nil
	}
	return fill, func() error { return os.Remove(filler) }, mountMemory(data, size)
}

// sizeLimit fails every write to a file, even over old data, as a full disk that
// copies on write does.
func sizeLimit(string) (fill, free func() error, err error) {
	var usual syscall.Rlimit
	err = syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual)
	fill = func() error { return syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Max: usual.Max}) }
	return fill, func() error { return syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual) }, err
}

func TestAFullDisk(t *testing.T) {
	t.Parallel()
	for role, words := range map[string]string{"tiny disk": "no space left on device", "size limit": "file too large"} {
		t.Run(role, func(t *testing.T) {
			c, nats := newCluster(t), startNATS(t, 1)[0]
			if c.role = role; role == "tiny disk" && !canMount(t) {
				t.Skip("this user cannot mount a disk in a namespace")
			}
			// No task is published twice at this pace, so acknowledgements can be counted.
			client, _ := c.start("--nats", nats.address, "--heartbeat", "1m").halfWay(quirks{})
			c.coordinator.signal(syscall.SIGUSR1)
			c.coordinator.await("filled: <nil>")
			c.open(early)
			c.awaitProblem(words)
			client.await("goes on when")
			eventually(t, "the worker has every task", func() bool {
				stream, _ := nats.queue("")
				return int(stream.State.LastSeq) == c.want.ShardsTotal
			})
			stream, _ := nats.queue("")
			if s, acknowledged := c.status(), int(stream.State.LastSeq-stream.State.Msgs); acknowledged > s.ShardsDone || s.ShardsDone == s.ShardsTotal {
				t.Errorf("%d tasks are acknowledged: %+v", acknowledged, s)
			}
			c.coordinator.signal(syscall.SIGUSR2)
			c.finish(client)
		})
	}
}

func TestACoordinatorThatStartsOnAFullDisk(t *testing.T) {
	c := newCluster(t).start()
	client, _ := c.halfWay(quirks{})
	c.coordinator.signal(syscall.SIGTERM)
	c.coordinator.wait()
	check(t, os.WriteFile(filepath.Join(c.data, "full"), nil, 0o600))
	c.role = "size limit"
	c.start().open(early)
	c.awaitProblem("file too large")
	c.coordinator.signal(syscall.SIGUSR2)
	c.finish(client)
}
