package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/result"
)

const absorption = "Pale bars lower the SCR. Provisions and deferred taxes absorb part of a loss."

// steps is a waterfall without the parts that are 0, or differ from it by rounding alone.
func (r *capitalReport) steps(total named, parts ...named) chart.Bars {
	parts = slices.DeleteFunc(parts, func(n named) bool { return max(n.value, -n.value) <= 1e-12*total.value })
	return r.waterfall("Capital", parts, total.name)
}

func (r *capitalReport) toSCR(p display.Position) chart.Bars {
	s := p.Of
	basic := r.steps(named{"Basic SCR", s.BSCR}, named{"Market", s.Market.Total}, named{"Counterparty default", s.Default.Total}, named{"Life", s.Life.Total},
		named{"Health", s.Health}, named{"Non-life", s.NonLife}, named{"Diversification", s.Diversification()}, named{"Intangible assets", s.Intangibles})
	if p.Partial {
		basic = r.steps(named{"Basic SCR", p.BSCR}, named{"Standard basic SCR", s.BSCR}, named{"Effect of the run", p.BSCR - s.BSCR})
	}
	rest := r.steps(named{"SCR", p.SCR}, named{"", p.BSCR}, named{"Operational", p.Operational},
		named{"Technical provisions", p.ProvisionsAdjustment}, named{"Deferred taxes", p.TaxAdjustment})
	basic.Bars[len(basic.Bars)-1].Tone = chart.Grey
	basic.Bars = append(basic.Bars, slices.DeleteFunc(rest.Bars, func(bar chart.Bar) bool { return bar.Name == "" })...)
	return basic
}

func (r *capitalReport) waterfalls() page.Section {
	var charts []chart.Bars
	for _, p := range r.positions {
		charts = append(charts, r.toSCR(p))
	}
	shareScale(charts)
	s := page.Section{Title: "From the modules to the SCR", Lead: absorption}
	for i, p := range r.positions {
		title := "Standard formula"
		if p.Partial {
			title = "Partial model"
		}
		s.Blocks = append(s.Blocks, page.Figure(r.under(title, p.Of), charts[i], ""))
	}
	return s
}

func (r *capitalReport) market(s *result.Solvency) chart.Bars {
	m := s.Market
	return r.steps(named{"Market", m.Total}, named{"Interest, " + m.InterestScenario, m.Interest}, named{"Equity", m.Equity}, named{"Property", m.Property},
		named{"Spread", m.Spread}, named{"Concentration", m.Concentration}, named{"Currency", m.Currency}, named{"Diversification", m.Diversification()})
}

func (r *capitalReport) life(s *result.Solvency) chart.Bars {
	l := s.Life
	return r.steps(named{"Life", l.Total}, named{"Mortality", l.Mortality}, named{"Longevity", l.Longevity}, named{"Disability", l.Disability},
		named{"Lapse, " + l.LapseScenario, l.Lapse}, named{"Expense", l.Expense}, named{"Revision", l.Revision}, named{"Catastrophe", l.Catastrophe},
		named{"Diversification", l.Diversification()})
}

// byRegime draws a chart for each result, on one scale, unless they have nothing but a total.
func (r *capitalReport) byRegime(title string, fewestBars int, draw func(*result.Solvency) chart.Bars) (blocks []page.Block) {
	var charts []chart.Bars
	for _, s := range r.results {
		charts = append(charts, draw(s))
	}
	if !slices.ContainsFunc(charts, func(c chart.Bars) bool { return len(c.Bars) >= fewestBars }) {
		return nil
	}
	shareScale(charts)
	for i, s := range r.results {
		blocks = append(blocks, page.Figure(r.under(title, s), charts[i], ""))
	}
	return blocks
}

func (r *capitalReport) modules() page.Section {
	rows, binds := display.ModuleRows(r.results, r.of)
	tree := page.Block{Title: "Every charge", Table: tableOf("l", rows), Wide: len(r.results) > 1, Tall: true}
	tree.Table.Header[0] = r.unit
	for i := range tree.Table.Rows {
		row, label := &tree.Table.Rows[i], rows[i+1][0]
		row.Depth = (len(label)-len(strings.TrimLeft(label, " ")))/2 - 1
		row.Total = row.Depth == 0
		for j, cell := range row.Cells {
			// In front, the star leaves the digits in line.
			if figure, starred := strings.CutSuffix(cell, " *"); starred {
				row.Cells[j] = "* " + figure
			}
		}
	}
	if binds {
		tree.Caption = "* The scenario that binds. "
	}
	if len(rows[0]) > 1+len(r.results) {
		tree.Caption += "A gross charge holds the discretionary benefits as they were, and a net one lets them move. The charts are gross."
	}
	charts := slices.Concat(r.byRegime("Market risk", 2, r.market), r.byRegime("Life risk", 2, r.life))
	if tree.Wide {
		return page.Section{Title: "The sub-modules", Blocks: append(charts, tree)}
	}
	return page.Section{Title: "The sub-modules", Blocks: append([]page.Block{tree}, charts...)}
}

func (r *capitalReport) shocks() []page.Section {
	s := page.Section{Title: "The shocks", Lead: "The company is valued again under each, on the same random numbers."}
	s.Blocks = r.byRegime("Change in own funds", 1, func(solvency *result.Solvency) chart.Bars {
		c := chart.Bars{Axis: r.axis("Net change"), Legend: []chart.Key{{Name: "Loss", Shape: chart.Columns, Tone: chart.Vermilion}, {Name: "Gain", Shape: chart.Columns, Tone: chart.Pale}}}
		for _, shock := range solvency.Shocks {
			bar := chart.Bar{Name: display.ShockName(shock), To: shock.OwnFundsChange, Tone: chart.Vermilion, Value: r.of(shock.OwnFundsChange)}
			if bar.To > 0 {
				bar.Tone = chart.Pale
			}
			c.Bars = append(c.Bars, bar)
		}
		slices.SortStableFunc(c.Bars, func(a, b chart.Bar) int { return cmp.Compare(a.To, b.To) })
		return c
	})
	if s.Blocks == nil {
		return nil
	}
	finer := r.money
	finer.decimals++
	for _, solvency := range r.results {
		s.Blocks = append(s.Blocks, page.Block{Title: r.under("The balance sheet after each", solvency), Table: tableOf("l", display.ShockRows(r.unit, solvency, r.of, finer.of)), Wide: true})
	}
	return []page.Section{s}
}
