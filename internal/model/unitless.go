package model

import (
	"math"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// usual is the open interval in which a rate may be written without a unit. One
// outside it is possible, but far more likely a percentage without its sign: so
// it is refused, and whoever means it writes the unit.
type usual struct{ above, below float64 }

var (
	usualInterest   = usual{-0.05, 0.25}
	usualReturn     = usual{-0.3, 0.3}
	usualDrift      = usual{-0.1, 0.1}
	usualVolatility = usual{-1, 1.5}
	usualSpread     = usual{-0.05, 0.1}
	usualMargin     = usual{-0.1, 0.1}
	usualPrice      = usual{0, 2}
	usualJump       = usual{-1.5, 1.5}
	// A fit to overnight rates can give a speed of 4 or more.
	usualSpeed = usual{-1, 10}
	// usualNormalVolatility is that of a Gaussian short rate.
	usualNormalVolatility = usual{-1, 0.1}
)

func withUnit(n *node) bool {
	_, err := table.ParseNumber(n.text)
	return err != nil
}

// rateOf is NaN unless n is a rate, with no fault so far.
func (l *loader) rateOf(n *node) float64 {
	if n == nil || l.failed[n.path()] {
		return math.NaN()
	}
	x, err := table.ParseRate(n.text, table.Decimal)
	if err != nil {
		return math.NaN()
	}
	return x
}

// questionRates looks for slips of unit that the plan's ranges let through, or
// cannot explain. It needs the text, which the plan does not have.
func (l *loader) questionRates() {
	market, bounds := l.root.get("market"), plan.Bounds()
	l.question(market.get("curve").get("flat"), plan.InterestRange, usualInterest)
	l.questionFactor(market.get("rates"), l.plan.Market.Rates.Model)
	for _, index := range l.plan.Market.Equities {
		n := market.get("equities").get(index.Name)
		jumps, rw := n.get("jumps"), n.get("real_world")
		for _, volatility := range []*node{n.get("volatility"), rw.get("volatility")} {
			l.question(volatility, bounds.Volatility, usualVolatility)
			l.doubtSmall(volatility)
		}
		l.question(rw.get("risk_premium"), bounds.Return, usualReturn)
		l.question(rw.get("expected_return"), bounds.Return, usualReturn)
		l.question(jumps.get("mean"), bounds.JumpMean, usualJump)
		l.question(jumps.get("volatility"), bounds.Volatility, usualVolatility)
		l.doubtJumps(jumps.get("intensity"), index.Jumps)
	}
	for _, entry := range childrenOf(market.get("correlations")) {
		l.doubtSmall(entry.get("value"))
	}
	for _, fund := range childrenOf(l.root.get("funds")) {
		for _, holding := range childrenOf(fund.get("holdings")) {
			l.question(holding.get("coupon"), plan.InterestRange, usualInterest)
			l.question(holding.get("price"), plan.PriceRange, usualPrice)
		}
	}
	if n := l.root.get("run").get("precision"); l.rateOf(n) >= 0.1 && !withUnit(n) {
		l.doubtLarge(n)
	}
}

func childrenOf(n *node) []*node {
	if n == nil {
		return nil
	}
	return n.children
}

func (l *loader) questionFactor(n *node, model string) {
	bounds, known := plan.Bounds().Factors[model]
	if !known {
		return
	}
	rw := n.get("real_world")
	l.question(n.get("initial"), bounds.Initial, usualInterest)
	l.question(n.get("level"), bounds.Level, usualInterest)
	for _, level := range byFactor(rw.get("level")) {
		l.question(level, bounds.RealWorldLevel, usualInterest)
	}
	for _, drift := range byFactor(rw.get("drift")) {
		l.question(drift, bounds.Drift, usualDrift)
	}
	u := usualRateVolatility(model)
	normal := u == usualNormalVolatility || model == plan.G2
	for _, measure := range []*node{n, rw} {
		for _, volatility := range byFactor(measure.get("volatility")) {
			l.question(volatility, bounds.Volatility, u)
			if x := l.rateOf(volatility); normal && x/100 >= usualNormalVolatility.below && x <= 1000 && !withUnit(volatility) {
				l.failf(volatility, "is %v; expected %s (for %[1]v basis points, write %[1]vbp)", x, bounds.Volatility)
			}
		}
		for _, speed := range byFactor(measure.get("speed")) {
			// One of two factors is usually fast.
			if model != plan.G2 || l.rateOf(speed) >= usualSpeed.below {
				l.questionSpeed(speed, bounds.Speed)
			}
		}
	}
}

// byFactor gives a list's entries, or else the one value.
func byFactor(n *node) []*node {
	if n != nil && n.kind == sequence {
		return n.children
	}
	return []*node{n}
}

func usualRateVolatility(model string) usual {
	if model == plan.HullWhite || model == plan.Vasicek {
		return usualNormalVolatility
	}
	return usualVolatility
}

// question leaves a rate outside its range to the plan.
func (l *loader) question(n *node, r plan.Range, u usual) {
	if x := l.rateOf(n); r.Holds(x) && (x <= u.above || x >= u.below) && !withUnit(n) {
		l.failf(n, "is %v, which is %s; for %[1]v%%, write %.10[3]g, and if %[2]s is meant, write it so", x, percent(x), x/100)
	}
}

func (l *loader) questionSpeed(n *node, r plan.Range) {
	switch x := l.rateOf(n); {
	case !r.Holds(x) || withUnit(n):
	case x >= usualSpeed.below:
		l.failf(n, "is %v a year, which halves a shock in %.0f days; for %[1]v%%, write %.10[3]g; for reversion in %[1]v years, write %.3[4]g; and if it is meant, write %[5]s",
			x, 365*math.Ln2/x, x/100, 1/x, percent(x))
	case x >= 1:
		l.doubtLarge(n)
	}
}

func (l *loader) doubtLarge(n *node) {
	x := l.rateOf(n)
	l.warnf(n.place(), "is %v, which is %s; write %[1]v%% or %[2]s, whichever is meant", x, percent(x))
}

// doubtSmall warns of 0.2%, where 0.2 or 20% is far more common.
func (l *loader) doubtSmall(n *node) {
	if x := l.rateOf(n); x != 0 && math.Abs(x) < 0.01 && strings.HasSuffix(n.text, "%") {
		l.warnf(n.place(), "is %s, which is unusually small; write %s or %.10g, whichever is meant", fault.Short(n.text), percent(100*x), x)
	}
}

// doubtJumps warns of an intensity of 30 for 30%. Many small jumps are no slip.
func (l *loader) doubtJumps(intensity *node, j *plan.Jumps) {
	if j == nil || !(l.rateOf(intensity) > 1) || withUnit(intensity) {
		return
	}
	if variance := j.Intensity * (float64(j.Mean*j.Mean) + float64(j.Volatility*j.Volatility)); variance > 0.5 {
		l.warnf(intensity.place(), "is %v jumps a year, which alone make a volatility of %.0f%%; write %[1]v%% or %[3]s, whichever is meant",
			j.Intensity, 100*math.Sqrt(variance), percent(j.Intensity))
	}
}
