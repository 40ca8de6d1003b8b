package sweep

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/model"
)

func TestFittedParametersFindTheirKeys(t *testing.T) {
	const both = "market: {rates: {speed: 0.3, level: 2%, real_world: {speed: 0.3, level: 2%}}}"
	rates := calibrate.Fit{YAML: both, Parameters: []calibrate.Parameter{{Name: "speed", Value: 0.3000004, StandardError: 0.1}, {Name: "level", Value: 0.02}}}
	correlations := calibrate.Fit{YAML: "market: {correlations: [{between: [a, b], value: 0.4}]}",
		Parameters: []calibrate.Parameter{{Name: "a, b", Value: 0.4, StandardError: 0.05}, {Name: "a, z", Value: 0.1, StandardError: 0.05}}}
	for _, c := range []struct {
		fit         calibrate.Fit
		model, says string
		want        []Parameter
	}{
		{rates, both, "no standard error for level",
			[]Parameter{{Key: "market.rates.real_world.speed", Tied: []string{"market.rates.speed"}, Estimate: 0.3, StandardError: 0.1}}},
		{rates, "market: {rates: {speed: 0.05, real_world: {speed: 0.3}}}", "no key for level",
			[]Parameter{{Key: "market.rates.real_world.speed", Estimate: 0.3, StandardError: 0.1}}},
		{rates, "market: {rates: {speed: 5%}}", "is 0.05 in the model and 0.3 in",
			[]Parameter{{Key: "market.rates.speed", Estimate: 0.05, StandardError: 0.1}}},
		{rates, "market: {rates: {speed: 0.05, real_world: {speed: 0.6}}}", "neither", nil},
		{rates, "market: {curve: {flat: 2%}}", "has no parameter with both", nil},
		{correlations, "market: {correlations: [{between: [a, c], value: 0.4}, {between: [b, a], value: 0.4}]}", "no key for a, z",
			[]Parameter{{Key: "market.correlations.1.value", Estimate: 0.4, StandardError: 0.05}}},
	} {
		path := filepath.Join(t.TempDir(), "fit.json")
		text, _ := json.Marshal(c.fit)
		if err := os.WriteFile(path, text, 0o600); err != nil {
			t.Fatal(err)
		}
		written, err := model.WrittenIn("model.yaml", []byte(c.model), nil)
		if err != nil {
			t.Fatal(err)
		}
		got, said, err := ReadFitted(path, written)
		if err != nil {
			said = []string{err.Error()}
		}
		if !reflect.DeepEqual(got, c.want) || !strings.Contains(strings.Join(said, "\n"), c.says) {
			t.Errorf("%s: got %+v and %q; want %+v and %q", c.model, got, said, c.want, c.says)
		}
	}
}
