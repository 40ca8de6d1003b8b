package store

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/grid/wiring"
	"github.com/nestgrid/nestgrid/internal/job"
	pb "github.com/nestgrid/nestgrid/proto/nestgrid/v1"
)

// manyShards need branch pages, and every eighth spills over its leaf.
const manyShards = 40

func valuesOf(shard int) []float64 {
	size := 30
	if shard%8 == 0 {
		size = 600
	}
	return slices.Repeat([]float64{float64(shard)}, size)
}

// finishRun computes what the file's last stage lacks, and reads it all back.
func finishRun(t *testing.T, dir Dir) (err error) {
	file, err := dir.Open(t.Context(), id)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	file.db.NoSync = true
	if err := file.Restart(); err != nil {
		return err
	}
	plan, planErr := file.Plan()
	stages, err := file.Stages()
	if err := errors.Join(planErr, err); err != nil {
		return err
	}
	sound, err := file.Audit()
	if err != nil {
		return err
	}
	if string(plan) != "the whole plan" || len(stages) != 2 || string(stages[0].Params) != "the params" {
		return fmt.Errorf("read %q and %+v", plan, stages)
	}
	for shard, committed := range sound[1] {
		if committed {
			continue
		}
		if _, err := file.Commit(1, shard, "w", wiring.EncodeValues(valuesOf(shard))); err != nil {
			return err
		}
	}
	return file.Results(t.Context(), stages).Each(1, func(shard int, values []float64) error {
		if !slices.Equal(values, valuesOf(shard)) {
			return fmt.Errorf("shard %d is %v", shard, values)
		}
		return nil
	})
}

func TestAnyFlippedBitIsRepairedOrNamed(t *testing.T) {
	dir, file := create(t)
	check(t, file.AddStages([]job.Stage{{Name: "second", Shards: manyShards}}))
	for shard := range manyShards {
		if shard%10 != 5 {
			_, err := file.Commit(1, shard, "w", wiring.EncodeValues(valuesOf(shard)))
			check(t, err)
		}
	}
	check(t, file.Stop(pb.RunState_RUN_STATE_CANCELLED, ""))
	check(t, file.Close())
	sound := rewrite(t, file.path, slices.Clone)
	size := os.Getpagesize()
	pages := (len(bytes.TrimRight(sound, "\x00")) + size - 1) / size
	sound = sound[:pages*size]

	random, named := rand.New(rand.NewPCG(1, 0)), 0
	const flips = 3000
	for range flips {
		// bbolt's own structure is at the start of each page.
		at, bit := size*random.IntN(pages)+random.IntN([]int{pageHeader, 128, 512, size}[random.IntN(4)]), random.IntN(8)
		damaged := slices.Clone(sound)
		damaged[at] ^= 1 << bit
		check(t, os.WriteFile(file.path, damaged, 0o666))
		err := finishRun(t, dir)
		if err == nil {
			continue
		}
		named++
		if after := rewrite(t, file.path, slices.Clone); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), file.path) || !bytes.Equal(after, damaged) {
			t.Fatalf("bit %d of byte %d of page %d: %v; untouched: %v", bit, at%size, at/size, err, bytes.Equal(after, damaged))
		}
	}
	if named == 0 || named == flips {
		t.Errorf("%d of %d files were refused", named, flips)
	}
}

func TestAFileThatIsDamagedWhileOwnedIsGivenUp(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"emptied":   func([]byte) []byte { return nil },
		"cut short": func(data []byte) []byte { return data[:2*os.Getpagesize()] },
		"zeroed":    func(data []byte) []byte { return make([]byte, len(data)) },
	} {
		t.Run(name, func(t *testing.T) {
			dir, file := create(t)
			damaged := rewrite(t, file.path, damage)
			_, writing := file.Commit(0, 0, "w", nil)
			_, reading := file.Plan()
			stopping := file.Stop(pb.RunState_RUN_STATE_FAILED, "")
			check(t, file.Close())
			_, inspecting := dir.Inspect(id)
			for _, err := range []error{writing, reading, stopping, inspecting} {
				if !errors.Is(err, ErrDamaged) {
					t.Errorf("got %v", err)
				}
			}
			if !bytes.Equal(rewrite(t, file.path, slices.Clone), damaged) {
				t.Error("the file has changed")
			}
			check(t, dir.Remove(t.Context(), id))
		})
	}
}
