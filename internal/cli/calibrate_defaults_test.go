package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
)

const defaultsModel = `version: 1
books: {b: {product: term, policies: [{age: 40, term: 5, mortality: 0.01, sum_assured: 1}]}}
`

const defaultsTransitions = "transitions: {years: 1, names: [A, BBB], matrix: [[0.9, 0.099, 0.001], [0.05, 0.94, 0.01], [0, 0, 1]]}"

// writeDefaults writes monthly probabilities in percent, and models with and without ratings.
func writeDefaults(t *testing.T) {
	random, probability, text := rand.New(rand.NewPCG(1, 2)), 6.0, "Date,PD\n"
	for month := range 120 {
		probability += 0.08*(6-probability) + 0.15*math.Sqrt(max(0, probability-4))*random.NormFloat64()
		text += fmt.Sprintf("%s,%.4f\n", time.Date(2005, time.Month(1+month), 1, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), probability)
	}
	for name, text := range map[string]string{
		"pd.csv":     text,
		"plain.yaml": defaultsModel + "market: {curve: {flat: 0.02}}\n",
		"rated.yaml": defaultsModel + "market: {curve: {flat: 0.02}, ratings: {" + defaultsTransitions + "}}\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// The loader must find in each fragment the parameters that --json gives, to their six digits.
func TestFitsToDefaultsPasteIntoAModel(t *testing.T) {
	workspace(t)
	writeDefaults(t)
	for args, more := range map[string]string{"sovereign --name 2nd": "", "clock --model rated.yaml --rating BBB": "    " + defaultsTransitions + "\n"} {
		fit := object(t, strings.Fields("calibrate defaults "+args+" pd.csv --term 5 --unit percent")...)
		contains(t, fit["data"].(string), "120 observations", "12 a year", "within 5 years")
		if err := os.WriteFile("model.yaml", []byte(defaultsModel+fit["yaml"].(string)+more+"  curve: {flat: 0.02}\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		m, err := model.Load("model.yaml", nil)
		if err != nil {
			t.Fatalf("%s: %v", args, err)
		}
		f := m.Plan(plan.TaskValue).Market.Spreads()[0].Factor
		for i, got := range []float64{f.RealWorld.Speed, f.RealWorld.Level, f.RealWorld.Volatility, f.Initial} {
			p := fit["parameters"].([]any)[i].(map[string]any)
			if want := p["value"].(float64); !(math.Abs(got-want) <= 5e-6*want) || p["standard_error"] == nil || f.RiskNeutral != f.RealWorld {
				t.Errorf("%s: the model has %+v for %v", args, f, p)
			}
		}
	}
}

func TestMistakesInCalibratingToDefaults(t *testing.T) {
	workspace(t)
	writeDefaults(t)
	for args, want := range map[string]string{
		"sovreig pd.csv --term 5":                                                             "did you mean sovereign?",
		"sovereign --term 5":                                                                  "takes one argument",
		"sovereign pd.csv":                                                                    "--term is missing",
		"sovereign pd.csv --term 0":                                                           "--term is 0",
		"sovereign pd.csv --term 5":                                                           "--unit percent",
		"sovereign pd.csv --term 5 --unit decimal":                                            "expected a probability of default",
		"sovereign pd.csv --term 5 --unit percent --name a.b":                                 "name",
		"clock pd.csv --term 5 --rating BBB":                                                  "--model model.yaml",
		"clock pd.csv --term 5 --unit percent --rating BBB --model plain.yaml":                "has no market.ratings",
		"clock pd.csv --term 5 --unit percent --rating BB --model rated.yaml":                 "does not have",
		"clock pd.csv --term 5 --unit percent --rating A --model rated.yaml --out rated.yaml": "would overwrite",
	} {
		_, stderr := command(t, exitBadInput, strings.Fields("calibrate defaults "+args)...)
		contains(t, stderr, want)
	}
}
