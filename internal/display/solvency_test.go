package display

import (
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

func TestSolvencyShowsNetFiguresOnlyWhereTheyDiffer(t *testing.T) {
	gross := result.Charges{BSCR: 50, Market: result.MarketCharges{Property: 30, Currency: 40, Total: 50}}
	s := &result.Solvency{Regime: 2016, Modules: []string{plan.MarketModule}, Assets: 1000, BestEstimate: 900, Charges: gross, Net: gross,
		Shocks: []result.Shock{{Name: "currency_down.US\x1b[2J", Assets: 960, Liabilities: 900, GrossLiabilities: 900, OwnFundsChange: -40}},
		Notes:  []string{"a\x1b[2J note"}}
	shows := func(present, absent []string) {
		t.Helper()
		text := strings.Join(strings.Fields(Solvency(Heading{Name: "A\x1b[2J name"}, s)), " ")
		for _, part := range present {
			if !strings.Contains(text, part) {
				t.Errorf("%q is missing from %s", part, text)
			}
		}
		for _, part := range absent {
			if strings.Contains(text, part) {
				t.Errorf("%q is in %s", part, text)
			}
		}
	}
	shows([]string{"Currency 40.00 Diversification -20.00", "Solvency ratio none", "960.00 900.00 -40.00"}, []string{"\x1b", "Gross", "Life", "Health", "binds"})
	s.Net.Market.Currency, s.Shocks[0].Liabilities, s.Shocks[0].Error = 30, 890, new(0.5)
	s.Market.EquityType1, s.Market.EquityInfrastructure, s.Market.EquityInfrastructureCorporate, s.Market.Equity = 5, 4, 3, 11
	shows([]string{"infrastructure 4.00 0.00 infrastructure corporate 3.00 0.00 diversification -1.00"}, []string{"type 2"})
	shows([]string{"Gross Net", "Currency 40.00 30.00", "960.00 890.00 900.00 -40.00 0.50"}, nil)
}
