package estimate

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/fmath"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// studentT is the 97.5% point of Student's t with rng.Replicates - 1 degrees of freedom.
const studentT = 2.1314

// leastReplicated scenarios give each replicate two groups.
const leastReplicated = 2 * rng.Group * rng.Replicates

// quantile is the order statistic that decides the SCR, and its surroundings.
type quantile struct {
	*distribution
	rank  int
	value float64
	// window has the scenarios of the ranks around it, from firstRank on.
	window    []uint32
	firstRank int
	// scale is the fall in the NAV that makes it e times as rare.
	scale float64
	// The true quantile is between value - below and value + above, 95 times in
	// 100, but for any bias. That needs scenarios on both sides: bounded.
	below, above float64
	bounded      bool
	// shortfall is the mean of the NAVs up to it.
	shortfall float64
}

func (h *history) quantile() (*quantile, error) {
	p, err := h.population()
	if err != nil {
		return nil, err
	}
	return p.ordered().quantile(), nil
}

func (d *distribution) quantile() *quantile {
	n, confidence := len(d.navs), d.plan.Run.Confidence
	q := &quantile{distribution: d, rank: stats.Rank(confidence, n)}
	binomial := stats.Z95 * math.Sqrt(float64(n)*confidence*(1-confidence))
	half := max(int(math.Ceil(1.25*binomial)), min(3*q.rank/10, 4096))
	q.firstRank = max(q.rank-half, 1)
	ranks := ranksFrom(q.firstRank, min(q.rank+half, n))
	q.window = d.ranking.Select(ranks)
	q.value = q.at(q.rank)
	if last := ranks[len(ranks)-1]; last > q.firstRank {
		q.scale = (q.at(last) - q.at(q.firstRank)) / fmath.Log((float64(last)-0.5)/(float64(q.firstRank)-0.5))
	}

	counts := q.tally()
	// reach is by how many ranks the true quantile may be off.
	reach := binomial
	if n >= leastReplicated {
		reach = float64(studentT * q.countError(counts))
		if d.plan.Run.Sampling == plan.Random || d.plan.Scenarios != nil {
			reach = max(reach, binomial)
		}
	}
	reach += 0.5
	// The smooth tail steadies the order statistics; they show any gap that it hides.
	k, whole := float64(q.rank), int(reach)
	q.below = max(0.8*(q.value-q.at(q.rank-whole)), -q.scale*fmath.Log(max(k-reach, 0.25)/k))
	q.above = max(0.8*(q.at(q.rank+whole)-q.value), q.scale*fmath.Log1p(reach/k))
	q.bounded = k-reach >= 1 || d.all.Squares == 0 && n > 1
	return q
}

// at is the NAV of a rank, or of the nearest one in the window.
func (q *quantile) at(rank int) float64 {
	return q.navs[q.window[min(max(rank-q.firstRank, 0), len(q.window)-1)]]
}

// replicateCounts are for each replicate: its scenarios, and those below some rank.
type replicateCounts struct{ all, below [rng.Replicates]float64 }

// tally counts up to the window's start, and finds the shortfall.
func (q *quantile) tally() (counts replicateCounts) {
	edge, sum := q.at(q.firstRank), 0.0
	for i, nav := range q.navs {
		if nav < edge || nav == edge && uint32(i) < q.window[0] {
			counts.below[rng.Replicate(uint32(i))]++
			sum += nav
		}
	}
	for first := 0; first < len(q.navs); first += rng.Group {
		counts.all[rng.Replicate(uint32(first))] += float64(min(rng.Group, len(q.navs)-first))
	}
	for rank := q.firstRank; rank <= q.rank; rank++ {
		sum += q.at(rank)
	}
	q.shortfall = sum / float64(q.rank)
	return counts
}

// countError is the standard error of the number of scenarios below the
// quantile, from how the replicates differ. They share no inner paths either, so
// it covers the noise of those as well. The estimate at the quantile itself is
// rough, so it is averaged with those at the window's other ranks.
func (q *quantile) countError(counts replicateCounts) float64 {
	var own, mean float64
	for i, scenario := range q.window {
		counts.below[rng.Replicate(scenario)]++
		rank, squares := q.firstRank+i, 0.0
		for r, below := range counts.below {
			gap := math.FMA(-float64(rank)/float64(len(q.navs)), counts.all[r], below)
			squares = math.FMA(gap, gap, squares)
		}
		if mean += squares / float64(len(q.window)); rank == q.rank {
			own = squares
		}
	}
	return math.Sqrt(max(mean, math.FMA(0.25, own, 0.75*mean)) * rng.Replicates / (rng.Replicates - 1))
}

// noiseBias is by how much inner noise has lowered the quantile, and the noise's
// share of the variance there. It finds what as much noise again would do (Gordy
// and Juneja 2010), in expectation and on a smoothed distribution, which is far
// steadier than a jackknife on half the paths. Taking the tail as that of a normal
// distribution then tells what the first noise did, even when it is not small.
func (q *quantile) noiseBias(noise func(scenario int) float64) (bias, share float64) {
	bandwidth := q.scale / 3
	var plain, noisier, density float64
	for i, nav := range q.navs {
		gap, s := q.value-nav, noise(i)
		switch {
		case gap < -5*(bandwidth+s):
		case bandwidth == 0:
			// Inner noise never leaves ties, so here there is none that matters.
			return 0, 0
		default:
			z := gap / bandwidth
			plain += fmath.NormalCDF(z)
			noisier += fmath.NormalCDF(gap / hypot(bandwidth, s))
			density += fmath.Exp(-0.5*z*z) / (bandwidth * math.Sqrt2 * math.SqrtPi)
		}
	}
	n := float64(len(q.navs))
	probit := func(count float64) float64 { return fmath.InverseNormal(min(count/n, 1-0x1p-53)) }
	before, after := probit(plain), probit(noisier)
	deviation := n * fmath.Exp(-0.5*before*before) / (math.Sqrt2 * math.SqrtPi * density)
	if before > -1 || after <= before {
		return deviation * (after - before), 0
	}
	ratio := before / min(after, before/math.Sqrt2)
	share = min(math.FMA(ratio, ratio, -1), 1)
	return -before * deviation * narrowing(share), share
}

// narrowing is the share of its deviation that a distribution loses with a share
// of its variance.
func narrowing(share float64) float64 { return 1 - math.Sqrt(1-min(share, 1)) }
