package pathtable

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// Fan has a column's percentiles: for each probability, one at every whole year from 0.
type Fan struct {
	Column      string
	Percentiles [][]float64
}

// Columns names those after the scenario, the step and the time.
func (t *Table) Columns() (names []string) {
	for _, c := range t.columns {
		names = append(names, c.name)
	}
	return names
}

// Fans takes the columns of a risk-neutral table. It holds their values on every path.
func (t *Table) Fans(ctx context.Context, names []string, probabilities []float64) ([]Fan, error) {
	perYear, all := t.block.StepsPerYear, t.Columns()
	samples := make([][][]float64, len(names))
	for i := range samples {
		samples[i] = make([][]float64, t.block.To/perYear+1)
	}
	for block := 0; block*vec.Lanes < t.paths; block++ {
		if err := t.run(ctx, block); err != nil {
			return nil, err
		}
		for i, name := range names {
			c := t.columns[slices.Index(all, name)]
			for year := range samples[i] {
				samples[i][year] = append(samples[i][year], c.at(year * perYear)[:t.block.Lanes]...)
			}
		}
	}
	fans := make([]Fan, len(names))
	for i, name := range names {
		fans[i] = Fan{name, make([][]float64, len(probabilities))}
		for _, sample := range samples[i] {
			slices.Sort(sample)
			for j, p := range probabilities {
				fans[i].Percentiles[j] = append(fans[i].Percentiles[j], stat.Quantile(p, stat.Empirical, sample, nil))
			}
		}
	}
	return fans, nil
}
