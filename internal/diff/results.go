package diff

import (
	"maps"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// Verdict sets a move against its Monte Carlo error.
type Verdict string

// The verdicts. Runs that share random numbers share much of their errors, so a move that is
// within those may still be real: it is Unresolved.
const (
	Unchanged  Verdict = "unchanged"
	Exact      Verdict = "exact"
	Beyond     Verdict = "beyond_error"
	Within     Verdict = "within_error"
	Unresolved Verdict = "unresolved"
	Unknown    Verdict = "error_unknown"
)

// Move is one figure's. Errors are at 95%, and nil where none is estimated.
type Move struct {
	// Key is that of the result's JSON.
	Key      string   `json:"key"`
	Old      *float64 `json:"old"`
	New      *float64 `json:"new"`
	Change   *float64 `json:"change"`
	OldError *float64 `json:"old_error"`
	NewError *float64 `json:"new_error"`
	// Error is that of the Change, if the runs were independent.
	Error *float64 `json:"error"`
	// Verdict is empty if only one run has the figure.
	Verdict Verdict `json:"verdict,omitempty"`
	title   string
}

type figure struct {
	key, title string
	value      float64
	err        *float64
}

const ratioKey = "solvency_ratio"

// margin is nil for one antithetic pair, which has no spread to measure.
func margin(standardError float64, paths int64) *float64 {
	if paths == 2 {
		return nil
	}
	return new(stats.Z95 * standardError)
}

func balanceSheet(assets, bestEstimate, nav float64, err *float64) []figure {
	return []figure{{"assets", "Assets", assets, new(0.0)}, {"best_estimate", "Best estimate", bestEstimate, err}, {"nav", "Net asset value", nav, err}}
}

func resultFigures(r *result.Result) (figures []figure) {
	if r.Capital != nil {
		// The interval is centred on the SCR less its bias, so its further end covers the bias too.
		figures = []figure{{"scr", "SCR", r.SCR, new(max(r.SCR-r.SCRLow, r.SCRHigh-r.SCR))},
			{"expected_shortfall", "Expected shortfall", r.ExpectedShortfall, nil}}
	}
	figures = append(figures, balanceSheet(r.Assets, r.BestEstimate, r.NAV, margin(r.BestEstimateError, r.BasePaths))...)
	for _, name := range slices.Sorted(maps.Keys(r.Books)) {
		b := r.Books[name]
		figures = append(figures, figure{"books." + name + ".best_estimate", "Best estimate of " + name, b.BestEstimate, margin(b.BestEstimateError, r.BasePaths)})
	}
	return figures
}

func solvencyFigures(s *result.Solvency) (figures []figure) {
	// The charges have no estimate of their error, but in closed form they have none.
	var err *float64
	if s.BasePaths == 0 {
		err = new(0.0)
	}
	if s.SolvencyRatio != nil {
		figures = []figure{{ratioKey, "Solvency ratio", *s.SolvencyRatio, err}}
	}
	return slices.Concat(figures, []figure{
		{"own_funds", "Own funds", s.OwnFunds, err}, {"scr", "SCR", s.SCR, err}, {"mcr", "MCR", s.MCR, err},
		{"market.total", "Market risk", s.Market.Total, err}, {"default.total", "Counterparty default", s.Default.Total, err},
		{"life.total", "Life risk", s.Life.Total, err}, {"bscr", "Basic SCR", s.BSCR, err}, {"operational", "Operational risk", s.Operational, err},
		{"adjustment", "Adjustment", s.Adjustment, err}, {"risk_margin", "Risk margin", s.RiskMargin, err},
	}, balanceSheet(s.Assets, s.BestEstimate, s.NAV, margin(s.BestEstimateError, s.BasePaths)))
}

// moves has the old run's figures in their order, and then those that only the new one has.
func moves(before, after []figure, correlated bool) (all []Move) {
	for _, f := range before {
		all = append(all, Move{Key: f.key, title: f.title, Old: &f.value, OldError: f.err})
	}
	for _, f := range after {
		i := slices.IndexFunc(all, func(m Move) bool { return m.Key == f.key })
		if i < 0 {
			i, all = len(all), append(all, Move{Key: f.key, title: f.title})
		}
		m := &all[i]
		if m.New, m.NewError = &f.value, f.err; m.Old != nil {
			m.judge(correlated)
		}
	}
	return all
}

func (m *Move) judge(correlated bool) {
	m.Change = new(*m.New - *m.Old)
	if m.OldError != nil && m.NewError != nil {
		m.Error = new(math.Hypot(*m.OldError, *m.NewError))
	}
	rounding := 1e-12 * max(math.Abs(*m.Old), math.Abs(*m.New))
	switch size := math.Abs(*m.Change); {
	case size <= rounding:
		m.Verdict = Unchanged
	case m.Error == nil:
		m.Verdict = Unknown
	case *m.Error <= rounding:
		m.Verdict = Exact
	case size > *m.Error:
		m.Verdict = Beyond
	case correlated:
		m.Verdict = Unresolved
	default:
		m.Verdict = Within
	}
}
