package display

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
)

// Progress follows a run: with a bar on a terminal, and elsewhere with a plain
// line now and then.
type Progress struct {
	out io.Writer
	// width is the terminal's, or 0.
	width func() int

	mu     sync.Mutex
	status client.Status
	// marks holds the recent past, so that the rate follows the workers' number.
	marks     []mark
	began     time.Time
	nextLine  time.Duration
	lastNote  string
	lastWidth int
}

type mark struct {
	at          time.Time
	work, paths float64
}

const (
	// A run that ends sooner shows no progress at all.
	firstBar, firstLine = 300 * time.Millisecond, 2 * time.Second
	longestSilence      = time.Minute
	rateWindow          = 30 * time.Second
)

// Follow shows progress on out until stop is called.
func Follow(out io.Writer) (update func(client.Status), stop func()) {
	p := newProgress(out, time.Now())
	done := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		ticker := time.NewTicker(100 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case now := <-ticker.C:
				p.show(now)
			case <-done:
				return
			}
		}
	})
	return func(s client.Status) { p.update(s, time.Now()) }, func() {
		close(done)
		ticking.Wait()
		p.erase()
	}
}

func newProgress(out io.Writer, now time.Time) *Progress {
	p := &Progress{out: out, began: now, nextLine: firstLine, width: func() int { return 0 }}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.width = func() int {
			if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		}
	}
	return p
}

func (p *Progress) update(s client.Status, now time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.marks) == 0 || s.WorkDone != p.status.WorkDone {
		p.marks = append(p.marks, mark{now, s.WorkDone, float64(s.PathsDone)})
	}
	for len(p.marks) > 2 && now.Sub(p.marks[1].at) > rateWindow {
		p.marks = p.marks[1:]
	}
	p.status = s
}

func (p *Progress) show(now time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	age, width := now.Sub(p.began), p.width()
	if !p.status.State.Active() || age < firstBar {
		return
	}
	if note := p.note(); note != p.lastNote {
		if p.lastNote = note; note != "" {
			p.erase()
			_, _ = fmt.Fprintln(p.out, fault.Printable(note))
		}
	}
	share, text := p.describe()
	switch {
	case width > 0:
		const length = 20
		line := []rune(fmt.Sprintf("%-*s▏%s", length, bar(length*share), text))
		p.lastWidth = min(max(len(line), p.lastWidth), width-1)
		_, _ = fmt.Fprintf(p.out, "\r%-*.*s", p.lastWidth, p.lastWidth, string(line))
	case age >= p.nextLine:
		p.nextLine = age + min(age, longestSilence)
		_, _ = fmt.Fprintf(p.out, "run %s: %s\n", p.status.ID, strings.TrimSpace(text))
	}
}

func (p *Progress) note() string {
	if p.status.Reconnecting {
		return "The coordinator is out of reach; still trying."
	}
	return p.status.Error
}

func (p *Progress) describe() (share float64, text string) {
	s := p.status
	share = Share(s)
	text = fmt.Sprintf("%3.0f%%", 100*share)
	if s.Reconnecting {
		return share, text + ", waiting for the coordinator"
	}
	if first, last := p.marks[0], p.marks[len(p.marks)-1]; last.work > first.work && last.at.After(first.at) {
		seconds := last.at.Sub(first.at).Seconds()
		left := min((s.WorkTotal-s.WorkDone)/(last.work-first.work)*seconds, 1e9)
		wait := time.Duration(left+1) * time.Second
		text += ", " + strings.Replace(Duration(wait), ".00", "", 1) + " left"
		if paths := last.paths - first.paths; paths > 0 {
			text += ", " + Roughly(paths/seconds) + " paths/s"
		}
	}
	switch {
	case s.State == client.Queued:
		text += ", waiting for a worker"
	case s.Stage != "":
		text += ", " + fault.Printable(s.Stage)
	}
	return share, text
}

// Share is how much of a run's known work is done, from 0 to 1.
func Share(s client.Status) float64 {
	switch {
	case s.State == client.Done:
		return 1
	case !(s.WorkTotal > 0):
		return 0
	}
	return min(max(s.WorkDone/s.WorkTotal, 0), 0.99)
}

func (p *Progress) erase() {
	if p.lastWidth > 0 {
		_, _ = fmt.Fprintf(p.out, "\r%*s\r", p.lastWidth, "")
		p.lastWidth = 0
	}
}
