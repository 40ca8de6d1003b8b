package cli

import (
	"encoding/json"
	"html"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/browsertest"
	"github.com/nestgrid/nestgrid/internal/calibrate"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/sweep"
	"github.com/nestgrid/nestgrid/internal/validate"
)

const markedVolatility = "market.equities." + markupName + ".volatility"

// markedWorkspace has markupName for every name. Its amounts are too small to be shown in thousands.
func markedWorkspace(t *testing.T) {
	t.Helper()
	workspace(t)
	put(t, "model.yaml", `version: 1
name: &n "`+markupName+`"
currency: EUR
market:
  curve: {flat: 2%}
  equities: {*n : {model: black-scholes, volatility: 20%}}
funds: {*n : {holdings: [{kind: equity, index: *n, weight: 1}]}}
assets: [{fund: *n, value: 500}]
books:
  *n : {product: unit-linked, policies: [{age: 50, term: 3, fund: *n, mortality: 1%, lapse: 5%, expense: 9, account: 1000, maturity_guarantee: 1000}]}
run: {base_paths: 2000, outer: 400, inner: 4}
`)
}

// answered gives both the JSON and the page of one command.
func answered[T any](t *testing.T, code int, args ...string) (answer T, text string) {
	t.Helper()
	_ = os.Remove("page.html") // The first has none before it.
	stdout, _ := command(t, code, append(args, "--json", "--report", "page.html")...)
	if err := json.Unmarshal([]byte(stdout), &answer); err != nil {
		t.Fatalf("%q printed %q: %v", args, stdout, err)
	}
	return answer, pageText(t)
}

// shows finds a phrase in which each # is the next of the figures, rounded to the digits that the page has.
func shows(t *testing.T, text, phrase string, figures ...float64) {
	t.Helper()
	pattern := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(phrase), "#", `([+−]?\d[\d,]*(?:\.\d+)?)`))
	found := pattern.FindStringSubmatch(text)
	if found == nil {
		t.Errorf("%q is missing from:\n%s", phrase, text)
		return
	}
	for i, want := range figures {
		got, err := strconv.ParseFloat(strings.NewReplacer(",", "", "−", "-").Replace(found[i+1]), 64)
		_, decimals, _ := strings.Cut(found[i+1], ".")
		if err != nil || !(math.Abs(got-want) <= 0.50001*math.Pow10(-len(decimals))) {
			t.Errorf("the page says %q, and figure %d should be %v", found[0], i+1, want)
		}
	}
}

var chartText = regexp.MustCompile(`(?s)<text[^>]*>(.*?)</text>`)

// charted checks that some label in a chart of page.html has the words.
func charted(t *testing.T, words string) {
	t.Helper()
	for _, label := range chartText.FindAllStringSubmatch(string(pageFile(t)), -1) {
		if strings.Contains(html.UnescapeString(label[1]), words) {
			return
		}
	}
	t.Errorf("no chart says %q", words)
}

func TestTheCapitalReportAgreesWithItsJSON(t *testing.T) {
	markedWorkspace(t)
	s, text := answered[result.Solvency](t, 0, "capital", ".")
	shows(t, text, "Solvency ratio #%", 100**s.SolvencyRatio)
	shows(t, text, "Assets # Best estimate # Risk margin # Own funds # SCR #", s.Assets, s.BestEstimate, s.RiskMargin, s.OwnFunds, s.SCR)
	shows(t, text, "MCR # EUR", s.MCR)
	shows(t, text, "SCR at year 0 # SCR at year 1 #", s.FutureSCRs[:2]...)
	shows(t, text, "Market # Interest # up # down * # Equity #", s.Market.Total, s.Market.Interest, s.Market.InterestUp, s.Market.InterestDown, s.Market.Equity)
	// The waterfall lists its bars, and then their values.
	shows(t, text, "Market Life Diversification Basic SCR Operational SCR # # # # # #", s.Market.Total, s.Life.Total, s.BSCR-s.Market.Total-s.Life.Total, s.BSCR, s.Operational, s.SCR)
}

func TestTheValidationReportAgreesWithItsJSON(t *testing.T) {
	markedWorkspace(t)
	r, text := answered[validate.Report](t, 0, "validate", ".", "--paths", "2000")
	contains(t, text, "Verdict Passed", "Paths 2,000 To year 3", "Index "+markupName, "Fund "+markupName, "nestgrid validate . --paths 2000")
	for _, f := range r.Families {
		shows(t, text, " "+f.Name+" #", float64(f.Tests))
	}
	leak := r.Families[len(r.Families)-1].Worst
	shows(t, text, leak.Name+" (EUR) 3 # # #", leak.Estimate, leak.Target, leak.Error)
	company := r.Tests[len(r.Tests)-1]
	shows(t, text, company.Name+" # # # # #% pass", company.Target, company.Estimate, company.Estimate-company.Target, company.Error)

	r, text = answered[validate.Report](t, exitValidation, "validate", ".", "--paths", "2000", "--wrong-drift", "5%")
	contains(t, text, "Verdict Failed", "wrong on purpose", "What did not pass", "Did not pass")
	var worst validate.Test
	for _, test := range r.Tests {
		if worst.Limit == 0 || math.Abs(test.Score)/test.Limit > math.Abs(worst.Score)/worst.Limit {
			worst = test
		}
	}
	shows(t, text, "Worst score # of # allowed", math.Abs(worst.Score), worst.Limit)
}

func TestACalibrationsReportAgreesWithItsJSON(t *testing.T) {
	workspace(t)
	writeHistory(t)
	writeDeaths(t)
	put(t, "curve.csv", "maturity,rate\n1,0.003\n2,0.004\n5,0.0055\n10,0.0065\n20,0.007\n")
	put(t, "vols.csv", ",1y,5y\n1y,70,65\n5y,66,61\n")
	put(t, "puts.csv", "maturity,strike,volatility\n1,90,0.22\n1,110,0.18\n")
	for line, axis := range map[string]string{
		"history black-scholes history.csv --column Close --name " + markupName: "Observed log return",
		"history vasicek history.csv --column Rate --unit percent":              "Observed residual",
		"curve vasicek curve.csv":                                   "Maturity (years)",
		"swaptions hull-white vols.csv --unit bp --curve curve.csv": "Normal volatility (basis points)",
		"options heston puts.csv --spot 100 --puts --curve curve.csv --bound speed=1 --bound level=0.04 --bound volatility_of_variance=0.5": "Implied volatility",
		"mortality all.csv": "Deaths a year lived",
	} {
		args := strings.Fields("calibrate " + line)
		fit, text := answered[calibrate.Fit](t, 0, args...)
		for _, p := range fit.Parameters {
			if p.StandardError > 0 && !p.AtBound {
				shows(t, text, " "+p.Name+" # # # to #", p.Value, p.StandardError, p.Value-1.959964*p.StandardError, p.Value+1.959964*p.StandardError)
			} else {
				shows(t, text, " "+p.Name+" #", p.Value)
			}
		}
		contains(t, text, squeezed(strings.TrimSpace(fit.YAML)), "nestgrid calibrate "+args[1], "SHA-256")
		charted(t, axis)
		if strings.Contains(text, "could not be read") {
			t.Errorf("%s lists a file with no hash:\n%s", line, text)
		}
	}
}

func TestASweepsReportAgreesWithItsJSON(t *testing.T) {
	markedWorkspace(t)
	vary := []string{"sweep", ".", "--vary", markedVolatility + "=10%,30%", "--command"}
	runs, text := answered[struct{ Results []result.Result }](t, 0, append(vary, "run")...)
	low, high := runs.Results[0], runs.Results[1]
	shows(t, text, "SCR, lowest # EUR With "+markupName+".volatility = 10% SCR, highest #", low.SCR, high.SCR)
	shows(t, text, "30% # # to # # # # "+high.RunID[:8], high.SCR, high.SCRLow, high.SCRHigh, high.SCR-low.SCR, high.BestEstimate, high.NAV)
	charted(t, "</script>.volatility")

	capital, text := answered[struct{ Results []result.Solvency }](t, 0, append(vary, "capital")...)
	s := capital.Results[1]
	shows(t, text, "30% # # #% # # "+s.RunID[:8], s.SCR, s.SCR-capital.Results[0].SCR, 100**s.SolvencyRatio, s.OwnFunds, s.RiskMargin)

	contains(t, reported(t, 0, "sweep", ".", "--command", "capital", "--vary", "capital.regime=2016,2027"), "SCR by case")

	// Values that are no numbers make bars, and not lines.
	values, text := answered[struct{ Results []result.Result }](t, 0, "sweep", ".", "--command", "value", "--vary", "assets.0.fund=cash,"+markupName)
	shows(t, text, " cash # # to #", values.Results[0].BestEstimate)
	charted(t, "</text><script>")
}

func TestTheReportOfParameterRiskAgreesWithItsJSON(t *testing.T) {
	markedWorkspace(t)
	u, text := answered[sweep.Uncertainty](t, 0, "uncertainty", ".", "--of", "best_estimate", "--draws", "64",
		"--parameter", markedVolatility+"=2%", "--parameter", "market.curve.flat=10bp")
	shows(t, text, "Best estimate, at the estimates # EUR The mean of the draws is # Standard deviation # EUR", u.Value, u.Mean, u.Deviation)
	shows(t, text, "95% of the draws # to # EUR", u.Low, u.High)
	for i, e := range u.Parameters {
		shows(t, text, strconv.Itoa(i+1)+". "+e.Key+" # # # # #", e.Estimate, e.StandardError, e.Importance, e.Down.Change, e.Up.Change)
	}
	charted(t, "1. </text><script>")
}

func TestEveryReportOpensInABrowser(t *testing.T) {
	b := browsertest.Start(t)
	markedWorkspace(t)
	writeHistory(t)
	for _, line := range []string{
		"run .", "value .", "capital . --compare", "validate . --paths 1000",
		"calibrate history black-scholes history.csv --column Close --name " + markupName,
		"sweep . --command value --vary " + markedVolatility + "=10%,30%",
		"uncertainty . --of nav --draws 64 --parameter " + markedVolatility + "=2%",
	} {
		args := strings.Fields(line)
		reported(t, 0, args...)
		b.VisitFile(pageFile(t))
		contains(t, b.Text(), markupName, "Audit trail")
		b.CheckLayout("report-" + args[0])
		if browsertest.Eval[int](b, `document.querySelectorAll("svg text").length`) == 0 {
			t.Errorf("the report of %s has no chart", args[0])
		}
		if clipped := browsertest.Eval[[]string](b, clippedLabels); len(clipped) > 0 {
			t.Errorf("the charts of %s cut off %q", args[0], clipped)
		}
	}
}

const clippedLabels = `[...document.querySelectorAll("svg text")].filter(label => {
	const a = label.getBoundingClientRect(), b = label.closest("svg").getBoundingClientRect();
	return a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1 || a.bottom > b.bottom + 1;
}).map(label => label.textContent)`
