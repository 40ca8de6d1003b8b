package report

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

const markup = `</text></svg><script>alert("x")</script><img src=x>`

const markedUpModel = `version: 1
name: &n '` + markup + `'
currency: <b>
market:
  curve: {flat: 2%}
  equities: {*n : {model: black-scholes, volatility: 20%}}
funds: {*n : {holdings: [{kind: equity, index: *n, weight: 1}]}}
assets: [{fund: *n, value: 5_000_000}]
books:
  *n : {product: unit-linked, policies: [{count: 1000, age: 50, term: 3, fund: *n, mortality: 1%, account: 1000, maturity_guarantee: 1000}]}
run: {method: adaptive, precision: 5%}
`

// computed gives a task's report on the marked-up model, and its result.
func computed(t *testing.T, task plan.Task, sets ...string) (text string, r *result.Result) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "it's a model.yaml")
	if err := os.WriteFile(path, []byte(markedUpModel), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := model.Load(path, sets)
	if err != nil {
		t.Fatal(err)
	}
	c, err := submit.Target{Data: t.TempDir()}.Connect(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = c.Close() }()
	s, err := submit.Start(t.Context(), c, m, task, false)
	if err == nil {
		s, err = c.Wait(t.Context(), s.ID, nil)
	}
	var page bytes.Buffer
	if err == nil {
		err = Run(t.Context(), c, s.ID[:6], &page)
	}
	if err == nil {
		r, err = submit.Result(s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return page.String(), r
}

// wordsOf parses a page as a browser would, and fails on any element that could act or fetch.
func wordsOf(t *testing.T, page string) (words string, charts int) {
	t.Helper()
	document, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	for n := range document.Descendants() {
		switch {
		case n.Type == html.TextNode && n.Parent.Data != "style":
			words += n.Data + "\n"
		case n.Type == html.ElementNode && slices.Contains([]string{"script", "img", "a", "iframe", "image", "use"}, n.Data):
			t.Errorf("the page has the element %s", n.Data)
		case n.Type == html.ElementNode && n.Data == "svg":
			charts++
		}
	}
	for _, bad := range []string{"NaN", "Inf", "%!"} {
		if strings.Contains(page, bad) {
			t.Errorf("the page has %s", bad)
		}
	}
	return words, charts
}

func TestARunsReportHasItsPartsInOrderAndNamesStayText(t *testing.T) {
	page, r := computed(t, plan.TaskRun, "run.seed=18446744073709551615")
	words, charts := wordsOf(t, page)
	m, rest := newMoney("", r.SCR, (r.SCRHigh-r.SCRLow)/2), words
	for _, want := range []string{markup, m.of(r.SCR), "<b> million", m.of(r.SCRLow) + " to " + m.of(r.SCRHigh), "Own funds", "Balance sheet", "The tail, enlarged",
		"The critical scenario", markup + " −4", "Contributions by book", "</text></svg><scr", "Contributions by risk", "Convergence", "The parts of the error",
		"validation points", r.Digest, "18446744073709551615", "Workers", `it'\''s a model.yaml'`, "--set", " run.seed=", "SHA-256"} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is missing, or out of order, in\n%s", want, words)
		}
	}
	if charts != 7 {
		t.Errorf("the page has %d charts, want 7", charts)
	}
}

func TestDegenerateResultsHaveReports(t *testing.T) {
	for _, sets := range [][]string{
		{"run={outer: 1, inner: 2}"},
		{"books=null", "assets=[{fund: cash, value: 100}]"},
		{"books=null", "assets=[{fund: cash, value: 0}]", "run={outer: 300}"},
		{"assets=null", "run={method: lsmc, confidence: 50%, proxy: {points: 64}}"},
	} {
		for _, task := range []plan.Task{plan.TaskValue, plan.TaskRun} {
			page, _ := computed(t, task, sets...)
			if words, _ := wordsOf(t, page); !strings.Contains(words, "Audit trail") {
				t.Errorf("%v: the report of %s ends early", sets, task)
			}
		}
	}
}

// Expected values are rounded by hand.
func TestAmountsHaveNoFalseDigits(t *testing.T) {
	for _, c := range []struct {
		headline, err float64
		want          string
	}{
		{21_014_321, 96_000, "21.01 EUR million"}, {21_014_321, 1_500_000, "21.0 EUR million"}, {169_204_797, 12e6, "169 EUR million"},
		{-47_043.8, 0, "−47.04 EUR thousand"}, {232.7512, 0.98, "232.8 EUR"}, {3.2e10, 0, "32.00 EUR billion"}, {0, 0, "0.0000 EUR"},
	} {
		if got := newMoney("EUR", c.headline, c.err).words(c.headline); got != c.want {
			t.Errorf("%v ± %v is %q, want %q", c.headline, c.err, got, c.want)
		}
	}
}
