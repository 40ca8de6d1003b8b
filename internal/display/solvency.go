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
	all := Positions(results)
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
	if text := remarks("Note", results, SolvencyNotes) +
		remarks("Warning", results, func(s *result.Solvency) []string { return s.Warnings }); text != "" {
		sections = append(sections, text)
	}
	return strings.Join(append(sections, runs), "\n")
}

// figures aligns a column of labels and n of numbers.
func figures(n int) string { return "l" + strings.Repeat("r", n) }

// Position is a column: the standard formula under a regime, or its partial model.
type Position struct {
	Title   string
	Of      *result.Solvency
	BSCR    float64
	Partial bool
	result.Requirement
}

// Positions has each result's, and then that of its partial model.
func Positions(results []*result.Solvency) (all []Position) {
	for _, s := range results {
		standard, partial := "Standard formula", "Partial model"
		if len(results) > 1 {
			standard, partial = strconv.Itoa(s.Regime), strconv.Itoa(s.Regime)+" partial"
		}
		all = append(all, Position{standard, s, s.BSCR, false, s.Requirement})
		if p := s.Partial; p != nil {
			all = append(all, Position{partial, s, p.BSCR, true, p.Requirement})
		}
	}
	return all
}

// sheet is a table with a column for each position, and then one for a remark.
type sheet struct {
	positions []Position
	rows      [][]string
}

func newSheet(all []Position) *sheet {
	s := &sheet{positions: all}
	if len(all) > 1 {
		s.row("", "", func(p Position) string { return p.Title })
	}
	return s
}

func (s *sheet) row(label, remark string, cell func(Position) string) {
	row := []string{label}
	for _, p := range s.positions {
		row = append(row, cell(p))
	}
	s.rows = append(s.rows, append(row, remark))
}

func (s *sheet) String() string { return Table("  ", figures(len(s.positions))+"l", s.rows) }

func solvencyPosition(h Heading, all []Position, amount func(float64) string) string {
	first, title := all[0].Of, "Solvency"
	if h.ValuationDate != "" {
		title += " at " + h.ValuationDate
	}
	if h.Currency != "" {
		title += ", in " + h.Currency
	}
	if first == all[len(all)-1].Of {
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
	s.row("Assets", "", func(p Position) string { return amount(p.Of.Assets) })
	s.row("Best estimate", strings.Join(liabilities, "; "), func(p Position) string { return amount(p.Of.BestEstimate) })
	s.row("Risk margin", "method: "+first.RiskMarginMethod, func(p Position) string { return amount(p.RiskMargin) })
	s.row("Own funds", "", func(p Position) string { return amount(p.OwnFunds) })
	s.row("SCR", "modules: "+strings.Join(first.Modules, ", "), func(p Position) string { return amount(p.SCR) })
	s.row("Solvency ratio", "", func(p Position) string { return Ratio(p.SolvencyRatio) })
	s.row("MCR", "linear MCR "+amount(first.LinearMCR), func(p Position) string { return amount(p.MCR) })
	s.row("Solvency I margin", "for comparison", func(p Position) string { return amount(p.Of.SolvencyI) })
	return fault.Printable(title) + "\n" + s.String()
}

// Ratio is a solvency ratio, which an SCR of 0 does not have.
func Ratio(ratio *float64) string {
	if ratio == nil {
		return "none"
	}
	return Number(100**ratio, 1) + "%"
}

func requirement(all []Position, amount func(float64) string) string {
	s := newSheet(all)
	s.row("Basic SCR", "", func(p Position) string { return amount(p.BSCR) })
	s.row("Operational risk", "", func(p Position) string { return amount(p.Operational) })
	s.row("Absorbed by technical provisions", "", func(p Position) string { return amount(p.ProvisionsAdjustment) })
	s.row("Absorbed by deferred taxes", "", func(p Position) string { return amount(p.TaxAdjustment) })
	s.row("SCR", "", func(p Position) string { return amount(p.SCR) })
	return "From the basic SCR to the SCR\n" + s.String()
}

func shocks(s *result.Solvency, named bool, amount func(float64) string) string {
	title := "Shocks"
	if named {
		title += " of " + strconv.Itoa(s.Regime)
	}
	rows := ShockRows(title, s, amount, amount)
	return Table("", figures(len(rows[0])-1), rows)
}

// ShockName is in words.
func ShockName(shock result.Shock) string {
	kind, currency, _ := strings.Cut(shock.Name, ".")
	return strings.TrimSpace(strings.ReplaceAll(kind, "_", " ") + " " + currency)
}

// ShockRows has a header, and leaves out the columns that would say nothing.
func ShockRows(title string, s *result.Solvency, amount, standardError func(float64) string) [][]string {
	rows := [][]string{
		{title, "Assets", "Liabilities", "Gross liabilities", "Change in own funds", "Standard error"},
		{"  none", amount(s.Assets), amount(s.BestEstimate), amount(s.BestEstimate), "", ""},
	}
	absorbs, noisy := false, false
	for _, shock := range s.Shocks {
		spread := ""
		if shock.Error != nil {
			spread, noisy = standardError(*shock.Error), noisy || *shock.Error > 0
		}
		net, gross := amount(shock.Liabilities), amount(shock.GrossLiabilities)
		absorbs = absorbs || net != gross
		rows = append(rows, []string{"  " + ShockName(shock), amount(shock.Assets), net, gross, amount(shock.OwnFundsChange), spread})
	}
	for i := range rows {
		if !noisy {
			rows[i] = rows[i][:5]
		}
		if !absorbs {
			rows[i] = slices.Delete(rows[i], 3, 4)
		}
	}
	return rows
}

// SolvencyNotes include those of a partial model.
func SolvencyNotes(s *result.Solvency) []string {
	if s.Partial == nil {
		return s.Notes
	}
	return slices.Concat(s.Notes, s.Partial.Notes)
}

func remarks(kind string, results []*result.Solvency, of func(*result.Solvency) []string) (text string) {
	for _, remark := range Remarks(results, of) {
		if text += kind; remark.Regime != 0 {
			text += fmt.Sprintf(" (%d)", remark.Regime)
		}
		text += ": " + fault.Printable(remark.Text) + "\n"
	}
	return text
}

// Remark has no Regime if every result has it.
type Remark struct {
	Regime int
	Text   string
}

// Remarks gives each once.
func Remarks(results []*result.Solvency, of func(*result.Solvency) []string) (all []Remark) {
	for _, s := range results {
		for _, text := range of(s) {
			remark := Remark{Text: text}
			if slices.ContainsFunc(results, func(other *result.Solvency) bool { return !slices.Contains(of(other), text) }) {
				remark.Regime = s.Regime
			}
			if !slices.Contains(all, remark) {
				all = append(all, remark)
			}
		}
	}
	return all
}
