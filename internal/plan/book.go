package plan

// Book is a set of policies of one product, stored by column.
type Book struct {
	Name     string `json:"name"`
	Product  string `json:"product"`
	Policies int    `json:"policies"`
	// Formulas is set if the Product is Written.
	Formulas *Formulas `json:"formulas,omitempty"`
	// LifeRisk is MortalityRisk or LongevityRisk, if it is not the product's usual one.
	LifeRisk string `json:"life_risk,omitempty"`
	// Groups are the names that the "group" column refers to.
	Groups []string `json:"groups,omitempty"`
	// Schedules are the lists by policy year that columns refer to.
	Schedules [][]float64 `json:"schedules,omitempty"`

	// IDs is empty, or has an entry for each policy.
	IDs []string `json:"-"`
	// Columns is keyed by the model file's field names. Defaults are already
	// applied: a missing column is all zeros, and "term" is always given.
	Columns map[string]Column `json:"-"`
}

// LongestTerm is in years.
func (b *Book) LongestTerm() (years int) {
	for _, term := range b.Columns["term"].Numbers {
		years = max(years, int(term))
	}
	return years
}

// Column holds one field of every policy in a book. A cell is a number or a
// reference: to a fund, a life table, a group or a schedule, as the field
// says. Each slice is empty (all zero), has one entry (the same for all), or
// has one for each policy.
type Column struct {
	Numbers []float64
	// Refs holds a position plus one, and 0 where the cell is a number.
	Refs []uint32
}

// Number is a policy's cell, or 0 if that is a reference.
func (c Column) Number(policy int) float64 { return cell(c.Numbers, policy) }

// Ref is the position that a policy's cell refers to, if it is a reference.
func (c Column) Ref(policy int) (position int, ok bool) {
	ref := cell(c.Refs, policy)
	return int(ref) - 1, ref != 0
}

func cell[T float64 | uint32](values []T, policy int) T {
	switch len(values) {
	case 0:
		return 0
	case 1:
		return values[0]
	}
	return values[policy]
}
