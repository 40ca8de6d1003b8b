package estimate

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// answer completes the balance sheet with all that a run reports.
func (e *estimate) answer() (*result.Result, error) {
	settings, discount := e.plan.Run, e.opening.discount
	c := &result.Capital{Method: settings.Method, Outer: len(e.navs), Inner: settings.Inner, Confidence: settings.Confidence,
		Sampling: cmp.Or(settings.Sampling, plan.Sobol), Precision: settings.Precision, DiscountFactor: discount,
		NAVMean: e.all.Mean, NAVQuantile: e.value, SCR: e.scr, ExpectedShortfall: math.FMA(-discount, e.shortfall, e.sheet.NAV),
		SCRErrors:  result.Errors{Sampling: e.sampling(), TimeZero: e.timeZero(), Proxy: e.proxy, Bias: e.bias},
		InnerPaths: e.paths(), Digest: digest(e.navs)}
	if c.SCRLow, c.SCRHigh = e.bounds(); e.plan.Scenarios != nil {
		c.Sampling = "file"
	}
	if !e.bounded && (e.all.Deviation() > e.rounding() || len(e.navs) == 1) {
		remedy := "set run.outer to"
		if e.plan.Scenarios != nil {
			remedy = "give the file"
		}
		e.warnf("the outer scenarios are too few to bound the SCR, so its interval means little; %s %.0f or more", remedy,
			min(math.Round(20/(1-settings.Confidence)), 1e8))
	}
	e.warnOfCredit()
	e.sheet.Capital = c
	e.describeDistribution(c)
	if err := e.contributions(c); err != nil {
		return nil, err
	}
	// The middle of the window, as far to each side of the quantile.
	centre := e.rank - e.firstRank
	half := min(centre, len(e.window)-1-centre, vec.Lanes/2-1)
	source := outerSource(e.plan)
	source.Scenarios = e.window[centre-half : centre+half+1]
	var err error
	if c.ByRisk, err = e.byRisk(); err == nil {
		c.Critical, err = valuation.NewEconomy(e.plan).AverageYear(source)
	}
	return e.sheet, err
}

// warnOfCredit is silent if the model itself says that its credit is certain.
func (e *estimate) warnOfCredit() {
	unmodelled := func(c plan.Credit) bool { return c.Rating != "" && c.Model == 0 }
	for _, i := range e.plan.UsedFunds() {
		if f := &e.plan.Funds[i]; !e.plan.Market.CertaintyEquivalent && slices.ContainsFunc(f.Credits(), unmodelled) {
			e.warnf("this SCR leaves out the spread risk of the rated bonds in the fund %q that have no model; "+
				"give them one in market.issuers, or add the standard formula's charge with capital --run", f.Name)
		}
	}
}

func (e *estimate) warnf(format string, args ...any) {
	e.sheet.Warnings = append(e.sheet.Warnings, fmt.Sprintf(format, args...))
}

// paths counts the risk-neutral ones of every stage so far.
func (h *history) paths() (n int64) {
	for _, stage := range h.results.Stages() {
		n += stage.Paths
	}
	return n
}

func digest(navs []float64) string {
	hash := sha256.New()
	var bytes []byte
	for chunk := range slices.Chunk(navs, 1024) {
		bytes = bytes[:0]
		for _, nav := range chunk {
			bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(nav))
		}
		hash.Write(bytes)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func (e *estimate) describeDistribution(c *result.Capital) {
	probabilities := []float64{0.001, 0.005, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999}
	ranks := []int{1, len(e.navs)}
	// The list is its own mirror image, so it has each one's confidence, as written.
	for _, confidence := range slices.Backward(probabilities) {
		ranks = append(ranks, stats.Rank(confidence, len(e.navs)))
	}
	scenarios := e.ranking.Select(ranks)
	for i, probability := range probabilities {
		c.Quantiles = append(c.Quantiles, result.Quantile{Probability: probability, NAV: e.navs[scenarios[2+i]]})
	}
	deviation := e.all.Deviation()
	low := max(e.navs[scenarios[0]], e.value-float64(0.5*deviation))
	c.Histogram = stats.NewHistogram(low, max(low, min(e.navs[scenarios[1]], math.FMA(3, deviation, e.all.Mean))), 16)
	ruined := 0
	for _, nav := range e.navs {
		c.Histogram.Add(nav)
		if nav < 0 {
			ruined++
		}
	}
	c.RuinProbability = float64(ruined) / float64(len(e.navs))
}

// contributions split the SCR by Euler's rule: each part's value today, less its
// discounted mean where the NAV is at its quantile (Tasche 2008). That mean is
// read off a line through the window, and such lines add up exactly.
func (e *estimate) contributions(c *result.Capital) error {
	near, err := e.between(e.at(1), e.at(len(e.navs)), len(e.window))
	if err != nil {
		return err
	}
	gaps, column := make([]float64, len(near)), make([]float64, len(near))
	for i, s := range near {
		gaps[i] = s.nav() - e.value
	}
	offset := vec.Sum(gaps) / float64(len(gaps))
	vec.Affine(gaps, 1, gaps, -offset)
	atQuantile := func(part int) float64 {
		for i := range column {
			column[i] = near[i].parts()[part]
		}
		mean := vec.Sum(column) / float64(len(column))
		if squares := vec.Dot(gaps, gaps); squares > 0 {
			vec.Affine(column, 1, column, -mean)
			return math.FMA(-offset, vec.Dot(gaps, column)/squares, mean)
		}
		return mean
	}
	c.AssetsContribution = math.FMA(-c.DiscountFactor, atQuantile(0), e.sheet.Assets-e.sheet.Accounts)
	for i, account := range e.accounts {
		name := e.plan.Books[i].Name
		book := e.sheet.Books[name]
		book.SCRContribution = new(math.FMA(-c.DiscountFactor, atQuantile(1+i), account-book.BestEstimate))
		e.sheet.Books[name] = book
	}
	return nil
}
