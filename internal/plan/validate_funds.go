package plan

import (
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// The ranges that a reader of positions applies row by row.
var (
	BondTermRange     = Range{Min: 1, Max: 100, Whole: true}
	BondMaturityRange = Range{Max: BondTermRange.Max, AboveMin: true}
	// PriceRange is for a nominal of 1.
	PriceRange    = Range{Min: 0.001, Max: 5, Percent: true}
	DurationRange = Range{Max: BondTermRange.Max}
)

var (
	assetRange      = Range{Min: -maxAmount, Max: maxAmount}
	lapseSlopeRange = Range{Max: 100}
	lapseCapRange   = Range{Max: 1, BelowMax: true, Percent: true}
)

// weightTolerance allows for rounding in a sum of decimals.
const weightTolerance = 1e-9

func (v *validator) funds() {
	if len(v.Funds) == 0 || v.Funds[CashFund].Name != Cash || v.Funds[CashFund].Held || v.Funds[CashFund].Positions != nil ||
		!slices.Equal(v.Funds[CashFund].Holdings, BuiltInCash().Holdings) {
		v.addf("funds", "does not begin with the built-in fund cash")
	}
	holdings := 0
	for _, f := range v.Funds {
		holdings += len(f.Holdings) + len(f.Positions)
	}
	if holdings > MaxHoldings {
		v.addf("funds", "has %d holdings and positions; the limit is %d", holdings, MaxHoldings)
		return
	}
	if !v.atMost("funds", len(v.Funds)-1, MaxFunds) {
		return
	}
	seen := map[string]bool{}
	for i := range v.Funds {
		f := &v.Funds[i]
		v.name("funds."+f.Name, f.Name, seen)
		v.holdings(f)
		v.positions(f)
		if f.Segregated != nil {
			v.segregation(i)
		}
	}
}

func (v *validator) holdings(f *Fund) {
	path := "funds." + f.Name + ".holdings"
	if f.Positions != nil {
		path = "funds." + f.Name + ".reinvestment"
	}
	sum, summed, lines := 0.0, true, 0
	for i, h := range f.Holdings {
		summed = v.number(item(path, i)+".weight", h.Weight, ProbabilityRange) && summed
		sum += h.Weight
		if v.holding(item(path, i), h); h.Kind == Bond && !f.Held || f.Positions != nil {
			lines++
		}
		if f.Positions != nil && h.Kind == Bond && !h.Par {
			v.addf(item(path, i)+".coupon", "is %s, but a fund of positions buys its bonds at par; write par", fault.Number(h.Coupon))
		}
	}
	if summed && math.Abs(sum-1) > weightTolerance {
		v.addf(path, "has weights that add up to %.10g; expected 1", sum)
	}
	if lines > MaxPurchases && (f.Positions != nil || slices.ContainsFunc(f.Holdings, Holding.HasCredit)) {
		v.addf(path, "has %d things to buy each year; the limit is %d", lines, MaxPurchases)
	}
}

func (v *validator) holding(path string, h Holding) {
	// rest is what remains when the kind's own fields are taken away.
	rest := h
	rest.Kind, rest.Weight = "", 0
	switch h.Kind {
	case Cash:
	case Equity:
		v.reference(path+".index", h.Index, len(v.Market.Equities))
		v.credit(path, Credit{Issuer: h.Issuer, Rating: h.Rating})
		rest.Index, rest.Issuer, rest.Rating = 0, "", ""
	case Bond:
		v.number(path+".term", float64(h.Term), BondTermRange)
		if !h.Par {
			v.coupon(path, h.Coupon, h.HasCredit())
			rest.Coupon = 0
		}
		switch {
		case h.Price != 0 && h.Par:
			v.addf(path+".price", "is given, but a par bond costs its nominal; give the coupon as a rate, or remove the price")
		case h.Price != 0:
			v.number(path+".price", h.Price, PriceRange)
		case h.Earned:
			v.addf(path+".spread", "is earned, but the bond has no price to imply one; give its price")
		}
		v.credit(path, h.Credit)
		rest.Term, rest.Par, rest.Price, rest.Credit = 0, false, 0, Credit{}
	default:
		v.unknown(path+".kind", h.Kind, Cash, Equity, Bond)
		return
	}
	if rest != (Holding{}) {
		v.addf(path, "has fields that its kind does not use")
	}
}

// coupon is not negative where a price must imply one spread.
func (v *validator) coupon(path string, coupon float64, priced bool) {
	within := InterestRange
	if priced {
		within.Min = 0
	}
	v.number(path+".coupon", coupon, within)
}

// ValidPositions reports whether a plan with this market could hold them.
func (m *Market) ValidPositions(positions []Position) bool {
	v := &validator{Plan: &Plan{Market: *m}, report: func(string, error) {}}
	v.positions(&Fund{Positions: positions})
	return v.faults == 0
}

func (v *validator) positions(f *Fund) {
	path, before := "funds."+f.Name+".positions", v.faults
	for i, p := range f.Positions {
		at, rest := item(path, i), p
		rest.Kind, rest.MarketValue, rest.BookValue = "", 0, 0
		valued := v.number(at+".market_value", p.MarketValue, AmountRange)
		v.number(at+".book_value", p.BookValue, AmountRange)
		switch p.Kind {
		case Cash:
			if valued && p.BookValue != p.MarketValue {
				v.addf(at+".book_value", "differs from the market value of cash; make them the same")
			}
		case Equity:
			v.reference(at+".index", p.Index, len(v.Market.Equities))
			v.credit(at, Credit{Issuer: p.Issuer, Rating: p.Rating})
			rest.Index, rest.Issuer, rest.Rating = 0, "", ""
		case Bond, Floating:
			if v.number(at+".nominal", p.Nominal, Range{Max: maxAmount, AboveMin: true}) && valued && !PriceRange.Holds(p.MarketValue/p.Nominal) {
				v.addf(at+".market_value", "is %s times the nominal; expected %s", fault.Number(p.MarketValue/p.Nominal), PriceRange)
			}
			v.number(at+".maturity", p.Maturity, BondMaturityRange)
			v.coupon(at, p.Coupon, p.Kind == Bond)
			v.credit(at, p.Credit)
			rest.Nominal, rest.Maturity, rest.Coupon, rest.Credit = 0, 0, 0, Credit{}
		default:
			v.unknown(at+".kind", p.Kind, Cash, Equity, Bond, Floating)
			continue
		}
		if rest != (Position{}) {
			v.addf(at, "has fields that its kind does not use")
		}
	}
	if f.Positions != nil && v.faults == before && f.MarketValue() == 0 {
		v.addf(path, "are worth nothing; expected a market value above 0")
	}
}

func (v *validator) segregation(fund int) {
	f := &v.Funds[fund]
	path, s := "funds."+f.Name+".segregated", f.Segregated
	if f.Positions == nil {
		v.addf(path, "is given, but the fund has no positions; list them, with their book values")
		return
	}
	switch {
	case s.TargetReturn != nil && s.MarketValues:
		v.addf(path+".target_return", "is given, but a return on market values already counts every gain; remove it, or use book accounting")
	case s.TargetReturn != nil:
		v.number(path+".target_return", *s.TargetReturn, growthRange)
	}
	if l := s.Lapses; l != nil {
		v.number(path+".lapses.slope", l.Slope, lapseSlopeRange)
		v.number(path+".lapses.threshold", l.Threshold, growthRange)
		v.number(path+".lapses.cap", l.Cap, lapseCapRange)
		v.number(path+".lapses.term", float64(l.Term), BondTermRange)
	}
	held := slices.DeleteFunc(slices.Clone(v.Assets), func(a Asset) bool { return a.Fund != fund })
	if v.faults == 0 && (len(held) != 1 || held[0].Value != f.MarketValue()) {
		v.addf("assets", "must have the segregated fund %s once, at its market value", fault.Quote(f.Name))
	}
}

// backing needs valid funds and books.
func (v *validator) backing() {
	backs := make([]bool, len(v.Funds))
	for i := range v.Books {
		b := &v.Books[i]
		funds, path := v.FundsOf(b), "books."+b.Name
		for _, fund := range funds {
			switch f := &v.Funds[fund]; {
			case f.Segregated == nil && f.Leaks() && b.Formulas != nil && b.Formulas.Program(1).Linked():
				v.addf(path, "holds units of %s, whose spread is earned, so that they are worth more than their price; "+
					"leave out today units, and put the fund in assets", fault.Quote(f.Name))
			case f.Segregated == nil:
			case b.Product != Participating && b.Product != Savings:
				v.addf(path, "names the segregated fund %s, which can back participating and savings books only; give it another fund", fault.Quote(f.Name))
			case len(funds) > 1 || slices.Contains(b.Columns["fund"].Refs, 0):
				v.addf(path, "has only some of its policies in the segregated fund %s; give the others a book of their own", fault.Quote(f.Name))
			}
			backs[fund] = true
		}
	}
	for i := range v.Funds {
		if f := &v.Funds[i]; f.Segregated != nil && !backs[i] {
			v.addf("funds."+f.Name+".segregated", "is given, but no book names the fund; give it to a participating or savings book, or remove this")
		}
	}
}

func (v *validator) assets() {
	if !v.atMost("assets", len(v.Assets), MaxAssets) {
		return
	}
	for i, a := range v.Assets {
		v.reference(item("assets", i)+".fund", a.Fund, len(v.Funds))
		v.number(item("assets", i)+".value", a.Value, assetRange)
	}
}
