package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
)

// record is a holding or a position, from the model or from a file's row.
type record interface {
	// text is "" for a field that is not given.
	text(field string) string
	// number is NaN after a fault.
	number(field string, within plan.Range) float64
	place(field string) fault.Place
	fail(field string, problem error)
	// excuse stops the plan from questioning a field whose fault lies elsewhere.
	excuse(field string)
}

// entry is a record in the model.
type entry struct {
	l *loader
	n *node
}

func (e entry) place(field string) fault.Place { return e.n.find(field).place() }
func (e entry) excuse(field string)            { e.l.failed[e.n.find(field).path()] = true }

func (e entry) text(field string) string {
	if !e.l.is(e.n.get(field), scalar, "one value") {
		return ""
	}
	return e.l.text(e.n.get(field))
}

func (e entry) number(field string, within plan.Range) float64 {
	if within == plan.PriceRange {
		return e.l.price(e.n.get(field))
	}
	return e.l.number(e.n.get(field), within)
}

func (e entry) fail(field string, problem error) {
	if n := e.n.find(field); !e.l.failed[n.path()] {
		e.l.fail(n, problem)
	}
}

var unratedWords = []string{"nr", "n.r.", "n/r", "wr", "unrated", "not rated", "non rated", "non-rated"}

// credits resolves the issuers and ratings of one fund, and keeps what is worth telling of them.
type credits struct {
	*loader
	// priced and unpriced are the issuers of bonds that have no model.
	priced, unpriced strangers
	// notches has each rating that was read as one of the matrix's.
	notches map[string]string
}

// strangers are names, and the place of the first.
type strangers struct {
	names
	at fault.Place
}

func (s *strangers) note(name string, r record) {
	if s.list == nil {
		s.at = r.place("issuer")
	}
	if _, seen := s.position[name]; !seen {
		s.add(name)
	}
}

// ofEquity has all that an equity can have.
func (c *credits) ofEquity(r record) plan.Credit {
	credit := plan.Credit{Issuer: r.text("issuer"), Rating: r.text("rating")}
	if slices.Contains(unratedWords, strings.ToLower(credit.Rating)) {
		credit.Rating = ""
	}
	return credit
}

func (c *credits) ofBond(r record, priced bool) plan.Credit {
	credit := c.ofEquity(r)
	position, modelled := c.issuers.position[credit.Issuer]
	switch sector := r.text("sector"); {
	case sector != "":
		if position, modelled = c.issuers.position[sector]; !modelled && !c.issuers.incomplete {
			r.fail("sector", unknownSector{sector, &c.issuers})
		}
		if !modelled {
			r.excuse("rating")
		}
	case modelled || credit.Issuer == "":
	case priced:
		c.priced.note(credit.Issuer, r)
	default:
		c.unpriced.note(credit.Issuer, r)
	}
	if modelled {
		credit.Model = position + 1
	}
	if c.migrates(credit) {
		credit.Rating = c.inMatrix(credit.Rating)
	}
	if spread := r.text("spread"); spread != "" && !slices.Contains(spreadTreatments, spread) {
		r.fail("spread", fmt.Errorf("is %s; %s (the price implies its size, and a floating bond's margin is its coupon)", fault.Quote(spread), fault.Suggest(spread, spreadTreatments)))
	} else {
		credit.Earned = spread == earnedSpread
	}
	if r.text("duration") != "" {
		credit.Duration = r.number("duration", givenDuration)
	}
	return credit
}

// givenDuration leaves out 0, which in a plan means that none is given.
var givenDuration = plan.Range{Max: plan.DurationRange.Max, AboveMin: true}

type unknownSector unknownName

func (e unknownSector) Error() string {
	if len(e.set.list) == 0 {
		return fmt.Sprintf("is %s, but market.issuers is empty; add the sector there, or remove it here", fault.Quote(e.name))
	}
	return fmt.Sprintf("is %s, which is not in market.issuers; %s", fault.Quote(e.name), fault.Suggest(e.name, e.set.list))
}

func (l *loader) migrates(c plan.Credit) bool {
	return c.Model > 0 && l.plan.Market.Issuers[c.Model-1].Credit == nil && l.plan.Market.Ratings != nil
}

// inMatrix is the one rating of the matrix that has the same credit quality step, or
// else the rating as it is, for the plan to judge.
func (c *credits) inMatrix(rating string) string {
	names := c.plan.Market.Ratings.Names
	step, known := plan.RatingStep(rating)
	if !known || rating == "" || slices.Contains(names, rating) {
		return rating
	}
	same := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		// A matrix's own numbers need not be steps.
		own, known := plan.RatingStep(name)
		return !known || own != step || name < "A"
	})
	if len(same) != 1 {
		return rating
	}
	c.notches[rating] = same[0]
	return same[0]
}

// warn lists the issuers that may have been meant to have a model.
func (c *credits) warn() {
	if len(c.issuers.list) > 0 {
		c.warnOf(&c.priced, "valued from their prices by certainty equivalent, so that their spreads are not simulated; if that is not meant, add to market.issuers or give a sector")
	}
	c.warnOf(&c.unpriced, "priced as risk-free; add to market.issuers, or give a sector, or a price if the bond is not bought at par")
}

func (c *credits) warnOf(s *strangers, effect string) {
	const most, searched = 10, 1000
	var near, far []string
	for _, name := range s.list[:min(searched, len(s.list))] {
		if meant, ok := fault.Nearest(name, c.issuers.list); ok {
			near = append(near, fmt.Sprintf("%s (did you mean %s?)", fault.Quote(name), meant))
		} else {
			far = append(far, fault.Quote(name))
		}
	}
	if shown := slices.Concat(near, far); len(shown) > 0 {
		more := either(len(s.list) > most, fmt.Sprintf(" and %d more", len(s.list)-most), "")
		c.warnf(s.at, "has no model for %s%s, whose bonds are %s", strings.Join(shown[:min(most, len(shown))], ", "), more, effect)
	}
}
