package cli

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
)

const curveSourceHelp = `CURVE is a model, whose curve is used; a file with the columns maturity and rate;
or what market.curve takes, such as '{file: curve.csv, unit: percent}'.`

// readCurveSource gives the curve that a CURVE stands for, and the files that it read.
func readCurveSource(source string, sets []string) (*plan.Curve, []string, error) {
	var m *model.Model
	var err error
	info, statErr := os.Stat(source)
	var inputs []string
	bare := false
	switch extension := strings.ToLower(filepath.Ext(source)); {
	case strings.HasPrefix(source, "{") && statErr != nil:
		m, err = model.LoadCurve("CURVE", source, sets)
	case extension == ".yaml" || extension == ".yml" || statErr == nil && info.IsDir():
		if m, err = model.Load(source, sets); err == nil {
			inputs = []string{m.Description.Path}
		}
	default:
		m, err = model.LoadCurve("CURVE", "{file: "+strconv.Quote(source)+"}", sets)
		bare = len(sets) == 0
	}
	if faults, ok := errors.AsType[*fault.Error](err); ok && bare && statErr == nil {
		remedy := "the curve cannot be read as it is; give its keys as in a model, such as '{file: " + strconv.Quote(source) + ", unit: percent}'"
		faults.Faults = slices.Insert(faults.Faults, 0, fault.Fault{Problem: remedy})
	}
	if err != nil {
		return nil, nil, err
	}
	curve := m.Plan(plan.TaskValue).Market.Curve
	if curve == nil {
		return nil, nil, fault.Usagef("%s has no curve, since its rate model makes its own; give a curve file instead", fault.Printable(source))
	}
	for _, file := range m.Description.Files {
		inputs = append(inputs, file.Path)
	}
	return curve, inputs, nil
}
