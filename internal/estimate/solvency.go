package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/formula"
	"github.com/nestgrid/nestgrid/internal/fund"
	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/standard"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// solvency is the estimator of the standard formula. All its valuations are on the same paths.
func solvency(h *history) ([]job.Stage, *result.Solvency, error) {
	shocks := standard.MarketShocks(h.plan)
	if len(h.works) == 1 {
		stages := h.lifeStages()
		for shock := range 1 + len(shocks) {
			stages = append(stages, h.shockedStages(shock, shocks)...)
		}
		if len(stages) > 0 {
			return stages, nil, nil
		}
	}
	m, base, err := h.measured(shocks)
	if err != nil {
		return nil, nil, err
	}
	answer := standard.Aggregate(h.plan, m)
	answer.Version, answer.Seed, answer.BasePaths = result.Version, h.plan.Run.Seed, base.paths()
	answer.Warnings = slices.Concat(answer.Warnings, base.warnings(), h.formulaWarnings())
	return nil, answer, nil
}

func (h *history) measured(shocks []standard.MarketShock) (m *standard.Measured, base *tallies, err error) {
	if base, err = h.tallies(); err != nil {
		return nil, nil, err
	}
	model := market.New(&h.plan.Market, h.plan.Run.StepsPerYear)
	m = h.measure(base, model)
	for i, shock := range shocks {
		shocked, err := h.talliesUnder(1 + i)
		if err != nil {
			return nil, nil, err
		}
		m.Market = append(m.Market, h.change(base, shocked, model.After(shock.Shock)))
	}
	return m, base, h.addLife(m, model)
}

// shockedStages value the company after one of the market's shocks, counted from 1, or after none.
func (h *history) shockedStages(shock int, shocks []standard.MarketShock) (stages []job.Stage) {
	name := "valuing at time 0"
	if shock > 0 {
		name = "valuing after the shock " + shocks[shock-1].Name
	}
	if len(h.opening.sections) > 0 {
		stages = append(stages, h.todayStage(name, valuation.CentralPath, shock))
	}
	if h.todayCost() > 0 {
		stages = append(stages, h.todayStage(name, valuation.Paths{Count: h.firstBasePaths()}, shock))
	}
	return stages
}

// guaranteed is a book with no discretionary benefits.
func (t *tallies) guaranteed(book int) *tally {
	if views := t.views[book]; len(views) > int(product.Guaranteed) {
		return &views[product.Guaranteed].tally
	}
	return &t.views[book][product.Realistic].tally
}

// totals sums the books, and their guaranteed benefits.
func (t *tallies) totals() (all, guaranteed tally) {
	for i := range t.views {
		all.merge(&t.views[i][product.Realistic].tally)
		guaranteed.merge(t.guaranteed(i))
	}
	return all, guaranteed
}

func (h *history) ownAssets(m *market.Model) (total float64) {
	for _, asset := range h.plan.Assets {
		total = math.FMA(asset.Value, fund.Opening(&h.plan.Funds[asset.Fund], m), total)
	}
	return total
}

func (h *history) change(base, shocked *tallies, after *market.Model) standard.Change {
	all, guaranteed := base.totals()
	allAfter, guaranteedAfter := shocked.totals()
	c := standard.Change{Assets: h.ownAssets(after) - h.ownAssets(after.Opening()) + (allAfter.account - all.account),
		Net:   shocked.liability(&allAfter).BestEstimate - base.liability(&all).BestEstimate,
		Gross: shocked.liability(&guaranteedAfter).BestEstimate - base.liability(&guaranteed).BestEstimate}
	vec.Axpy(allAfter.income[:], -1, all.income[:], allAfter.income[:])
	_, c.Error = base.mean(&allAfter.income)
	return c
}

// measure gives all that needs no shock.
func (h *history) measure(t *tallies, model *market.Model) *standard.Measured {
	all, _ := t.totals()
	whole := t.liability(&all)
	m := &standard.Measured{Assets: h.ownAssets(model) + all.account, BestEstimate: whole.BestEstimate, BestEstimateError: whole.BestEstimateError, Duration: whole.Duration}
	for i, views := range t.views {
		b, realistic := &h.plan.Books[i], &views[product.Realistic]
		book := standard.MeasuredBook{Linked: b.Linked(), Account: realistic.account, WithProfit: product.WithProfit(b), Term: b.LongestTerm(),
			BestEstimate: t.liability(&realistic.tally).BestEstimate, Guaranteed: t.liability(t.guaranteed(i)).BestEstimate}
		if book.Reserve = book.BestEstimate; len(views) > 1 && b.Formulas == nil {
			book.Reserve = t.liability(&views[product.Traditional].tally).BestEstimate
		}
		m.Books = append(m.Books, book)
		for year, future := range futureOf(realistic.ledger, model) {
			if year == len(m.Years) {
				m.Years = append(m.Years, standard.FutureYear{Books: make([]standard.FutureBook, len(t.views))})
			}
			if year == 0 {
				future.BestEstimate = book.BestEstimate
			}
			m.Years[year].Books[i] = future
		}
	}
	if m.Years == nil {
		m.Years = []standard.FutureYear{{}}
	}
	return m
}

// futureOf has each year that a ledger of present values covers, in the money of its start.
func futureOf(ledger product.Ledger, m *market.Model) []standard.FutureBook {
	var premiums, outgo, survivals float64
	years := ledger.Years(nil, m.StepsPerYear)
	future := make([]standard.FutureBook, len(years))
	for year, y := range slices.Backward(years) {
		discount := m.Discount(float64(year))
		premiums, outgo, survivals = premiums+y.Premiums, outgo+y.Outgo, survivals+y.Survivals
		future[year] = standard.FutureBook{BestEstimate: (outgo - premiums) / discount, Outgo: outgo / discount,
			Survivals: survivals / discount, Premiums: y.Premiums / discount, Expenses: y.Expenses / discount}
	}
	return future
}

func (h *history) formulaWarnings() (warnings []string) {
	for i := range h.plan.Books {
		b := &h.plan.Books[i]
		if b.Formulas == nil || !standard.Has(h.plan, plan.LifeModule) {
			continue
		}
		program := b.Formulas.Program(1)
		if !program.Gives(formula.Surrender) && program.Reads(formula.LapseRate, formula.LapseFactor) {
			warnings = append(warnings, fmt.Sprintf("the book %q has no mass lapse, since its formulas do not say what a lapse pays; add today surrender = ...", b.Name))
		}
		if !program.Reads(formula.DeathRate, formula.MortalityFactor, formula.LapseRate, formula.LapseFactor, formula.Expense, formula.ExpenseFactor) {
			warnings = append(warnings, fmt.Sprintf("no shock to rates or expenses reaches the book %q; use dying, lapsing and step_expense in its formulas, or the factors", b.Name))
		}
	}
	return warnings
}
