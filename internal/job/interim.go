package job

// Previewer is a Job that can estimate its answer before it has finished.
type Previewer interface {
	// Preview gives a better estimate than last, or else last, which is zero at first.
	// It has no effect on the job's results.
	Preview(soFar Partial, last Interim) (Interim, error)
}

// Partial is a run in the middle of a round. Each stage has only as many Shards as
// are committed before its first gap, so they are not picked by how long they took.
type Partial struct {
	Results
	// Settled is the number of stages in the rounds that are complete.
	Settled int
	// Whole tells which stages have all their shards.
	Whole []bool
}

// Interim is a provisional value of a job's main figure, with its 95% interval.
type Interim struct {
	Value, Low, High float64
	// Samples and Stages are the outer scenarios and the stages that it rests on.
	Samples, Stages int
	// Caveat tells a person what the interval leaves out, if anything.
	Caveat string
}
