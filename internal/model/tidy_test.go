package model

import (
	"bytes"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/nestgrid/nestgrid/internal/plan"
)

func savedAs(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	saved, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func TestAModelReadsTheSameHoweverItWasSavedOrPasted(t *testing.T) {
	const name = "Société d’épargne"
	text := "name: " + name + "\n" + strings.Replace(base, "mean: 0,", "mean: -0.15,", 1)
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	want := encoded(t, files{FileName: text})
	for kind, variant := range map[string]string{
		"byte-order mark":        "\ufeff" + text,
		"two files joined":       "\ufeff" + replaced("funds:", "\ufefffunds:"),
		"UTF-16":                 savedAs(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replaced("\n", "\r\n")),
		"UTF-16 with no mark":    savedAs(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), text),
		"Windows-1252":           savedAs(t, charmap.Windows1252, text),
		"one stray byte":         replaced("Société", "Soci\xe9té"),
		"CRLF":                   replaced("\n", "\r\n"),
		"CR":                     replaced("\n", "\r"),
		"no-break spaces":        replaced(" ", "\u00a0"),
		"narrow space before %":  replaced("flat: 0.02", "flat: 2\u202f%"),
		"zero-width spaces":      replaced("  rates", "\u200b  rates", "0.05", "0.05\u200b"),
		"tabs after colons":      replaced(": ", ":\t"),
		"tabs on idle lines":     replaced("funds:", "\t\n\t# note\nfunds:"),
		"curly quotes":           replaced(name, "“"+name+"”", "lx.csv", "‘lx.csv’", "closed:", "„closed“:"),
		"minus sign":             replaced("-0.15", "−0.15"),
		"dash for a minus sign":  replaced("-0.15", "–15%"),
		"code fence":             "\n```yaml\n" + text + "```\n",
		"code fence, on Windows": "```\r\n" + replaced("\n", "\r\n") + "```",
	} {
		m, err := Load(folder(t, files{FileName: variant}), nil)
		if err != nil {
			t.Errorf("%s: %v", kind, err)
		} else if m.Name != name || !bytes.Equal(m.Plan(plan.TaskRun).Encode(), want) {
			t.Errorf("%s is read as another model, named %q", kind, m.Name)
		}
	}
}

func TestNoBreakSpacesCannotMoveAKeyToAnotherMapping(t *testing.T) {
	const rates = "  rates:\n    model: hull-white\n    speed: 0.05\n    volatility: 0.01\n    real_world:\n      drift: 0\n    \u00a0\u00a0level: 0.01"
	text := strings.Replace(base, "  rates: {model: hull-white, speed: 0.05, volatility: 0.01}", rates, 1)
	equal(t, "level", mustLoad(t, files{FileName: text}).plan.Market.Rates.Factors[0].RealWorld.Level, 0.01)
}

func TestTypographyInsideANameIsKept(t *testing.T) {
	for given, want := range map[string]string{
		"“Best” estimate": "“Best” estimate", "“A” and “B”": "“A” and “B”", "’s-Hertogenbosch": "’s-Hertogenbosch",
		`"“Acme”"`: "“Acme”", "2025–2026": "2025–2026", `"a\u00a0b"`: "a\u00a0b",
	} {
		equal(t, given, mustLoad(t, nil, "name="+given).Name, want)
	}
}

func TestWhatCannotBeReadIsExplainedAtItsLine(t *testing.T) {
	at10 := func(line string) string { return strings.Replace(base, "funds:", line+"\nfunds:", 1) }
	const unknown = "model.yaml:10: the text is neither UTF-8 nor Windows-1252; save the file as UTF-8"
	for _, c := range []struct{ text, want string }{
		{savedAs(t, charmap.Windows1251, at10("name: Страховщик")), unknown},
		{savedAs(t, japanese.ShiftJIS, strings.ReplaceAll(at10("name: 生命保険"), "\n", "\r")), unknown},
		{at10("\u2003name: Acme"), "model.yaml:10: the line is indented with the special space U+2003"},
		{at10("# note\u2028name: Acme"), "model.yaml:10: the line has the hidden line break U+2028"},
		{at10("name: \x1b[2J"), "model.yaml:10: the line has the control character U+001B"},
		{at10("name: “Fund #1”"), `model.yaml:10: "“Fund" opens a curly quote and does not close it`},
		{at10("assets:\n  – {fund: cash, value: 1}"), "model.yaml:11: the line starts with –; start each entry of a list with a plain hyphen"},
		{"```yaml\n" + base, "model.yaml:1: not valid YAML: found character that cannot start any token; remove the ``` line"},
		{"```yaml\n" + at10("nme: Acme") + "```\n", "model.yaml:11: nme is not a known key"},
		{"PK\x00\x04 and so on", "model.yaml:1: the file is not text"},
		{strings.Replace(base, "account: 100", "account: 100, lapse: [0,5%, 1%]", 1), "model.yaml:24: 0,5% could be one rate or two; write 0.5%"},
	} {
		only(t, report(t, files{FileName: c.text}), c.want)
	}
}

func TestTheValuationDateAsCommonlySpelled(t *testing.T) {
	for _, date := range []string{"2025-12-31", "31/12/2025", "12/31/2025", "31.12.2025", "2025/12/31", "31 Dec 2025", "December 31, 2025", "20251231", "2025-12-31T00:00:00Z"} {
		equal(t, date, mustLoad(t, nil, "valuation_date="+date).ValuationDate, "2025-12-31")
	}
	for date, want := range map[string]string{
		"01/04/2025": "could be in April or in January", "31/12/25": "a year of four digits", "46022": "a spreadsheet's number", "3025-12-31": "up to the year 2400",
	} {
		only(t, report(t, nil, "valuation_date="+date), want)
	}
}

func TestACommentAmongFormulasDoesNotEndTheirBlock(t *testing.T) {
	const model = "version: 1\nmarket: {curve: {flat: 1%}}\nbooks: {b: {product: own, policies: [{term: 2}]}}\n" +
		"products:\n  own:\n    formulas: |\n      paid = 5\nCOMMENT      cash claims: death at end = paid\n"
	written := func(comment string) []byte {
		return encoded(t, files{"model.yaml": strings.Replace(model, "COMMENT", comment, 1)})
	}
	for _, comment := range []string{"      # Why.\n", "      \t# Why.\n"} {
		equal(t, comment, written(comment), written(""))
	}
}
