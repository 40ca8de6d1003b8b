package dashboard

import (
	"cmp"
	"math"
	"time"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// summary is what a list says of a run.
type summary struct {
	ID, Name, Kind string
	State          client.State
	Percent        int
	// Stage and Left are those of a run that is being computed.
	Stage, Left      string
	Created, Elapsed string
	Error            string
	Figure           *figure
	Warnings         []string

	status  client.Status
	details submit.Details
	// final is the SCR of a finished run.
	final *client.Interim
}

var kinds = map[plan.Task]string{plan.TaskRun: "Internal model", plan.TaskValue: "Valuation", plan.TaskCapital: "Standard formula"}

func (d *dashboard) summarise(s client.Status, now time.Time) *summary {
	v := &summary{ID: s.ID, Name: cmp.Or(s.Label.Name, "Run "+s.ID), Kind: cmp.Or(kinds[plan.Task(s.Label.Task)], "Run"), State: s.State,
		Percent: int(100 * display.Share(s)), Created: moment(s.Created), Elapsed: span(s.Elapsed), Error: s.Error,
		status: s, details: submit.DetailsOf(s.Label)}
	v.Warnings = v.details.Warnings
	if s.State != client.Running {
		d.rates.forget(s.ID)
	}
	switch s.State {
	case client.Queued:
		v.Stage = "waiting for a worker"
	case client.Running:
		rate, known := d.rates.observe(s.ID, s.WorkDone, now)
		if !known && s.Elapsed > time.Second {
			rate = s.WorkDone / s.Elapsed.Seconds()
		}
		if v.Stage = cmp.Or(s.Stage, "reading the results"); rate > 0 && s.WorkTotal > s.WorkDone {
			v.Left = roughly(math.Min((s.WorkTotal-s.WorkDone)/rate, 1e9))
		}
	case client.Done:
		if err := v.readAnswer(); err != nil {
			v.Error = err.Error()
		}
	}
	return v
}

func (v *summary) readAnswer() error {
	if v.status.Label.Task == string(plan.TaskCapital) {
		r, err := submit.Solvency(v.status)
		if err == nil {
			v.Figure, v.Warnings = newFigure("SCR", v.details.Currency, r.SCR, r.SCR, r.SCR), r.Warnings
		}
		return err
	}
	r, err := submit.Result(v.status)
	if err != nil {
		return err
	}
	if v.Warnings = r.Warnings; r.Capital == nil {
		v.Figure = withError("Best estimate", v.details.Currency, r.BestEstimate, r.BestEstimateError)
		return nil
	}
	v.Figure = newFigure("SCR", v.details.Currency, r.SCR, r.SCRLow, r.SCRHigh)
	v.final = &client.Interim{Elapsed: v.status.Elapsed, Value: r.SCR, Low: r.SCRLow, High: r.SCRHigh, Samples: int64(r.Outer)}
	return nil
}

// Resumable reports whether the run is at rest without an answer.
func (v *summary) Resumable() bool { return !v.State.Active() && v.State != client.Done }
