// Package job is the boundary between the grid and the mathematics.
//
// The grid stores plans, stages and shard results without knowing what they
// mean. An Engine gives them meaning without knowing where they are computed.
package job

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
)

// Engine turns encoded plans into jobs.
type Engine interface {
	// Numerics is the version of the arithmetic. It rises whenever the same
	// plan would give other bits.
	Numerics() uint32
	// KnownAnswer is the digest of a small fixed computation on this machine.
	// Two engines may work on one run only if theirs are equal. The grid asks
	// often, so an engine computes it once.
	KnownAnswer() string
	// Open decodes and validates a plan, which may come from anyone. It never
	// opens a file.
	Open(plan []byte) (Job, error)
}

// Job is one plan's computation. Its methods are safe for concurrent use.
type Job interface {
	// Next is a pure function of the results so far. It is first called with
	// no stages, then each time that every shard asked for is committed.
	Next(done Results) (Step, error)
	// Size is the number of values in a shard's result.
	Size(stage Stage, shard int) int
	// Check refuses a result, of the right size, that no honest worker could send.
	Check(stage Stage, shard int, values []float64) error
	// Compute returns a shard's result, which depends on nothing but the plan
	// and the arguments. It calls advance whenever it has made progress, which
	// can be thousands of times a second. Any error but the context's is a real
	// failure, which another worker would meet too.
	Compute(ctx context.Context, stage Stage, shard int, advance func()) ([]float64, error)
	// Samples passes a finished run's outer scenarios to emit, in order, a few
	// rows at a time: len(columns) values a row, valid during the call only.
	Samples(done Results, emit func(columns []string, rows []float64) error) error
	// Table is like Samples, for another table that the job knows by name.
	Table(done Results, name string, emit func(columns []string, rows []float64) error) error
}

// Step is what a job wants next: more stages, or else its answer.
type Step struct {
	// Stages may all be computed at the same time.
	Stages []Stage
	// Answer is the result, as a JSON object.
	Answer []byte
}

// Stage is a set of shards of one kind. It is stored with the run and never
// derived again, so Params may hold figures that only one machine can repeat.
type Stage struct {
	// Name tells a person what is being computed.
	Name   string
	Shards int
	// Paths is the number of paths that the whole stage simulates.
	Paths int64
	// Work is the whole stage's cost, in about nanoseconds of one core.
	Work float64
	// Params is private to the job, and can be megabytes.
	Params []byte
}

// Results are the committed shards of a run.
type Results interface {
	// Stages lists the stages in the order that they were asked for.
	Stages() []Stage
	// Each visits a stage's results in shard order. values is valid during the
	// call only.
	Each(stage int, visit func(shard int, values []float64) error) error
}

// RunID names the run of a plan: a hash of everything that decides its numbers.
func RunID(numerics uint32, plan []byte) string {
	h := sha256.New()
	h.Write(binary.LittleEndian.AppendUint32(nil, numerics))
	h.Write(plan)
	return hex.EncodeToString(h.Sum(nil)[:10])
}
