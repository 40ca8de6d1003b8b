// Package estimate turns plans into shards, and shard results into answers.
//
// An estimator is a pure function from the stages done so far to the next ones,
// or to the answer. It runs on the coordinator and never resolves the company;
// the first stage, the opening, tells it what it needs to know.
package estimate

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"
	"time"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/standard"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Numerics must rise with every change that moves the bits of any result.
const Numerics = 8

// estimators is keyed by the method, which a valuation does not have.
var estimators = map[string]func(*history) ([]job.Stage, *result.Result, error){
	"": value, plan.MethodNested: nested, plan.MethodLSMC: lsmc, plan.MethodAdaptive: adaptive,
}

// Engine is the job.Engine of this release.
type Engine struct{}

// Numerics implements job.Engine.
func (Engine) Numerics() uint32 { return Numerics }

// KnownAnswer implements job.Engine.
func (Engine) KnownAnswer() string { return knownAnswer() }

// Open implements job.Engine.
func (Engine) Open(encoded []byte) (job.Job, error) {
	p, err := plan.Decode(encoded)
	if err != nil {
		return nil, err
	}
	return newRun(p), nil
}

// run is a job.Job.
type run struct {
	plan    *plan.Plan
	company func() *valuation.Company
	// shocked has the company after each of the standard formula's market shocks.
	shocked []func() *valuation.Company
	decoded sync.Map
}

func newRun(p *plan.Plan) *run {
	r := &run{plan: p, company: sync.OnceValue(func() *valuation.Company { return valuation.New(p) })}
	if p.Task == plan.TaskCapital {
		for _, shock := range standard.MarketShocks(p) {
			r.shocked = append(r.shocked, sync.OnceValue(func() *valuation.Company { return valuation.After(p, shock.Shock) }))
		}
	}
	return r
}

// companyAfter takes a todayWork's Shock.
func (r *run) companyAfter(shock int, tick func() error) (c *valuation.Company) {
	if shock == 0 {
		return r.company()
	}
	patiently(tick, func() { c = r.shocked[shock-1]() })
	return c
}

func (r *run) Next(done job.Results) (job.Step, error) {
	if len(done.Stages()) == 0 {
		return job.Step{Stages: []job.Stage{newOpeningStage()}}, nil
	}
	h, err := r.recall(done)
	if err != nil {
		return job.Step{}, err
	}
	if r.plan.Task == plan.TaskCapital {
		return step(solvency(h))
	}
	stages, answer, err := estimators[r.plan.Run.Method](h)
	if r.plan.Task == plan.TaskRun && len(h.works) == 1 {
		// Its shards can be long, so they go first.
		stages = append(h.riskStages(stages), stages...)
	}
	if answer != nil {
		answer.Version, answer.Seed = result.Version, r.plan.Run.Seed
	}
	return step(stages, answer, err)
}

func step[A any](stages []job.Stage, answer *A, err error) (job.Step, error) {
	if err != nil || answer == nil {
		return job.Step{Stages: stages}, err
	}
	text, err := json.Marshal(answer)
	if err != nil {
		return job.Step{}, fmt.Errorf("a total is not finite; look for a volatility, rate or amount that is far too large: %w", err)
	}
	return job.Step{Answer: text}, nil
}

func (r *run) Size(stage job.Stage, shard int) int {
	w, err := r.work(stage)
	if err != nil {
		return 0
	}
	return w.size(r.plan, shard)
}

func (r *run) Check(stage job.Stage, shard int, values []float64) error {
	w, err := r.work(stage)
	if err != nil {
		return err
	}
	if i := vec.FirstNotFinite(values); i >= 0 {
		return fmt.Errorf("its value %d is %v; look for a volatility, rate or amount that is far too large", i+1, values[i])
	}
	return w.check(r.plan, shard, values)
}

func (r *run) Compute(ctx context.Context, stage job.Stage, shard int, advance func()) ([]float64, error) {
	w, err := r.work(stage)
	if err != nil {
		return nil, err
	}
	tick := func() error {
		advance()
		return ctx.Err()
	}
	patiently(tick, func() { r.company() })
	return w.compute(r, shard, tick)
}

// patiently ticks while it works. It is for resolving millions of policies,
// which always ends, and which one thread does while the others wait.
func patiently(tick func() error, work func()) {
	done, ticker := make(chan struct{}), time.NewTicker(200*time.Millisecond)
	go func() {
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				_ = tick()
			}
		}
	}()
	defer func() { done <- struct{}{} }()
	work()
}
