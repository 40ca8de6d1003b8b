package worker

import (
	"fmt"
	"net"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nestgrid/nestgrid/internal/grid/monitor"
)

// serveHTTP serves the probes and metrics until the server is closed.
func (w *worker) serveHTTP() (*http.Server, error) {
	if err := w.credentials.CheckListen("--http", w.config.HTTP, w.config.Insecure); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", w.config.HTTP)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --http", err)
	}
	w.log.Info("serving probes and metrics", "http", listener.Addr().String())
	return monitor.Serve(listener, monitor.Config{
		Credentials: w.credentials,
		Ready:       w.joined.Load,
		Log:         w.log,
		Metrics: []prometheus.Collector{
			monitor.Gauge("own_threads", "This worker's threads.", func() float64 { return float64(w.config.Threads) }),
			monitor.Gauge("own_shards_held", "Shards that this worker is computing or committing.", func() float64 { return float64(len(w.granted())) }),
		},
	}), nil
}
