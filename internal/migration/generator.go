package migration

import (
	"errors"
	"fmt"
)

// generator is the valid generator nearest to log(p)/years (Kreinin and Sidelnikova 2001).
func generator(p matrix, years float64) (matrix, error) {
	g, ok := p.log()
	if !ok {
		return nil, errors.New("the matrix has no real logarithm, so no steady rates of migration lead to it; " +
			"check that rows and columns are in the same order, or use a matrix for a shorter period, with more on its diagonal")
	}
	g = g.scaled(1 / years)
	last := len(g) - 1
	clear(g[last])
	for i, row := range g[:last] {
		project(row, i)
		if !(-row[i] <= maxRate) {
			return nil, fmt.Errorf("row %d leaves its rating %.4g times a year, and the limit is %d; check that the period is in years", i+1, -row[i], maxRate)
		}
	}
	return g, nil
}

// project moves a row to the nearest that adds up to 0 and is negative only on the diagonal.
// That takes one amount from every entry, stopping at 0. Each pass raises the amount.
func project(row []float64, diagonal int) {
	const noise = 1e-14 // what the logarithm leaves of an exact 0
	shift := 0.0
	for range row {
		sum, count := 0.0, 0.0
		for j, x := range row {
			if j == diagonal || x > shift {
				sum, count = sum+x, count+1
			}
		}
		shift = max(shift, sum/count)
	}
	leaving := 0.0
	for j := range row {
		if row[j] -= shift; j == diagonal || row[j] < noise {
			row[j] = 0
		}
		leaving += row[j]
	}
	row[diagonal] -= leaving
}
