package estimate

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/rng"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// Explain follows one policy of a run's plan on an outer scenario and an inner path,
// numbered from 1 as a nested run draws them; or, if those are 0, on the central
// scenario.
func Explain(p *plan.Plan, book, policy, scenario, path int) (*result.Explanation, error) {
	outer, inner := pathSources(p, scenario, path)
	story, err := valuation.Explain(p, book, policy, outer, inner)
	if err != nil {
		return nil, err
	}
	b := &p.Books[book]
	e := &result.Explanation{Version: result.Version, Book: b.Name, Product: b.ProductName(), Today: story.Today, Row: policy + 1, Scenario: scenario, Path: path}
	if len(b.IDs) > 0 {
		e.Policy = b.IDs[policy]
	}
	var times int
	e.Columns, times = explainColumns(story)
	for k := range times {
		flows := &story.Flows[k]
		value, income := flows.Outgo()-flows[product.Premiums], story.Income(flows)
		e.Rows = append(e.Rows, append(explainTime(story, k, p.Run.StepsPerYear), story.Deflators[k], value, income))
		e.Value, e.CompanyIncome = e.Value+value, e.CompanyIncome+income
	}
	return e, nil
}

// pathSources are nil for the central scenario.
func pathSources(p *plan.Plan, scenario, path int) (*rng.Outer, rng.Source) {
	if scenario == 0 {
		return nil, nil
	}
	year := outerSource(p)
	year.Scenarios = []uint32{uint32(scenario - 1)}
	first, lanes := (path-1)/vec.Lanes*vec.Lanes, vec.Lanes
	if p.Run.Inner > 0 {
		lanes = min(lanes, p.Run.Inner-first)
	}
	return year, rng.Lane{Source: innerSource(year, first), Lanes: lanes, Lane: path - 1 - first}
}

func explainColumns(story *valuation.Story) (columns []string, times int) {
	values := []string{"deflator", "present_value", "company_income"}
	if story.Today != nil {
		columns = []string{"time"}
		for _, name := range story.Names {
			if name == "time" || slices.Contains(values, name) {
				name += " (own)"
			}
			columns = append(columns, name)
		}
		return append(columns, values...), len(story.States)
	}
	columns = []string{"time", "deaths", "lapses", "maturities", "in_force"}
	if story.Levels != nil {
		columns = append(columns, "fund")
	} else if story.Returns != nil {
		columns = append(columns, "fund_return")
	}
	return slices.Concat(columns, story.Names, result.FlowNames, values), len(story.Lives) + 1
}

// explainTime is a row as far as the cash flows, which are not deflated.
func explainTime(story *valuation.Story, k, perYear int) []float64 {
	row := []float64{float64(k) / float64(perYear), 0, 0, 0, 0}
	if story.Today != nil {
		return append(row[:1], story.States[k]...)
	}
	if k > 0 {
		row[1], row[2], row[3] = story.Lives[k-1].Deaths, story.Lives[k-1].Lapses, story.Lives[k-1].Maturities
	}
	if k < len(story.Lives) {
		row[4] = story.Lives[k].InForce
	}
	if story.Levels != nil {
		row = append(row, story.Levels[k])
	} else if story.Returns != nil {
		row = append(row, story.Returns[k])
	}
	row = append(row, story.States[k]...)
	for _, flow := range flowsOf(&story.Flows[k]).Flows() {
		row = append(row, flow/story.Deflators[k])
	}
	return row
}
