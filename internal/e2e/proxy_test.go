//go:build unix

package e2e

import (
	"io"
	"net"
	"sync"
	"testing"
)

// A proxy is a network link that a test can cut.
type proxy struct {
	address string

	mu    sync.Mutex
	down  bool
	conns []net.Conn
	// turnedAway counts the connections tried since the cut.
	turnedAway int
}

func newProxy(t *testing.T, target string) *proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	p := &proxy{address: listener.Addr().String()}
	t.Cleanup(func() {
		check(t, listener.Close())
		p.cut()
	})
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			if !p.carry(conn, target) {
				_ = conn.Close()
			}
		}
	}()
	return p
}

func (p *proxy) carry(near net.Conn, target string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.down {
		p.turnedAway++
		return false
	}
	far, err := net.Dial("tcp", target)
	if err != nil {
		return false
	}
	p.conns = append(p.conns, near, far)
	relay := func(to, from net.Conn) {
		_, _ = io.Copy(to, from)
		_ = to.Close()
	}
	go relay(near, far)
	go relay(far, near)
	return true
}

func (p *proxy) cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.conns {
		_ = conn.Close()
	}
	p.down, p.conns, p.turnedAway = true, nil, 0
}

func (p *proxy) mend() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.down = false
}

func (p *proxy) awaitTries(t *testing.T, tries int) {
	t.Helper()
	eventually(t, "enough connections have been turned away", func() bool {
		p.mu.Lock()
		defer p.mu.Unlock()
		return p.turnedAway >= tries
	})
}
