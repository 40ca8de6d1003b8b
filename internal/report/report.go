// Package report writes results as HTML pages for a reader who has not seen the model.
// Package page lays them out, and package chart draws their figures.
package report

import (
	"context"
	"io"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// Run writes the report of a finished run of any task.
func Run(ctx context.Context, c *client.Client, id string, w io.Writer) error {
	s, err := c.Status(ctx, id)
	if err != nil {
		return err
	}
	return Finished(ctx, c, s, w)
}

// Finished is like Run, but takes the model's name and files from a status.
func Finished(ctx context.Context, c *client.Client, s client.Status, w io.Writer) error {
	if s.State != client.Done {
		return fault.Usagef(`run %s has not finished (its state is %s); "nestgrid resume %[1]s" carries on with it`, s.ID, s.State)
	}
	if s.Label.Task == string(plan.TaskCapital) {
		solvency, err := submit.Solvency(s)
		if err != nil {
			return err
		}
		return Capital(ctx, c, []client.Status{s}, []*result.Solvency{solvency}, w)
	}
	from, err := originOf(ctx, c, s)
	if err != nil {
		return err
	}
	r, err := submit.Result(s)
	if err != nil {
		return err
	}
	if s.Label.Task != string(plan.TaskRun) {
		return valuePage(from, r).Write(w)
	}
	var portrait result.Portrait
	err = c.ExportTable(ctx, s.ID, estimate.Portrait, func(columns []string, rows []float64) error {
		return estimate.ReadPortrait(&portrait, columns, rows)
	})
	if err != nil {
		return err
	}
	return runPage(from, r, &portrait).Write(w)
}
