package model

import (
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// Description says what was read and how, for a person to check and for an
// audit trail. It marshals to JSON, and String gives it as text.
type Description struct {
	Name          string `json:"name,omitempty"`
	Currency      string `json:"currency,omitempty"`
	ValuationDate string `json:"valuation_date,omitempty"`
	// Path and SHA256 are the model file's.
	Path     string        `json:"path"`
	SHA256   string        `json:"sha256"`
	Sets     []string      `json:"sets,omitempty"`
	Files    []File        `json:"files,omitempty"`
	Products []ProductFile `json:"product_files,omitempty"`

	// Extrapolation is nil if the curve is used as it is given.
	Extrapolation *Extrapolation `json:"extrapolation,omitempty"`
	// publishedUFR is that in the heading of one of EIOPA's curves.
	publishedUFR *float64
	// Market and Funds are as in the plan, with every default filled in.
	Market plan.Market `json:"market"`
	Funds  []plan.Fund `json:"funds"`
	// Transitions is nil if the market has no ratings.
	Transitions *Transitions `json:"transitions,omitempty"`
	Portfolios  []Portfolio  `json:"portfolios,omitempty"`
	// RatingsRead has, by fund, each rating that was taken for one of the matrix's.
	RatingsRead map[string]map[string]string `json:"ratings_read,omitempty"`
	// OwnAssets leaves out the unit-linked accounts.
	OwnAssets float64   `json:"own_assets"`
	Books     []Book    `json:"books,omitempty"`
	Settings  []Setting `json:"settings"`
	Capital   Capital   `json:"capital"`

	// Warnings are about input that is valid but may not do what was meant.
	// Each is one printable sentence, with the place and the remedy.
	Warnings []string `json:"warnings,omitempty"`
}

// File is one reading of a table's file.
type File struct {
	// Key is the place in the model that names the file.
	Key string `json:"key"`
	table.Summary
	Notes []string `json:"notes,omitempty"`
}

// Book sums up a book, for reconciling with its source.
type Book struct {
	Name    string `json:"name"`
	Product string `json:"product"`
	// Rows counts model points, and Policies adds up their counts.
	Rows     int     `json:"rows"`
	Policies float64 `json:"policies"`
	// Fields has those that are not at their default throughout, names aside.
	Fields []FieldSummary `json:"fields"`
	// Funds and Tables name those that its policies use.
	Funds  []string `json:"funds,omitempty"`
	Tables []string `json:"tables,omitempty"`
	Times
}

// FieldSummary is the spread of a field's numbers, those in lists included.
type FieldSummary struct {
	Name string  `json:"name"`
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
	// Total is the sum of count x the field, for amounts.
	Total float64 `json:"total,omitempty"`
	// Words are the values of a flag or a choice, or else the name of a default
	// that some policies have and that Min and Max leave out.
	Words []string `json:"words,omitempty"`
	// worded is set if Words say all that Min and Max do.
	worded bool
}

// Setting is one key of the run section.
type Setting struct {
	Key string `json:"key"`
	// Value is nil when the estimator chooses.
	Value   any  `json:"value"`
	Default bool `json:"default"`
}

func (l *loader) describe() *Description {
	d, p := l.description, &l.plan
	d.Market, d.Funds = p.Market, p.Funds
	for _, asset := range p.Assets {
		d.OwnAssets += asset.Value
	}
	for i := range p.Books {
		d.Books = append(d.Books, describeBook(p, &p.Books[i]))
		d.Books[i].Times = l.bookTimes[i]
	}
	l.describeCohorts(&d)
	d.Capital = l.describeCapital()
	d.Settings, d.Warnings = l.describeSettings(), append(d.Warnings, l.idleSettings()...)
	return &d
}

func describeBook(p *plan.Plan, b *plan.Book) Book {
	counts := b.Columns["count"]
	d := Book{Name: b.Name, Product: b.ProductName(), Rows: b.Policies}
	for i := range b.Policies {
		d.Policies += counts.Number(i)
	}
	for _, f := range b.Fields() {
		c := b.Columns[f.Name]
		var numbers []float64
		if len(c.Refs) == 0 {
			numbers = c.Numbers
		} else {
			numbers = plainNumbers(c)
		}
		for _, position := range referred(c) {
			switch f.Kind {
			case plan.KindFund:
				d.Funds = append(d.Funds, p.Funds[position].Name)
			case plan.KindMortality:
				if name := p.Tables[position].Name; !slices.Contains(d.Tables, name) {
					d.Tables = append(d.Tables, name)
				}
			case plan.KindSchedule:
				numbers = append(numbers, b.Schedules[position]...)
			}
		}
		if len(c.Numbers)+len(c.Refs) == 0 {
			numbers = []float64{0}
		}
		if !f.Kind.Stored() || !slices.ContainsFunc(numbers, func(x float64) bool { return x != f.Default }) {
			continue
		}
		summary := summarise(f, numbers)
		for i := 0; f.Kind == plan.KindAmount && i < b.Policies; i++ {
			summary.Total += float64(counts.Number(i) * c.Number(i))
		}
		d.Fields = append(d.Fields, summary)
	}
	return d
}

// defaultWords name the defaults that stand for something other than their number.
var defaultWords = map[float64]string{plan.Absent: "not given", plan.MaxTerm: "the term"}

// summarise is given numbers that are not all the field's default.
func summarise(f plan.Field, numbers []float64) FieldSummary {
	s := FieldSummary{Name: f.Name}
	if word := defaultWords[f.Default]; word != "" && slices.Contains(numbers, f.Default) {
		s.Words = []string{word}
		numbers = slices.DeleteFunc(slices.Clone(numbers), func(x float64) bool { return x == f.Default })
	}
	// There is no NaN, so this can be several times quicker than slices.Min and Max.
	s.Min, s.Max = numbers[0], numbers[0]
	for _, x := range numbers {
		if x < s.Min {
			s.Min = x
		} else if x > s.Max {
			s.Max = x
		}
	}
	words := f.Choices
	if f.Kind == plan.KindFlag {
		words = []string{"false", "true"}
	}
	for position, word := range words {
		if slices.Contains(numbers, float64(position)) {
			s.Words = append(s.Words, word)
		}
	}
	s.worded = len(words) > 0
	return s
}

// plainNumbers are the cells that are not references, in a column that has some.
func plainNumbers(c plan.Column) []float64 {
	var numbers []float64
	for i, ref := range c.Refs {
		if ref == 0 {
			numbers = append(numbers, c.Number(i))
		}
	}
	return numbers
}

// referred lists, in order, the positions that a column refers to.
func referred(c plan.Column) []int {
	if len(c.Refs) == 0 {
		return nil
	}
	seen := make([]bool, slices.Max(c.Refs)+1)
	for _, ref := range c.Refs {
		seen[ref] = true
	}
	var positions []int
	for position, used := range seen[1:] {
		if used {
			positions = append(positions, position)
		}
	}
	return positions
}
