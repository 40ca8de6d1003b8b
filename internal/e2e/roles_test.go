//go:build unix

package e2e

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/nestgrid/nestgrid/internal/cli"
	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/grid/worker"
	"github.com/nestgrid/nestgrid/internal/job"
)

// roleVariable makes the test binary play one of roles, which spares a build.
const roleVariable = "NESTGRID_TEST_ROLE"

var roles = map[string]func() error{
	"command":    playCommand,
	"worker":     playWorker,
	"nats":       playNATS,
	"tiny disk":  func() error { return playCommandOn(tinyDisk) },
	"size limit": func() error { return playCommandOn(sizeLimit) },
}

func playCommand() error {
	os.Exit(cli.Main())
	return nil
}

func playNATS() error {
	options, err := server.ConfigureOptions(flag.NewFlagSet("nats", flag.ExitOnError), os.Args[1:], nil, nil, nil)
	if err != nil {
		return err
	}
	s, err := server.NewServer(options)
	if err != nil {
		return err
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
	return nil
}

// A place is a shard of the run's one long stage.
type place string

const (
	early place = "early"
	last  place = "last"

	earlyShard = 2
)

func placeOf(stage job.Stage, shard int) place {
	switch {
	case stage.Shards < 2*earlyShard:
	case shard == earlyShard:
		return early
	case shard == stage.Shards-1:
		return last
	}
	return ""
}

// quirks are a worker whose engine is the real one, but for what is set here. It
// prints what it does that a test may wait for.
type quirks struct {
	Name, Server string
	// Threads is 1 unless set.
	Threads int
	// NATS replaces the address that the coordinator gives.
	NATS string

	// At each of Holds it prints "holding PLACE", and seems to be at work until
	// Gates has a file of that name. Nothing can call it off.
	Holds []place
	Gates string
	// Pace is the least time that a shard takes, from the early one on.
	Pace time.Duration
	// Hangs, Fails, Dies and Errs are about the early shard.
	Hangs, Fails, Dies, Errs bool
	// NewNumerics and OtherBits change what it says of itself.
	NewNumerics, OtherBits bool
}

func playWorker() error {
	var q quirks
	if err := json.Unmarshal([]byte(os.Args[1]), &q); err != nil {
		return err
	}
	config := worker.Config{Server: q.Server, Name: q.Name, Threads: max(q.Threads, 1), Internal: wiring.Worker{Engine: q}}
	if q.NATS != "" {
		config.Internal.NATS = q
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	return worker.Run(ctx, config)
}

func (q quirks) InProcessConn() (net.Conn, error) { return net.Dial("tcp", q.NATS) }

func (q quirks) Numerics() uint32 {
	if q.NewNumerics {
		return estimate.Numerics + 1
	}
	return estimate.Numerics
}

func (q quirks) KnownAnswer() string {
	if q.OtherBits {
		return "other bits"
	}
	return estimate.Engine{}.KnownAnswer()
}

func (q quirks) Open(plan []byte) (job.Job, error) {
	j, err := estimate.Engine{}.Open(plan)
	return quirkyJob{j, q}, err
}

type quirkyJob struct {
	job.Job
	quirks
}

func (j quirkyJob) Compute(ctx context.Context, stage job.Stage, shard int, advance func()) ([]float64, error) {
	const moment = 5 * time.Millisecond
	at := placeOf(stage, shard)
	if slices.Contains(j.Holds, at) {
		fmt.Println("holding", at)
		for ctx = context.WithoutCancel(ctx); !exists(filepath.Join(j.Gates, string(at))); time.Sleep(moment) {
			advance()
		}
	}
	if j.Pace > 0 && shard >= earlyShard {
		fmt.Println("pacing")
		for end := time.Now().Add(j.Pace); time.Now().Before(end); advance() {
			if !wiring.Pause(ctx, moment) {
				fmt.Println("called off")
				return nil, ctx.Err()
			}
		}
	}
	switch {
	case at != early:
	case j.Hangs:
		fmt.Println("hanging")
		time.Sleep(patience)
	case j.Fails:
		fmt.Println("failing")
		return nil, errors.New("the fund's value is not a number")
	case j.Dies:
		return nil, syscall.Kill(os.Getpid(), syscall.SIGKILL)
	}
	values, err := j.Job.Compute(ctx, stage, shard, advance)
	if at == early && j.Errs && err == nil {
		values[0] = math.Nextafter(values[0], math.Inf(1))
	}
	return values, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
