package estimate

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/scenario"
)

// work is what one kind of stage does with a shard.
type work interface {
	size(p *plan.Plan, shard int) int
	// check looks at a result whose values are finite and of the right number.
	check(p *plan.Plan, shard int, values []float64) error
	// compute calls tick after each block of paths, and stops on its error.
	compute(r *run, shard int, tick func() error) ([]float64, error)
}

// params is the stored form of a stage's work. One field is set.
type params struct {
	Opening *openingWork `json:"opening,omitempty"`
	Today   *todayWork   `json:"today,omitempty"`
	Policy  *policyWork  `json:"policy,omitempty"`
	Risk    *riskWork    `json:"risk,omitempty"`
	Nested  *nestedWork  `json:"nested,omitempty"`
	Fit     *fitWork     `json:"fit,omitempty"`
	Proxy   *proxyWork   `json:"proxy,omitempty"`
	Fresh   *freshWork   `json:"fresh,omitempty"`
	Life    *lifeWork    `json:"life,omitempty"`
	Future  *futureWork  `json:"future,omitempty"`
}

func (p params) encode() []byte {
	text, err := json.Marshal(p)
	if err != nil {
		panic(err) // Nothing but whole numbers and checked figures goes in.
	}
	return text
}

// work decodes a stage once, since its list of scenarios can be long. The grid
// passes the same bytes each time, so their address will do as a key.
func (r *run) work(stage job.Stage) (work, error) {
	if len(stage.Params) < 1024 {
		return decodeWork(stage)
	}
	if w, ok := r.decoded.Load(&stage.Params[0]); ok {
		return w.(work), nil
	}
	w, err := decodeWork(stage)
	if err == nil {
		r.decoded.Store(&stage.Params[0], w)
	}
	return w, err
}

func decodeWork(stage job.Stage) (work, error) {
	var p params
	if err := json.Unmarshal(stage.Params, &p); err != nil {
		return nil, fmt.Errorf("reading the stage %q: %w", stage.Name, err)
	}
	switch {
	case p.Opening != nil:
		return p.Opening, nil
	case p.Today != nil:
		return p.Today, nil
	case p.Policy != nil:
		return p.Policy, nil
	case p.Risk != nil:
		return p.Risk, nil
	case p.Nested != nil:
		return p.Nested, nil
	case p.Fit != nil:
		return p.Fit, nil
	case p.Proxy != nil:
		return p.Proxy, nil
	case p.Fresh != nil:
		return p.Fresh, nil
	case p.Life != nil:
		return p.Life, nil
	case p.Future != nil:
		return p.Future, nil
	}
	return nil, fmt.Errorf("the stage %q is of a kind that this release does not have; use a later one", stage.Name)
}

// split divides Count items among shards.
type split struct {
	Count    int `json:"count"`
	PerShard int `json:"per_shard"`
}

// shardTime sizes shards from a stage's work in nanoseconds, and from nothing
// about the workers. Small shards waste time in the grid, and large ones leave
// workers idle at the end; the sum of the two is least at the geometric mean of
// one shard's overhead and the whole stage's work. A stage of a second or more
// never gives more than 2% to the grid.
func shardTime(work float64) float64 {
	const overhead, shortest, longest = 2.5e6, 5e6, 1e9
	return min(max(math.Sqrt(overhead*work), min(50*overhead, work/16), shortest), longest)
}

// newSplit is for items of some cost each, and at most so many in a shard.
func newSplit(count int, cost float64, most int) split {
	return splitFor(shardTime(cost*float64(count)), count, cost, most)
}

func splitFor(shardTime float64, count int, cost float64, most int) split {
	return split{count, int(max(1, min(shardTime/cost, float64(most), float64(count))))}
}

func (s split) shards() int { return (s.Count + s.PerShard - 1) / s.PerShard }

func (s split) items(shard int) (first, end int) {
	return shard * s.PerShard, min((shard+1)*s.PerShard, s.Count)
}

// inLane says where a simulation failed, given the place of a lane.
func inLane(err error, place func(lane int) string) error {
	if bad, ok := errors.AsType[*scenario.NotFinite](err); ok {
		return fmt.Errorf("%s, %w", place(bad.Lane), err)
	}
	return err
}

// history is a run's stages so far.
type history struct {
	plan    *plan.Plan
	results job.Results
	works   []work
	opening *opening
	// accounts has each book's, once there is a balance sheet.
	accounts []float64
	// streams is above the number of every stage's stream so far.
	streams int
}

func (r *run) recall(done job.Results) (*history, error) {
	h := &history{plan: r.plan, results: done, streams: len(done.Stages())}
	for _, stage := range done.Stages() {
		w, err := r.work(stage)
		if err != nil {
			return nil, err
		}
		h.works = append(h.works, w)
	}
	return h, each(h, func(_ *openingWork, _ int, values []float64) error {
		h.opening = decodeOpening(values)
		return nil
	})
}

// each visits the results of every stage of one kind, in order.
func each[W work](h *history, visit func(w W, shard int, values []float64) error) error {
	for stage, stored := range h.works {
		w, ok := stored.(W)
		if !ok {
			continue
		}
		if err := h.results.Each(stage, func(shard int, values []float64) error { return visit(w, shard, values) }); err != nil {
			return err
		}
	}
	return nil
}

// stagesOf lists the stages of one kind.
func stagesOf[W work](h *history) (works []W) {
	for _, stored := range h.works {
		if w, ok := stored.(W); ok {
			works = append(works, w)
		}
	}
	return works
}
