package submit

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

// inputs tell one company from another, whatever is computed on it. They are
// keyed by the place in the model, and most are hashes.
type inputs map[string]string

func inputsOf(p *plan.Plan) inputs {
	hash := func(part plan.Plan) string {
		sum := sha256.Sum256(part.Encode())
		return hex.EncodeToString(sum[:16])
	}
	market := p.Market
	market.Curve, market.Life = nil, nil
	// What has no key of its own is still compared, as "the rest".
	rest := *p
	rest.Task, rest.Run, rest.Capital, rest.Scenarios = "", plan.Settings{}, nil, nil
	rest.Market, rest.Funds, rest.Assets, rest.Tables, rest.Books = plan.Market{}, nil, nil, nil, nil
	return inputs{
		"market.curve":       hash(plan.Plan{Market: plan.Market{Curve: p.Market.Curve}}),
		"market":             hash(plan.Plan{Market: market}),
		"life_risks":         hash(plan.Plan{Market: plan.Market{Life: p.Market.Life}}),
		"funds":              hash(plan.Plan{Funds: p.Funds}),
		"assets":             hash(plan.Plan{Assets: p.Assets}),
		"tables":             hash(plan.Plan{Tables: p.Tables}),
		"books":              hash(plan.Plan{Books: p.Books}),
		"run.steps_per_year": strconv.Itoa(p.Run.StepsPerYear),
		"the rest":           hash(rest),
	}
}

// solvencyConfidence is that of Art. 101(3) of the Directive.
const solvencyConfidence = 0.995

// InternalModel is a run's result, if that can stand in for modules of a model's
// standard formula. Its method, seed and sizes need not be the model's.
func InternalModel(s client.Status, m *model.Model) (*result.Result, error) {
	const remedy = `"nestgrid run" on this model makes one that fits`
	if s.Label.Task != string(plan.TaskRun) {
		return nil, fault.Usagef("--run: %s is from the command %s, so it has no simulated SCR; %s", s.ID, fault.Quote(s.Label.Task), remedy)
	}
	theirs, ours := DetailsOf(s.Label).Inputs, inputsOf(m.Plan(plan.TaskValue))
	if theirs == nil {
		return nil, fault.Usagef("--run: run %s has no record of its inputs; compute it again, with \"nestgrid run --fresh\"", s.ID)
	}
	differing := slices.DeleteFunc(slices.Sorted(maps.Keys(ours)), func(key string) bool { return ours[key] == theirs[key] })
	if len(differing) > 0 {
		return nil, fault.Usagef("--run: run %s differs from this model in %s; \"nestgrid status %[1]s\" shows its file and its --set, and %[3]s",
			s.ID, fault.Join(differing, "and"), remedy)
	}
	if s.State != client.Done {
		return nil, fault.Usagef("--run: run %s is %s, so it has no SCR yet; \"nestgrid resume %[1]s\" finishes it", s.ID, s.State)
	}
	r, err := Result(s)
	switch {
	case err != nil:
		return nil, err
	case r.Capital == nil:
		return nil, fmt.Errorf("the answer of run %s has no SCR; compute it again with --fresh", s.ID)
	case r.Confidence != solvencyConfidence:
		return nil, fault.Usagef("--run: run %s is at a confidence of %.10g%%, and the standard formula at 99.5%%; run it with --set run.confidence=99.5%%", s.ID, 100*r.Confidence)
	case r.RestsOnFailedProxy():
		return nil, fault.Usagef("--run: the proxy of run %s failed validation, so its SCR is not reliable; run it with --set run.method=adaptive", s.ID)
	}
	return r, nil
}
