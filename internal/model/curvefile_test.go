package model

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// workbookOf makes a workbook from pairs of a sheet's name and its rows as CSV.
func workbookOf(t *testing.T, sheets ...[2]string) string {
	t.Helper()
	const (
		main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
		kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	)
	parts := map[string]string{"_rels/.rels": `<Relationships><Relationship Id="r" Type="` + kind + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`}
	var index, links string
	for i, sheet := range sheets {
		index += fmt.Sprintf(`<sheet name="%s" r:id="s%d"/>`, sheet[0], i)
		links += fmt.Sprintf(`<Relationship Id="s%d" Type="%s/worksheet" Target="s%[1]d.xml"/>`, i, kind)
		var rows strings.Builder
		for line, row := range strings.Split(sheet[1], "\n") {
			fmt.Fprintf(&rows, `<row r="%d">`, line+1)
			for column, cell := range strings.Split(row, ",") {
				if at := fmt.Sprintf("%c%d", 'A'+column, line+1); isBareNumber(strings.TrimPrefix(cell, "-")) {
					fmt.Fprintf(&rows, `<c r="%s"><v>%s</v></c>`, at, cell)
				} else if cell != "" {
					fmt.Fprintf(&rows, `<c r="%s" t="inlineStr"><is><t>%s</t></is></c>`, at, cell)
				}
			}
			rows.WriteString("</row>")
		}
		parts[fmt.Sprintf("xl/s%d.xml", i)] = `<worksheet xmlns="` + main + `"><sheetData>` + rows.String() + "</sheetData></worksheet>"
	}
	parts["xl/workbook.xml"] = `<workbook xmlns="` + main + `" xmlns:r="` + kind + `"><sheets>` + index + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>"
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for name, text := range parts {
		part, err := archive.Create(name)
		if err == nil {
			_, err = part.Write([]byte(text))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// The two sheets have their countries in different orders.
const (
	eiopaBasic = `,,,
,Main menu,Czechia,Euro
,,CZ_31_12_2025_SWP_LLP_15_EXT_45_UFR_3.30,EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30
,Coupon_freq,1,1
,LLP,15,20
,Convergence,45,40
,UFR,3.3,3.3
,alpha,0.05,0.07363200000000002
,CRA,10,10
,VA,,
,1,0.27,-0.001
,2,0.04,0.02
`
	eiopaAdjusted = `,,,
,Main menu,Euro,Czechia
,,EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30,CZ_31_12_2025_SWP_LLP_15_EXT_45_UFR_3.30
,Coupon_freq,1,1
,LLP,20,15
,Convergence,40,45
,UFR,3.3,3.3
,alpha,0.0873,0.05
,CRA,10,10
,VA,14,n/a
,1,0.0004,0.27
,2,0.0214,0.04
`
)

func eiopaFiles(t *testing.T) files {
	shocked := strings.Replace(eiopaBasic, "alpha,0.05,0.07363200000000002", ",,", 1)
	return files{
		"e.xlsx": workbookOf(t, [2]string{"Main_Menu", "Risk-free curves as of 2021-11-15"}, [2]string{basicSheet, eiopaBasic},
			[2]string{adjustedSheet, eiopaAdjusted}, [2]string{"Spot_NO_VA_shock_UP", shocked}),
		"e.csv":     eiopaAdjusted,
		"local.csv": strings.NewReplacer(",", ";", "0.0004", "0,040%", "0.0214", "2,140%", ".", ",").Replace(eiopaAdjusted),
		"up.csv":    shocked,
	}
}

func expectInCheck(t *testing.T, m *Model, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if text := m.Description.String(); !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func TestEIOPACurves(t *testing.T) {
	years, all := []float64{1, 2}, eiopaFiles(t)
	adjusted := plan.Curve{Maturities: years, Rates: []float64{0.0004, 0.0214}}
	for keys, want := range map[string]plan.Curve{
		"file: e.xlsx, sheet: RFR_spot_no_VA, column: Euro":             {Maturities: years, Rates: []float64{-0.001, 0.02}},
		"file: e.xlsx, sheet: rfr_spot_with_va, column: euro":           {Maturities: years, Rates: adjusted.Rates, Basic: []float64{-0.001, 0.02}},
		"file: e.xlsx, sheet: RFR_spot_with_VA, column: Czech Republic": {Maturities: years, Rates: []float64{0.27, 0.04}},
		"file: e.csv, column: Euro":                                     adjusted,
		"file: local.csv, columns: {rate: Euro}":                        adjusted,
	} {
		m := mustLoad(t, all, "market.curve={"+keys+"}", "valuation_date=2025-12-31")
		equal(t, keys, *m.plan.Market.Curve, want)
		equal(t, keys+": warnings", m.Description.Warnings, []string(nil))
	}
	const euro = "market.curve={file: e.xlsx, sheet: RFR_spot_with_VA, column: Euro}"
	expectInCheck(t, mustLoad(t, all, euro, "valuation_date=2024-12-31", "currency=GBP thousands"),
		"Euro at 2025-12-31: LLP 20 years, UFR 3.3%, alpha 0.0873, CRA 10bp, VA 14bp",
		"has EIOPA's curves of 2025-12-31, but the valuation_date is 2024-12-31", "in EUR, but the model's currency is GBP thousands")
	equal(t, "the UFR", *mustLoad(t, all, euro).Description.CurveOrigin().UFR, 0.033)
	for _, currency := range []string{"EUR", "k€", "units"} {
		equal(t, currency, mustLoad(t, all, euro, "currency="+currency).Description.Warnings, []string(nil))
	}
	for keys, want := range map[string]string{
		"file: e.xlsx, column: Euro":                             "sheet is missing; expected RFR_spot_no_VA (the basic curve) or RFR_spot_with_VA",
		"file: e.xlsx, sheet: RFR_spot_no_VA":                    "column is missing; expected one of EIOPA's curves: Czechia, Euro",
		"file: e.xlsx, sheet: Spot_NO_VA_shock_UP, column: Euro": "may be stale",
		"file: e.xlsx, sheet: Main_Menu, column: Euro":           `sheet is "Main_Menu"; expected RFR_spot_no_VA`,
		"file: up.csv, column: Euro":                             "may be stale",
		"file: e.csv, column: Eur":                               "did you mean Euro?",
		"file: e.csv, column: Brazil":                            "expected one of EIOPA's curves: Euro, Czechia",
		"file: e.csv, column: Euro, unit: percent":               "unit does not apply to EIOPA's curves",
		"file: e.csv, column: Euro, compounding: continuous":     "EIOPA's rates are annual",
	} {
		only(t, report(t, all, "market.curve={"+keys+"}"), want)
	}
}

func TestCurveLayoutsAgree(t *testing.T) {
	want := plan.Curve{Maturities: []float64{0.5, 1.5, 10}, Rates: []float64{0.001, 0.002, 0.004}}
	for text, keys := range map[string]string{
		"Tenor,Spot rate\n6M,0.001\n18M,0.002\n10Y,0.004\n":                        "",
		"Maturité;Taux (%)\n0,5;0,1\n1,5;0,2\n10;0,4\n":                            "",
		"year,zero_spot\n0,0\n0.5,0.001\n1.5,0.002\n10,0.004\n":                    "",
		"months,rate,basic\n6,0.001,0.001\n18,0.002,0.002\n120,0.004,0.004\n":      "",
		"Laufzeit,EUR\n6,0.1\n18,0.2\n120,0.4\n":                                   "column: EUR, unit: percent, units: {maturity: months}",
		"maturity,1,2,3\n0.5,0,0.001,0\n1.5,0,0.002,0\n10,0,0.004,0\n":             "column: 2",
		"0.5,0.001,7\n1.5,0.002,8\n10,0.004,9\n":                                   "columns: {maturity: column 1, rate: column 2}",
		"6M,18M,10Y\n0.1%,0.2%,0.4%\n":                                             "",
		"0,0.5,1.5,10\n0,0.001,0.002,0.004\n":                                      "",
		"Our curve\n\nmaturity (months);6;18;120\nrate (%);0,1;0,2;0,4\n":          "",
		",6M,18M,10Y\nUSD,0,0,0\nEUR,0.001,0.002,0.004\n":                          "column: EUR",
		"date,cur,6M,18M,10Y\n2025-12-31,USD,0,0,0\n2025-12-31,EUR,0.1,0.2,0.4\n":  "where: {cur: EUR}, unit: percent",
		"maturity,0.5,1.5,10\nbasic,0.001,0.002,0.004\nrate,0.001,0.002,0.004\n\n": "",
	} {
		t.Run(text, func(t *testing.T) {
			m := mustLoad(t, files{"c.csv": text}, "market.curve={file: c.csv, "+keys+"}")
			equal(t, "curve", *m.plan.Market.Curve, want)
			equal(t, "warnings", m.Description.Warnings, []string(nil))
		})
	}
}

func TestBasicRatesReachThePlan(t *testing.T) {
	p := mustLoad(t, files{"c.csv": "maturity,basic,rate\n2,0.01,0.02\n1,0.03,0.03\n"}, "market.curve={file: c.csv}").Plan(plan.TaskValue)
	decoded, err := plan.Decode(p.Encode())
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "basic", decoded.Market.Curve.Basic, []float64{0.03, 0.01})
	for _, basic := range [][]float64{{0.01}, {0.01, 2}} {
		decoded.Market.Curve.Basic = basic
		if _, err := plan.Decode(decoded.Encode()); err == nil || !strings.Contains(err.Error(), "basic") {
			t.Errorf("basic rates %v: got %v, want a fault in them", basic, err)
		}
	}
}

func TestDoubtfulCurves(t *testing.T) {
	const set = "market.curve={file: c.csv}"
	for text, want := range map[string]string{
		"maturity,rate\n1,0.2\n2,0.28\n":                "c.csv:3: rate is 0.28, which would be 28% a year; add unit: percent",
		"maturity,rate\n2,0.15\n1,0.01\n":               "c.csv:2: rate is 0.15, which would be a jump from 1% to 15%",
		"maturity,rate\n1,-0.15\n2,-0.12\n":             "which would be -15% a year",
		"1Y,2Y,3Y\n0.3,0.3,0.3\n":                       "c.csv:2: 1Y is 0.3, which would be 30% a year",
		"term,rate\n12,0.01\n360,0.02\n":                "the maturities run to 360; say what they count",
		"maturity,rate\n0,0\n":                          "there is no maturity above 0",
		"maturity,rate,basic\n1,0.01,\n":                "c.csv:2: basic is empty",
		"year,term,rate\n1,1,0.01\n":                    "could both be maturity",
		",1Y,2Y,3Y\nEUR,0,0,0\nUSD,0,0,0\n":             "pick one by its label, with column: LABEL (EUR, USD)",
		"1Y,2Y,3Y\n0.01,0.01,0.01\n0.02,0.02,0.02\n":    "2 rows of rates without labels",
		"curve,1Y,2Y,3Y\nEUR,0.01,,0.01\n":              "c.csv:2: 2Y is empty",
		"curve,1Y,2Y,3000Y\nEUR,0.01,0.01,0.01\n\n\n\n": "has a maturity that is 3000",
	} {
		only(t, report(t, files{"c.csv": text}, set), want)
	}
	for text, unit := range map[string]string{"maturity,rate\n1,0.3\n": "decimal", "maturity,rate\n1,30%\n": "null", "maturity,rate (%)\n1,30\n": "null"} {
		equal(t, text, mustLoad(t, files{"c.csv": text}, set, "market.curve.unit="+unit).plan.Market.Curve.Rates, []float64{0.3})
	}
	expectInCheck(t, mustLoad(t, files{"c.csv": "year,rate\n0,0.01\n1,0.02\n"}, set), "if it is the rate for the first year, number the maturities from 1")
}

func FuzzCurveFiles(f *testing.F) {
	for _, text := range []string{eiopaAdjusted, ",6M,18M,10Y\nEuro,0.001,0.002,0.004\n", "a,b\n,x\nterm,Euro,Euro\n0,0,0\n"} {
		f.Add(text, true)
	}
	f.Fuzz(func(t *testing.T, text string, named bool) {
		if m, err := Load(folder(t, files{"c.csv": text}), []string{"market.curve={file: c.csv" + either(named, ", column: Euro}", "}")}); err == nil {
			if _, err := plan.Decode(m.Plan(plan.TaskValue).Encode()); err != nil {
				t.Fatalf("a model that loads has a plan that does not decode: %v", err)
			}
		}
	})
}
