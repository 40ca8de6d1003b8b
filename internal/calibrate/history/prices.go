package history

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/table"
)

// robust gives the median, and the standard deviation of a normal distribution with the
// same median distance from it. Jumps hardly move either.
func robust(x []float64) (median, deviation float64) {
	sorted := slices.Sorted(slices.Values(x))
	median = stat.Quantile(0.5, stat.Empirical, sorted, nil)
	for i := range sorted {
		sorted[i] = math.Abs(sorted[i] - median)
	}
	slices.Sort(sorted)
	return median, stat.Quantile(0.5, stat.Empirical, sorted, nil) / 0.6744897501960817
}

// warnOfSplits looks for a move near that of a split of 3 for 2, or larger, which is also
// far outside the series' usual moves.
func (s *Series) warnOfSplits() {
	const listed = 3
	returns, found := s.logReturns(), 0
	_, usual := robust(returns)
	for i, r := range returns {
		if math.Abs(r) < max(math.Log(1.4), 6*usual) {
			continue
		}
		if found++; found <= listed {
			from, to := s.points[i], s.points[i+1]
			s.warnf(to.line, "goes from %.6g to %.6g on %s, a factor of %.3g, which looks like a stock split or a slip; if it is one, use adjusted prices",
				from.value, to.value, day(to.date), math.Exp(math.Abs(r)))
		}
	}
	if found > listed {
		s.warnf(0, "has %s like those", fault.Count(found-listed, "more move"))
	}
}

func (s *Series) warnOfDividends(unused []string) {
	for _, header := range unused {
		if slices.Contains([]string{"adj_close", "adj._close", "adjusted_close", "adjclose"}, table.Normalize(header)) {
			s.warnf(0, "may leave out dividends, and a model's indices are total return; the column %q should have them", header)
		}
	}
}
