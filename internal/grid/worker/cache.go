package worker

import (
	"context"
	"sync"
)

// cache keeps the values used most recently, within a count and a size, and has
// one thread load a value while the others wait for it.
type cache[K comparable, V any] struct {
	maxCount, maxSize int

	mu      sync.Mutex
	loading map[K]chan struct{}
	entries map[K]*entry[V]
	size    int
	clock   uint64
}

type entry[V any] struct {
	value V
	size  int
	used  uint64
}

func newCache[K comparable, V any](maxCount, maxSize int) *cache[K, V] {
	return &cache[K, V]{maxCount: maxCount, maxSize: maxSize, loading: map[K]chan struct{}{}, entries: map[K]*entry[V]{}}
}

// get returns key's value, from load if need be. An error goes to its own caller
// only, since it may be no more than the end of that caller's task.
func (c *cache[K, V]) get(ctx context.Context, key K, load func() (value V, size int, err error)) (value V, err error) {
	for {
		c.mu.Lock()
		if e := c.entries[key]; e != nil {
			c.clock++
			e.used = c.clock
			c.mu.Unlock()
			return e.value, nil
		}
		loaded := c.loading[key]
		if loaded == nil {
			c.loading[key] = make(chan struct{})
			c.mu.Unlock()
			return c.fill(key, load)
		}
		c.mu.Unlock()
		select {
		case <-loaded:
		case <-ctx.Done():
			return value, context.Cause(ctx)
		}
	}
}

func (c *cache[K, V]) fill(key K, load func() (V, int, error)) (V, error) {
	// Deferred, so that a panic in load does not strand those who wait.
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		close(c.loading[key])
		delete(c.loading, key)
	}()
	value, size, err := load()
	if err != nil {
		return value, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.entries) > 0 && (len(c.entries) >= c.maxCount || c.size+size > c.maxSize) {
		c.evictOldest()
	}
	c.clock++
	c.entries[key] = &entry[V]{value, size, c.clock}
	c.size += size
	return value, nil
}

func (c *cache[K, V]) evictOldest() {
	var key K
	var oldest *entry[V]
	for k, e := range c.entries {
		if oldest == nil || e.used < oldest.used {
			key, oldest = k, e
		}
	}
	c.size -= oldest.size
	delete(c.entries, key)
}
