package sweep

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/result"
)

// Figure is the number at a dotted path in a result's JSON.
func Figure(r *result.Result, path string) (float64, error) {
	text, err := json.Marshal(r)
	if err != nil {
		return 0, err
	}
	var object any
	if err := json.Unmarshal(text, &object); err != nil {
		return 0, err
	}
	figures := map[string]float64{}
	gather(figures, "", object)
	// The clock is no function of the parameters.
	delete(figures, "seconds")
	if x, ok := figures[path]; ok {
		return x, nil
	}
	remedy := `"nestgrid run --json" shows the keys`
	if r.Capital == nil {
		remedy = `"nestgrid value --json" shows the keys, and those of a run need --command run`
	}
	if nearest, ok := fault.Nearest(path, slices.Sorted(maps.Keys(figures))); ok {
		remedy = "did you mean " + nearest + "?"
	}
	return 0, fault.Usagef("--of is %s, which is no figure of the result; %s", fault.Quote(path), remedy)
}

// gather takes a prefix that is empty or ends in a dot.
func gather(figures map[string]float64, prefix string, value any) {
	switch value := value.(type) {
	case float64:
		figures[prefix[:len(prefix)-1]] = value
	case map[string]any:
		for key, part := range value {
			gather(figures, prefix+key+".", part)
		}
	case []any:
		for i, part := range value {
			gather(figures, prefix+strconv.Itoa(i)+".", part)
		}
	}
}
