package history

import (
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// join keeps the dates that all the series have. Steps are taken after that, so each spans
// the same days in every series, and the sample's correlations make a valid matrix.
func join(all []*Series, perYear float64) error {
	shared := map[int64]int{}
	var periods []string
	for _, s := range all {
		for _, p := range s.points {
			shared[p.date.Unix()]++
		}
		periods = append(periods, s.origin()+" runs from "+s.period())
	}
	for _, s := range all {
		before := len(s.points)
		s.points = slices.DeleteFunc(s.points, func(p point) bool { return shared[p.date.Unix()] < len(all) })
		if need := max(minObservations, len(all)+2); len(s.points) < need {
			return fault.Usagef("the series share %s, and need %d; give histories that overlap and are dated on the same days (%s)",
				fault.Count(len(s.points), "date"), need, strings.Join(periods, "; "))
		}
		if lost := before - len(s.points); lost > 0 {
			s.notef("passed over %s that another series lacks", fault.Count(lost, "date"))
		}
		if err := s.moves(); err != nil {
			return err
		}
	}
	// A gap in the shared dates may be any file's, so it is not laid at one's door.
	dates := Series{header: "the joined history", points: slices.Clone(all[0].points)}
	if err := dates.space(perYear); err != nil {
		return err
	}
	for _, s := range all {
		s.perYear, s.given = dates.perYear, dates.given
	}
	all[0].warnings = append(all[0].warnings, dates.warnings...)
	return nil
}
