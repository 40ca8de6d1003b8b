package estimate

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/vec"
)

const quantileZone = "quantile"

// zones are where the proxy is checked, by rank as a multiple of the quantile's.
// Ranks are spread evenly in their logarithm, which is about evenly in the NAV.
var zones = []struct {
	name     string
	from, to float64
	points   int
}{{"tail", 0.1, 0.7, 32}, {quantileZone, 0.7, 1.4, 128}, {"shoulder", 1.4, 10, 32}, {"body", 10, math.MaxInt32, 32}}

// otherZonesShare is the paths of all other zones, for each one at the quantile.
const otherZonesShare = 0.1875

// checkStages spend about so many paths on nested values at the quantile. The
// first time, they check the other zones too.
func (q *quantile) checkStages(paths float64) (stages []job.Stage) {
	earlier, n := len(stagesOf[*freshWork](q.history)), float64(len(q.navs))
	var ranks []int
	var works []*freshWork
	for _, zone := range zones {
		w := &freshWork{Zone: zone.name, Proxy: q.fitted(), Scenarios: make([]uint32, zone.points), Paths: max(2*int(paths/256), 4)}
		if zone.name != quantileZone {
			if w.Paths = max(2*int(paths/1024), 4); earlier > 0 {
				continue
			}
		}
		to := min(zone.to*float64(q.rank), n)
		from := min(zone.from*float64(q.rank), 0.7*to)
		// Steps of the golden ratio put each round's points between the earlier ones.
		_, offset := math.Modf(float64(float64(earlier+1) * math.Phi))
		for i := range zone.points {
			rank := from * fmath.Exp((float64(i)+offset)/float64(zone.points)*fmath.Log(to/from))
			ranks = append(ranks, int(min(math.Ceil(rank), n)))
		}
		works = append(works, w)
	}
	scenarios := q.ranking.Select(ranks)
	for _, w := range works {
		scenarios = scenarios[copy(w.Scenarios, scenarios):]
		for _, scenario := range w.Scenarios {
			w.Expected = append(w.Expected, q.navs[scenario]-q.shift.nav())
		}
		stages = append(stages, q.freshStage("checking the proxy", w))
	}
	return stages
}

// checked has a zone's points, by column.
type checked struct {
	// errors are the nested values less the proxy's, and variances their own.
	proxy, errors, variances, paths []float64
}

// weightedMean also gives its standard error, from the values' own spread.
func weightedMean(values, weights []float64) (mean, stdErr float64) {
	total, n := vec.Sum(weights), float64(len(values))
	mean = vec.Dot(values, weights) / total
	gaps := make([]float64, len(values))
	vec.Affine(gaps, 1, values, -mean)
	vec.Mul(gaps, gaps, weights)
	return mean, math.Sqrt(vec.Dot(gaps, gaps)*n/(n-1)) / total
}

// excess is the mean square of the errors about centre, less that of the nested
// values' noise, in each point's unit.
func (c *checked) excess(centre float64, unit func(proxy float64) float64) (mean, stdErr float64) {
	squares, weights := make([]float64, len(c.errors)), make([]float64, len(c.errors))
	for i, e := range c.errors {
		u := unit(c.proxy[i])
		squares[i] = math.FMA(e-centre, e-centre, -c.variances[i]) / (u * u)
	}
	vec.Mul(weights, c.paths, c.paths)
	return weightedMean(squares, weights)
}

// validation is what the checks say of the proxy.
type validation struct {
	zones []result.Zone
	// level is its mean error at the quantile, from so many paths.
	level, levelError, paths float64
	// scatter is the variance of its errors there, about that mean.
	scatter, scatterError float64
	// worst bounds the deviation of its errors in any zone.
	worst float64
}

func (e *estimate) validate() (*validation, error) {
	byZone := map[string]*checked{}
	for _, zone := range zones {
		byZone[zone.name] = &checked{}
	}
	err := e.eachFresh(func(w *freshWork, item int, s sample) {
		if c := byZone[w.Zone]; c != nil {
			c.proxy, c.errors = append(c.proxy, w.Expected[item]), append(c.errors, s.nav())
			c.variances, c.paths = append(c.variances, *s.innerError()**s.innerError()), append(c.paths, float64(w.Paths))
		}
	})
	if err != nil {
		return nil, err
	}
	v, at := &validation{}, byZone[quantileZone]
	money := func(float64) float64 { return 1 }
	v.level, v.levelError = weightedMean(at.errors, at.paths)
	v.scatter, v.scatterError = at.excess(v.level, money)
	v.paths = vec.Sum(at.paths)

	// An error matters as far as it could carry a scenario across the quantile.
	centre, nearest := vec.Sum(at.proxy)/float64(len(at.proxy)), max(0.3*e.scale, 0.02*e.size())
	distance := func(proxy float64) float64 { return math.Abs(proxy-centre) + nearest }
	const bearable = 0.25
	for _, zone := range zones {
		c := byZone[zone.name]
		mean, stdErr := weightedMean(c.errors, c.paths)
		square, squareError := c.excess(v.level, money)
		relative, relativeError := c.excess(v.level, distance)
		v.worst = max(v.worst, math.Sqrt(math.FMA(2, squareError, max(square, 0))))
		v.zones = append(v.zones, result.Zone{Name: zone.name, Points: len(c.errors), Paths: int64(vec.Sum(c.paths)),
			MeanError: -mean, StandardError: stdErr, Scatter: math.Sqrt(max(square, 0)),
			Passed: zone.name == quantileZone || math.FMA(-2, relativeError, relative) <= bearable*bearable})
	}
	return v, nil
}

// widening is how far errors of a variance lower the quantile, beyond their
// mean: variance / (2 scale) while that is small, and some deviations at most.
func (q *quantile) widening(variance float64) float64 {
	if variance <= 0 {
		return 0
	}
	return q.opening.discount * variance / max(2*q.scale, math.Sqrt(variance)/4)
}

// judge fails the quantile's zone if its error in the SCR is surely beyond a limit.
func (v *validation) judge(surely, limit float64) (passed bool) {
	passed = true
	for i := range v.zones {
		if z := &v.zones[i]; z.Name == quantileZone {
			z.Passed = surely <= limit
		}
		passed = passed && v.zones[i].Passed
	}
	return passed
}

// allowForProxy takes in the errors of a proxy whose level is known, and has
// been either corrected or not.
func (e *estimate) allowForProxy(v *validation, corrected bool) {
	discount := e.opening.discount
	e.proxy = hypot(discount*stats.Z95*v.levelError, e.widening(stats.Z95*v.scatterError))
	// How the scatter changes across the quantile could cancel its effect, or double it.
	e.doubt = e.widening(v.scatter)
	if e.bias = -e.doubt; !corrected {
		e.bias = math.FMA(discount, v.level, -e.doubt)
	}
}

// report describes the proxy in an answer.
func (v *validation) report(h *history, passed bool) *result.Proxy {
	r := &result.Proxy{Proxy: *h.fitted(), Points: stagesOf[*fitWork](h)[0].Count, Validation: v.zones, Passed: passed}
	for _, book := range h.plan.Books {
		r.Books = append(r.Books, book.Name)
	}
	return r
}
