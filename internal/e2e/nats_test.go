//go:build unix

package e2e

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const streamName = "NESTGRID"

var embeddedNATS = flag.Bool("embedded-nats", false, "ignore the system's nats-server")

// A natsServer is the system's nats-server, or else the one that nestgrid embeds,
// as a process of its own.
type natsServer struct {
	*process
	t                     *testing.T
	name, address, config string
}

// startNATS starts one server, or a cluster of them.
func startNATS(t *testing.T, nodes int) (servers []*natsServer) {
	t.Helper()
	routes := make([]string, nodes)
	for i := range routes {
		routes[i] = freeAddress(t)
	}
	for i := range nodes {
		dir := t.TempDir()
		s := &natsServer{t: t, name: fmt.Sprint("node-", i), address: freeAddress(t), config: filepath.Join(dir, "nats.conf")}
		text := fmt.Sprintf("server_name: %s\nlisten: %q\njetstream: {store_dir: %q}\n", s.name, s.address, dir)
		if nodes > 1 {
			text += fmt.Sprintf("cluster: {name: test, listen: %q, routes: [\"nats://%s\"]}\n", routes[i], strings.Join(routes, `", "nats://`))
		}
		check(t, os.WriteFile(s.config, []byte(text), 0o600))
		s.start()
		servers = append(servers, s)
	}
	return servers
}

func (s *natsServer) start() {
	s.t.Helper()
	program, err := exec.LookPath("nats-server")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/nats-server")
	}
	if err != nil || *embeddedNATS {
		s.process = startAs(s.t, "nats", nil, "-c", s.config)
	} else {
		s.process = startProgram(s.t, program, nil, nil, "-c", s.config)
	}
	s.await("Server is ready")
}

// ask repeats a request to JetStream until it succeeds.
func (s *natsServer) ask(what string, request func(context.Context, jetstream.JetStream) error) {
	s.t.Helper()
	conn, err := nats.Connect(s.address, nats.Timeout(patience))
	check(s.t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	check(s.t, err)
	eventually(s.t, what, func() bool {
		ctx, cancel := context.WithTimeout(s.t.Context(), 5*time.Second)
		defer cancel()
		return request(ctx, js) == nil
	})
}

// queue waits until the queue has a consumer of another name than old.
func (s *natsServer) queue(old string) (stream *jetstream.StreamInfo, consumer string) {
	s.t.Helper()
	s.ask("there is a queue", func(ctx context.Context, js jetstream.JetStream) error {
		found, err := js.Stream(ctx, streamName)
		if err != nil {
			return err
		}
		stream, consumer = found.CachedInfo(), ""
		for name := range found.ConsumerNames(ctx).Name() {
			consumer = name
		}
		if consumer == "" || consumer == old {
			return jetstream.ErrConsumerNotFound
		}
		return nil
	})
	return stream, consumer
}
