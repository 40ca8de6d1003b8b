// Package plan defines a model with every file read and every name resolved:
// all that a worker needs, and all that decides a run's numbers.
//
// Rates are decimals and times are years. References are positions in the
// plan's own lists. The JSON names are part of the stored format; a new field
// must be omitted when empty, so that older plans keep their encoding.
package plan

// Plan is one computation on one company.
type Plan struct {
	Task   Task        `json:"task"`
	Market Market      `json:"market"`
	Funds  []Fund      `json:"funds"`
	Assets []Asset     `json:"assets,omitempty"`
	Tables []LifeTable `json:"tables,omitempty"`
	Books  []Book      `json:"books,omitempty"`
	Run    Settings    `json:"run"`
	// Capital is nil unless that is the task.
	Capital *Capital `json:"capital,omitempty"`
	// Scenarios is nil unless a run's outer scenarios come from a file.
	Scenarios *Scenarios `json:"scenarios,omitempty"`
}

// Task is what a plan asks for.
type Task string

// The tasks, named after their commands.
const (
	TaskValue   Task = "value"
	TaskRun     Task = "run"
	TaskCapital Task = "capital"
)

// Asset is an amount of the company's own money in a fund.
type Asset struct {
	Fund  int     `json:"fund"`
	Value float64 `json:"value"`
}

// LifeTable holds yearly death rates for consecutive ages. Only the last can
// be 1; if it is, the table is closed and nobody outlives it.
type LifeTable struct {
	Name     string    `json:"name"`
	FirstAge int       `json:"first_age"`
	Q        []float64 `json:"q"`
}
