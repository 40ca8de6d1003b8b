package dashboard

import (
	"maps"
	"sync"
	"time"
)

// rateWindow is short enough for a rate to follow the number of workers.
const rateWindow = 30 * time.Second

// rates tell how fast some counts are rising, from what pages have lately seen of them.
type rates struct {
	mu    sync.Mutex
	marks map[string][]mark
	swept time.Time
}

type mark struct {
	at    time.Time
	count float64
}

// observe notes a count, and gives its rise per second once it has been watched for a second.
func (r *rates) observe(key string, count float64, now time.Time) (rate float64, known bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.marks == nil {
		r.marks = map[string][]mark{}
	}
	if now.Sub(r.swept) > rateWindow {
		maps.DeleteFunc(r.marks, func(_ string, marks []mark) bool { return now.Sub(marks[len(marks)-1].at) > rateWindow })
		r.swept = now
	}
	marks := r.marks[key]
	for len(marks) > 0 && (now.Sub(marks[0].at) > rateWindow || marks[0].count > count) {
		marks = marks[1:]
	}
	if len(marks) == 0 || now.Sub(marks[len(marks)-1].at) >= time.Second {
		marks = append(marks, mark{now, count})
	}
	r.marks[key] = marks
	if span := now.Sub(marks[0].at); span >= time.Second {
		return (count - marks[0].count) / span.Seconds(), true
	}
	return 0, false
}

// forget keeps a pause from counting as slowness.
func (r *rates) forget(key string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.marks, key)
}
