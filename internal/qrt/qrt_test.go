package qrt

import (
	"bytes"
	"encoding/csv"
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// cells are keyed as "S.25.01 R0010 C0030".
func cells(t *testing.T, s *result.Solvency) map[string]float64 {
	t.Helper()
	var text bytes.Buffer
	w := tabular.FormatCSV.NewWriter(&text, result.Version, "")
	count, err := Write(w, s)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&text).ReadAll()
	all := map[string]float64{}
	for _, row := range rows[1:] {
		all[strings.Join(row[1:4], " ")], _ = strconv.ParseFloat(row[6], 64)
	}
	if err != nil || len(all) != count {
		t.Fatalf("%d distinct cells, of %d: %v", len(all), count, err)
	}
	return all
}

// The figures are invented and distinct, and the differences worked by hand.
func TestEachFigureIsInItsCell(t *testing.T) {
	s := &result.Solvency{Regime: 2016, Modules: plan.Modules, Assets: 1000, BestEstimate: 800, Discretionary: 70,
		Charges: result.Charges{Intangibles: 8, Health: 3, BSCR: 120, Default: result.DefaultCharges{Total: 9},
			Market: result.MarketCharges{InterestUp: 40, Interest: 40, EquityInfrastructure: 32, EquityInfrastructureCorporate: 18, Equity: 50, Currency: 34, Total: 100},
			Life:   result.LifeCharges{LapseMass: 30, Lapse: 30, Expense: 11, Total: 35}},
		Net:         result.Charges{Intangibles: 8, BSCR: 28, Market: result.MarketCharges{InterestUp: 15, Interest: 15, Currency: 17, Total: 20}},
		Requirement: result.Requirement{Operational: 6, ProvisionsAdjustment: -70, TaxAdjustment: -14, SCR: 42},
		Shocks: []result.Shock{
			{Name: "interest_up", Assets: 900, Liabilities: 715, GrossLiabilities: 740, OwnFundsChange: -15},
			{Name: "currency_up.USD", Assets: 1025, Liabilities: 812, GrossLiabilities: 800, OwnFundsChange: 13},
			{Name: "currency_down.USD", Assets: 975, Liabilities: 788, GrossLiabilities: 800, OwnFundsChange: -13},
			{Name: "currency_up.JPY", Assets: 1000, Liabilities: 804, GrossLiabilities: 809, OwnFundsChange: -4},
			{Name: "currency_down.JPY", Assets: 1000, Liabilities: 796, GrossLiabilities: 791, OwnFundsChange: 4},
			{Name: "lapse_mass", Assets: 1000, Liabilities: 821, GrossLiabilities: 830, OwnFundsChange: -21},
		}}
	got := cells(t, s)
	for cell, want := range map[string]float64{
		"S.25.01 R0010 C0030": 20, "S.25.01 R0010 C0040": 100, "S.25.01 R0020 C0040": 9, "S.25.01 R0060 C0040": -35, "S.25.01 R0060 C0030": 0,
		"S.25.01 R0070 C0040": 8, "S.25.01 R0100 C0040": 120, "S.25.01 R0130 C0100": 6, "S.25.01 R0140 C0100": -70, "S.25.01 R0150 C0100": -14,
		"S.25.01 R0220 C0100": 42, "S.25.01 R0460 C0100": 70,
		"S.26.01 R0120 C0020": 1000, "S.26.01 R0120 C0030": 800, "S.26.01 R0120 C0040": 900, "S.26.01 R0120 C0050": 715, "S.26.01 R0120 C0060": 15,
		"S.26.01 R0120 C0070": 740, "S.26.01 R0120 C0080": 40, "S.26.01 R0110 C0080": 0, "S.26.01 R0700 C0080": -24, "S.26.01 R0700 C0060": -12,
		"S.26.01 R0291 C0080": 18, "S.26.01 R0292 C0080": 32, "S.26.01 R0610 C0060": 4, "S.26.01 R0610 C0080": 9, "S.26.01 R0620 C0060": 13, "S.26.01 R0620 C0080": 25,
		"S.26.03 R0430 C0050": 821, "S.26.03 R0430 C0080": 30, "S.26.03 R0500 C0080": 11, "S.26.03 R0800 C0080": -6, "S.26.03 R0900 C0080": 35,
	} {
		if value, ok := got[cell]; !ok || value != want {
			t.Errorf("%s is %v, want %v", cell, value, want)
		}
	}
	if _, ok := got["S.26.01 R0300 C0040"]; ok {
		t.Error("a shock that was not valued has a balance sheet")
	}
	s.Modules = []string{plan.LifeModule}
	if _, ok := cells(t, s)["S.26.01 R0800 C0080"]; ok {
		t.Error("a module that is left out has a template")
	}
}
