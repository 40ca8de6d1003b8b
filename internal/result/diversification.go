package result

// Diversification is the basic SCR less the sum of its modules.
func (c Charges) Diversification() float64 {
	return c.BSCR - (c.Market.Total + c.Default.Total + c.Life.Total + c.Health + c.NonLife + c.Intangibles)
}

// Diversification is the total less the sum of its risks.
func (m MarketCharges) Diversification() float64 {
	return m.Total - (m.Interest + m.Equity + m.Property + m.Spread + m.Concentration + m.Currency)
}

// Diversification is the total less the sum of its risks.
func (l LifeCharges) Diversification() float64 {
	return l.Total - (l.Mortality + l.Longevity + l.Disability + l.Lapse + l.Expense + l.Revision + l.Catastrophe)
}
