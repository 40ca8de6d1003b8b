package vec

// BondStep has the polynomials in a rate, each with its constant first, that value a fund's
// bonds over a step. The assembly relies on the order of the fields.
type BondStep struct {
	// Amounts are in the rate before the step. There are none if they were fixed earlier.
	Amounts [][]float64
	// Prices and Principal are in the rate after it.
	Prices    [][]float64
	Principal []float64
}

// Apply sets level to opening (principal + accrual liquid + Σ amount price). It keeps each
// bond's amount in a row, numbered from 0.
func (s *BondStep) Apply(level, opening, accrual, liquid, before, after []float64, amounts Rows) {
	n := len(level)
	opening, accrual, liquid, before, after = opening[:n], accrual[:n], liquid[:n], before[:n], after[:n]
	i := bondStep(level, opening, accrual, liquid, before, after, amounts.data[:max(len(s.Amounts), len(s.Prices))*stride], s)
	if i == n {
		return
	}
	for bond, amount := range s.Amounts {
		Polynomial(amounts.At(bond, n)[i:], before[i:], amount)
	}
	growth := level[i:]
	Polynomial(growth, after[i:], s.Principal)
	MulAdd(growth, accrual[i:], liquid[i:], growth)
	for bond, price := range s.Prices {
		AddPolynomial(growth, amounts.At(bond, n)[i:], after[i:], price)
	}
	Mul(growth, growth, opening[i:])
}
