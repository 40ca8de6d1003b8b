package standard

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/regime"
	"github.com/nestgrid/nestgrid/internal/result"
)

// volumes are what operational risk is measured by. All but linkedExpenses leave out
// unit-linked business.
type volumes struct {
	premiums, previousPremiums, provisions, linkedExpenses float64
}

// projectedVolumes are those of a year that starts, with no growth. It also gives that
// year's unit-linked premiums.
func (a *aggregation) projectedVolumes(year *FutureYear) (v volumes, linkedPremiums float64) {
	for i, book := range year.Books {
		if a.measured.Books[i].Linked {
			linkedPremiums += book.Premiums
			v.linkedExpenses += book.Expenses
		} else {
			v.premiums += book.Premiums
			v.provisions += book.BestEstimate
		}
	}
	v.previousPremiums = v.premiums
	return v, linkedPremiums
}

// operationalToday prefers the model's own volumes. Premiums that are given without their
// unit-linked part are split as the next year's are.
func (a *aggregation) operationalToday() result.OperationalParts {
	given := &a.plan.Capital.Operational
	v, linked := a.projectedVolumes(a.year(0))
	share := 0.0
	other := func(all, part *float64, otherwise float64) float64 {
		switch {
		case all == nil:
			return otherwise
		case part == nil:
			return float64(*all * (1 - share))
		case *all > 0:
			share = *part / *all
		}
		return *all - *part
	}
	if linked > 0 {
		share = linked / (linked + max(v.premiums, 0))
	}
	v.premiums = other(given.Premiums, given.LinkedPremiums, v.premiums)
	v.previousPremiums = other(given.PreviousPremiums, given.PreviousLinkedPremiums, v.premiums)
	if given.LinkedExpenses != nil {
		v.linkedExpenses = *given.LinkedExpenses
	}
	provisions := provisionsOf(a.measured.Books)
	v.provisions = provisions.guaranteed + provisions.discretionary + provisions.other
	return v.parts(&a.rules.Operational)
}

// parts follows Article 204(3) and (4).
func (v volumes) parts(r *regime.Operational) result.OperationalParts {
	growth := max(math.FMA(-r.Growth, v.previousPremiums, v.premiums), 0)
	return result.OperationalParts{
		Premiums:       float64(r.Premiums * max(v.premiums+growth, 0)),
		Provisions:     float64(r.Provisions * max(v.provisions, 0)),
		LinkedExpenses: float64(r.LinkedExpenses * max(v.linkedExpenses, 0)),
	}
}

// operational follows Article 204(1).
func operational(r *regime.Operational, parts result.OperationalParts, bscr float64) float64 {
	return min(float64(r.Cap*bscr), max(parts.Premiums, parts.Provisions)) + parts.LinkedExpenses
}
