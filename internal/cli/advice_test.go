package cli

import (
	"os"
	"strings"
	"testing"
)

func TestWrongTurnsAreSignposted(t *testing.T) {
	workspace(t)
	command(t, 0, "init", "m")
	for line, want := range map[string]string{
		"status":              "it was given none",
		"diff a b c":          `it was given "a", "b" and "c"`,
		"report m":            `takes a run's id, and "m" is a path`,
		"run m --out x.csv":   "nestgrid export ID --out FILE",
		"value m --out x.csv": "--cash-flows and --policy-values",
		"scr m":               "Did you mean this?\n  run",
		"uncertainty m --parameter a=1 --command capital": "expected value or run",
	} {
		_, stderr := command(t, exitBadInput, strings.Fields(line)...)
		contains(t, stderr, want)
	}
}

func TestHelpShowsOnlyTheFlagsThatApply(t *testing.T) {
	for line, absent := range map[string]string{
		"check": "--server", "calibrate history cir": "--data", "calibrate mortality": "[]", "coordinator": "--server", "worker": "--data",
	} {
		stdout, _ := command(t, 0, strings.Fields(line+" --help")...)
		if contains(t, stdout, "--json"); strings.Contains(stdout, absent) {
			t.Errorf("%s shows %s:\n%s", line, absent, stdout)
		}
	}
	stdout, _ := command(t, 0, "run", "--help")
	contains(t, stdout, "--data", "--server", "--credentials", "--insecure")
}

func TestAReportIsOfferedUnlessItIsWritten(t *testing.T) {
	workspace(t)
	command(t, 0, "init", "m")
	_, stderr := command(t, 0, small("run", "m", "--data", "my runs")...)
	contains(t, stderr, ` --data 'my runs'" writes a report`)
	if _, stderr = command(t, 0, small("run", "m", "--report", "r.html")...); strings.Contains(stderr, "writes a report") {
		t.Errorf("it is offered too:\n%s", stderr)
	}
}

func TestAWarningIsShownOnceOnOneScreen(t *testing.T) {
	workspace(t)
	command(t, 0, "init", "m")
	for _, name := range []string{"value", "capital"} {
		const warning = "rounded to the nearest"
		args := small(name, "m", "--set", "books.savings.policies=[{age: 60.3, sex: M, term: 2, fund: cash, account: 1}]")
		screen, err := os.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		code := Run(t.Context(), args, screen, screen)
		_ = screen.Close()
		if text, _ := os.ReadFile(name); code != 0 || strings.Count(string(text), warning) != 1 {
			t.Errorf("exit %d:\n%s", code, text)
		}
		// A result that is saved alone keeps its own copy.
		stdout, stderr := command(t, 0, args...)
		contains(t, stdout, warning)
		contains(t, stderr, warning)
	}
}

func TestTheCurveIsWrittenAsATable(t *testing.T) {
	workspace(t)
	command(t, 0, "init", "m")
	command(t, 0, "curve", "m", "--out", "c.csv")
	text, _ := os.ReadFile("c.csv")
	contains(t, string(text), "maturity,rate,up,down\n1,0.0207", "\n150,")
	command(t, exitBadInput, "curve", "m", "--out", "m/curve.csv")
}
