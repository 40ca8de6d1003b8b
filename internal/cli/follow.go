package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// follow waits for a run, and prints its result.
func (a *app) follow(ctx context.Context, c *client.Client, s *client.Status, detach bool) error {
	details := submit.DetailsOf(s.Label)
	// These come first, so that nobody waits for a run that they will not want.
	a.warnOnce(details.Warnings)
	if detach {
		if s.State == client.Queued {
			a.notef("The run is waiting for a worker.")
		}
		return a.print(statusObject(*s), s.ID+"\n")
	}
	if err := a.finish(ctx, c, s); err != nil {
		return err
	}
	if s.Label.Task == string(plan.TaskCapital) {
		solvency, err := submit.Solvency(*s)
		if err != nil {
			return err
		}
		return a.printSolvency(s.Label, solvency)
	}
	r, err := submit.Result(*s)
	if err != nil {
		return err
	}
	if a.json {
		a.warnOnce(r.Warnings)
	}
	shown := *r
	shown.Warnings = a.unseen(r.Warnings)
	if err = a.print(r, display.Result(headingOf(s.Label), &shown)); r.Capital != nil && !a.reporting {
		a.notef(`"nestgrid report %s%s" writes a report with charts.`, s.ID, a.place)
	}
	return cmp.Or(err, verdict(r))
}

// finish waits for a run unless it is done, and keeps the label that it has here.
func (a *app) finish(ctx context.Context, c *client.Client, s *client.Status) error {
	if s.State == client.Done {
		a.notef("Run %s is already finished; this is its stored result.", s.ID)
		return nil
	}
	label := s.Label
	err := a.wait(ctx, c, s)
	s.Label = label
	return err
}

func (a *app) wait(ctx context.Context, c *client.Client, s *client.Status) (err error) {
	// The first shard may be done before a new run's status is back.
	if s.ShardsDone > 1 && s.State != client.Done {
		a.notef("Carrying on with run %s: %s of %s shards are done.", s.ID, display.Count(s.ShardsDone), display.Count(s.ShardsTotal))
	}
	a.onInterrupt = fmt.Sprintf(`Run %s keeps its finished shards; "nestgrid resume %[1]s" carries on with it.`, s.ID)
	if a.target.Server != "" {
		a.onInterrupt = fmt.Sprintf(`Run %s goes on on the cluster; "nestgrid resume %[1]s" waits for it, and "nestgrid cancel %[1]s" stops it.`, s.ID)
	}
	update, stop := display.Follow(a.stderr)
	defer stop()
	*s, err = c.Wait(ctx, s.ID, update)
	return err
}

func headingOf(label client.Label) display.Heading {
	details := submit.DetailsOf(label)
	return display.Heading{Name: label.Name, Currency: details.Currency, ValuationDate: details.ValuationDate}
}

// errValidation follows the name of what failed.
var errValidation = errors.New("failed validation")

func verdict(r *result.Result) error {
	if r.RestsOnFailedProxy() {
		return fmt.Errorf("the proxy %w", errValidation)
	}
	return nil
}
