package dashboard

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/grid/client"
)

// A sweep can submit a thousand runs at once.
const mostFollowed, runsInPage = 3, 25

type overview struct {
	Followed []followed
	Runs     []*summary
	// Range says which Runs these are, if not all. Newer and Older are pages, or 0.
	Range        string
	Newer, Older int
	Workers      []workerRow
	Threads      string
}

type workerRow struct {
	Name, Address, Busy, Shards, Rate, Seen string
}

func (d *dashboard) overview(w http.ResponseWriter, r *http.Request) error {
	runs, err := d.Client.Runs(r.Context())
	if err != nil {
		return err
	}
	var o overview
	var rest []client.Status
	now := time.Now()
	for _, s := range runs {
		if !s.State.Active() || len(o.Followed) == mostFollowed {
			rest = append(rest, s)
			continue
		}
		f, err := d.follow(r.Context(), d.summarise(s, now))
		if err != nil && !errors.Is(err, client.ErrNotFound) {
			return err
		}
		o.Followed = append(o.Followed, f)
	}
	slices.Reverse(rest)
	page, _ := strconv.Atoi(r.URL.Query().Get("page"))
	for _, s := range o.turnTo(page, rest) {
		o.Runs = append(o.Runs, d.summarise(s, now))
	}
	workers, err := d.Client.Workers(r.Context())
	if err != nil {
		return err
	}
	busy, threads := 0, 0
	for _, w := range workers {
		o.Workers, busy, threads = append(o.Workers, d.describe(w, now)), busy+w.Busy, threads+w.Threads
	}
	o.Threads = display.Count(busy) + " of " + display.Count(threads)
	return d.show(w, r, http.StatusOK, "overview", "Runs", o)
}

// turnTo gives the runs of the nearest page that there is.
func (o *overview) turnTo(page int, runs []client.Status) []client.Status {
	pages := (len(runs) + runsInPage - 1) / runsInPage
	if pages <= 1 {
		return runs
	}
	page = min(max(page, 1), pages)
	first, end := (page-1)*runsInPage, min(page*runsInPage, len(runs))
	if o.Newer = page - 1; page < pages {
		o.Older = page + 1
	}
	o.Range = fmt.Sprintf("%s to %s of %s", display.Count(first+1), display.Count(end), display.Count(len(runs)))
	return runs[first:end]
}

func (d *dashboard) describe(w client.Worker, now time.Time) workerRow {
	v := workerRow{Name: w.Name, Busy: display.Count(w.Busy) + " of " + display.Count(w.Threads), Shards: display.Count(w.Shards), Rate: "–", Seen: "just now"}
	if d.Folder == "" {
		v.Address = w.Address
	}
	if rate, known := d.rates.observe(fmt.Sprint(w.Name, w.Address, w.Joined.UnixNano()), float64(w.Shards), now); known {
		v.Rate = display.Number(60*rate, 0)
	}
	if silence := now.Sub(w.LastSeen); silence >= 2*time.Second {
		v.Seen = fmt.Sprintf("%.0f s ago", silence.Seconds())
	}
	return v
}
