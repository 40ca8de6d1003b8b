package history

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// Sovereign fits an issuer's square-root rate of default to its probabilities of default
// within a term, in years (Gambaro, Casalini, Fusai and Ghilarducci 2019, appendix A).
func Sovereign(s *Series, term float64, name string) (*calibrate.Fit, error) {
	if err := plan.CheckLabel(name); err != nil {
		return nil, fault.Usagef("the issuer's name %v", err)
	}
	if strings.Contains(name, ".") {
		return nil, fault.Usagef("an issuer cannot be called %s; choose a name with no dots", fault.Quote(name))
	}
	f, err := fitDefaults(s, exposure{term, []float64{1}, []float64{1}}, plan.Sovereign, plan.Bounds().Factors[plan.ShiftedCIR])
	if err != nil {
		return nil, err
	}
	f.YAML += fmt.Sprintf("market:\n  issuers:\n    %s:\n      model: %s\n      credit: %s\n", yamlName(name), plan.Sovereign, intensityYAML(f))
	return f, nil
}

// Clock fits the speed of the ratings' clock to one rating's probabilities of default within
// a term. It uses only the chain, and not the clock that ratings already has.
func Clock(s *Series, term float64, ratings *plan.Ratings, rating string) (*calibrate.Fit, error) {
	i := slices.Index(ratings.Names, rating)
	if i < 0 {
		return nil, fault.Usagef("--rating is %s, which market.ratings does not have; %s", fault.Quote(rating), fault.Suggest(rating, ratings.Names))
	}
	e := exposure{term, ratings.Rates, ratings.Weights[i]}
	if e.most() == 0 {
		return nil, fault.Usagef("--rating is %s, which never defaults in market.ratings; choose another", fault.Quote(rating))
	}
	f, err := fitDefaults(s, e, "clock", plan.Bounds().Clock)
	if err != nil {
		return nil, err
	}
	f.Data += "; rated " + rating
	f.YAML += fmt.Sprintf("market:\n  ratings:\n    clock: %s\n", intensityYAML(f))
	return f, nil
}

// fitDefaults leaves only a comment in the YAML.
func fitDefaults(s *Series, e exposure, model string, b plan.FactorBounds) (*calibrate.Fit, error) {
	probabilities := s.values()
	lowest, highest := s.points[slices.Index(probabilities, slices.Min(probabilities))], s.points[slices.Index(probabilities, slices.Max(probabilities))]
	if highest.value >= e.most() {
		return nil, s.failf(highest.line, "is %.6g%%, but only %.6g%% of this rating ever default; check --unit and --rating", 100*highest.value, 100*e.most())
	}
	r, ok := latent{e, probabilities, 1 / s.perYear}.fit()
	if !ok {
		return nil, s.failf(0, "has probabilities from %.6g%% to %.6g%%, which no intensity was found to give; check --unit and --term", 100*lowest.value, 100*highest.value)
	}
	keys := []key{{"speed", b.Speed}, {"level", b.Level}, {"volatility", b.Volatility}, {"initial", b.Initial}}
	f, step := s.newFit(model, "exact maximum likelihood of the implied intensity", keys, r.estimate), newCIRStep(r.reversion, 1/s.perYear)
	f.Data += "; default within " + fault.Number(e.term) + " years"
	measure(f, "half_life_in_years", math.Ln2/r.reversion.speed)
	// The last intensity follows from the other three, so it is not counted.
	measure(f, "log_likelihood", r.logLikelihood)
	measure(f, "aic", 2*3-2*r.logLikelihood)
	measureShape(f, "residual", r.residuals)
	step.feller(f, "intensity")
	if r.atCeiling {
		f.Parameters[1].AtBound = true
		warnf(f, "level is on a bound: it is the highest that the lowest probability allows, and puts the intensity at 0 on %s; the standard errors take that as known, so check that date's value", day(lowest.date))
	}
	if lowest.value > 0.5 {
		warnf(f, "every probability is above 50%%; if they are chances of survival, give 1 minus each")
	}
	r.warnOfDoubts(f, s)
	f.Traces = append(f.Traces, s.stepTrace(r.residuals))
	f.Comparison = compare(r.residuals, "residual", step.residualQuantiles(r.intensities))
	f.YAML = "# The same dynamics price the defaults and move the history, so they serve under both\n# measures. The initial intensity is that of " + day(s.points[len(s.points)-1].date) + ".\n"
	return f, nil
}

// warnOfDoubts says where the estimates or their errors are not to be trusted.
func (r intensityFit) warnOfDoubts(f *calibrate.Fit, s *Series) {
	var loose []string
	for _, p := range f.Parameters {
		if 2*p.StandardError > p.Value {
			loose = append(loose, p.Name)
		}
	}
	if len(loose) > 0 {
		warnf(f, "this history determines %s poorly, with a standard error of over half the value; use a longer one if there is one", fault.Join(loose, "and"))
	}
	// The parameters set the least probability there can be. If the intensity comes near 0, the
	// likelihood meets that edge, and is far from the parabola that its curvature stands for.
	if newCIRStep(r.reversion, 1/s.perYear).shape < 2 {
		warnf(f, "with a Feller ratio under 2 the standard errors are rough, and level's is often too small; allow it a wider range")
	}
	if years, halfLife := float64(len(r.residuals))/s.perYear, math.Ln2/r.reversion.speed; (years < 10*halfLife || years < 2) && !r.bound[0] {
		warnf(f, "%.3g years is short for a half-life of %.3g years, so the speed and the volatility tend to come out too high; use a longer history if there is one", years, halfLife)
	}
}

func intensityYAML(f *calibrate.Fit) string {
	p := f.Parameters
	return fmt.Sprintf("{initial: %s, speed: %s, level: %s, volatility: %s}", number(p[3].Value), number(p[0].Value), number(p[1].Value), number(p[2].Value))
}
