package cli

import (
	"html"
	"os"
	"regexp"
	"strings"
	"testing"
)

// markupName would end a chart's text, and start a script, if it were not escaped.
const markupName = "</text><script>alert(1)</script>"

var (
	stylesheet = regexp.MustCompile(`(?s)<style>.*?</style>`)
	anyTag     = regexp.MustCompile(`<[^>]*>`)
	notANumber = regexp.MustCompile(`NaN|\bInf\b|∞|%!`)
)

func pageFile(t *testing.T) []byte {
	t.Helper()
	data, err := os.ReadFile("page.html")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// pageText is what a reader sees of page.html, charts too. It fails on what no page may have.
func pageText(t *testing.T) string {
	t.Helper()
	page := stylesheet.ReplaceAllString(string(pageFile(t)), "")
	if strings.Contains(page, "<script") || notANumber.MatchString(page) {
		t.Errorf("the page has a script, or %q for a number", notANumber.FindString(page))
	}
	return squeezed(html.UnescapeString(anyTag.ReplaceAllString(page, " ")))
}

// reported runs a command with --report.
func reported(t *testing.T, code int, args ...string) string {
	t.Helper()
	_ = os.Remove("page.html") // The first has none before it.
	command(t, code, append(args, "--report", "page.html")...)
	return pageText(t)
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// plainCompany has no books and no volatility.
func plainCompany(t *testing.T) {
	t.Helper()
	workspace(t)
	put(t, "plain.yaml", `version: 1
name: "`+markupName+`"
market:
  curve: {flat: 0}
  equities:
    stocks: {model: black-scholes, volatility: 0}
funds:
  "`+markupName+`": {holdings: [{kind: equity, index: stocks, weight: 1}]}
assets:
  - {fund: "`+markupName+`", value: 1000}
`)
}

func TestTheCapitalReportHasTheFiguresOfTheResult(t *testing.T) {
	plainCompany(t)
	// A fall of 39% leaves an SCR of 390, and an MCR of a quarter of it.
	want := []string{markupName, "Solvency ratio 256%", "Own funds 1,000.0", "SCR 390.0", "MCR 97.5", "equity type 1 610.0 0.0 −390.0", "nestgrid capital plain.yaml --fresh"}
	contains(t, reported(t, 0, "capital", "plain.yaml"), want...)
	command(t, 0, "report", solvency(t, "plain.yaml").RunID, "--out", "page.html")
	contains(t, pageText(t), want...)
	contains(t, reported(t, 0, "capital", "plain.yaml", "--set", "capital.modules=[life]"), "Solvency ratio None")

	id := object(t, small("run", "plain.yaml")...)["run_id"].(string)
	contains(t, reported(t, 0, "capital", "plain.yaml", "--compare", "--run", id), "2016 2016 partial 2027 2027 partial", "SCR 390.0 0.0 390.0 0.0",
		"Partial model, rules of 2027", "nestgrid capital --compare --run "+id+" plain.yaml --fresh")
}
