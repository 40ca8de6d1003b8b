package result

// Explanation is one policy on one path, with a row for each time.
type Explanation struct {
	Version int    `json:"version"`
	Book    string `json:"book"`
	Product string `json:"product"`
	// Policy is its id, if it has one, and Row its place in the book, from 1.
	Policy string `json:"policy,omitempty"`
	Row    int    `json:"row"`
	// Scenario and Path are 0 for the central scenario.
	Scenario int         `json:"scenario,omitempty"`
	Path     int         `json:"path,omitempty"`
	Columns  []string    `json:"columns"`
	Rows     [][]float64 `json:"rows"`
	// Value and CompanyIncome are the sums of the last two columns.
	Value         float64 `json:"value"`
	CompanyIncome float64 `json:"company_income"`
	// Today is nil for a built-in product, and has a written one's figures at the valuation date.
	Today map[string]float64 `json:"today,omitzero"`
}

// FundExplanation is a segregated fund's accounts on one path, with a row for each year.
type FundExplanation struct {
	Version    int    `json:"version"`
	Fund       string `json:"fund"`
	Accounting string `json:"accounting"`
	// Scenario and Path are 0 for the central scenario.
	Scenario int `json:"scenario,omitempty"`
	Path     int `json:"path,omitempty"`
	// MarketValue and BookValue are those of the valuation date.
	MarketValue float64     `json:"market_value"`
	BookValue   float64     `json:"book_value"`
	Columns     []string    `json:"columns"`
	Rows        [][]float64 `json:"rows"`
	// Shareholders is the sum of that column, deflated.
	Shareholders float64 `json:"shareholders"`
}
