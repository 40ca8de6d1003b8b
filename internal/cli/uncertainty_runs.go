package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/submit"
	"github.com/nestgrid/nestgrid/internal/sweep"
)

// drawMark starts the name of each run that uncertainty creates. A run keeps its first
// name, so this tells them from the user's own, even after an interruption.
const drawMark = "(uncertainty) "

// drawsAtOnce keeps the workers busy while other draws wait for the disk.
const drawsAtOnce = 8

// drawn is what a study needs of one case's run.
type drawn struct {
	id        string
	ours      bool
	figure    float64
	basePaths int64
	warnings  []string
	verdict   error
}

func (u *uncertainty) compute(ctx context.Context, c *client.Client) error {
	u.onInterrupt = "The finished draws are kept; the same command carries on."
	if u.target.Server != "" {
		if workers, err := c.Workers(ctx); err == nil && len(workers) == 0 {
			u.notef("The cluster has no worker; the draws wait for one.")
		}
	}
	// The model as it stands checks --of, and settles the paths, which the estimator
	// might otherwise choose anew for each draw.
	first, err := u.computeCase(ctx, c, nil)
	if err != nil {
		return err
	}
	u.warnOfNew(first.warnings)
	if first.basePaths > 0 {
		u.sets = append(u.sets, fmt.Sprintf("run.base_paths=%d", first.basePaths))
	}
	runs, err := u.computeCases(ctx, c)
	if err != nil {
		return err
	}
	figures, failure := u.review(runs)
	answer := u.study.Rank(u.of, figures)
	answer.BasePaths = first.basePaths
	u.warn(answer.Warnings[len(u.study.Warnings):])
	if err := errors.Join(u.write(answer)); err != nil || u.keep {
		return errors.Join(err, failure)
	}
	return errors.Join(deleteDraws(ctx, c, append(runs, first)), failure)
}

func (u *uncertainty) computeCases(ctx context.Context, c *client.Client) ([]drawn, error) {
	runs := make([]drawn, len(u.study.Cases))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(drawsAtOnce)
	var progress sync.Mutex
	done, said := 0, time.Now()
	for i, sets := range u.study.Cases {
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if runs[i], err = u.computeCase(ctx, c, sets); err != nil {
				return fmt.Errorf("with %s: %w", cmp.Or(strings.Join(sets, " "), "the estimates"), err)
			}
			progress.Lock()
			defer progress.Unlock()
			if done++; time.Since(said) > 5*time.Second {
				u.notef("%s of %s cases are done.", display.Count(done), display.Count(len(runs)))
				said = time.Now()
			}
			return nil
		})
	}
	return runs, group.Wait()
}

func (u *uncertainty) computeCase(ctx context.Context, c *client.Client, sets []string) (drawn, error) {
	m, err := u.load(sets)
	if err != nil {
		return drawn{}, err
	}
	m.Name = drawMark + cmp.Or(m.Name, m.Description.Path)
	started, err := submit.Start(ctx, c, m, u.task, false)
	if err != nil {
		return drawn{}, err
	}
	status, err := c.Wait(ctx, started.ID, nil)
	if err != nil {
		return drawn{}, err
	}
	ours := strings.HasPrefix(status.Label.Name, drawMark)
	status.Label = started.Label
	r, err := submit.Result(status)
	if err != nil {
		return drawn{}, err
	}
	figure, err := sweep.Figure(r, u.of)
	return drawn{status.ID, ours, figure, r.BasePaths, r.Warnings, verdict(r)}, err
}

// review takes the cases' figures, and sums up what went wrong in them.
func (u *uncertainty) review(runs []drawn) (figures []float64, failure error) {
	var novel []string
	failed := 0
	for _, run := range runs {
		figures = append(figures, run.figure)
		if i := slices.IndexFunc(run.warnings, func(w string) bool { return !slices.Contains(u.study.Warnings, w) }); i >= 0 {
			novel = append(novel, run.warnings[i])
		}
		if run.verdict != nil {
			failed++
			failure = fmt.Errorf("in %d of %d cases, %w", failed, len(runs), run.verdict)
		}
	}
	if novel != nil {
		u.warnOfNew([]string{fmt.Sprintf("%d of %d cases have warnings of their own. The first: %s", len(novel), len(runs), novel[0])})
	}
	return figures, failure
}

func (u *uncertainty) warnOfNew(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(u.study.Warnings, warning) {
			u.study.Warnings = append(u.study.Warnings, warning)
			u.warn([]string{warning})
		}
	}
}

func deleteDraws(ctx context.Context, c *client.Client, runs []drawn) error {
	var group errgroup.Group
	group.SetLimit(drawsAtOnce)
	seen := map[string]bool{}
	for _, run := range runs {
		if !run.ours || seen[run.id] {
			continue
		}
		seen[run.id] = true
		group.Go(func() error {
			if _, err := c.Delete(ctx, run.id); err != nil && !errors.Is(err, client.ErrNotFound) {
				return fmt.Errorf("the result is complete, but run %s of a draw could not be deleted: %w", run.id, err)
			}
			return nil
		})
	}
	return group.Wait()
}
