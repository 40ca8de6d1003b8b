// Command gridbench measures the grid, with the coordinator and the workers in
// processes of their own, over mutual TLS on loopback. It needs Linux, for /proc,
// and is run from the root of the repository:
//
//	go run ./internal/grid/gridbench [-repeat N] [-profile DIR] [empty|scaling|crowd|plan]...
//
// It fails if a run stalls or gives a wrong answer, or if a pull is refused. A
// missed target is only reported, because a busy machine is enough to miss one.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"time"
)

// timeLimit bounds one repeat of every part, which takes about two minutes.
const timeLimit = 15 * time.Minute

// bench is the settings, and the figures that the estimate is made from.
type bench struct {
	repeat   int
	profiles string

	// emptyRate is in shards a second, and crowdCost is the coordinator's CPU time a shard.
	emptyRate float64
	crowdCost time.Duration
}

func main() {
	run := measure
	if os.Getenv(roleVariable) != "" {
		run = playRole
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "gridbench:", err)
		os.Exit(1)
	}
}

func measure() error {
	b := &bench{}
	flag.IntVar(&b.repeat, "repeat", 3, "take the median of `N` runs of empty and scaling")
	flag.StringVar(&b.profiles, "profile", "", "write each process's CPU and heap profiles in `DIR`")
	flag.Parse()
	if runtime.GOOS != "linux" {
		return errors.New("this needs Linux, to read each process's CPU time and memory")
	}
	if b.repeat < 1 || b.repeat > 99 {
		return fmt.Errorf("-repeat is %d; expected 1 to 99", b.repeat)
	}
	parts := map[string]func(context.Context) error{"empty": b.empty, "scaling": b.scaling, "crowd": b.crowd, "plan": b.bigPlan}
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"empty", "scaling", "crowd", "plan"}
	}
	if i := slices.IndexFunc(names, func(name string) bool { return parts[name] == nil }); i >= 0 {
		return fmt.Errorf("there is no part %q; expected empty, scaling, crowd or plan", names[i])
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, time.Duration(b.repeat)*timeLimit)
	defer cancel()
	fmt.Printf("%d cores, shared by every process below. Connections use mutual TLS.\n", runtime.GOMAXPROCS(0))
	for _, name := range names {
		if err := parts[name](ctx); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	if b.emptyRate > 0 && b.crowdCost > 0 {
		b.estimate()
	}
	return nil
}
