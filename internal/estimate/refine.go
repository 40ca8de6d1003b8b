package estimate

import (
	"maps"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
)

const (
	// firstPaths is a scenario's first batch. Each later one doubles its paths.
	firstPaths = 32
	// A scenario is decided once it is this many standard errors from the quantile,
	decidedAt = 3.5
	// or, with no paths of its own, this many of the proxy's worst deviation above it.
	proxyDecidesAt = 6
)

// refineStages values scenarios by their own paths for as long as they could be
// on either side of the quantile (Broadie, Du and Moallemi 2011). It also sets the
// bias. It gives no stages if all is settled, or if the budget does not reach.
func (a *adapter) refineStages() (stages []job.Stage, settled bool) {
	// A few paths can all miss a guarantee, so no scenario is thought steadier
	// than those at the quantile.
	deviation := a.pathDeviation()
	// Enough paths leave a bias of a fifth of the target.
	enough := deviation * deviation / max(0.4*a.target*a.scale, a.target*a.target/64)
	limit := math.FMA(proxyDecidesAt, a.validation.worst, a.value)

	batches, paths := map[int][]uint32{}, 0.0
	// noise is what is left of each scenario's power to mislead.
	noise := make([]float32, len(a.navs))
	for i, nav := range a.navs {
		more := 0
		switch r := a.refined[uint32(i)]; {
		case r == nil && nav < limit:
			more, noise[i] = firstPaths, float32(a.validation.worst)
		case r == nil:
		case r.paths < enough && math.Abs(nav-a.value) < decidedAt*max(*r.innerError(), deviation/math.Sqrt(r.paths)):
			more, noise[i] = int(r.paths), a.noise[i]
		default:
			// It is on the side that it would be on with enough paths.
			noise[i] = a.noise[i] * float32(math.Sqrt(min(r.paths/enough, 1)))
		}
		if more > 0 {
			batches[more], paths = append(batches[more], uint32(i)), paths+float64(more)
		}
	}
	if paths > 0 && paths <= a.left {
		for _, more := range slices.Sorted(maps.Keys(batches)) {
			stages = append(stages, a.freshStage("valuing scenarios near the quantile", &freshWork{Scenarios: batches[more], Paths: more}))
		}
		return stages, false
	}
	if len(a.refined) == 0 {
		a.doubt = max(a.doubt, a.widening(a.validation.worst*a.validation.worst))
	} else {
		a.proxy = 0
		a.allowForNoise(func(scenario int) float64 { return float64(noise[scenario]) })
		if batches[firstPaths] != nil {
			// The proxy's errors work the other way from noise.
			a.doubt = float64(2 * math.Abs(a.bias))
		}
	}
	return nil, paths == 0
}

// pathDeviation is that of one path's value, in the scenarios around the quantile.
func (a *adapter) pathDeviation() float64 {
	var variance, n float64
	for _, scenario := range a.window {
		if r := a.refined[scenario]; r != nil {
			variance, n = math.FMA(*r.innerError()**r.innerError(), r.paths, variance), n+1
		}
	}
	return math.Sqrt(variance / max(n, 1))
}

func (a *adapter) refinedPaths() (paths float64) {
	// Whole numbers add up exactly, in any order.
	for _, r := range a.refined {
		paths += r.paths
	}
	return paths
}
