// Package validate tests a model's simulated scenarios against what they must average to:
// today's prices, options in closed form, the moments of the first year, and the assets.
//
// The paths come from the generator that values the company. The targets come from the
// plan and from package pricing, which share no code with it. Each study lists its tests,
// and observes them on blocks of paths; then all are judged together.
package validate

import (
	"context"
	"fmt"
	"slices"

	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/pricing"
	"github.com/nestgrid/nestgrid/internal/result"
)

// The defaults of Options, and the fewest paths whose errors can be trusted.
const (
	DefaultPaths = 1 << 17
	DefaultLevel = 0.01
	FewestPaths  = 1000
)

// Options say how much to simulate, and how to judge it.
type Options struct {
	// Paths is even, and Years and Threads are at least 1.
	Paths, Years, Threads int
	// Level is the chance that a right generator fails any test.
	Level float64
	// WrongDrift makes every asset earn so much more a year than it is discounted at.
	WrongDrift float64
}

// validation is what the studies share.
type validation struct {
	Options
	// claimed gives the targets, and simulated the paths. They differ only in this
	// package's tests, which show that faults are found; and only those set spoil.
	claimed, simulated *plan.Plan
	spoil              func(*paths)

	model  *market.Model
	prices *pricing.Market
	bias   biases
	notes  []string
}

// Run validates a plan whose task is a run. The report does not depend on the threads.
func Run(ctx context.Context, p *plan.Plan, o Options) (*Report, error) {
	return (&validation{Options: o, claimed: p, simulated: p}).run(ctx)
}

func (v *validation) run(ctx context.Context) (*Report, error) {
	settings := v.claimed.Run
	v.resolve()
	r := &Report{Version: result.Version, Paths: v.Paths, Years: v.Years, StepsPerYear: settings.StepsPerYear,
		Seed: settings.Seed, Level: v.Level, WrongDrift: v.WrongDrift}
	for _, prepare := range []func() study{
		v.marketStudy,
		v.earnedStudy,
		func() study { return v.yearStudy(RiskNeutral) },
		func() study { return v.yearStudy(RealWorld) },
		v.leakageStudy,
	} {
		tests, err := prepare().run(ctx, v.Threads)
		if err != nil {
			return nil, err
		}
		r.Tests = append(r.Tests, tests...)
	}
	slices.SortStableFunc(r.Tests, func(a, b Test) int { return slices.Index(families, a.Family) - slices.Index(families, b.Family) })
	r.judge()
	v.describeLeaks(r)
	r.Notes = append([]string{}, v.notes...)
	return r, nil
}

func (v *validation) resolve() {
	v.model, v.prices, v.bias = market.New(&v.simulated.Market, v.claimed.Run.StepsPerYear), pricing.New(&v.claimed.Market), biasesOf(&v.claimed.Market)
}

func (v *validation) notef(format string, args ...any) {
	v.notes = append(v.notes, fmt.Sprintf(format, args...))
}
