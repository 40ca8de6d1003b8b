package sweep

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/table"
)

// ReadFitted takes the parameters from a file of "calibrate --json". written has the text
// at each of the model's keys. A fitted parameter that cannot be used gets a warning.
func ReadFitted(path string, written map[string]string) (parameters []Parameter, warnings []string, err error) {
	fit, err := readFit(path)
	if err != nil {
		return nil, nil, fault.Usagef("--errors %s: %v; expected what \"nestgrid calibrate ... --json\" prints", path, err)
	}
	pasted, err := model.WrittenIn(path, []byte(fit.YAML), nil)
	if err != nil {
		return nil, nil, err
	}
	var absent, certain []string
	for _, fitted := range fit.Parameters {
		// The fit's YAML is rounded, and a user may round it further.
		isFit := func(x float64) bool { return math.Abs(x-fitted.Value) <= fitted.StandardError/10 }
		var same, different []Parameter
		for _, key := range keysOf(fitted.Name, pasted, written) {
			x, err := table.ParseRate(written[key], table.Decimal)
			switch p := (Parameter{Key: key, Estimate: x, StandardError: fitted.StandardError}); {
			case err != nil:
			case isFit(x):
				same = append(same, p)
			default:
				different = append(different, p)
			}
		}
		switch {
		case len(same)+len(different) == 0:
			absent = append(absent, fitted.Name)
		case fitted.StandardError <= 0:
			certain = append(certain, fitted.Name)
		case len(same) > 0:
			for _, other := range same[1:] {
				same[0].Tied = append(same[0].Tied, other.Key)
			}
			parameters = append(parameters, same[0])
		case len(different) == 1:
			p := different[0]
			parameters = append(parameters, p)
			warnings = append(warnings, fmt.Sprintf("%s is %.6g in the model and %.6g in %s; the draws are around the model's value", p.Key, p.Estimate, fitted.Value, path))
		default:
			return nil, nil, fault.Usagef("--errors %s: neither %s nor %s has the fitted value, %.6g; paste the fit into the model, or name the key with --parameter in place of --errors",
				path, different[0].Key, different[1].Key, fitted.Value)
		}
	}
	if len(parameters) == 0 {
		return nil, nil, fault.Usagef("--errors %s has no parameter with both a standard error and a key in this model; paste the fit into the model, or use --parameter", path)
	}
	if absent != nil {
		warnings = append(warnings, fmt.Sprintf("the model has no key for %s of %s, so no draw varies that", fault.Join(absent, "or"), path))
	}
	if certain != nil {
		warnings = append(warnings, fmt.Sprintf("%s has no standard error for %s; give one with --parameter", path, fault.Join(certain, "or")))
	}
	return parameters, warnings, nil
}

func readFit(path string) (fit calibrate.Fit, err error) {
	file, err := table.OpenFile(path)
	if err != nil {
		return fit, err
	}
	defer func() { _ = file.Close() }()
	const mostBytes = 64 << 20
	if err := json.NewDecoder(io.LimitReader(file, mostBytes)).Decode(&fit); err != nil {
		return fit, fmt.Errorf("it is not a fit's JSON (%w)", err)
	}
	if fit.Parameters == nil || fit.YAML == "" {
		return fit, fmt.Errorf("it lacks %q or %q", "parameters", "yaml")
	}
	return fit, nil
}

// keysOf finds where a fit's YAML puts a parameter, whose name is only the end of its key.
// A correlation is named "a, b", and may be anywhere in the model's list.
func keysOf(name string, pasted, written map[string]string) (keys []string) {
	for _, key := range slices.Sorted(maps.Keys(written)) {
		entry, isValue := strings.CutSuffix(key, ".value")
		a, b := written[entry+".between.0"], written[entry+".between.1"]
		_, isPasted := pasted[key]
		if isPasted && strings.HasSuffix("."+key, "."+name) || isValue && (name == a+", "+b || name == b+", "+a) {
			keys = append(keys, key)
		}
	}
	return keys
}
