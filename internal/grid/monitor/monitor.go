// Package monitor serves a process's probes and Prometheus metrics over HTTP.
package monitor

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/nestgrid/nestgrid/internal/grid/security"
)

// Config says what to serve.
type Config struct {
	// Credentials, if any, turn on TLS. The probes then need no certificate, since
	// orchestrators have none, and tell nothing but yes or no.
	Credentials *security.Credentials
	// Ready tells whether the process can do its work.
	Ready   func() bool
	Metrics []prometheus.Collector
	// Pages, if set, gets every other path, and checks its own visitors.
	Pages http.Handler
	Log   *slog.Logger
}

// Serve answers on listener until the server is closed.
func Serve(listener net.Listener, config Config) *http.Server {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	registry.MustRegister(config.Metrics...)
	if c := config.Credentials; c != nil {
		registry.MustRegister(Gauge("credentials_expiry_timestamp_seconds", "When this process's certificate expires.",
			func() float64 { return float64(c.Expiry().Unix()) }))
		settings := c.ServerTLS()
		settings.ClientAuth = tls.VerifyClientCertIfGiven
		listener = tls.NewListener(listener, settings)
	}
	guarded := http.NewServeMux()
	guarded.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))

	mux := http.NewServeMux()
	mux.Handle("GET /healthz", probe(func() bool { return true }))
	mux.Handle("GET /readyz", probe(config.Ready))
	metrics := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if role := security.Peer(r.TLS).Role; config.Credentials != nil && role != security.Monitor && role != security.User {
			http.Error(w, "this needs the certificate of a monitor or a user", http.StatusForbidden)
			return
		}
		guarded.ServeHTTP(w, r)
	})
	mux.Handle("/metrics", metrics)
	if config.Pages == nil {
		config.Pages = metrics
	}
	mux.Handle("/", config.Pages)
	server := &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
		ErrorLog: slog.NewLogLogger(config.Log.Handler(), slog.LevelDebug)}
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			config.Log.Error("no longer serving HTTP", "error", err)
		}
	}()
	return server
}

func probe(holds func() bool) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if !holds() {
			http.Error(w, "not ready; the log says why", http.StatusServiceUnavailable)
			return
		}
		_, _ = fmt.Fprintln(w, "ok")
	}
}

const namespace = "nestgrid"

// Gauge reads its value at each scrape.
func Gauge(name, help string, value func() float64) prometheus.Collector {
	return prometheus.NewGaugeFunc(prometheus.GaugeOpts{Namespace: namespace, Name: name, Help: help}, value)
}

// Counter counts from the start of the process.
func Counter(name, help string) prometheus.Counter {
	return prometheus.NewCounter(prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help})
}

// Timer sorts durations, in seconds, from a quarter of a millisecond to a minute.
func Timer(name, help string) prometheus.Histogram {
	return prometheus.NewHistogram(prometheus.HistogramOpts{Namespace: namespace, Name: name, Help: help,
		Buckets: prometheus.ExponentialBuckets(0.00025, 4, 10)})
}
