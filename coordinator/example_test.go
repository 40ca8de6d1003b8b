package coordinator_test

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"os"

	"github.com/nestgrid/nestgrid/coordinator"
	"github.com/nestgrid/nestgrid/pkg/nestgrid"
	"github.com/nestgrid/nestgrid/worker"
)

// A coordinator, a worker and their user can share one program.
func Example() {
	model, err := nestgrid.Load("../examples/gmab-exact/model.yaml")
	if err != nil {
		log.Fatal(err)
	}
	data, err := os.MkdirTemp("", "runs")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(data) }()

	const anyPort = "127.0.0.1:0"
	quiet := slog.New(slog.DiscardHandler)
	c, err := coordinator.Start(coordinator.Config{Data: data, Listen: anyPort, HTTP: anyPort, NATSListen: anyPort, Logger: quiet})
	if err != nil {
		fmt.Println(err)
		return
	}
	defer func() { _ = c.Close() }()

	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan error, 1)
	go func() {
		defer stop()
		stopped <- worker.Run(ctx, worker.Config{Server: c.Addr(), Threads: 2, Logger: quiet})
	}()

	if sheet, err := model.Value(ctx, nestgrid.Options{Server: c.Addr()}); err != nil {
		fmt.Println(err)
	} else {
		fmt.Printf("best estimate about %.0f thousand\n", sheet.BestEstimate/1000)
	}
	stop()
	fmt.Println("the worker's error:", <-stopped)
	// Output:
	// best estimate about 101 thousand
	// the worker's error: <nil>
}
