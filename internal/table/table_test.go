package table

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/nestgrid/nestgrid/internal/fault"
)

var testFields = []Field{
	{Name: "age", Kind: Years, Required: true, Guarded: true, Aliases: []string{"età"}},
	{Name: "death_guarantee", Kind: Amount, Guarded: true},
	{Name: "id"},
	{Name: "premium", Refused: "is not wanted"},
	{Name: "fee", Kind: Rate},
	{Name: "born", Kind: Date},
}

// readAll gives each row's cells, in the order of the fields, with slashes between.
func readAll(text string, source Source) (rows []string, summary Summary, err error) {
	var faults fault.List
	source.Path = "t.csv"
	r := newReader(strings.NewReader(text), int64(len(text)), source, testFields, &faults)
	for r.Next() {
		var cells []string
		for field := range testFields {
			if r.Has(field) {
				cells = append(cells, r.Text(field))
			}
		}
		rows = append(rows, strings.Join(cells, "/"))
	}
	return rows, r.Close(), faults.Err()
}

func expectRows(t *testing.T, text string, source Source, want ...string) Summary {
	t.Helper()
	rows, summary, err := readAll(text, source)
	if err != nil || !reflect.DeepEqual(rows, want) {
		t.Errorf("%q: got %q, %v; want %q", text, rows, err, want)
	}
	return summary
}

func expectFault(t *testing.T, text string, source Source, want string) {
	t.Helper()
	if _, _, err := readAll(text, source); err == nil || !strings.HasPrefix(err.Error(), "t.csv"+want) || strings.Contains(err.Error(), "\n") {
		t.Errorf("%.60q: got %v, want only %q", text, err, want)
	}
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	text, _ = unicode.UTF16(order, mark).NewEncoder().String(text)
	return text
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

const plain = "age,death_guarantee\n40,1\n41,\n"

var harmless = map[string]string{
	"plain":             plain,
	"byte-order mark":   "\ufeff\"age\",death_guarantee\n40,1\n41,",
	"CRLF":              "age,death_guarantee\r\n40,1\r\n41,\r\n\x1a",
	"CR":                "age,death_guarantee\r40,1\r41,\r",
	"UTF-16":            utf16(plain, unicode.LittleEndian, unicode.UseBOM),
	"bare UTF-16":       utf16(plain, unicode.BigEndian, unicode.IgnoreBOM),
	"Windows-1252":      "Et\xe0;death_guarantee\n40;1\xa0\x80\n41;\n",
	"gzip":              gzipped(plain),
	"blank lines":       "\n \nage,death_guarantee\n\n40,1\n,\n  \n41,\n\n",
	"spaces":            " age ,\tdeath_guarantee\n 40\u00a0, \"1\" \n41\x00 , \n",
	"case and order":    "DeathGuarantee,AGE (years)\n1,40\n,41\n",
	"extra columns":     ",age,note,death_guarantee,note,\n0,40,\"a,\nb\",1,x,\n1,41,caf\xe9,,y,\n",
	"semicolons":        "sep=;\nage;death guarantee\n40 ans;1\n41+;\n",
	"tabs":              "age\tdeath guarantee\tnote\n40\t1\ta, b; c\n41\t\t\n",
	"Markdown":          "```\n| age | death_guarantee |\n|---|---|\n| 40 | 1 |\n| 41 | |\n```\n",
	"aligned":           "Lives, 2025\n\n  age   death guarantee  note\n   40                 1  a b\n   41                    c\n",
	"single spaces":     "age death_guarantee\n40 1\n41 \"\"\n",
	"titles":            "My \"book\"\nAge,60\nDetails,Values\nage,death_guarantee\n40,1\n41,\n",
	"notes":             "age,death_guarantee\n40,1\n# checked\n41,\nTotal,1\n\nSource: INSEE, 2025\nAll ages are exact, or nearly, so far\nConfidential\n",
	"header again":      "age,death_guarantee\n40,1\nage,death_guarantee\n41,\n",
	"units":             "age,death_guarantee\nyears,(EUR)\n40,1\n41,\n",
	"ends of rows":      "age,death_guarantee\n40,1,\n41,,\n",
	"end of the header": "age,death_guarantee,\n40,1\n41,\n",
	"Prophet":           "NUMLINES, 2\nVARIABLE_TYPES,T1,I,N\n!,AGE,DEATH_GUARANTEE\n&,AGE,DEATH_GUARANTEE\n*,40,1\n*,41,\n##END##\n",
}

func TestHarmlessDifferences(t *testing.T) {
	for name, text := range harmless {
		summary := expectRows(t, text, Source{}, "40/1", "41/")
		if want := fmt.Sprintf("%x", sha256.Sum256([]byte(text))); summary.SHA256 != want || summary.Rows != 2 {
			t.Errorf("%s: got %+v, want 2 rows and the hash %s", name, summary, want)
		}
	}
}

func TestTheSummarySaysWhatWasPassedOver(t *testing.T) {
	summary := expectRows(t, "Caf\xe9\nage;fee (%);kind\n40;1,5;a\n41;2;B\nTotal;3,5;\n", Source{Where: map[string]string{"Kind": "A"}}, "40/1.5%")
	want := Summary{Path: "t.csv", SHA256: summary.SHA256, Format: "csv", Rows: 1, LeftOut: 1, Unit: "decimal",
		Layout: []string{"Windows-1252", "separated by semicolons", "decimal commas"}, Used: []Use{{"age", "age", ""}, {"fee", "fee (%)", "percent"}},
		Skipped:  []string{`1 line above the header on line 2, starting "Café"`, `line 5, a total: "Total, 3,5"`, "1 row that where leaves out"},
		Warnings: []Warning{{5, "the row is passed over as a total; remove it if it is one, and else give it another name"}}}
	if !reflect.DeepEqual(summary, want) {
		t.Errorf("got %+v, want %+v", summary, want)
	}
}

func TestNamedColumns(t *testing.T) {
	source := Source{Columns: map[string]string{"age": "X", "death_guarantee": "id"}, Ignore: []string{"Premium"}}
	summary := expectRows(t, "age,x,id,premium\n1,2,3,4\n", source, "2/3")
	if !reflect.DeepEqual(summary.Used, []Use{{"age", "x", ""}, {"death_guarantee", "id", ""}}) ||
		!reflect.DeepEqual(summary.Ignored, []string{"age", "premium"}) {
		t.Errorf("got %+v", summary)
	}
	byPlace := Source{Columns: map[string]string{"age": "column 1", "fee": "Column 3"}}
	expectRows(t, "40,9,0.1\n41,9,0.2\n", byPlace, "40/0.1", "41/0.2")
	expectRows(t, ",old,new\nx,men,men\n40,9,0.1\n", byPlace, "40/0.1")
	expectRows(t, "1,2\nage,fee\nLLP,20\n40,0.1\n", Source{HeaderRow: 2, FirstRow: 4}, "40/0.1")
	expectRows(t, "age,id\n40,\xcd\xf3\xf0\xe8\n", Source{Encoding: "cp1251"}, "40/Нури")
	expectRows(t, "age,death_guarantee\n18,2.5\n", Source{Units: map[string]string{"age": "months", "death_guarantee": "thousands"}}, "1.5/2.5e3")
}

// Each of these is a row of values that looks a little like a note.
func TestValuesAreNeverTakenForNotes(t *testing.T) {
	for _, last := range []string{"Policy 9,,1", "#9,40,", "a: b,40,1", "Policy 9,,none", "P9,,"} {
		cells := strings.Split(last, ",")
		expectRows(t, "id,age,fee\nA,1,2\n"+last, Source{}, "1/A/2", cells[1]+"/"+cells[0]+"/"+cells[2])
	}
	expectRows(t, "age,fee\n1,2\nover 110,1\n#N/A,#N/A\n", Source{}, "1/2", "over 110/1", "#N/A/#N/A")
}

var refusals = []struct{ text, want string }{
	{"", ": the file is empty"},
	{"age\n", ":1: there are no rows below the header"},
	{"\xd0\xcf\x11\xe0", ": the file is an old binary .xls workbook"},
	{"\ufeff <html>", ": the file is a web page"},
	{"\x01\x02\x03\x04\x05", ": the file is binary"},
	{gzipped(plain)[:30], ": the gzip file is damaged or cut short"},
	{"age,id\n40,\xcd\xf3\xf0\xe8\n", ":2: the text is neither UTF-8 nor Windows-1252; save the file as UTF-8, or name its encoding"},
	{"Portfolio\nx,y\n40,1\n", ":2: no row has a known header"},
	{"40,1\n41,2\n", ":1: the file has no header"},
	{"40,1\nage,fee\n41,2\n", ":1: this looks like a row of values"},
	{"id\nA\n", ":1: age is missing from the header (id)"},
	{"age,Age\n1,2\n", `:1: columns 1 ("age") and 2 ("Age") could both be age`},
	{"age,death_guarntee\n1,2\n", `:1: column "death_guarntee" looks like death_guarantee; rename it`},
	{"Age (entry),id\n1,2\n", `:1: column "Age (entry)" looks like age`},
	{"age (%)\n1\n", ":1: age (%) is in percent, which cannot be the unit of age"},
	{"age,premium\n1,2\n", ":1: premium is not wanted"},
	{"age,id\n\n40,1,5\n", ":3: the header has 2 cells and this row has 3; put quotes"},
	{"age,id\n40\n", ":2: the header has 2 cells and this row has 1"},
	{"id,age,fee\nA,1,2\nP9", ":3: the header has 3 cells and this row has 1"},
	{"death_guarantee,age,fee\n24,000,40,\n", ":2: the header has 3 cells and this row has 4"},
	{"death_guarantee,age,fee\n900,40,\n24,500,40,\n", ":3: the header has 3 cells and this row has 4"},
	{"death_guarantee,age,fee\n24,500,40,\n900,40,\n", ":3: this row has one cell less than those above it"},
	{"age  fee  id\n  40    A\n", ":2: the header has 3 cells and this row has 2; line each value up"},
	{"age,id,\n40,1,5\n", `:2: column 3 holds "5" but has no header`},
	{"age,id\n40,\"A\n41,B\n", ":2: a quote is not closed"},
	{"age,fee\n1,2\nSubtotal,2\n3,4\n", `:3: the row "Subtotal, 2" looks like a total, but values follow it`},
	{"age,fee\n1,2\n\nWomen only\n1,4\n", `:4: the row "Women only" looks like a note, but values follow it`},
	{"NUMLINES,2\n!,AGE\n*,40\n", ":3: NUMLINES is 2, but there are 1 rows"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		expectFault(t, c.text, Source{}, c.want)
	}
	expectFault(t, plain, Source{Sheet: "a"}, ": the file is not a workbook")
	expectFault(t, plain, Source{HeaderRow: 9}, ": line 9 is empty")
	expectFault(t, plain, Source{Where: map[string]string{"age": "7"}}, ":1: none of the 2 rows")
	expectFault(t, plain, Source{Columns: map[string]string{"fee": "column 3"}}, ":1: there is no column 3")
}

func TestLimits(t *testing.T) {
	expectFault(t, "age\n1\n\""+strings.Repeat("2\n", 2<<20), Source{}, ":3: a row is longer than the limit")
	expectFault(t, "age\n1\n"+strings.Repeat("2", 2<<20), Source{}, ":3: a row is longer than the limit")
	expectFault(t, "age\n1\n"+strings.Repeat("\n", maxBlankRows+1), Source{}, fmt.Sprintf(":%d: there are millions of blank rows", maxBlankRows+3))
	expectFault(t, "age,fee\n1,1\n"+strings.Repeat("# a\n", maxAsides+1), Source{}, ":1003: more than 1000 lines")
	if _, _, err := readAll(gzipped("age,x\n"+strings.Repeat("1,"+strings.Repeat("a", 9999)+"\n", 4000)), Source{}); err == nil || !strings.Contains(err.Error(), "unpacks to more") {
		t.Errorf("a gzip bomb gives %v", err)
	}
	if _, err := viewsOf(strings.NewReader(""), MaxFileBytes+1, &Source{}); err == nil {
		t.Error("a file past the limit is opened")
	}
}

func TestUnitsGiveTheSameFloat(t *testing.T) {
	// Dividing 1.1 by 100 would not give 0.011.
	for n := 1; n < 10_000; n++ {
		want, _ := ParseNumber(fmt.Sprintf("0.%04d", n))
		percent := fmt.Sprintf("%d.%02d", n/100, n%100)
		for text, unit := range map[string]Unit{
			percent: Percent, percent + " %": BasisPoints, fmt.Sprint(n, "bp"): Decimal, fmt.Sprint(n, "e-1‰"): Decimal,
		} {
			if got, err := ParseRate(text, unit); got != want || got == 0 || err != nil {
				t.Fatalf("%s in %v is %v, %v; want %v", text, unit, got, err, want)
			}
		}
	}
}

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{"1e6": 1e6, "1_000_000": 1e6, "+.5": 0.5, "-2.E-1": -0.2, "007": 7} {
		if got, err := ParseNumber(text); got != want || err != nil {
			t.Errorf("%s is %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", ".", "NaN", "inf", "0x10", "1e", "1e999", "e5", "1e1e1", "_1", "1__0", "1,5", "1 000", "2%", "1-2", "1.2.3"} {
		if got, err := ParseNumber(text); err == nil {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add("age,death_guarantee,note\n40,2.5%,\"a\"\"b\"\n")
	for _, c := range refusals {
		f.Add(c.text)
	}
	for _, text := range harmless {
		f.Add(text)
	}
	f.Add("age;death_guarantee;born\n1Y6M;1.234;03/04/2020\n2;(1,5 €);31 janv. 2020\n")
	f.Fuzz(func(t *testing.T, text string) {
		rows, summary, err := readAll(text, Source{})
		if err != nil {
			if !fault.IsPrintable(strings.ReplaceAll(err.Error(), "\n", "")) {
				t.Fatalf("unprintable: %q", err)
			}
			return
		}
		if len(rows) == 0 || summary.Rows != len(rows) || summary.SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(text))) {
			t.Fatalf("accepted with %d rows and %+v", len(rows), summary)
		}
		for _, row := range rows {
			_, cell, _ := strings.Cut(row, "/")
			if x, err := ParseRate(cell, Decimal); err == nil && x*0 != 0 {
				t.Fatalf("%q is read as %v", cell, x)
			}
		}
	})
}
