package plan

import "slices"

// CashFund is the position of the built-in fund "cash" in Plan.Funds.
const CashFund = 0

// BuiltInCash is the fund that every plan has at position CashFund.
func BuiltInCash() Fund {
	return Fund{Name: Cash, Holdings: []Holding{{Kind: Cash, Weight: 1}}}
}

// Fund is a portfolio whose unit is worth 1 at the valuation date.
type Fund struct {
	Name string `json:"name"`
	// Held is true for "rebalance: never", and for positions that are bought and held.
	// Otherwise those are traded back to a constant mix at each whole year.
	Held bool `json:"held,omitempty"`
	// Holdings is what a fund of Positions reinvests in, and its constant mix. Their bonds are at par.
	Holdings  []Holding  `json:"holdings"`
	Positions []Position `json:"positions,omitempty"`
	// Segregated is set if the fund's accounts credit the books that name it. Plan.Assets
	// then has the fund once, at its market value.
	Segregated *Segregation `json:"segregated,omitempty"`
}

// The kinds of holding. Only a position can be Floating.
const (
	Cash     = "cash"
	Equity   = "equity"
	Bond     = "bond"
	Floating = "floating"
)

// Holding is a share of a fund.
type Holding struct {
	Kind   string  `json:"kind"`
	Weight float64 `json:"weight"`
	// Index is an equity holding's position in Market.Equities.
	Index int `json:"index,omitempty"`
	// Term, Coupon and Par describe a bond. With Par, Coupon and Price are 0.
	Term   int     `json:"term,omitempty"`
	Coupon float64 `json:"coupon,omitempty"`
	Par    bool    `json:"par,omitempty"`
	// Price is that of a nominal of 1, or 0 for the model's.
	Price  float64 `json:"price,omitempty"`
	Credit `json:"credit,omitzero"`
}

// Position is one security, at the valuation date.
type Position struct {
	Kind string `json:"kind"`
	// MarketValue and BookValue leave out accrued interest.
	MarketValue float64 `json:"market_value"`
	BookValue   float64 `json:"book_value"`
	Index       int     `json:"index,omitempty"`
	Nominal     float64 `json:"nominal,omitempty"`
	// Coupon is yearly. A floating bond's is its margin over the one-year risk-free rate.
	Coupon float64 `json:"coupon,omitempty"`
	// Maturity is in years, and need not be whole.
	Maturity float64 `json:"maturity,omitempty"`
	// An equity position can have an Issuer.
	Credit `json:"credit,omitzero"`
}

// Segregation is how a segregated fund is run.
type Segregation struct {
	// MarketValues is false if its return is on book values.
	MarketValues bool `json:"market_values,omitempty"`
	// TargetReturn, if any, is what gains are realised to reach.
	TargetReturn *float64       `json:"target_return,omitempty"`
	Lapses       *LapseResponse `json:"lapses,omitempty"`
}

// LapseResponse makes the share min(Cap, Slope x max(market rate - credited rate - Threshold, 0))
// of the policies lapse just after each anniversary. The market rate is the spot rate for Term years.
type LapseResponse struct {
	Slope     float64 `json:"slope"`
	Threshold float64 `json:"threshold,omitempty"`
	Cap       float64 `json:"cap"`
	Term      int     `json:"term"`
}

// MarketValue is that of the positions.
func (f *Fund) MarketValue() (total float64) {
	for i := range f.Positions {
		total += f.Positions[i].MarketValue
	}
	return total
}

// Indices lists the equities that a fund holds or will buy, some perhaps twice.
func (f *Fund) Indices() (indices []int) {
	for _, h := range f.Holdings {
		if h.Kind == Equity {
			indices = append(indices, h.Index)
		}
	}
	for i := range f.Positions {
		if f.Positions[i].Kind == Equity {
			indices = append(indices, f.Positions[i].Index)
		}
	}
	return indices
}

// Credits has those of the holdings and of the positions.
func (f *Fund) Credits() (credits []Credit) {
	for _, h := range f.Holdings {
		credits = append(credits, h.Credit)
	}
	for i := range f.Positions {
		credits = append(credits, f.Positions[i].Credit)
	}
	return credits
}

// HasCredit reports whether a bond is any other than a risk-free one.
func (h Holding) HasCredit() bool { return h.Kind == Bond && (h.Price != 0 || h.Credit != Credit{}) }

// Leaks reports whether a fund's deflated unit is no martingale.
func (f *Fund) Leaks() bool {
	return slices.ContainsFunc(f.Credits(), func(c Credit) bool { return c.Earned })
}

// Backing is the segregated fund that a valid book's policies all name, if they do.
func (p *Plan) Backing(b *Book) (fund int, ok bool) {
	fund, ok = b.Columns["fund"].Ref(0)
	return fund, ok && p.Funds[fund].Segregated != nil
}
