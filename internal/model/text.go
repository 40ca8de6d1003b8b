package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// String lays the description out for a terminal, ending in a newline.
func (d *Description) String() string {
	var p page
	p.heading("Model " + d.Path)
	for _, row := range [][2]string{{"name", d.Name}, {"currency", d.Currency}, {"valuation date", d.ValuationDate}, {"SHA-256", d.SHA256}} {
		p.row(row[0], row[1])
	}
	for _, set := range d.Sets {
		p.row("--set", set)
	}
	for _, f := range d.Products {
		p.heading(fmt.Sprintf("Product %s: the formulas of %s", f.Name, f.Path))
	}
	for _, f := range d.Files {
		p.file(f)
	}
	p.market(&d.Market, d.Extrapolation)
	p.credit(&d.Market, d.Transitions)
	p.heading("Funds")
	for _, f := range d.Funds[plan.CashFund+1:] {
		if i := slices.IndexFunc(d.Portfolios, func(x Portfolio) bool { return x.Name == f.Name }); i >= 0 {
			p.portfolio(f, d.Portfolios[i], &d.Market)
		} else {
			p.fund(f, &d.Market)
		}
		p.notches(d.RatingsRead[f.Name])
	}
	p.row("own assets", amount(d.OwnAssets))
	for _, b := range d.Books {
		p.book(b)
	}
	p.heading("Run")
	for _, s := range d.Settings {
		text := "chosen by the estimator"
		if s.Value != nil {
			text = fmt.Sprint(s.Value)
		}
		if s.Default {
			text += " (default)"
		}
		p.row(s.Key, text)
	}
	p.capital(&d.Capital)
	if len(d.Warnings) > 0 {
		p.heading("Warnings")
	}
	for _, warning := range d.Warnings {
		p = append(p, "  "+warning)
	}
	return strings.Join(p, "\n") + "\n"
}

// page is a list of printable lines.
type page []string

func (p *page) heading(text string) {
	if len(*p) > 0 {
		*p = append(*p, "")
	}
	*p = append(*p, fault.Printable(text))
}

// row adds a line, unless there is nothing to say.
func (p *page) row(label, text string) {
	if text != "" {
		*p = append(*p, fault.Printable(fmt.Sprintf("  %-20s %s", label, text)))
	}
}

func (p *page) file(f File) {
	p.heading(fmt.Sprintf("File %s (%s)", f.Path, f.Key))
	format := strings.Join(append([]string{strings.ToUpper(f.Format)}, f.Layout...), ", ")
	p.row("read", fmt.Sprintf("%s of %s; unit of rates: %s", count(f.Rows, "row", "rows"), format, f.Unit))
	var used []string
	for _, u := range f.Used {
		if as := strings.TrimSuffix(u.Field+", in "+u.Unit, ", in "); u.Header != as {
			u.Header += " (as " + as + ")"
		}
		used = append(used, u.Header)
	}
	p.row("columns used", strings.Join(used, ", "))
	p.row("columns ignored", strings.Join(f.Ignored, ", "))
	for _, line := range f.Skipped {
		p.row("passed over", line)
	}
	for _, note := range f.Notes {
		p.row("note", note)
	}
	p.row("SHA-256", f.SHA256)
}

func (p *page) market(m *plan.Market, built *Extrapolation) {
	p.heading("Market")
	p.row("curve", curveText(m.Curve))
	for _, row := range built.Rows() {
		p.row("  "+row[0], row[1])
	}
	p.row("rates", m.Rates.Model)
	for _, f := range m.Rates.Factors {
		if f.Initial != 0 {
			p.row("  initial", percent(f.Initial))
		}
		p.row("  risk-neutral", dynamics(f.RiskNeutral))
		p.row("  real world", dynamics(f.RealWorld))
	}
	for _, index := range m.Equities {
		text := index.Model + ", volatility " + percent(index.Volatility)
		if v := index.Variance; v != nil {
			text = fmt.Sprintf("%s, variance %v (a volatility of %.4g%%), correlation %v", index.Model, v.Initial, 100*math.Sqrt(v.Initial), v.Correlation)
		}
		p.row(index.Name, strings.Join(slices.DeleteFunc([]string{text, index.Class, index.Currency}, func(s string) bool { return s == "" }), ", "))
		if v := index.Variance; v != nil {
			p.row("  variance", dynamics(v.RiskNeutral))
			p.row("  in the real world", either(v.RealWorld == v.RiskNeutral, "", dynamics(v.RealWorld)))
		}
		if j := index.Jumps; j != nil {
			p.row("  jumps", fmt.Sprintf("%v a year, mean %s, volatility %s", j.Intensity, percent(j.Mean), percent(j.Volatility)))
		}
		rw := index.RealWorld
		p.row("  real world", either(rw.Total, "expected return ", "risk premium ")+percent(rw.Return)+
			either(index.Variance != nil && rw.Volatility == 0, "", ", volatility "+percent(rw.Volatility)))
	}
	for _, risk := range m.Life {
		p.row(risk.Name, either(risk.Volatility > 0, "volatility "+percent(risk.Volatility), "probability "+percent(risk.Probability)+", mean size "+percent(risk.Size)))
	}
	if m.DegreesOfFreedom > 0 {
		p.row("copula", fmt.Sprintf("student-t, with %d degrees of freedom", m.DegreesOfFreedom))
	}
	names := m.Motions()
	for _, c := range m.Correlations {
		p.row("correlation", fmt.Sprintf("%v between %s and %s", c.Value, names[c.A], names[c.B]))
	}
}

func dynamics(d plan.Dynamics) string {
	text := fmt.Sprintf("speed %v, level %s, volatility %s", d.Speed, percent(d.Level), percent(d.Volatility))
	return text + either(d.Drift != 0, ", drift "+percent(d.Drift), "")
}

func curveText(c *plan.Curve) string {
	if c == nil {
		return ""
	}
	last := len(c.Rates) - 1
	text := "flat at " + percent(c.Rates[0])
	if last > 0 {
		text = fmt.Sprintf("%d maturities, from %s at year %v to %s at year %v",
			last+1, percent(c.Rates[0]), c.Maturities[0], percent(c.Rates[last]), c.Maturities[last])
	}
	return text + either(c.Continuous, ", continuous", ", annual") + " compounding"
}

func holdingText(h plan.Holding, m *plan.Market) string {
	switch h.Kind {
	case plan.Equity:
		return m.Equities[h.Index].Name
	case plan.Bond:
		return fmt.Sprintf("%d-year bonds (%s)", h.Term, bondText(h, m.Issuers))
	}
	return h.Kind
}

func (p *page) fund(f plan.Fund, m *plan.Market) {
	var parts []string
	for _, h := range f.Holdings {
		parts = append(parts, percent(h.Weight)+" "+holdingText(h, m))
	}
	p.row(f.Name, fault.Join(parts, "and")+either(f.Held, "; never rebalanced", "; rebalanced yearly"))
}

func (p *page) book(b Book) {
	p.heading(fmt.Sprintf("Book %s (%s)", b.Name, b.Product))
	p.row("policies", amount(b.Policies)+" in "+count(b.Rows, "row", "rows"))
	p.times(b.Times)
	p.row("funds", fault.Join(b.Funds, "and"))
	p.row("life tables", fault.Join(b.Tables, "and"))
	for _, f := range b.Fields {
		text := fault.Number(f.Min)
		if f.Max != f.Min {
			text += " to " + fault.Number(f.Max)
		}
		if f.worded {
			text = fault.Join(f.Words, "or")
		} else if len(f.Words) > 0 {
			text += ", or " + f.Words[0]
		}
		p.row(f.Name, text+either(f.Total != 0, "; total "+amount(f.Total), ""))
	}
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func count(n int, one, many string) string {
	return amount(float64(n)) + " " + either(n == 1, one, many)
}

func percent(x float64) string { return strconv.FormatFloat(100*x, 'g', 10, 64) + "%" }

// amount groups thousands, and shows at most three decimals.
func amount(x float64) string {
	whole, decimals, _ := strings.Cut(strconv.FormatFloat(max(x, -x), 'f', 3, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	return either(x < 0, "-", "") + whole + strings.TrimRight("."+decimals, ".0")
}
