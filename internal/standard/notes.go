package standard

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/regime"
)

// notes say where figures come from, and what was assumed for want of an input.
func (a *aggregation) notes() (notes []string) {
	p, c := a.plan, a.plan.Capital
	addf := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	secondary := a.secondary()
	addf(len(secondary) > 0, "Figures of the %d rules come from secondary sources, and not from the legal text, in: %s. Check them before you report; "+
		"docs/regimes.md says which", a.rules.Year, few(secondary, len(secondary)))
	addf(len(a.rules.Overridden) > 0, "The model overrides the regime's %s", few(a.rules.Overridden, 8))
	if Has(p, plan.MarketModule) {
		if c.Assumed != nil {
			notes = append(notes, AssumedNote(a.rules, c.Assumed))
		}
		presumed := presumedExempt(p)
		addf(len(presumed) > 0, "Sovereigns are taken to be exempt from spread and concentration risk (Article 180(2)): %s. "+
			"List any that is not in capital.other_sovereigns", few(presumed, 8))
		sectors := heldSectors(p)
		addf(len(sectors) > 0, "Bonds whose issuer is a sector's model count as diversified: %s. To charge a concentration, "+
			"give the company as issuer and the model as sector", few(sectors, 8))
		addf(slices.ContainsFunc(ownAssets(p), isNameless), "Bonds with a rating or a sector but no issuer bear no concentration risk; give each its issuer to have it charged")
	}
	addf(Has(p, plan.DefaultModule) && len(c.Exposures) == 0, "Counterparty default is 0, since capital.exposures lists nothing; cash at a bank belongs there")
	addf(!Has(p, plan.LifeModule) && c.Given.Disability > 0, "The charge for disability is left out with the life module")
	if Has(p, plan.OperationalModule) {
		assumed := a.assumedVolumes()
		addf(len(assumed) > 0, "Operational risk assumes %s; capital.operational takes the true figures", fault.Join(assumed, "and"))
		addf(c.Given.Health+c.Given.NonLife > 0, "Operational risk is that of the modelled books, and has nothing for the business behind the given charges")
	}
	addf(c.Tax != nil && c.Tax.Liability > 0, "Own funds are before the deferred tax liability, which only limits the adjustment")
	addf(c.Tax != nil && c.Tax.Rate > 0 && c.Tax.Liability+c.Tax.Justified == 0,
		"Taxes absorb nothing, since capital.tax has neither a deferred_liability nor a justified asset")
	addf(c.MCRFloor == 0, "The MCR has no absolute floor, since amounts can be in any unit; the regime's is %s million euros, and capital.mcr_floor sets one",
		fault.Number(a.rules.MCR.AbsoluteFloor/1e6))
	return notes
}

// excessWarning tells of a loss that the SCR leaves out, since the adjustment is never above 0 (Article 206(1)).
func (a *aggregation) excessWarning() []string {
	gross, net := a.answer.BSCR, a.answer.Net.BSCR
	if net-gross <= 1e-6*net {
		return nil
	}
	return []string{fmt.Sprintf("The net basic SCR is above the gross one, since discretionary benefits add to the losses. "+
		"The adjustment cannot be above 0, so the SCR leaves out that excess, which is %s of the net figure", percent((net-gross)/net))}
}

func isNameless(a asset) bool {
	return a.value > 0 && a.kind != plan.Equity && a.Issuer == "" && (a.Rating != "" || a.Model > 0)
}

// heldSectors lists those that the company's bonds have for an issuer today, and not what a fund will buy.
func heldSectors(p *plan.Plan) (names []string) {
	for _, a := range ownAssets(p) {
		if a.value > 0 && isSector(&p.Market, a.Credit) && !slices.Contains(names, a.Issuer) {
			names = append(names, a.Issuer)
		}
	}
	slices.Sort(names)
	return names
}

// secondary lists the sections of the rules that the SCR or the risk margin used, and that have
// a figure from a secondary source.
func (a *aggregation) secondary() (sections []string) {
	s, c := a.answer, a.plan.Capital
	has := func(kind string) bool {
		return Has(a.plan, plan.DefaultModule) && slices.ContainsFunc(c.Exposures, func(e plan.Exposure) bool { return e.Kind == kind && e.Loss == nil })
	}
	for _, section := range []struct {
		path string
		used bool
	}{
		{"interest", Has(a.plan, plan.MarketModule)}, {"equity", s.Market.Equity > 0}, {"property", s.Market.Property > 0},
		{"spread", s.Market.Spread > 0}, {"currency", s.Market.Currency > 0}, {"concentration", s.Market.Concentration > 0},
		{"life", Has(a.plan, plan.LifeModule)}, {"default", s.Default.Total > 0}, {"intangibles", s.Intangibles > 0},
		{"correlations", true}, {"operational", Has(a.plan, plan.OperationalModule)}, {"risk_margin", true}, {"mcr", true},
	} {
		if section.used && slices.ContainsFunc(a.rules.Secondary, func(path string) bool {
			unused := path == "mcr.absolute_floor" && c.MCRFloor != a.rules.MCR.AbsoluteFloor || path == "default.loss.derivative" && !has(plan.Derivative)
			return regime.Within(path, section.path) && !unused
		}) {
			sections = append(sections, section.path)
		}
	}
	return sections
}

func presumedExempt(p *plan.Plan) (names []string) {
	for _, f := range p.UsedFunds() {
		for _, credit := range p.Funds[f].Credits() {
			if p.StandingOf(credit) == plan.PresumedExempt {
				names = append(names, p.Market.Issuers[credit.Model-1].Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (a *aggregation) assumedVolumes() (assumed []string) {
	given := &a.plan.Capital.Operational
	linked := slices.ContainsFunc(a.measured.Books, func(b MeasuredBook) bool { return b.Linked })
	if given.Premiums == nil {
		assumed = append(assumed, "that last year's premiums were the coming year's")
	}
	if given.PreviousPremiums == nil {
		assumed = append(assumed, "that premiums did not grow")
	}
	if linked && (given.Premiums != nil && given.LinkedPremiums == nil || given.PreviousPremiums != nil && given.PreviousLinkedPremiums == nil) {
		assumed = append(assumed, "that the unit-linked share of premiums is constant")
	}
	if linked && given.LinkedExpenses == nil {
		assumed = append(assumed, "that last year's unit-linked expenses were the coming year's")
	}
	return assumed
}

// few lists the first names, and counts the rest.
func few(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
