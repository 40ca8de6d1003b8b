// Package submit carries models to a grid and answers back, for the commands
// and for the public package alike.
package submit

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/local"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/release"
	"github.com/nestgrid/nestgrid/internal/result"
)

// DefaultData is the folder of runs when none is named.
const DefaultData = ".nestgrid"

// Target is a cluster if it has a Server, and else this process.
type Target struct {
	Server  string
	Data    string
	Threads int
	// Credentials and Insecure are for a Server.
	Credentials string
	Insecure    bool
}

// Connect opens a client, which the caller closes.
func (t Target) Connect(ctx context.Context) (*client.Client, error) {
	if t.Server == "" {
		data := cmp.Or(t.Data, DefaultData)
		if info, err := os.Stat(data); err == nil && !info.IsDir() {
			return nil, fault.Usagef("%s is a file; name a folder for the runs with --data or NESTGRID_DATA", data)
		}
		return local.Open(data, estimate.Engine{}, t.Threads)
	}
	if t.Threads != 0 {
		return nil, fault.Usagef("threads are for local runs; on a cluster, give --threads to \"nestgrid worker\"")
	}
	credentials, err := security.Load(t.Credentials, security.User)
	if err != nil {
		return nil, err
	}
	options, err := credentials.DialOptions(t.Server, t.Insecure)
	if err != nil {
		return nil, err
	}
	return client.Dial(ctx, t.Server, options...)
}

// Details is where a run came from. It is stored with the run, but is no part of
// its id.
type Details struct {
	Release       string              `json:"release"`
	Numerics      int                 `json:"numerics,omitempty"`
	Currency      string              `json:"currency,omitempty"`
	ValuationDate string              `json:"valuation_date,omitempty"`
	Path          string              `json:"path"`
	SHA256        string              `json:"sha256"`
	Sets          []string            `json:"sets,omitempty"`
	Files         []model.File        `json:"files,omitempty"`
	Products      []model.ProductFile `json:"product_files,omitempty"`
	// Settings has a key and a value in each.
	Settings [][2]string `json:"settings,omitempty"`
	Warnings []string    `json:"warnings,omitempty"`
	// Inputs is set for a run, which may become part of a partial internal model.
	Inputs inputs `json:"inputs,omitempty"`
}

// DetailsOf reads a label's details. Another client may have left none.
func DetailsOf(label client.Label) (d Details) {
	if json.Unmarshal(label.Details, &d) != nil {
		return Details{}
	}
	return d
}

// Describe gives the details of a task on a model.
func Describe(m *model.Model, task plan.Task) Details {
	d := m.Description
	details := Details{Release: release.Version(), Numerics: estimate.Numerics, Currency: m.Currency, ValuationDate: m.ValuationDate,
		Path: d.Path, SHA256: d.SHA256, Sets: d.Sets, Files: d.Files, Products: d.Products, Warnings: d.Warnings}
	for _, s := range d.Settings {
		if s.Value != nil && (task == plan.TaskRun || s.Key == "seed" || s.Key == "steps_per_year" || s.Key == "base_paths") {
			details.Settings = append(details.Settings, [2]string{s.Key, fmt.Sprint(s.Value)})
		}
	}
	if task == plan.TaskRun {
		details.Inputs = inputsOf(m.Plan(task))
	}
	return details
}

func labelOf(m *model.Model, task plan.Task) (client.Label, error) {
	d := m.Description
	details, err := json.Marshal(Describe(m, task))
	return client.Label{Name: cmp.Or(m.Name, filepath.ToSlash(d.Path)), Task: string(task), Details: details}, err
}

// Request is a task that is ready to send. It does not hold on to its model.
type Request struct {
	plan  []byte
	label client.Label
}

// Prepare encodes a task.
func Prepare(m *model.Model, task plan.Task) (Request, error) {
	if err := m.Supports(task); err != nil {
		return Request{}, err
	}
	label, err := labelOf(m, task)
	return Request{m.Plan(task).Encode(), label}, err
}

// ID is that of the run that the task would be under this release.
func (r Request) ID() string { return job.RunID(estimate.Numerics, r.plan) }

// Start submits the task, or finds the run that is already there. The status has
// this model's label, although that run may have come from another's.
func (r Request) Start(ctx context.Context, c *client.Client, fresh bool) (client.Status, error) {
	label := r.label
	s, err := c.Submit(ctx, r.plan, label, fresh)
	s.Label = label
	return s, err
}

// Start prepares a task and starts it.
func Start(ctx context.Context, c *client.Client, m *model.Model, task plan.Task, fresh bool) (client.Status, error) {
	r, err := Prepare(m, task)
	if err != nil {
		return client.Status{}, err
	}
	return r.Start(ctx, c, fresh)
}

// Result reads a finished run's answer. Its model's warnings come before its own.
func Result(s client.Status) (*result.Result, error) {
	var r result.Result
	if err := readAnswer(s, &r); err != nil {
		return nil, err
	}
	r.RunID, r.Seconds = s.ID, s.Elapsed.Seconds()
	r.Warnings = append(DetailsOf(s.Label).Warnings, r.Warnings...)
	return &r, nil
}

// Solvency is Result for the standard formula.
func Solvency(s client.Status) (*result.Solvency, error) {
	var r result.Solvency
	if err := readAnswer(s, &r); err != nil {
		return nil, err
	}
	r.RunID, r.Seconds = s.ID, s.Elapsed.Seconds()
	r.Warnings = append(DetailsOf(s.Label).Warnings, r.Warnings...)
	return &r, nil
}

func readAnswer(s client.Status, answer any) error {
	if err := json.Unmarshal(s.Answer, answer); err != nil {
		return fmt.Errorf("the answer of run %s cannot be read; compute it again with --fresh: %w", s.ID, err)
	}
	return nil
}
