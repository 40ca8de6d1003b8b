package plan

import (
	"cmp"
	"slices"
)

// The methods of a run.
const (
	// MethodNested values every outer scenario by its own inner simulation.
	MethodNested = "nested"
	// MethodLSMC values them by a regression on a few inner paths each.
	MethodLSMC = "lsmc"
	// MethodAdaptive spends paths in rounds, until the SCR is precise enough.
	MethodAdaptive = "adaptive"
)

// The ways to draw outer scenarios.
const (
	Sobol  = "sobol"
	Random = "random"
)

// Methods and Samplings list the choices.
var (
	Methods   = []string{MethodNested, MethodLSMC, MethodAdaptive}
	Samplings = []string{Sobol, Random}
)

// Settings are the model's run section. Those that a task or a method does not
// use are zero, so that they do not change its id.
type Settings struct {
	Method       string  `json:"method,omitempty"`
	Outer        int     `json:"outer,omitempty"`
	Inner        int     `json:"inner,omitempty"`
	Confidence   float64 `json:"confidence,omitempty"`
	Seed         uint64  `json:"seed"`
	StepsPerYear int     `json:"steps_per_year"`
	// BasePaths is 0 when the estimator is to choose.
	BasePaths int `json:"base_paths,omitempty"`
	// ByPolicy makes a valuation value each policy too. No model sets it.
	ByPolicy bool `json:"by_policy,omitempty"`
	// Sampling is empty for Sobol.
	Sampling string `json:"sampling,omitempty"`
	// Precision is the wanted half-width of the 95% interval, as a share of the SCR.
	Precision float64 `json:"precision,omitempty"`
	MaxPaths  int     `json:"max_paths,omitempty"`
	// WithoutRisks leaves out each risk's own capital.
	WithoutRisks bool          `json:"without_risks,omitempty"`
	Proxy        ProxySettings `json:"proxy,omitzero"`
}

// ProxySettings are 0 where the estimator is to choose.
type ProxySettings struct {
	Points    int `json:"points,omitempty"`
	Inner     int `json:"inner,omitempty"`
	MaxTerms  int `json:"max_terms,omitempty"`
	MaxDegree int `json:"max_degree,omitempty"`
}

// The ranges of the settings for which 0 in a plan means that they are not given.
var (
	ProxyPointsRange = Range{Min: 16, Max: 1e6, Whole: true}
	ProxyInnerRange  = Range{Min: 2, Max: 1e6, Whole: true}
	ProxyTermsRange  = Range{Min: 1, Max: 500, Whole: true}
	ProxyDegreeRange = Range{Min: 1, Max: 16, Whole: true}

	precisionRange = Range{Min: 0.0001, Max: 0.25, Percent: true}
	maxPathsRange  = Range{Min: 10_000, Max: 1e13, Whole: true}
)

// For leaves out the settings that a task does not use.
func (s Settings) For(task Task) Settings {
	if task != TaskRun {
		return Settings{Seed: s.Seed, StepsPerYear: s.StepsPerYear, BasePaths: s.BasePaths, ByPolicy: s.ByPolicy && task == TaskValue}
	}
	s.ByPolicy = false
	if s.Sampling == Sobol {
		s.Sampling = ""
	}
	if s.Method != MethodAdaptive {
		s.Precision, s.MaxPaths = 0, 0
	}
	if s.Method == MethodNested {
		s.Proxy = ProxySettings{}
	} else {
		s.Inner = 0
	}
	return s
}

// StepChoices words the values of Settings.StepsPerYear, for messages.
const StepChoices = "1, 2, 4 or 12"

func (v *validator) settings() {
	s := v.Run
	if !slices.Contains([]int{1, 2, 4, 12}, s.StepsPerYear) {
		v.addf("run.steps_per_year", "is %d; expected %s", s.StepsPerYear, StepChoices)
	}
	if s.BasePaths != 0 {
		v.paths("run.base_paths", s.BasePaths, BasePathsRange)
	}
	switch {
	case v.Task != TaskValue && v.Task != TaskRun && v.Task != TaskCapital:
		v.unknown("task", string(v.Task), string(TaskValue), string(TaskRun), string(TaskCapital))
	case v.Task == TaskRun && !slices.Contains(Methods, s.Method):
		v.unknown("run.method", s.Method, Methods...)
	case s != s.For(v.Task):
		v.addf("run", "has settings that its task or its method does not use")
	case v.Task == TaskRun:
		v.estimator(s)
	}
}

func (v *validator) estimator(s Settings) {
	v.number("run.outer", float64(s.Outer), outerRange)
	v.number("run.confidence", s.Confidence, confidenceRange)
	if s.Sampling != "" && s.Sampling != Random {
		v.unknown("run.sampling", s.Sampling, Samplings...)
	}
	if s.Method == MethodNested {
		v.paths("run.inner", s.Inner, innerRange)
	}
	if s.Proxy.Inner != 0 {
		v.paths("run.proxy.inner", s.Proxy.Inner, ProxyInnerRange)
	}
	for _, given := range []struct {
		key   string
		value int
		Range
	}{{"points", s.Proxy.Points, ProxyPointsRange}, {"max_terms", s.Proxy.MaxTerms, ProxyTermsRange}, {"max_degree", s.Proxy.MaxDegree, ProxyDegreeRange}} {
		if given.value != 0 {
			v.number("run.proxy."+given.key, float64(given.value), given.Range)
		}
	}
	if s.Method != MethodAdaptive {
		return
	}
	v.number("run.precision", s.Precision, precisionRange)
	// The estimator keeps the other half for checking the proxy.
	given := s.BasePaths + max(s.Proxy.Points, int(ProxyPointsRange.Min))*cmp.Or(s.Proxy.Inner, DefaultProxyInner)
	if v.number("run.max_paths", float64(s.MaxPaths), maxPathsRange) && given > s.MaxPaths/2 {
		v.addf("run.max_paths", "is %d; expected at least %d, twice what base_paths and the proxy's points take", s.MaxPaths, 2*given)
	}
}

// DefaultProxyInner is the number of inner paths at each fitting point.
const DefaultProxyInner = 16

func (v *validator) paths(path string, n int, r Range) {
	if v.number(path, float64(n), r) && n%2 != 0 {
		v.addf(path, "is %d; expected an even number, since paths come in antithetic pairs (write %d)", n, n+1)
	}
}
