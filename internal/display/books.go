package display

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/result"
)

// mostGroups is how many of a list are shown: the largest.
const mostGroups = 20

// line is a row of the tables of liabilities.
type line struct {
	name string
	result.Liability
}

func groupLines(indent string, groups map[string]result.Liability) (lines []line, hidden int) {
	names := slices.Sorted(maps.Keys(groups))
	if len(names) > mostGroups {
		slices.SortStableFunc(names, func(a, b string) int {
			return cmp.Compare(math.Abs(groups[b].BestEstimate), math.Abs(groups[a].BestEstimate))
		})
	}
	for _, name := range names[:min(len(names), mostGroups)] {
		lines = append(lines, line{indent + cmp.Or(name, "(no group)"), groups[name]})
	}
	return lines, len(names) - len(lines)
}

// books has the summary of a run, or every table of a valuation.
func books(r *result.Result, amount func(float64) string) (sections []string) {
	var lines []line
	hidden := 0
	for _, name := range slices.Sorted(maps.Keys(r.Books)) {
		lines = append(lines, line{name, r.Books[name].Liability})
		if r.Capital == nil {
			groups, more := groupLines("  ", r.Books[name].Groups)
			lines, hidden = append(lines, groups...), hidden+more
		}
	}
	if r.Capital != nil {
		return []string{liabilities("Book", lines, 0, amount)}
	}
	sections = append(sections, liabilities("Book", lines, hidden, amount))
	if len(r.Books) > 1 && r.Groups != nil {
		groups, more := groupLines("", r.Groups)
		sections = append(sections, liabilities("Group", groups, more, amount))
	}
	if len(r.Books) > 1 {
		lines = append(lines, line{"All", r.Liability})
	}
	sections = append(sections, parts(lines, amount))
	for _, name := range slices.Sorted(maps.Keys(r.Books)) {
		if p := r.Books[name].Participating; p != nil {
			sections = append(sections, participating(name, p, amount))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.SegregatedFunds)) {
		sections = append(sections, segregated(name, r.SegregatedFunds[name], amount))
	}
	return sections
}

func segregated(name string, f result.SegregatedFund, amount func(float64) string) string {
	return fmt.Sprintf("Segregated fund %s\n", fault.Printable(name)) + Table("  ", "lrl", SegregatedRows(f, amount))
}

// SegregatedRows has a name and an amount in each, and perhaps a note.
func SegregatedRows(f result.SegregatedFund, amount func(float64) string) [][]string {
	return [][]string{
		{"Market value", amount(f.MarketValue)},
		{"Book value", amount(f.BookValue)},
		{"Traditional reserve", amount(f.Reserve)},
		{"Best estimate", amount(f.BestEstimate)},
		{"  of which guaranteed", amount(f.Guaranteed)},
		{"  of which discretionary", amount(f.Discretionary)},
		{"Value of guarantees", amount(f.ValueOfGuarantees), "standard error " + amount(f.ValueOfGuaranteesError)},
		{"Shareholders' top-ups", amount(f.TopUps)},
	}
}

func liabilities(title string, lines []line, hidden int, amount func(float64) string) string {
	rows := [][]string{{title, "Best estimate", "Standard error", "Time value", "Duration"}}
	for _, l := range lines {
		rows = append(rows, []string{l.name, amount(l.BestEstimate), amount(l.BestEstimateError), amount(l.TimeValue), Number(l.Duration, 1)})
	}
	text := Table("  ", "lrrrr", rows)
	if hidden > 0 {
		text += fmt.Sprintf("  --json has %s smaller groups.\n", Count(hidden))
	}
	return text
}

// PartNames are those of result.Parts.Flows, and then of the difference.
var PartNames = []string{"Premiums", "Deaths", "Lapses", "Maturities", "Survival", "Expenses", "Guarantees", "Monte Carlo"}

// parts leaves out those that no line has.
func parts(lines []line, amount func(float64) string) string {
	rows, align := [][]string{{""}}, "l"
	for _, l := range lines {
		rows = append(rows, []string{l.name})
	}
	for i, title := range PartNames {
		part := func(l line) float64 { return append(l.Parts.Flows(), l.Parts.Difference)[i] }
		if !slices.ContainsFunc(lines, func(l line) bool { return part(l) != 0 }) {
			continue
		}
		rows[0], align = append(rows[0], title), align+"r"
		for j, l := range lines {
			rows[1+j] = append(rows[1+j], amount(part(l)))
		}
	}
	return "Parts of the best estimate\n" + Table("  ", align, rows)
}

func participating(name string, p *result.Participating, amount func(float64) string) string {
	rows := [][]string{
		{"Traditional reserve", amount(p.TraditionalReserve)},
		{"Guaranteed benefits", amount(p.Guaranteed), "+ call", amount(p.Call)},
		{"Base, with no minimum", amount(p.Base), "+ put", amount(p.Put), "standard error " + amount(p.PutError)},
	}
	if v := p.InForce; v != nil {
		rows = append(rows, []string{"First-order reserve", amount(v.Reserve)}, []string{"Business in force", amount(v.Value)},
			[]string{"  financial profit", amount(v.Financial)}, []string{"  mortality profit", amount(v.Mortality)},
			[]string{"  surrender profit", amount(v.Surrender)}, []string{"  loading, less expenses", amount(v.Loading)})
	}
	factors := [][]string{{"Valuation factor in year"}, {"  with no readjustment"}, {"  readjusted"}, {"  with no minimum"}}
	for i, f := range p.Factors {
		if f.Years <= 3 || f.Years == 5 || f.Years%10 == 0 && f.Years <= 30 || i == len(p.Factors)-1 {
			for j, cell := range []string{Count(f.Years), Number(f.Discount, 4), Number(f.Readjusted, 4), Number(f.Base, 4)} {
				factors[j] = append(factors[j], cell)
			}
		}
	}
	text := fmt.Sprintf("Participating book %s\n", fault.Printable(name)) + Table("  ", "lrlrl", rows)
	if len(p.Factors) > 0 {
		text += Table("  ", "l"+strings.Repeat("r", len(factors[0])-1), factors)
	}
	return text
}
