package store

import (
	"context"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/nestgrid/nestgrid/internal/job"
)

// Partial shows a job what is stored of the file's first stages, which are whole rounds.
func (f *File) Partial(ctx context.Context, stages []job.Stage) (job.Partial, error) {
	records := f.saved.Load().GetStages()
	stages = slices.Clone(stages[:min(len(stages), len(records))])
	p := job.Partial{Results: f.Results(ctx, stages), Settled: len(stages), Whole: make([]bool, len(stages))}
	first := 0
	for i, record := range records[:len(stages)] {
		if record.GetRound() != records[first].GetRound() {
			first = i
		}
		if p.Whole[i] = record.GetCommitted() == record.GetShards(); p.Whole[i] {
			continue
		}
		var err error
		if stages[i].Shards, err = f.firstGap(i, int(record.GetCommitted())); err != nil {
			return p, err
		}
		p.Settled = min(p.Settled, first)
	}
	return p, nil
}

// firstGap is a stage's first shard that is not stored, or else limit.
func (f *File) firstGap(stage, limit int) (shard int, err error) {
	for err == nil && shard < limit {
		err = f.view(func(tx *bolt.Tx) error {
			shards := shardTable.bucket(tx)
			for end := shard + mostShards; shard < min(end, limit); shard++ {
				if shards.Get(key(stage, shard)) == nil {
					limit = shard
					break
				}
			}
			return nil
		})
	}
	return shard, err
}
