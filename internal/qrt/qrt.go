// Package qrt lays the standard formula out as the cells of the quantitative
// reporting templates S.25.01, S.26.01 and S.26.03.
package qrt

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// Write gives a row for each cell of each result, and counts them.
func Write(w tabular.Writer, results ...*result.Solvency) (rows int, err error) {
	err = w.Header([]string{"regime", "template", "row", "column", "item", "measure", "value"})
	for _, s := range results {
		f := form{Solvency: s}
		f.summary()
		if slices.Contains(s.Modules, plan.MarketModule) {
			f.market()
		}
		if slices.Contains(s.Modules, plan.LifeModule) {
			f.life()
		}
		for _, c := range f.cells {
			err = w.Row([]string{strconv.Itoa(s.Regime), c.template, c.row, c.code, c.item, c.measure}, []float64{c.value})
		}
		rows += len(f.cells)
	}
	return rows, err
}

type column struct{ code, measure string }

var (
	moduleNet   = column{"C0030", "Net SCR"}
	moduleGross = column{"C0040", "Gross SCR"}
	amount      = column{"C0100", "Value"}

	assetsBefore      = column{"C0020", "Assets before the shock"}
	liabilitiesBefore = column{"C0030", "Liabilities before the shock"}
	assetsAfter       = column{"C0040", "Assets after the shock"}
	netLiabilities    = column{"C0050", "Liabilities after the shock, with loss absorption"}
	riskNet           = column{"C0060", "Net SCR"}
	grossLiabilities  = column{"C0070", "Liabilities after the shock, without loss absorption"}
	riskGross         = column{"C0080", "Gross SCR"}
)

type cell struct {
	template, row, item string
	column
	value float64
}

// form gathers one result's cells.
type form struct {
	*result.Solvency
	template string
	cells    []cell
}

func (f *form) add(row, item string, c column, value float64) {
	f.cells = append(f.cells, cell{f.template, row, item, c, value})
}

func (f *form) summary() {
	f.template = "S.25.01"
	module := func(row, item string, net, gross float64) {
		f.add(row, item, moduleNet, net)
		f.add(row, item, moduleGross, gross)
	}
	net, gross := &f.Net, &f.Charges
	module("R0010", "Market risk", net.Market.Total, gross.Market.Total)
	module("R0020", "Counterparty default risk", net.Default.Total, gross.Default.Total)
	module("R0030", "Life underwriting risk", net.Life.Total, gross.Life.Total)
	module("R0040", "Health underwriting risk", net.Health, gross.Health)
	module("R0050", "Non-life underwriting risk", net.NonLife, gross.NonLife)
	module("R0060", "Diversification", net.Diversification(), gross.Diversification())
	module("R0070", "Intangible asset risk", net.Intangibles, gross.Intangibles)
	module("R0100", "Basic SCR", net.BSCR, gross.BSCR)
	f.add("R0130", "Operational risk", amount, f.Operational)
	f.add("R0140", "Loss-absorbing capacity of technical provisions", amount, f.ProvisionsAdjustment)
	f.add("R0150", "Loss-absorbing capacity of deferred taxes", amount, f.TaxAdjustment)
	f.add("R0200", "SCR before any capital add-on", amount, f.SCR)
	f.add("R0220", "SCR", amount, f.SCR)
	f.add("R0460", "Net future discretionary benefits", amount, f.Discretionary)
}

// risk has the balance sheets too, if a shock of that name was valued.
func (f *form) risk(row, item, shock string, net, gross float64) {
	i := slices.IndexFunc(f.Shocks, func(s result.Shock) bool { return s.Name == shock })
	if i >= 0 {
		f.add(row, item, assetsBefore, f.Assets)
		f.add(row, item, liabilitiesBefore, f.BestEstimate)
		f.add(row, item, assetsAfter, f.Shocks[i].Assets)
		f.add(row, item, netLiabilities, f.Shocks[i].Liabilities)
	}
	f.add(row, item, riskNet, net)
	if i >= 0 {
		f.add(row, item, grossLiabilities, f.Shocks[i].GrossLiabilities)
	}
	f.add(row, item, riskGross, gross)
}

func (f *form) market() {
	f.template = "S.26.01"
	net, gross := f.Net.Market, f.Market
	f.risk("R0100", "Interest rate risk", "", net.Interest, gross.Interest)
	f.risk("R0110", "Interest rate down", "interest_down", net.InterestDown, gross.InterestDown)
	f.risk("R0120", "Interest rate up", "interest_up", net.InterestUp, gross.InterestUp)
	f.risk("R0200", "Equity risk", "", net.Equity, gross.Equity)
	f.risk("R0210", "Type 1 equities", "equity_type_1", net.EquityType1, gross.EquityType1)
	f.risk("R0250", "Type 2 equities", "equity_type_2", net.EquityType2, gross.EquityType2)
	f.risk("R0291", "Infrastructure corporate equities", "equity_infrastructure_corporate", net.EquityInfrastructureCorporate, gross.EquityInfrastructureCorporate)
	f.risk("R0292", "Other infrastructure equities", "equity_infrastructure", net.EquityInfrastructure, gross.EquityInfrastructure)
	f.risk("R0300", "Property risk", "property", net.Property, gross.Property)
	f.risk("R0400", "Spread risk", "", net.Spread, gross.Spread)
	f.risk("R0410", "Bonds and loans", "spread", net.Spread, gross.Spread)
	f.risk("R0500", "Market risk concentrations", "", net.Concentration, gross.Concentration)
	f.risk("R0600", "Currency risk", "", net.Currency, gross.Currency)
	rise, fall := f.currencies()
	f.risk("R0610", "Rise of foreign currencies", "", rise.net, rise.gross)
	f.risk("R0620", "Fall of foreign currencies", "", fall.net, fall.gross)
	f.risk("R0700", "Diversification within market risk", "", net.Diversification(), gross.Diversification())
	f.risk("R0800", "Total market risk", "", net.Total, gross.Total)
}

type charge struct{ net, gross float64 }

// currencies counts each one under the direction with the larger net charge (Art. 188(7)).
func (f *form) currencies() (rise, fall charge) {
	charges := map[string]charge{}
	for _, s := range f.Shocks {
		charges[s.Name] = charge{max(0, -s.OwnFundsChange), max(0, (f.Assets-s.Assets)+(s.GrossLiabilities-f.BestEstimate))}
	}
	for _, s := range f.Shocks {
		currency, ok := strings.CutPrefix(s.Name, "currency_up.")
		if !ok {
			continue
		}
		if up, down := charges[s.Name], charges["currency_down."+currency]; up.net > down.net || up.net == down.net && up.gross > down.gross {
			rise = charge{rise.net + up.net, rise.gross + up.gross}
		} else {
			fall = charge{fall.net + down.net, fall.gross + down.gross}
		}
	}
	return rise, fall
}

func (f *form) life() {
	f.template = "S.26.03"
	net, gross := f.Net.Life, f.Life
	f.risk("R0100", "Mortality risk", "mortality", net.Mortality, gross.Mortality)
	f.risk("R0200", "Longevity risk", "longevity", net.Longevity, gross.Longevity)
	f.risk("R0300", "Disability-morbidity risk", "", net.Disability, gross.Disability)
	f.risk("R0400", "Lapse risk", "", net.Lapse, gross.Lapse)
	f.risk("R0410", "Increase in lapse rates", "lapse_up", net.LapseUp, gross.LapseUp)
	f.risk("R0420", "Decrease in lapse rates", "lapse_down", net.LapseDown, gross.LapseDown)
	f.risk("R0430", "Mass lapse", "lapse_mass", net.LapseMass, gross.LapseMass)
	f.risk("R0500", "Life expense risk", "expense", net.Expense, gross.Expense)
	f.risk("R0600", "Revision risk", "revision", net.Revision, gross.Revision)
	f.risk("R0700", "Life catastrophe risk", "catastrophe", net.Catastrophe, gross.Catastrophe)
	f.risk("R0800", "Diversification within life underwriting risk", "", net.Diversification(), gross.Diversification())
	f.risk("R0900", "Total life underwriting risk", "", net.Total, gross.Total)
}
