package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// Uncertainty is a study's answer. Its JSON is what users' programs read.
type Uncertainty struct {
	Version int    `json:"version"`
	Of      string `json:"of"`
	// Value is at the estimates. The next four are over the draws, of which Low to High holds 95%.
	Value      float64 `json:"value"`
	Mean       float64 `json:"mean"`
	Deviation  float64 `json:"standard_deviation"`
	Low        float64 `json:"low"`
	High       float64 `json:"high"`
	Draws      int     `json:"draws"`
	Refused    int     `json:"refused"`
	Seed       uint64  `json:"seed"`
	BasePaths  int64   `json:"base_paths"`
	Classes    int     `json:"classes"`
	NoiseFloor float64 `json:"noise_floor"`
	// Parameters has the most important first.
	Parameters []Effect  `json:"parameters"`
	Sample     []float64 `json:"sample"`
	Warnings   []string  `json:"warnings,omitempty"`
}

// Effect is one parameter's. A stress is nil if the model refuses it.
type Effect struct {
	Parameter
	Importance float64   `json:"importance"`
	Down       *Stress   `json:"down"`
	Up         *Stress   `json:"up"`
	Sample     []float64 `json:"sample"`
}

// Stress is the figure with one parameter two standard errors from its estimate.
type Stress struct {
	Parameter float64 `json:"parameter"`
	Value     float64 `json:"value"`
	Change    float64 `json:"change"`
}

// Write gives a row for each parameter.
func (u *Uncertainty) Write(out tabular.Writer) (rows int, err error) {
	err = out.Header([]string{"key", "of", "estimate", "standard_error", "importance", "noise_floor", "value", "down_value", "down_change", "up_value", "up_change"})
	for _, e := range u.Parameters {
		row := slices.Concat(tabular.Texts(e.Key, u.Of), tabular.Numbers(e.Estimate, e.StandardError, e.Importance, u.NoiseFloor, u.Value))
		for _, s := range []*Stress{e.Down, e.Up} {
			cells := make([]tabular.Cell, 2)
			if s != nil {
				cells = tabular.Numbers(s.Value, s.Change)
			}
			row = append(row, cells...)
		}
		err = out.Cells(row...)
	}
	return len(u.Parameters), err
}

// String is for a terminal.
func (u *Uncertainty) String() string {
	amount := display.Amounts(max(math.Abs(u.Value), math.Abs(u.Low), math.Abs(u.High)))
	change := func(s *Stress) string {
		if s == nil {
			return "refused"
		}
		text := amount(s.Change)
		if s.Change > 0 {
			text = "+" + text
		}
		if u.Value != 0 && s.Change != 0 {
			text += fmt.Sprintf(" (%+.1f%%)", 100*s.Change/math.Abs(u.Value))
		}
		return text
	}
	rows := [][]string{{"Parameter", "Estimate", "Standard error", "Importance", "At -2 errors", "At +2 errors"}}
	for _, e := range u.Parameters {
		score := fmt.Sprintf("%.2f", e.Importance)
		if e.Importance <= u.NoiseFloor {
			score = "(" + score + ")"
		} else {
			score += " "
		}
		rows = append(rows, []string{e.Key, fmt.Sprintf("%.6g", e.Estimate), fmt.Sprintf("%.3g", e.StandardError), score, change(e.Down), change(e.Up)})
		for _, key := range e.Tied {
			rows = append(rows, []string{"  with " + key})
		}
	}
	return strings.Join([]string{
		fmt.Sprintf("Parameter risk in %s, from %s draws\n", fault.Printable(u.Of), display.Count(u.Draws)),
		display.Table("  ", "lr", [][]string{{"At the estimates", amount(u.Value)}, {"Mean", amount(u.Mean)},
			{"Standard deviation", amount(u.Deviation)}, {"95% of draws", amount(u.Low) + " to " + amount(u.High)}}),
		display.Table("  ", "lrrrrr", rows),
		fmt.Sprintf("Importance is Kuiper's measure, here at most %.2f. A parameter with no effect can\nscore up to %.2f, so scores in brackets may be noise. More draws lower that floor.\n",
			1-1/float64(u.Classes), u.NoiseFloor),
	}, "\n")
}
