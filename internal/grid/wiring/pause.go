package wiring

import (
	"context"
	"math/rand/v2"
	"time"
)

// Pause waits for d, and reports false if ctx ends first.
func Pause(ctx context.Context, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-ctx.Done():
		return false
	}
}

// Backoff spaces out the tries of something that keeps failing. The zero value
// is ready to use.
type Backoff struct{ last time.Duration }

// Wait pauses for longer each time, up to two seconds, and reports false if ctx
// ends first. Jitter keeps a thousand workers from returning in step.
func (b *Backoff) Wait(ctx context.Context) bool {
	b.last = min(max(2*b.last, 20*time.Millisecond), 2*time.Second)
	return Pause(ctx, b.last/2+rand.N(b.last/2))
}
