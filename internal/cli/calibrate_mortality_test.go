package cli

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

// The rates fall by 2% a year on average, at each of 21 ages. So every b is 1/21, and
// the drift is -0.42.
func writeDeaths(t *testing.T) {
	text := "year,age,deaths,exposure\n"
	for year := 2009; year <= 2019; year++ {
		for age := 70; age <= 90; age++ {
			rate := math.Exp(-10.5 + 0.097*float64(age) - 0.02*float64(year-2009) + 0.01*float64(year%2))
			text += fmt.Sprintf("%d,%d,%v,1000000\n", year, age, 1e6*rate)
		}
	}
	for path, text := range map[string]string{"all.csv": text, "own.csv": "age,deaths,years\n70,20,1000\n80,50,1000\n"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestCalibrateMortalityWritesATableThatAModelReads(t *testing.T) {
	workspace(t)
	writeDeaths(t)
	drift := object(t, "calibrate", "mortality", "all.csv")["parameters"].([]any)[0].(map[string]any)
	if drift["name"] != "drift" || math.Abs(drift["value"].(float64)+0.42) > 1e-9 {
		t.Errorf("got %v, want a drift of -0.42", drift)
	}
	stdout, stderr := command(t, 0, strings.Fields("calibrate mortality all.csv --ages 72-90 --years 2010:2019 --closing-age 120 --table t.csv --name ours --by birth-year "+
		"--experience own.csv --experience-year 2018 --experience-ages 72-90 --experience-columns exposure=years")...)
	contains(t, stdout+stderr, "ages 72-90, years 2010-2019", "cox.factor", "by_birth_year", "Wrote 49 ages to t.csv")
	rest := "version: 1\nvaluation_date: 2025-12-31\nmarket: {curve: {flat: 0.02}}\nbooks: {b: {product: term, policies: [{age: 75, mortality: ours, sum_assured: 1}]}}\n"
	if err := os.WriteFile("model.yaml", []byte(stdout+rest), 0o600); err != nil {
		t.Fatal(err)
	}
	stdout, _ = command(t, 0, "check", "model.yaml")
	contains(t, stdout, "by year of birth, for ages 72 to 120")
}

func TestCalibrateMortalityRefusesBadFlagsAndWritesNothing(t *testing.T) {
	workspace(t)
	writeDeaths(t)
	for flags, want := range map[string]string{
		"a b":                            "takes a file of deaths",
		"--ages 90-70":                   "FIRST-LAST",
		"--unit percent":                 "does not apply",
		"--relation brass":               "add --experience",
		"--by birth-year":                "add --table",
		"--table t.json":                 "that a model can read",
		"--table all.csv":                "would overwrite",
		"--table t.csv --out t.csv":      "the same file",
		"--table t.csv --out all.csv":    "would overwrite",
		"--table t.csv --name a.b":       "without dots",
		"--table absent/t.csv":           "not a folder",
		"--table t.csv --closing-age 80": "--closing-age is 80",
	} {
		_, stderr := command(t, 2, strings.Fields("calibrate mortality all.csv "+flags)...)
		contains(t, stderr, want)
	}
	if entries, err := os.ReadDir("."); err != nil || len(entries) != 2 {
		t.Errorf("the folder should hold only the two inputs: %v, %v", entries, err)
	}
}
