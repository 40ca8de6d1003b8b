// Package nestgrid computes a life insurer's balance sheet and Solvency II
// capital from a model file, in this process or on a cluster.
//
// It shares its stored runs with the nestgrid command: a computation that was
// interrupted carries on, and one that is finished answers at once.
package nestgrid

import (
	"context"
	"errors"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// Model is a valid model with all its files read. It is safe for concurrent use.
type Model struct{ model *model.Model }

// Load reads a model file and its tables. Each override is a KEY=VALUE, as for
// the command's --set. The error has a line for every mistake in the input.
func Load(path string, overrides ...string) (*Model, error) {
	m, err := model.Load(path, overrides)
	if err != nil {
		return nil, err
	}
	return &Model{m}, nil
}

// Options say where to compute. The zero value uses every core of this machine.
// Name the fields when you set them: there will be more.
type Options struct {
	// Data is the folder where local runs are kept. The default is ".nestgrid".
	Data string
	// Threads limits the cores of a local run.
	Threads int
	// Server is a coordinator's host and port, in place of Data and Threads.
	Server string
	// Credentials is a user's file from "nestgrid credentials", or its text.
	Credentials string
	// Insecure allows a Server other than loopback without them.
	Insecure bool
	// Fresh computes again, even if the run is stored.
	Fresh bool
	// Progress, if set, is called now and then with the share done, from 0 to 1.
	Progress func(share float64)

	_ struct{}
}

// Value computes the balance sheet at the valuation date.
func (m *Model) Value(ctx context.Context, options Options) (*BalanceSheet, error) {
	r, err := m.compute(ctx, plan.TaskValue, options)
	if err != nil {
		return nil, err
	}
	return balanceSheetOf(r), nil
}

// Run computes the SCR. If ctx ends, a local run stops and keeps its finished
// shards, and a cluster's goes on.
func (m *Model) Run(ctx context.Context, options Options) (*Result, error) {
	r, err := m.compute(ctx, plan.TaskRun, options)
	if err != nil {
		return nil, err
	}
	return resultOf(r), nil
}

func (m *Model) compute(ctx context.Context, task plan.Task, o Options) (_ *result.Result, err error) {
	if o.Server != "" && o.Data != "" {
		return nil, errors.New("the option Data is for local runs; leave it out with Server")
	}
	c, err := submit.Target{Server: o.Server, Data: o.Data, Threads: o.Threads, Credentials: o.Credentials, Insecure: o.Insecure}.Connect(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, c.Close()) }()
	s, err := submit.Start(ctx, c, m.model, task, o.Fresh)
	if err != nil {
		return nil, err
	}
	label := s.Label
	s, err = c.Wait(ctx, s.ID, func(s client.Status) {
		if o.Progress != nil {
			o.Progress(display.Share(s))
		}
	})
	if err != nil {
		return nil, err
	}
	s.Label = label
	return submit.Result(s)
}
