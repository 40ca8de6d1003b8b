//go:build unix

package e2e

import (
	"context"
	"errors"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
)

func TestAFrozenWorkerAcknowledgesATaskOfALostQueue(t *testing.T) {
	t.Parallel()
	deleting := func(request func(context.Context, jetstream.JetStream, string) error) func(*natsServer, string) {
		return func(nats *natsServer, consumer string) {
			nats.ask("it is deleted", func(ctx context.Context, js jetstream.JetStream) error {
				if err := request(ctx, js, consumer); !errors.Is(err, jetstream.ErrConsumerNotFound) {
					return err
				}
				return nil
			})
		}
	}
	for name, lose := range map[string]func(nats *natsServer, consumer string){
		"NATS comes back empty": func(nats *natsServer, _ string) {
			kill(nats.process)
			nats.start()
		},
		"the consumer is deleted": deleting(func(ctx context.Context, js jetstream.JetStream, consumer string) error {
			return js.DeleteConsumer(ctx, streamName, consumer)
		}),
		"the stream is deleted": deleting(func(ctx context.Context, js jetstream.JetStream, _ string) error {
			return js.DeleteStream(ctx, streamName)
		}),
	} {
		t.Run(name, func(t *testing.T) {
			c, nats := newCluster(t), startNATS(t, 1)[0]
			client, worker := c.start("--nats", nats.address).halfWay(quirks{})
			_, old := nats.queue("")
			worker.signal(syscall.SIGSTOP)
			lose(nats, old)
			eventually(t, "a new queue has tasks under the old ones' numbers", func() bool {
				stream, _ := nats.queue(old)
				return stream.State.Msgs > earlyShard+1
			})
			c.open(early)
			worker.signal(syscall.SIGCONT)
			c.finish(client)
		})
	}
}

func TestAWorkerThatReachesOnlyOneOfNATSAndTheCoordinator(t *testing.T) {
	t.Parallel()
	for _, lost := range []string{"gRPC", "NATS"} {
		t.Run("without "+lost, func(t *testing.T) {
			c, nats := newCluster(t), startNATS(t, 1)[0]
			c.start("--nats", nats.address)
			links := map[string]*proxy{"gRPC": newProxy(t, c.address), "NATS": newProxy(t, nats.address)}
			client, _ := c.halfWay(quirks{Server: links["gRPC"].address, NATS: links["NATS"].address})
			links[lost].cut()
			c.open(early)
			links[lost].awaitTries(t, 2)

			// It keeps no task from another worker,
			other := c.worker(quirks{Threads: 2, Holds: []place{last}})
			c.reach(c.want.ShardsTotal - 1)
			kill(other)
			// and works again when it can.
			links[lost].mend()
			c.finish(client)
		})
	}
}

func TestAnOutageThatOutlastsSixtyReconnects(t *testing.T) {
	c, nats := newCluster(t), startNATS(t, 1)[0]
	links := []*proxy{newProxy(t, nats.address), newProxy(t, nats.address), newProxy(t, c.address)}
	client, _ := c.start("--nats", links[0].address).halfWay(quirks{NATS: links[1].address, Server: links[2].address})
	for _, link := range links {
		link.cut()
	}
	c.open(early)
	links[0].awaitTries(t, 65)
	links[1].awaitTries(t, 65)
	for _, link := range links {
		link.mend()
	}
	c.finish(client)
}

func TestANATSClusterLosesANode(t *testing.T) {
	t.Parallel()
	// The coordinator is connected to the first node, and the stream is on any.
	for _, victim := range []string{"with the stream", "with the coordinator's connection", "that leads the cluster"} {
		t.Run(victim, func(t *testing.T) {
			c, nodes := newCluster(t), startNATS(t, 3)
			client, _ := c.start("--nats", nodes[0].address).halfWay(quirks{})
			stream, _ := nodes[0].queue("")
			i := slices.IndexFunc(nodes, func(node *natsServer) bool {
				switch log := node.stderr.String(); victim {
				case "with the stream":
					return node.name == stream.Cluster.Leader
				case "that leads the cluster":
					return strings.LastIndex(log, "Self is new JetStream cluster metadata leader") > strings.LastIndex(log, "new metadata leader")
				}
				return true
			})
			if i < 0 {
				t.Fatal("there is no such node")
			}
			kill(nodes[i].process)
			c.open(early)
			c.finish(client)
		})
	}
}
