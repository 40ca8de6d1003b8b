package fault

import (
	"errors"
	"strings"
	"testing"
)

func TestReportIsInFileOrder(t *testing.T) {
	var l List
	if l.Err() != nil {
		t.Fatal("an empty list is an error")
	}
	l.Order("model.yaml")
	l.Addf(Place{"b.csv", 9, "age"}, "is %d", 200)
	l.Add(Place{"b.csv", 2, ""}, errors.New("too short"))
	l.Add(Place{"b.csv", 2, ""}, errors.New("too short"))
	l.Addf(Place{"--set x", 0, "x"}, "is \x1b[2J")
	l.Addf(Place{"model.yaml", 30, "run"}, "is wrong")
	want := "model.yaml:30: run is wrong\nb.csv:2: too short\nb.csv:9: age is 200\n--set x: x is \\x1b[2J"
	if got := l.Err().Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestOneBadColumnDoesNotHideAnother(t *testing.T) {
	var l List
	for line := 1; line <= 5000; line++ {
		l.Addf(Place{"p.csv", line, "fee"}, "is wrong")
	}
	l.Addf(Place{"p.csv", 5001, "age"}, "is wrong")
	report, ok := errors.AsType[*Error](l.Err())
	if !ok || len(report.Faults) != maxPerKey+1 || l.Len() != 5001 {
		t.Fatalf("got %v", l.Err())
	}
	if want := "p.csv:5001: age is wrong\nand 4990 more"; !strings.HasSuffix(report.Error(), want) {
		t.Errorf("got\n%v\nwant it to end\n%s", report, want)
	}
}

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		"Société 生命 \\ \"": "Société 生命 \\ \"",
		"a\u200db":         "a\u200db",
		"a\nb\tc\x00\x7f":  `a\nb\tc\x00\x7f`,
		"\u009b31m":        `\u009b31m`,
		"\u202eabc":        `\u202eabc`,
		"caf\xe9":          `caf\xe9`,
	} {
		if got := Printable(text); got != want || !IsPrintable(got) {
			t.Errorf("Printable(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"id", "age", "fee", "volatility"}
	for word, want := range map[string]string{
		"volatilty": "did you mean volatility?",
		"AGE":       "did you mean age?",
		"aeg":       "did you mean age?",
		"fees":      "did you mean fee?",
		"it":        "expected id, age, fee or volatility",
	} {
		if got := Suggest(word, known); got != want {
			t.Errorf("Suggest(%q) = %q, want %q", word, got, want)
		}
	}
}
