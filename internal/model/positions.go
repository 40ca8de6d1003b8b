package model

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

var (
	positionKeys = section{
		{"id", optional, "a label for messages"},
		{"kind", optional, "bond, floating, equity or cash; it may be left out if all are bonds"},
		{"nominal", optional, "what a bond repays"},
		{"coupon", optional, "a bond's yearly rate, or a floating bond's margin"},
		{"maturity", optional, "the years to redemption, or its date"},
		{"maturity_date", optional, "the date of redemption, in place of maturity"},
		{"market_value", optional, "the value at the valuation date, without accrued interest"},
		{"book_value", optional, "the value in the accounts; by default the market value"},
		{"index", optional, "the name of an equity"},
		issuerKey, sectorKey, ratingKey, durationKey,
	}.with(pricedKeys...)

	positionKinds = map[string]string{"bond": plan.Bond, "fixed": plan.Bond, "floating": plan.Floating, "frn": plan.Floating, "equity": plan.Equity, "cash": plan.Cash}
	unusedFields  = map[string][]string{
		plan.Bond: {"index"}, plan.Floating: {"index"},
		plan.Equity: {"coupon", "maturity", "maturity_date", "sector", "spread", "duration"},
		plan.Cash:   {"coupon", "maturity", "maturity_date", "sector", "spread", "duration", "index", "issuer", "rating"},
	}
)

// priceTolerance allows for a price that was rounded.
const priceTolerance = 1e-3

// positionList gathers the positions of a fund.
type positionList struct {
	*credits
	list []plan.Position
	now  day
	// undated is set once the lack of a valuation date has been reported.
	undated bool
	// kindless is the place of the first position with no kind.
	kindless *fault.Place
	// unbooked counts those with no book value.
	unbooked int
}

func (c *credits) positions(n *node) *positionList {
	const expected = "a list of positions, or {file: positions.csv}"
	p := &positionList{credits: c, list: []plan.Position{}}
	if date, err := table.ParseDate(c.description.ValuationDate); err == nil {
		p.now = dayOf(date)
	}
	switch {
	case n.kind == mapping:
		p.readFile(n)
	case n.kind == sequence && len(n.children) == 0:
		c.failf(n, "is empty; expected %s", expected)
	default:
		for item := range c.entries(n, expected) {
			if c.object(item, positionKeys) {
				p.add(entry{c.loader, item})
			} else {
				p.list = append(p.list, plan.Position{})
			}
		}
	}
	if p.kindless != nil && slices.ContainsFunc(p.list, func(x plan.Position) bool { return x.Kind != plan.Bond && x.Kind != "" }) {
		c.faults.Addf(*p.kindless, "is missing, and not all the positions are bonds; give bond, floating, equity or cash")
	}
	return p
}

func (p *positionList) add(r record) {
	x := plan.Position{Kind: p.kind(r)}
	for _, field := range unusedFields[x.Kind] {
		if text := r.text(field); !isNothing(text) {
			r.fail(field, fmt.Errorf("is %s, which a position of kind %s does not use; leave it empty, or correct the kind", fault.Quote(text), x.Kind))
		}
	}
	switch x.Kind {
	case plan.Bond, plan.Floating:
		p.bond(r, &x)
	case plan.Equity:
		x.Index, x.Credit, x.MarketValue = p.index(r), p.ofEquity(r), p.plainValue(r, x.Kind)
	case plan.Cash:
		x.MarketValue = p.plainValue(r, x.Kind)
	}
	if x.BookValue = x.MarketValue; r.text("book_value") != "" {
		x.BookValue = r.number("book_value", plan.AmountRange)
	} else if x.Kind != plan.Cash {
		p.unbooked++
	}
	if ratio := x.BookValue / x.Nominal; plan.PriceRange.Holds(x.MarketValue/x.Nominal) && !math.IsNaN(ratio) && !plan.PriceRange.Holds(ratio) {
		r.fail("book_value", fmt.Errorf("is %.4g times the nominal; expected an amount of %s times, or nothing for the market value", ratio, plan.PriceRange))
	}
	if math.IsNaN(x.MarketValue) {
		r.excuse("market_value")
		r.excuse("book_value")
	}
	p.list = append(p.list, x)
}

func isNothing(text string) bool {
	x, err := table.ParseRate(text, table.Decimal)
	return text == "" || err == nil && x == 0
}

func (p *positionList) kind(r record) string {
	text := r.text("kind")
	kind, known := positionKinds[strings.ToLower(text)]
	switch {
	case text == "" && p.kindless == nil:
		p.kindless = new(r.place("kind"))
		fallthrough
	case text == "":
		return plan.Bond
	case !known:
		r.fail("kind", fmt.Errorf("is %s; %s", fault.Quote(text), fault.Suggest(text, slices.Sorted(maps.Keys(positionKinds)))))
	}
	return kind
}

// needed reads a number that the position must have.
func needed(r record, field string, within plan.Range, expected string) float64 {
	if r.text(field) == "" {
		r.fail(field, errors.New("is missing; expected "+expected))
		return math.NaN()
	}
	return r.number(field, within)
}

func (p *positionList) bond(r record, x *plan.Position) {
	x.Nominal = needed(r, "nominal", plan.Range{Max: plan.AmountRange.Max, AboveMin: true}, "the amount that the bond repays, or a kind other than bond")
	x.Coupon = needed(r, "coupon", plan.InterestRange, either(x.Kind == plan.Bond, "a yearly rate, or 0", "the margin over the one-year rate, or 0"))
	x.Maturity, x.Credit = p.maturity(r), p.ofBond(r, true)
	if r.text("price") != "" && r.text("market_value") == "" {
		x.MarketValue = r.number("price", plan.PriceRange) * x.Nominal
		return
	}
	x.MarketValue = needed(r, "market_value", plan.AmountRange, "an amount, or a price in its place")
	if r.text("price") != "" {
		checkPrice(r, float64(r.number("price", plan.PriceRange)*x.Nominal), x.MarketValue)
	}
}

func checkPrice(r record, implied, value float64) {
	if math.Abs(implied-value) > priceTolerance*value {
		r.fail("price", fmt.Errorf("makes the nominal worth %s, but the market value is %s; give both without accrued interest, or only one", amount(implied), amount(value)))
	}
}

// plainValue is the market value of cash or an equity, which a nominal and a price can only confirm.
func (p *positionList) plainValue(r record, kind string) float64 {
	value, nominal := needed(r, "market_value", plan.AmountRange, "an amount"), 0.0
	if !isNothing(r.text("nominal")) {
		nominal = r.number("nominal", plan.AmountRange)
	}
	if kind == plan.Cash && nominal > 0 && math.Abs(nominal-value) > 0 {
		r.fail("nominal", fmt.Errorf("is %s, but the cash is worth %s; make them the same, or leave the nominal empty", amount(nominal), amount(value)))
	}
	switch {
	case isNothing(r.text("price")):
	case nominal == 0:
		r.fail("price", fmt.Errorf("is given, but a position of kind %s is valued by its market_value; leave the price empty", kind))
	default:
		checkPrice(r, float64(r.number("price", anyRate)*nominal), value)
	}
	return value
}

func (p *positionList) index(r record) int {
	name := r.text("index")
	position, known := p.equities.position[name]
	switch {
	case known:
	case p.equities.incomplete:
		r.excuse("index")
	case name == "":
		r.fail("index", errors.New("is missing; expected the name of one of market.equities"))
	default:
		r.fail("index", unknownName{name, &p.equities})
	}
	return position
}

// isDate tells a maturity such as 31.12.2030 or 20301231 from a number of years.
func isDate(text string) bool {
	if x, err := table.ParseNumber(text); err == nil {
		return x > 10_000
	}
	_, err := table.ParseYears(text)
	return err != nil && len(text) >= len("1/1/30")
}

func (p *positionList) maturity(r record) float64 {
	switch text, date := r.text("maturity"), r.text("maturity_date"); {
	case text != "" && date != "":
		r.fail("maturity", errors.New("is given beside maturity_date; keep one of them"))
	case date != "":
		return p.yearsTo(r, "maturity_date")
	case isDate(text):
		return p.yearsTo(r, "maturity")
	case text == "" || isBareNumber(text):
		return needed(r, "maturity", plan.BondMaturityRange, "the years to redemption, or its date")
	default:
		years, err := table.ParseYears(text)
		if err == nil {
			return years
		}
		r.fail("maturity", err)
	}
	return math.NaN()
}

// yearsTo gives a stand-in after a fault, since the plan knows the field only as maturity.
func (p *positionList) yearsTo(r record, field string) float64 {
	date, err := table.ParseDate(r.text(field))
	switch {
	case err != nil:
		r.fail(field, err)
	case p.now == 0 && !p.undated && p.root.get("valuation_date") == nil:
		p.undated = true
		r.fail(field, errNoValuationDate)
	case p.now == 0:
	case dayOf(date) <= p.now:
		r.fail(field, fmt.Errorf("is %s, which is not after the valuation date; remove the bond, or enter what it repaid as cash", dayOf(date)))
	case p.now.yearsTo(dayOf(date)) > plan.BondMaturityRange.Max:
		r.fail(field, fmt.Errorf("is %s; expected a date at most %v years after the valuation date", dayOf(date), plan.BondMaturityRange.Max))
	default:
		return p.now.yearsTo(dayOf(date))
	}
	return 1
}
