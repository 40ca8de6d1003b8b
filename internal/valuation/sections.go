package valuation

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/life"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/product"
)

// Section is what gets its own figures at the valuation date: one group of a book,
// or all of the book on another basis than the realistic one.
type Section struct {
	Book  int
	Basis product.Basis
	// Group is a position in the book's groups, or -1 for the policies with none.
	Group int
}

// Sections lists a plan's, book by book.
func Sections(p *plan.Plan) (sections []Section) {
	for i := range p.Books {
		b := &p.Books[i]
		if refs := b.Columns["group"].Refs; len(refs) == 0 || slices.Contains(refs, 0) {
			sections = append(sections, Section{i, product.Realistic, -1})
		}
		for group := range b.Groups {
			sections = append(sections, Section{i, product.Realistic, group})
		}
		for basis := product.Realistic + 1; basis < product.Bases(p, b); basis++ {
			sections = append(sections, Section{i, basis, -1})
		}
	}
	return sections
}

// addSections resolves a book's, and returns a way to resolve all of it together.
func (c *Company) addSections(book int, merged *plan.Book) (whole func() resolved) {
	realistic := c.portfolio(merged, product.Realistic, life.Stress{})
	whole = func() resolved { return resolve(realistic.All()) }
	groups, rows := merged.Columns["group"], make([][]int32, 1+len(merged.Groups))
	for i := range merged.Policies {
		group, _ := groups.Ref(i)
		rows[1+group] = append(rows[1+group], int32(i))
	}
	for _, s := range c.layout[len(c.sections):] {
		switch {
		case s.Book != book:
			return whole
		case s.Basis != product.Realistic:
			c.sections = append(c.sections, resolve(c.portfolio(merged, s.Basis, life.Stress{}).All()))
		default:
			section := resolve(realistic.Resolve(rows[1+s.Group]...))
			if c.sections = append(c.sections, section); len(rows[1+s.Group]) == merged.Policies {
				whole = func() resolved { return section }
			}
		}
	}
	return whole
}

// Size is that of a section's work.
type Size struct {
	// Steps is the length of its longest policy.
	Steps int
	// Items can be simulated apart, and together Cost about so many nanoseconds a path.
	Items int
	Cost  float64
}

// Sizes has one for each of Sections.
func (c *Company) Sizes() (sizes []Size) {
	for _, s := range c.sections {
		sizes = append(sizes, Size{s.Steps(), s.needs.Items, s.needs.Cost})
	}
	return sizes
}

// Known adds to a ledger all of a section that is in closed form. It returns the
// accounts, and the value of the income in that part.
func (c *Company) Known(section int, ledger product.Ledger) (account, income float64) {
	return c.sections[section].Account(), c.sections[section].KnownToday(ledger)
}
