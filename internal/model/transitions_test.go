package model

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func matrixIn(keys string) string { return "market.ratings.transitions={file: m.csv, " + keys + "}" }

const tenorBlocks = "From States,To States,Periods,Tenor,Tenor\n2,4,2,1,5\n95,3,0,2,\n3,90,2,5,\n72,7.2,0.8,20,\n9,76.5,4.5,10,\n"

func TestTransitionLayouts(t *testing.T) {
	const named = "years: 5, names: [A, BBB]"
	want := [][]float64{{0.9, 0.09, 0.01}, {0.1, 0.85, 0.05}, {0, 0, 1}}
	for _, c := range []struct{ text, keys, note string }{
		{"0,1,2\n0.9,0.09,0.01\n0.1,0.85,0.05\n0,0,1\n", named, ""},
		{"# exported today\n\n,0,1,2\n0,0.9,0.09,0.01\n1,0.1,0.85,0.05\n2,0,0,1\n", named, ""},
		{"90,9,1\n10,85,5\n", named, "unit of rates: percent"},
		{tenorBlocks, named, "block 2 of the file's 2"},
		{"Five-year rates (%)\nFrom/To,A,BBB,D,NR\nA,72,7.2,0.8,20\nBBB,9,76.5,4.5,10\nSource: an agency\n", "years: 5", "not-rated shares, of up to 20%"},
		{";A;BBB;WR;Default\nBBB;9,0%;76,5%;10,0%;4,5%\nA;72,0%;7,2%;20,0%;0,8%\nDefault;-;-;-;100,0%\n", "years: 5", "a dash is read as 0"},
		{"A,BBB,D\n0.9,0.09,0.01\n0.1,0.85,0.05\n", "years: 5", ""},
		{"D,A (%),BBB (%),rating,remark\n1,90,9,A,ok\n5,10,85,BBB,\n", "years: 5", "remark"},
		{"year,from,good,bad,lost\n1,good,1,0,0\n1,bad,0,1,0\n5,good,900,90,10\n5,bad,100,850,50\n",
			named + ", where: {year: 5}, columns: {default: lost}, unit: per-mille", "the file calls them good, bad"},
	} {
		t.Run(c.text, func(t *testing.T) {
			m := mustLoad(t, files{"m.csv": c.text}, matrixIn(c.keys))
			r, got := m.plan.Market.Ratings, m.Description.Transitions.Matrix
			equal(t, "names", r.Names, []string{"A", "BBB"})
			for i, row := range want {
				for j := range row {
					if math.Abs(got[i][j]-row[j]) > 1e-12 {
						t.Fatalf("got %v", got)
					}
				}
			}
			survival := 0.0
			for j, rate := range r.Rates {
				survival += r.Weights[1][j] * math.Exp(-5*rate)
			}
			if math.Abs(survival-0.95) > 1e-9 {
				t.Errorf("BBB survives five years with chance %v, want 0.95", survival)
			}
			says(t, m, c.note, m.Description.Files[0].SHA256[:64])
		})
	}
}

func TestSevenRatingsHaveTheUsualNames(t *testing.T) {
	var text strings.Builder
	for i := range 7 {
		fmt.Fprintf(&text, "%s%d,%s%d\n", strings.Repeat("0,", i), 99-i, strings.Repeat("0,", 6-i), 1+i)
	}
	m := mustLoad(t, files{"m.csv": text.String()}, matrixIn("years: 1"))
	equal(t, "names", m.plan.Market.Ratings.Names, usualRatings)
	says(t, m, "taken to be AAA to CCC")
}

func TestTransitionFileFaults(t *testing.T) {
	const header, a, b = "from,A,B,D\n", "A,90,9,1\n", "B,10,85,5\n"
	for _, c := range []struct{ text, keys, want string }{
		{"", "", "m.csv: the file is empty"},
		{header + a + "B,10,80,5\n", "", "m.csv:3: the row adds up to 95%"},
		{header + a + "B,,95,5\n", "", "m.csv:3: A is empty"},
		{header + a + "B,-1,96,5\n", "", "m.csv:3: A is -0.01"},
		{header + a + b + a, "", `m.csv:4: the row is for "A" again (first on line 2)`},
		{header + a + "C,10,85,5\n", "", `m.csv:3: the row is for "C", which has no column`},
		{"from,A,B,D,Count\nA,90,9,1,70\nB,10,85,5,80\n", "", "ignore: [Count]"},
		{"from,A,B\nA,90,10\nB,10,90\n", "", "has no column for default"},
		{header + a + b, "names: [B, A]", "follow the file's order"},
		{header + a + b, "columns: {default: E}", "not the header of just one column"},
		{",0,1,2\n1,0.1,0.85,0.05\n0,0.9,0.09,0.01\n", "names: [A, B]", "m.csv:1: the rows are not numbered as the columns are"},
		{"72,7,1,20\n9,76,5,10\n", "", "has 2 rows and 4 columns"},
		{"80,10,10\n0,100,0\n0,0,100\n", "names: [A, B]", "m.csv:2: the row is never left"},
		{strings.Replace(tenorBlocks, ",1,5", ",2,5", 1), "", "years is 1, for which the file has no matrix; expected 2 or 5"},
		{tenorBlocks + "1,2,3,94,\n", "", "expected 2 for each of its 2 tenors"},
		{strings.Replace(tenorBlocks, "2,4,2", "2,9,2", 1), "", "m.csv:2: expected the number of from-states"},
	} {
		t.Run(c.want, func(t *testing.T) { only(t, report(t, files{"m.csv": c.text}, matrixIn("years: 1, "+c.keys)), c.want) })
	}
}
