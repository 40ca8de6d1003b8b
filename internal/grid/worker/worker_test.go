package worker

import (
	"errors"
	"strings"
	"testing"
)

// The coordinator's tests run whole workers.

func TestCacheKeepsWhatWasUsedLast(t *testing.T) {
	c := newCache[string, string](3, 10)
	var loaded []string
	for _, key := range strings.Fields("a b c a d a b eeeeeeeee b a") {
		value, err := c.get(t.Context(), key, func() (string, int, error) {
			loaded = append(loaded, key)
			return key, len(key), nil
		})
		if value != key || err != nil {
			t.Fatalf("got %q, %v for %q", value, err, key)
		}
	}
	if got, want := strings.Join(loaded, " "), "a b c d b eeeeeeeee a"; got != want {
		t.Errorf("loaded %q, want %q", got, want)
	}
}

func TestCacheDoesNotKeepAnError(t *testing.T) {
	c, failure := newCache[int, int](1, 1), errors.New("cancelled")
	if _, err := c.get(t.Context(), 0, func() (int, int, error) { return 0, 0, failure }); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	if value, err := c.get(t.Context(), 0, func() (int, int, error) { return 7, 0, nil }); value != 7 || err != nil {
		t.Errorf("got %d, %v", value, err)
	}
}

func TestNATSOnEveryInterfaceIsFoundAtTheCoordinator(t *testing.T) {
	for url, want := range map[string]string{
		"nats://0.0.0.0:7422":   "nats://head:7422",
		"nats://[::]:7422":      "nats://head:7422",
		"nats://queue:4222":     "nats://queue:4222",
		"nats://a:1,nats://b:2": "nats://a:1,nats://b:2",
	} {
		if got := reachable(url, "head:7420"); got != want {
			t.Errorf("%s became %s, want %s", url, got, want)
		}
	}
}
