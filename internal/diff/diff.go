// Package diff says which inputs changed between two finished runs, and how their results moved.
package diff

import (
	"context"
	"fmt"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// Diff leads from an old run to a new one. Its lists hold only what differs, but for the Results.
type Diff struct {
	Version int    `json:"version"`
	Task    string `json:"task"`
	Old     Run    `json:"old"`
	New     Run    `json:"new"`
	// Labels are no part of the plan: the name, the currency, the date and the versions.
	Labels   []Change     `json:"labels"`
	Files    []FileChange `json:"files"`
	Inputs   []Change     `json:"inputs"`
	Policies []BookChange `json:"policies"`
	Results  []Move       `json:"results"`
	// Correlated is set if the runs may share random numbers.
	Correlated bool     `json:"correlated"`
	Warnings   []string `json:"warnings,omitempty"`
}

// Run is one side.
type Run struct {
	ID    string   `json:"run_id"`
	Name  string   `json:"name"`
	Model string   `json:"model,omitempty"`
	Sets  []string `json:"sets,omitempty"`
}

// side is all that is read of a run.
type side struct {
	client.Status
	details submit.Details
	plan    *plan.Plan
	figures []figure
}

// Runs compares two stored runs of one task.
func Runs(ctx context.Context, c *client.Client, oldID, newID string) (*Diff, error) {
	var before, after side
	var err error
	if before.Status, err = finished(ctx, c, oldID); err != nil {
		return nil, err
	}
	if after.Status, err = finished(ctx, c, newID); err != nil {
		return nil, err
	}
	if before.ID == after.ID {
		return nil, fault.Usagef(`both ids are those of run %s; "nestgrid runs" lists the others`, before.ID)
	}
	if before.Label.Task != after.Label.Task {
		return nil, fault.Usagef(`%s is from the command %s, and %s from %s; give two from the same command ("nestgrid runs" lists them)`,
			before.ID, fault.Quote(before.Label.Task), after.ID, fault.Quote(after.Label.Task))
	}
	d := &Diff{Version: result.Version, Task: before.Label.Task}
	for _, s := range []*side{&before, &after} {
		warnings, err := s.read(ctx, c)
		if err != nil {
			return nil, err
		}
		d.Warnings = append(d.Warnings, warnings...)
	}
	d.compare(&before, &after)
	return d, nil
}

func finished(ctx context.Context, c *client.Client, id string) (client.Status, error) {
	s, err := c.Status(ctx, id)
	if err == nil && s.State != client.Done {
		err = fault.Usagef(`run %s has not finished (its state is %s); "nestgrid resume %[1]s" carries on with it`, s.ID, s.State)
	}
	return s, err
}

func (s *side) read(ctx context.Context, c *client.Client) (warnings []string, _ error) {
	s.details = submit.DetailsOf(s.Label)
	if s.Label.Task == string(plan.TaskCapital) {
		r, err := submit.Solvency(s.Status)
		if err != nil {
			return nil, err
		}
		s.figures = solvencyFigures(r)
	} else {
		r, err := submit.Result(s.Status)
		if err != nil {
			return nil, err
		}
		if s.figures = resultFigures(r); r.RestsOnFailedProxy() {
			warnings = append(warnings, fmt.Sprintf("The proxy of run %s failed validation, so neither its SCR nor that error is reliable.", s.ID))
		}
	}
	encoded, err := c.Plan(ctx, s.ID)
	if err != nil {
		return nil, err
	}
	if s.plan, err = plan.Decode(encoded); err != nil {
		warnings = append(warnings, fmt.Sprintf("This version cannot read the inputs of run %s, so only files and results are compared: %v", s.ID, err))
	}
	return warnings, nil
}

func (s *side) run() Run { return Run{s.ID, s.Label.Name, s.details.Path, s.details.Sets} }

func (s *side) labels() leaves {
	d := s.details
	return leaves{"name": s.Label.Name, "currency": d.Currency, "valuation_date": d.ValuationDate, "release": d.Release, "numerics": d.Numerics}
}

func (d *Diff) compare(before, after *side) {
	d.Old, d.New = before.run(), after.run()
	d.Labels, d.Files = changes(before.labels(), after.labels()), fileChanges(before.details, after.details)
	d.Inputs, d.Policies, d.Correlated = []Change{}, []BookChange{}, true
	sameNumerics := before.details.Numerics == after.details.Numerics
	if a, b := before.plan, after.plan; a != nil && b != nil {
		d.Inputs, d.Policies = changes(leavesOf(a), leavesOf(b)), bookChanges(a, b)
		d.Correlated = a.Run.Seed == b.Run.Seed || a.Scenarios != nil && b.Scenarios != nil
		if len(d.Inputs)+len(d.Policies) == 0 && sameNumerics {
			d.Warnings = append(d.Warnings, "The inputs have the same values, and differ only in their order or in the policies' ids.")
		}
	}
	if !sameNumerics {
		d.Warnings = append(d.Warnings, "The numerics versions differ, which can move the results by itself; run the old model again to tell the two effects apart.")
	}
	if a, b := before.details.Currency, after.details.Currency; a != b && a != "" && b != "" {
		d.Warnings = append(d.Warnings, "The currencies differ, and no amount is converted.")
	}
	d.Results = moves(before.figures, after.figures, d.Correlated)
}
