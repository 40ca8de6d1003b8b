package job

import (
	"context"
	"fmt"
)

// Memory holds a job's results in memory.
type Memory struct {
	stages []Stage
	values [][][]float64
}

// Stages implements Results.
func (m *Memory) Stages() []Stage { return m.stages }

// Each implements Results.
func (m *Memory) Each(stage int, visit func(shard int, values []float64) error) error {
	for shard, values := range m.values[stage] {
		if err := visit(shard, values); err != nil {
			return err
		}
	}
	return nil
}

// Serial computes a whole job in this goroutine, without a grid.
func Serial(ctx context.Context, j Job) (answer []byte, results *Memory, err error) {
	m := &Memory{}
	for {
		step, err := j.Next(m)
		if err != nil || len(step.Stages) == 0 {
			return step.Answer, m, err
		}
		for _, stage := range step.Stages {
			values := make([][]float64, stage.Shards)
			for shard := range values {
				if values[shard], err = j.Compute(ctx, stage, shard, func() {}); err != nil {
					return nil, nil, err
				}
				if want := j.Size(stage, shard); len(values[shard]) != want {
					return nil, nil, fmt.Errorf("shard %d of %q has %d values, not %d", shard, stage.Name, len(values[shard]), want)
				}
				if err := j.Check(stage, shard, values[shard]); err != nil {
					return nil, nil, err
				}
			}
			m.stages, m.values = append(m.stages, stage), append(m.values, values)
		}
	}
}
