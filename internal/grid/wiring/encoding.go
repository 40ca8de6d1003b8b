package wiring

import (
	"crypto/sha256"
	"encoding/binary"
	"iter"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
)

// Protocol rises whenever workers and coordinators of two releases can no
// longer work together.
const Protocol = 1

// Limits, in bytes.
const (
	// ChunkSize keeps messages far below gRPC's 4 MiB.
	ChunkSize = 256 << 10
	MaxPlan   = 1 << 30
	MaxLabel  = 1 << 20
	MaxResult = 256 << 20
	MaxAnswer = 32 << 20
	// MaxUploads is for all the plans and results being received at one time.
	MaxUploads = 2 << 30
	// MaxFailure is for the text of a shard's error.
	MaxFailure = 4 << 10
)

// Limits, in number.
const (
	// MaxClusterThreads is as many as can wait on the queue.
	MaxClusterThreads = 65536
	// MaxLeases allows for each thread's results that are not yet committed.
	MaxLeases = 18 * MaxThreads
	// MaxActiveRuns keeps the runs' open files under a common limit.
	MaxActiveRuns = 1000
)

// Chunks cuts data into messages. There is always a first, to carry the header.
func Chunks(data []byte) iter.Seq[[]byte] {
	if len(data) == 0 {
		return slices.Values([][]byte{nil})
	}
	return slices.Chunk(data, ChunkSize)
}

// EncodeValues returns values as little-endian float64s.
func EncodeValues(values []float64) []byte {
	data := make([]byte, 0, 8*len(values))
	for _, v := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return data
}

// AppendValues decodes little-endian float64s onto values.
func AppendValues(values []float64, data []byte) []float64 {
	values = slices.Grow(values, len(data)/8)
	for ; len(data) >= 8; data = data[8:] {
		values = append(values, math.Float64frombits(binary.LittleEndian.Uint64(data)))
	}
	return values
}

// StageDigest identifies a stage's contents. A run that starts afresh keeps its
// id, but may derive other params, which must not meet the old ones' results.
func StageDigest(stage job.Stage) uint64 {
	head := binary.BigEndian.AppendUint64(nil, uint64(stage.Shards))
	head = binary.BigEndian.AppendUint64(head, uint64(len(stage.Name)))
	h := sha256.New()
	h.Write(append(head, stage.Name...))
	h.Write(stage.Params)
	return binary.BigEndian.Uint64(h.Sum(nil))
}
