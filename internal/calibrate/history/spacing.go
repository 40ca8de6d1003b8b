package history

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

const daysInYear = 365.25

// frequencies go by the median number of days between observations.
var frequencies = []struct{ least, most, perYear float64 }{
	{1, 1, 252}, {6, 8, 52}, {28, 32, 12}, {89, 93, 4}, {363, 368, 1},
}

// space settles the observations a year, and warns where the dates do not bear it out.
func (s *Series) space(given float64) error {
	gaps, days := make([]float64, len(s.points)-1), 0.0
	for i := range gaps {
		gaps[i] = float64(s.points[i+1].date.Unix()-s.points[i].date.Unix()) / (24 * 60 * 60)
		days += gaps[i]
	}
	usual, found := slices.Sorted(slices.Values(gaps))[len(gaps)/2], float64(len(gaps))*daysInYear/days
	s.perYear, s.given = given, given > 0
	for _, f := range frequencies {
		if !s.given && f.least <= usual && usual <= f.most {
			s.perYear = f.perYear
		}
	}
	switch {
	case s.perYear == 0:
		return s.failf(0, "has dates that are mostly %g days apart, which is not daily, weekly, monthly, quarterly or yearly; give --per-year (the dates have %.3g)", usual, found)
	case !s.given && usual == 1 && found > 340:
		s.perYear = 365 // weekends too
	}

	// A week leaves room for any weekend with holidays.
	long, widest := 0, slices.Index(gaps, slices.Max(gaps))
	for _, gap := range gaps {
		if gap > max(7, 1.5*usual) {
			long++
		}
	}
	if long > 0 {
		s.warnf(s.points[widest+1].line, "has %s, the longest of %g days from %s to %s; a gap counts as one step, which overstates the volatility, so fill it or leave it out with --from or --to",
			fault.Count(long, "gap"), gaps[widest], day(s.points[widest].date), day(s.points[widest+1].date))
	}
	// In a short history, one weekend more or less is a large share.
	if math.Abs(found/s.perYear-1) > 0.1+3/days {
		s.warnf(0, "has %.3g observations a year, but is fitted with %s; check the dates, or correct it with --per-year", found, fault.Number(s.perYear))
	}
	return nil
}
