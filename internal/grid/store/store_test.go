package store

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

const id = "0123456789abcdef0123"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// create returns a new run with one stage of 4 shards.
func create(t *testing.T) (Dir, *File) {
	t.Helper()
	dir := Dir(t.TempDir())
	file, err := dir.Create(t.Context(), &pb.HeaderRecord{Id: id}, []byte("the whole plan"), false)
	check(t, err)
	t.Cleanup(func() { check(t, file.Close()) })
	check(t, file.AddStages([]job.Stage{{Name: "first", Shards: 4, Params: []byte("the params")}}))
	return dir, file
}

func reopen(t *testing.T, dir Dir) *File {
	t.Helper()
	file, err := dir.Open(t.Context(), id)
	check(t, err)
	t.Cleanup(func() { check(t, file.Close()) })
	return file
}

func commit(t *testing.T, file *File, stage, shard int, worker string, value float64) Outcome {
	t.Helper()
	outcome, err := file.Commit(stage, shard, worker, wiring.EncodeValues([]float64{value}))
	if err != nil {
		t.Error(err)
	}
	return outcome
}

func rewrite(t *testing.T, path string, change func([]byte) []byte) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	data = change(data)
	check(t, os.WriteFile(path, data, 0o666))
	return data
}

func flip(text string) func([]byte) []byte {
	return func(data []byte) []byte {
		return bytes.ReplaceAll(data, []byte(text), []byte(strings.ToUpper(text[:1])+text[1:]))
	}
}

func TestAShardIsCommittedExactlyOnce(t *testing.T) {
	dir, file := create(t)
	var stored atomic.Int32
	var group sync.WaitGroup
	for i := range 40 {
		group.Go(func() {
			if outcome := commit(t, file, 0, i%4, "first", float64(i%4)); !outcome.Duplicate {
				stored.Add(1)
			} else if outcome.Differs {
				t.Error("equal results differ")
			}
		})
	}
	group.Wait()
	if outcome := commit(t, file, 0, 2, "second", 9); !outcome.Differs || outcome.First != "first" {
		t.Errorf("another result gave %+v", outcome)
	}
	check(t, file.Close())

	file = reopen(t, dir)
	stages, err := file.Stages()
	check(t, err)
	var values []float64
	check(t, file.Results(t.Context(), stages).Each(0, func(_ int, v []float64) error {
		values = append(values, v...)
		return nil
	}))
	if stored.Load() != 4 || file.Status().GetShardsDone() != 4 || !slices.Equal(values, []float64{0, 1, 2, 3}) || string(stages[0].Params) != "the params" {
		t.Errorf("stored %d: %v in %+v", stored.Load(), values, stages)
	}
}

func TestFailuresAreCountedAcrossSittingsUntilTheRunFails(t *testing.T) {
	dir, file := create(t)
	var counts []int
	for _, state := range []pb.RunState{pb.RunState_RUN_STATE_INTERRUPTED, pb.RunState_RUN_STATE_FAILED, pb.RunState_RUN_STATE_CANCELLED} {
		tries, err := file.CountFailure(0, 1)
		check(t, err)
		counts = append(counts, tries)
		check(t, file.Stop(state, "why"))
		if _, err := file.Commit(0, 0, "late", nil); !errors.Is(err, ErrStopped) {
			t.Errorf("a commit after the stop gave %v", err)
		}
		check(t, file.Close())
		file = reopen(t, dir)
		check(t, file.Restart())
	}
	if !slices.Equal(counts, []int{1, 2, 1}) {
		t.Errorf("counted %v", counts)
	}
}

func TestADisputeForgetsWhatWasDerivedFromTheShard(t *testing.T) {
	_, file := create(t)
	for shard := range 4 {
		commit(t, file, 0, shard, "w", 1)
	}
	derived := []job.Stage{{Name: "derived", Shards: 1}}
	check(t, file.AddStages(derived))
	commit(t, file, 1, 0, "w", 1)
	check(t, file.Dispute(0, 2, "two results"))
	if s := file.Status(); s.GetState() != pb.RunState_RUN_STATE_FAILED || s.GetShardsDone() != 3 || s.GetShardsTotal() != 4 {
		t.Errorf("the status is %v", s)
	}
	check(t, file.Restart())
	check(t, file.AddStages(derived))
	sound, err := file.Audit()
	check(t, err)
	if !slices.Equal(slices.Concat(sound...), []bool{true, true, false, true, false}) {
		t.Errorf("sound: %v", sound)
	}
}

func TestOwnersExcludeEveryoneAndReadersNobody(t *testing.T) {
	dir, owner := create(t)
	_, opening := dir.Open(t.Context(), id)
	_, replacing := dir.Create(t.Context(), owner.Header(), nil, true)
	for _, err := range []error{opening, replacing, dir.Remove(t.Context(), id)} {
		if !errors.Is(err, ErrOwned) {
			t.Errorf("beside an owner: %v", err)
		}
	}
	check(t, owner.Close())
	if _, err := dir.Create(t.Context(), owner.Header(), nil, false); !errors.Is(err, fs.ErrExist) {
		t.Errorf("creating again: %v", err)
	}

	reader, err := dir.Read(id)
	check(t, err)
	opened := make(chan error)
	go func() {
		file, err := dir.Open(t.Context(), id)
		if err == nil {
			err = file.Close()
		}
		opened <- err
	}()
	for range 100 {
		if status, err := dir.Inspect(id); err != nil || status.GetState() != pb.RunState_RUN_STATE_INTERRUPTED {
			t.Fatalf("beside a reader: %v, %v", status, err)
		}
	}
	check(t, reader.Close())
	check(t, <-opened)
}

func TestADamagedFileIsNamedAndLeftUntouched(t *testing.T) {
	page := os.Getpagesize()
	for name, damage := range map[string]func([]byte) []byte{
		"empty":        func([]byte) []byte { return nil },
		"a few bytes":  func(data []byte) []byte { return data[:100] },
		"two pages":    func(data []byte) []byte { return data[:2*page] },
		"four pages":   func(data []byte) []byte { return data[:4*page] },
		"zeroed pages": func(data []byte) []byte { clear(data[2*page:]); return data },
		"not bbolt":    func(data []byte) []byte { return bytes.Repeat([]byte("x"), len(data)) },
		"flipped bit":  flip("first"),
	} {
		t.Run(name, func(t *testing.T) {
			dir, file := create(t)
			check(t, file.Close())
			before := rewrite(t, file.path, damage)
			if _, err := dir.Open(t.Context(), id); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), file.path) {
				t.Errorf("opened with %v", err)
			}
			if after, err := os.ReadFile(file.path); err != nil || !bytes.Equal(before, after) {
				t.Errorf("the file has changed: %v", err)
			}
			replaced, err := dir.Create(t.Context(), file.Header(), nil, true)
			check(t, err)
			check(t, replaced.Close())
		})
	}
}

func TestFlippedBitsInRecordsAreFound(t *testing.T) {
	dir, file := create(t)
	commit(t, file, 0, 0, "sound", 1)
	commit(t, file, 0, 1, "unlucky", 1)
	check(t, file.Close())
	for _, text := range []string{"the whole plan", "the params", "unlucky"} {
		rewrite(t, file.path, flip(text))
	}
	file = reopen(t, dir)
	_, plan := file.Plan()
	_, stages := file.Stages()
	shards := file.Results(t.Context(), []job.Stage{{Shards: 2}}).Each(0, func(int, []float64) error { return nil })
	for _, err := range []error{plan, stages, shards} {
		if !errors.Is(err, ErrDamaged) {
			t.Errorf("read with %v", err)
		}
	}
	sound, err := file.Audit()
	check(t, err)
	if !slices.Equal(sound[0], []bool{true, false, false, false}) || commit(t, file, 0, 1, "w", 1).Duplicate || file.Status().GetShardsDone() != 2 {
		t.Errorf("sound: %v, then %v", sound, file.Status())
	}
}

func TestALaterFormatIsRefused(t *testing.T) {
	dir, file := create(t)
	check(t, file.db.Update(func(tx *bolt.Tx) error {
		return runTable.putRecord(tx, headerKey, &pb.HeaderRecord{Id: id, Format: Format + 1})
	}))
	check(t, file.Close())
	if _, err := dir.Inspect(id); err == nil || !strings.Contains(err.Error(), "has format 2") {
		t.Errorf("inspected with %v", err)
	}
}

func TestAWriteThatFailsCountsForNothing(t *testing.T) {
	_, file := create(t)
	big := make([]byte, 1<<20)
	file.db.MaxSize = len(big)
	if _, err := file.Commit(0, 0, "w", big); err == nil || errors.Is(err, ErrDamaged) || file.Status().GetShardsDone() != 0 {
		t.Fatalf("with no room: %v, %v", err, file.Status())
	}
	file.db.MaxSize = 0
	if outcome, err := file.Commit(0, 0, "w", big); err != nil || outcome.Duplicate || file.Status().GetShardsDone() != 1 {
		t.Errorf("with room: %+v, %v, %v", outcome, err, file.Status())
	}
}
