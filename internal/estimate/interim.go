package estimate

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// mostPreviewed scenarios take 200 MB, beside what the run itself needs.
const mostPreviewed = 1 << 24

// Preview implements job.Previewer, with the SCR. It allows for errors just as the
// answer does, so the last preview is the answer.
func (r *run) Preview(soFar job.Partial, last job.Interim) (job.Interim, error) {
	if r.plan.Task != plan.TaskRun || soFar.Settled == 0 {
		return last, nil
	}
	h, err := r.usable(soFar)
	if h == nil || err != nil {
		return last, err
	}
	next := job.Interim{Samples: h.outerCount(), Stages: len(h.works)}
	if next.Samples == 0 || next.Samples > mostPreviewed || next.Samples == last.Samples && next.Stages == last.Stages {
		return last, nil
	}
	e, err := h.estimate()
	if err != nil || !e.bounded {
		return last, err
	}
	if next.Caveat, err = e.allowSoFar(); err != nil {
		return last, err
	}
	next.Value = e.scr
	next.Low, next.High = e.bounds()
	return next, nil
}

// usable is the rounds that are complete; or, in a nested run's long round, time 0 and
// the first scenarios, which are a fair sample. It is nil until time 0 is known.
func (r *run) usable(soFar job.Partial) (*history, error) {
	h, err := r.recall(firstStages{soFar, soFar.Settled})
	if err != nil || r.plan.Run.Method != plan.MethodNested || h.outerCount() > 0 {
		return h, err
	}
	if h, err = r.recall(soFar); err != nil {
		return nil, err
	}
	for i, stage := range soFar.Stages() {
		switch w := h.works[i].(type) {
		case *todayWork:
			if !soFar.Whole[i] {
				return nil, nil
			}
		case *nestedWork:
			part := *w
			part.Count = min(w.Count, stage.Shards*w.PerShard)
			h.works[i] = &part
		}
	}
	return h, nil
}

type firstStages struct {
	job.Results
	count int
}

func (f firstStages) Stages() []job.Stage { return f.Results.Stages()[:f.count] }

// allowSoFar takes in the errors that the method knows by now, and says what it does not.
func (e *estimate) allowSoFar() (caveat string, err error) {
	switch {
	case e.plan.Run.Method == plan.MethodNested:
		e.allowForInnerPaths()
	case !e.hasProxy():
	case !e.isChecked():
		caveat = "The proxy has not been checked yet, so the interval leaves out its error."
	case e.plan.Run.Method == plan.MethodLSMC:
		report, err := e.checkProxy()
		if err != nil || report.Passed {
			return "", err
		}
		caveat = "The proxy failed validation, so do not rely on this figure."
	default:
		a := e.newAdapter()
		stages, err := a.next()
		if err != nil || !slices.ContainsFunc(stages, refines) {
			return "", err
		}
		e.doubt = max(e.doubt, e.widening(a.validation.worst*a.validation.worst))
		caveat = "The proxy is not good enough, and the interval is a rough one until paths have replaced it near the quantile."
	}
	return caveat, nil
}

func refines(stage job.Stage) bool {
	w, _ := decodeWork(stage)
	fresh, ok := w.(*freshWork)
	return ok && fresh.Zone == ""
}
