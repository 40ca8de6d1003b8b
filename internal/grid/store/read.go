package store

import (
	"context"
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// PlanChunks passes the plan to emit, outside any transaction, a chunk at a time.
func (f *File) PlanChunks(emit func(chunk []byte) error) error {
	return f.chunks("the plan", planTable, nil, f.header.GetPlanSize(), emit)
}

// Plan returns the whole plan.
func (f *File) Plan() ([]byte, error) {
	return f.whole("the plan", planTable, nil, f.header.GetPlanSize())
}

// Stages returns the stages, in the order that they were added.
func (f *File) Stages() ([]job.Stage, error) {
	var stages []job.Stage
	for i, s := range f.saved.Load().GetStages() {
		params, err := f.whole(fmt.Sprintf("stage %q", s.GetName()), paramsTable, key(i), s.GetParamsSize())
		if err != nil {
			return nil, err
		}
		stages = append(stages, job.Stage{Name: s.GetName(), Shards: int(s.GetShards()), Paths: s.GetPaths(), Work: s.GetWork(), Params: params})
	}
	return stages, nil
}

func (f *File) whole(what string, t table, prefix []byte, size int64) ([]byte, error) {
	data := slices.Grow([]byte(nil), int(size))
	err := f.chunks(what, t, prefix, size, func(chunk []byte) error {
		data = append(data, chunk...)
		return nil
	})
	return data, err
}

func (f *File) chunks(what string, t table, prefix []byte, size int64, emit func([]byte) error) error {
	if err := f.vet(); err != nil {
		return err
	}
	for i := 0; size > 0; i++ {
		var chunk []byte
		err := f.view(func(tx *bolt.Tx) error {
			payload, ok := t.get(tx, slices.Concat(prefix, key(i)))
			if !ok {
				return f.damaged(what + " is unreadable")
			}
			f.touched.Add(int64(len(payload)))
			chunk = slices.Clone(payload)
			return nil
		})
		if err != nil {
			return err
		}
		if err := emit(chunk); err != nil {
			return err
		}
		size -= int64(len(chunk))
	}
	return nil
}

// mostShards are read in one transaction.
const mostShards = 1024

// scan visits a stage's shards in order, with nil for one that is missing or
// damaged. It reads a few at a time, and visits them outside the transaction.
// A record has only its values, which are valid during the visit.
func (f *File) scan(stage, shards int, visit func(shard int, record *pb.ShardRecord) error) error {
	if err := f.vet(); err != nil {
		return err
	}
	var batch []*pb.ShardRecord
	// The records' values share one buffer, so that reading makes no garbage.
	var buffer []byte
	for first := 0; first < shards; first += len(batch) {
		batch, buffer = batch[:0], buffer[:0]
		err := f.view(func(tx *bolt.Tx) error {
			size := 0
			for shard := first; shard < shards && len(batch) < mostShards && size < wiring.ChunkSize; shard++ {
				var record *pb.ShardRecord
				if values, ok := shardField(tx, stage, shard, valuesField); ok {
					buffer = append(buffer, values...)
					record = &pb.ShardRecord{Values: buffer[len(buffer)-len(values):]}
				}
				batch, size = append(batch, record), size+len(record.GetValues())
			}
			f.touched.Add(int64(size))
			return nil
		})
		if err != nil {
			return err
		}
		for i, record := range batch {
			if err := visit(first+i, record); err != nil {
				return err
			}
		}
	}
	return nil
}

// The fields of a ShardRecord.
const (
	workerField protowire.Number = 1
	valuesField protowire.Number = 2
)

// shardField finds a field of a sound ShardRecord, without copying it.
func shardField(tx *bolt.Tx, stage, shard int, field protowire.Number) (value []byte, ok bool) {
	record, sound := shardTable.get(tx, key(stage, shard))
	for sound && len(record) > 0 {
		number, kind, length := protowire.ConsumeField(record)
		if length < 0 {
			return nil, false
		}
		if number == field && kind == protowire.BytesType {
			value, _ = protowire.ConsumeBytes(record[protowire.SizeTag(number):])
		}
		record = record[length:]
	}
	return value, sound
}

// Contributors counts the sound shards by the worker that computed them.
func (f *File) Contributors(ctx context.Context) (map[string]int64, error) {
	if err := f.vet(); err != nil {
		return nil, err
	}
	counts := map[string]int64{}
	for stage, record := range f.saved.Load().GetStages() {
		for shard, shards := 0, int(record.GetShards()); shard < shards; {
			err := f.view(func(tx *bolt.Tx) error {
				size := 0
				for last := min(shard+mostShards, shards); shard < last && size < wiring.ChunkSize; shard++ {
					if worker, ok := shardField(tx, stage, shard, workerField); ok {
						counts[string(worker)]++
						size += len(shardTable.bucket(tx).Get(key(stage, shard)))
					}
				}
				f.touched.Add(int64(size))
				return ctx.Err()
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return counts, nil
}

// Results shows a job the given stages of the file, which must all be complete.
// Reading them ends when ctx does.
func (f *File) Results(ctx context.Context, stages []job.Stage) job.Results {
	return results{ctx, f, stages}
}

type results struct {
	ctx    context.Context
	file   *File
	stages []job.Stage
}

func (r results) Stages() []job.Stage { return slices.Clone(r.stages) }

func (r results) Each(stage int, visit func(shard int, values []float64) error) error {
	if stage < 0 || stage >= len(r.stages) {
		return fmt.Errorf("run %s has no stage %d", r.file.ID(), stage)
	}
	var values []float64
	return r.file.scan(stage, r.stages[stage].Shards, func(shard int, record *pb.ShardRecord) error {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		if record == nil {
			return r.file.damaged(fmt.Sprintf("shard %d of stage %q is unreadable", shard, r.stages[stage].Name))
		}
		values = wiring.AppendValues(values[:0], record.GetValues())
		return visit(shard, values)
	})
}
