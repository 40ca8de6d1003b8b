package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/result"
)

// Solvency is the text of the standard formula for one model, under one regime or several.
func Solvency(h Heading, results ...*result.Solvency) string {
	first := results[0]
	amount := Amounts(max(math.Abs(first.Assets), math.Abs(first.BestEstimate)))
	var sections []string
	if h.Name != "" {
		sections = append(sections, fault.Printable(h.Name)+"\n")
	}
	all := positions(results)
	sections = append(sections, solvencyPosition(h, all, amount), modules(results, amount), requirement(all, amount))
	if p := first.Partial; p != nil {
		sections = append(sections, "The partial model\n"+Table("  ", "ll", [][]string{
			{"Run", p.RunID},
			{"Its SCR", fmt.Sprintf("%s; 95%% interval %s to %s", amount(p.Modelled), amount(p.ModelledLow), amount(p.ModelledHigh))},
			{"In place of", cmp.Or(strings.Join(p.Covers, ", "), "nothing")},
		}))
	}
	var runs string
	for _, s := range results {
		if len(s.Shocks) > 0 {
			sections = append(sections, shocks(s, len(results) > 1, amount))
		}
		size := "in closed form"
		if s.BasePaths > 0 {
			size = fmt.Sprintf("%s paths, seed %d", Count(s.BasePaths), s.Seed)
		}
		runs += fmt.Sprintf("Run %s: the rules of %d, %s, %s\n", s.RunID, s.Regime, size, Duration(time.Duration(s.Seconds*float64(time.Second))))
	}
	if text := remarks("Note", results, notes) +
		remarks("Warning", results, func(s *result.Solvency) []string { return s.Warnings }); text != "" {
		sections = append(sections, text)
	}
	return strings.Join(append(sections, runs), "\n")
}

// figures aligns a column of labels and n of numbers.
func figures(n int) string { return "l" + strings.Repeat("r", n) }

// position is a column: the standard formula under a regime, or its partial model.
type position struct {
	title string
	of    *result.Solvency
	bscr  float64
	result.Requirement
}

func positions(results []*result.Solvency) (all []position) {
	for _, s := range results {
		standard, partial := "Standard formula", "Partial model"
		if len(results) > 1 {
			standard, partial = strconv.Itoa(s.Regime), strconv.Itoa(s.Regime)+" partial"
		}
		all = append(all, position{standard, s, s.BSCR, s.Requirement})
		if p := s.Partial; p != nil {
			all = append(all, position{partial, s, p.BSCR, p.Requirement})
		}
	}
	return all
}

// sheet is a table with a column for each position, and then one for a remark.
type sheet struct {
	positions []position
	rows      [][]string
}

func newSheet(all []position) *sheet {
	s := &sheet{positions: all}
	if len(all) > 1 {
		s.row("", "", func(p position) string { return p.title })
	}
	return s
}

func (s *sheet) row(label, remark string, cell func(position) string) {
	row := []string{label}
	for _, p := range s.positions {
		row = append(row, cell(p))
	}
	s.rows = append(s.rows, append(row, remark))
}

func (s *sheet) String() string { return Table("  ", figures(len(s.positions))+"l", s.rows) }

func solvencyPosition(h Heading, all []position, amount func(float64) string) string {
	first, title := all[0].of, "Solvency"
	if h.ValuationDate != "" {
		title += " at " + h.ValuationDate
	}
	if h.Currency != "" {
		title += ", in " + h.Currency
	}
	if first == all[len(all)-1].of {
		title += fmt.Sprintf(", under the rules of %d", first.Regime)
	}
	var liabilities []string
	if first.BasePaths > 0 {
		liabilities = append(liabilities, "standard error "+amount(first.BestEstimateError))
	}
	if first.Discretionary != 0 {
		liabilities = append(liabilities, "discretionary benefits "+amount(first.Discretionary))
	}
	s := newSheet(all)
	s.row("Assets", "", func(p position) string { return amount(p.of.Assets) })
	s.row("Best estimate", strings.Join(liabilities, "; "), func(p position) string { return amount(p.of.BestEstimate) })
	s.row("Risk margin", "method: "+first.RiskMarginMethod, func(p position) string { return amount(p.RiskMargin) })
	s.row("Own funds", "", func(p position) string { return amount(p.OwnFunds) })
	s.row("SCR", "modules: "+strings.Join(first.Modules, ", "), func(p position) string { return amount(p.SCR) })
	s.row("Solvency ratio", "", func(p position) string { return Ratio(p.SolvencyRatio) })
	s.row("MCR", "linear MCR "+amount(first.LinearMCR), func(p position) string { return amount(p.MCR) })
	s.row("Solvency I margin", "for comparison", func(p position) string { return amount(p.of.SolvencyI) })
	return fault.Printable(title) + "\n" + s.String()
}

// Ratio is a solvency ratio, which an SCR of 0 does not have.
func Ratio(ratio *float64) string {
	if ratio == nil {
		return "none"
	}
	return Number(100**ratio, 1) + "%"
}

func requirement(all []position, amount func(float64) string) string {
	s := newSheet(all)
	s.row("Basic SCR", "", func(p position) string { return amount(p.bscr) })
	s.row("Operational risk", "", func(p position) string { return amount(p.Operational) })
	s.row("Absorbed by technical provisions", "", func(p position) string { return amount(p.ProvisionsAdjustment) })
	s.row("Absorbed by deferred taxes", "", func(p position) string { return amount(p.TaxAdjustment) })
	s.row("SCR", "", func(p position) string { return amount(p.SCR) })
	return "From the basic SCR to the SCR\n" + s.String()
}

func shocks(s *result.Solvency, named bool, amount func(float64) string) string {
	title := "Shocks"
	if named {
		title += " of " + strconv.Itoa(s.Regime)
	}
	rows := [][]string{
		{title, "Assets", "Liabilities", "Gross liabilities", "Change in own funds", "Standard error"},
		{"  none", amount(s.Assets), amount(s.BestEstimate), amount(s.BestEstimate), "", ""},
	}
	absorbs, noisy := false, false
	for _, shock := range s.Shocks {
		spread := ""
		if shock.Error != nil {
			spread, noisy = amount(*shock.Error), noisy || *shock.Error > 0
		}
		kind, currency, _ := strings.Cut(shock.Name, ".")
		name := strings.TrimSpace(strings.ReplaceAll(kind, "_", " ") + " " + currency)
		net, gross := amount(shock.Liabilities), amount(shock.GrossLiabilities)
		absorbs = absorbs || net != gross
		rows = append(rows, []string{"  " + name, amount(shock.Assets), net, gross, amount(shock.OwnFundsChange), spread})
	}
	for i := range rows {
		if !noisy {
			rows[i] = rows[i][:5]
		}
		if !absorbs {
			rows[i] = slices.Delete(rows[i], 3, 4)
		}
	}
	return Table("", figures(len(rows[0])-1), rows)
}

func notes(s *result.Solvency) []string {
	if s.Partial == nil {
		return s.Notes
	}
	return slices.Concat(s.Notes, s.Partial.Notes)
}

// remarks gives each once, with its regime unless every result has it.
func remarks(kind string, results []*result.Solvency, of func(*result.Solvency) []string) (text string) {
	said := map[string]bool{}
	for _, s := range results {
		for _, remark := range of(s) {
			if said[remark] {
				continue
			}
			said[remark], text = true, text+kind
			if slices.ContainsFunc(results, func(other *result.Solvency) bool { return !slices.Contains(of(other), remark) }) {
				text += fmt.Sprintf(" (%d)", s.Regime)
			}
			text += ": " + fault.Printable(remark) + "\n"
		}
	}
	return text
}
