package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"
)

const defaultsModel = `version: 1
books: {b: {product: term, policies: [{age: 40, term: 5, mortality: 0.01, sum_assured: 1}]}}
`

// writeDefaults writes monthly probabilities in percent, and a model with no ratings.
func writeDefaults(t *testing.T) {
	random, probability, text := rand.New(rand.NewPCG(1, 2)), 6.0, "Date,PD\n"
	for month := range 120 {
		probability += 0.08*(6-probability) + 0.15*math.Sqrt(max(0, probability-4))*random.NormFloat64()
		text += fmt.Sprintf("%s,%.4f\n", time.Date(2005, time.Month(1+month), 1, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), probability)
	}
	for name, text := range map[string]string{"pd.csv": text, "plain.yaml": defaultsModel + "market: {curve: {flat: 0.02}}\n"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestMistakesInCalibratingToDefaults(t *testing.T) {
	workspace(t)
	writeDefaults(t)
	for args, want := range map[string]string{
		"sovreig pd.csv --term 5":                                              "did you mean sovereign?",
		"sovereign --term 5":                                                   "takes one argument",
		"sovereign pd.csv":                                                     "--term is missing",
		"sovereign pd.csv --term 0":                                            "--term is 0",
		"sovereign pd.csv --term 5":                                            "--unit percent",
		"sovereign pd.csv --term 5 --unit decimal":                             "expected a probability of default",
		"sovereign pd.csv --term 5 --unit percent --name a.b":                  "name",
		"clock pd.csv --term 5 --rating BBB":                                   "--model model.yaml",
		"clock pd.csv --term 5 --unit percent --rating BBB --model plain.yaml": "has no market.ratings",
	} {
		_, stderr := command(t, exitBadInput, strings.Fields("calibrate defaults "+args)...)
		contains(t, stderr, want)
	}
}
