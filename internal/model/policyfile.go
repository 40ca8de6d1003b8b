package model

import (
	"cmp"
	"slices"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

func (b *bookBuilder) readFile(n *node) {
	b.object(n, policyFileKeys)
	source, ok := b.source(n, b.keys)
	before := b.faults.Len()
	codes := b.readCodes(n.get("codes"), &source)
	if source.Missing = b.readMissing(n.get("missing")); !ok || b.faults.Len() > before {
		return
	}
	label := b.faults.Label(" (for " + n.name() + ")")
	r := b.open(n, source, b.tableFields(source.Unit))
	if r == nil {
		return
	}
	if len(source.Where) > 0 {
		// Books that share a file each find their own faults in its header.
		defer label(r.Row())
	}
	b.fromFile, b.decimal = true, source.Decimal
	b.warnOfColumns(n, r)
	b.warnOfIssueColumns(source, r)
	b.checkPeriods(source, r)
	b.checkCodes(n.get("codes"), codes, r)
	var parsers []cellParser
	for i := range b.fields {
		if r.Has(i) {
			p := b.newCellParser(i, r.Unit(i), codes[i])
			p.watch = b.newUnitWatch(source, r, i)
			parsers = append(parsers, p)
		} else if !b.inSomeForm(i, r.Has) {
			b.columnless[i] = false
		}
	}
	terms := b.newTermWatch(r)
	b.readRows(r, parsers, &terms)
	b.close(n, r, b.codeNotes(codes, source.Missing)...)
	b.shares = append(b.shares, shareOf(source, b.description.Files[len(b.description.Files)-1].Summary))
	b.checkTerms(&terms)
}

// warnOfIssueColumns notices columns: {term: policy_term} beside a duration.
func (b *bookBuilder) warnOfIssueColumns(source table.Source, r *table.Reader) {
	for _, f := range b.fields {
		header := table.Normalize(source.Columns[f.Instead])
		if f.Kind == plan.KindAtIssue && (header == f.Name || slices.Contains(aliases[f.Name], header)) && b.inSomeForm(b.times.duration, r.Has) {
			b.warnf(r.Cell(b.find(f.Instead)), "is read as the %s at the valuation date, whatever the duration; if it is the %[1]s at issue, remove %[1]s from columns", f.Instead)
		}
	}
}

// inSomeForm reports whether a test holds of a field, or of one that stands in for it.
func (b *bookBuilder) inSomeForm(field int, test func(field int) bool) bool {
	for i, f := range b.fields {
		if (i == field || f.Instead == b.fields[field].Name) && test(i) {
			return true
		}
	}
	return false
}

func (b *bookBuilder) readRows(r *table.Reader, parsers []cellParser, terms *termWatch) {
	var lines lineIndex
	header := r.Row().Line
	b.place = func(policy, field int) fault.Place {
		at := r.Cell(field)
		at.Line = lines.of(policy)
		return at
	}
	// Room that is never filled costs little, and growing costs a copy.
	expected := min(r.Expected()+r.Expected()/4, b.room)
	blank, totals := b.blankRow(r), b.newTotals(r.Has)
	// Rows are counted before they fill the memory: once the first have proved sound if
	// there may be too many, and else when the guess turns out far too low.
	countAt := 2*r.Expected() + b.room/40
	if r.Expected() > b.room/2 {
		countAt = b.room / 10_000
	} else {
		b.expected = expected
	}
	for narrowed := false; r.Next(); {
		if totals.rows == b.room || totals.rows == countAt && r.Exceeds(b.room) {
			b.faults.Addf(fault.Place{File: r.Row().File},
				"the file's rows take the model past the limit of %s policies; group them into model points, each with a count", amount(plan.MaxPolicies))
			return
		}
		if totals.rows == countAt {
			b.expected = expected
		}
		lines.add(b.count, r.Row().Line)
		b.reset(blank)
		sound := b.parseRow(r, parsers)
		totals.add(b.row, b.row[b.id].text)
		term := terms.term(b.row)
		if b.add(); b.count == 1 && !narrowed {
			b.narrow(r.Has, blank)
			narrowed = true
		}
		terms.add(term, b.row[b.age].number)
		if !sound || b.faulty {
			r.Faulty()
		}
	}
	if r.Complete() {
		b.checkTotals(&totals, r.Row())
		b.checkHeaderUnits(r, header, parsers)
	}
}

func (b *bookBuilder) parseRow(r *table.Reader, parsers []cellParser) (sound bool) {
	sound = true
	for i := range parsers {
		p := &parsers[i]
		if p.codes != nil {
			if position, ok := r.Code(p.field); ok {
				b.row[p.field] = p.decode(position)
				continue
			}
		}
		if text := r.Bytes(p.field); len(text) > 0 {
			if err := p.parse(text, &b.row[p.field]); err != nil {
				b.faults.Add(r.Cell(p.field), err)
				b.row[p.field], sound = value{state: bad}, false
			} else if p.watch.unit != table.Decimal {
				p.watchUnit(&b.row[p.field])
			}
		}
	}
	return sound
}

// lineIndex finds a policy's line. It notes only those that do not follow on.
type lineIndex []lineOffset

type lineOffset struct{ policy, offset int }

func (x *lineIndex) add(policy, line int) {
	// A policy that was left out gives its position to the next.
	if n := len(*x); n > 0 && (*x)[n-1].policy == policy {
		*x = (*x)[:n-1]
	}
	if n := len(*x); n == 0 || (*x)[n-1].offset != line-policy {
		*x = append(*x, lineOffset{policy, line - policy})
	}
}

func (x lineIndex) of(policy int) int {
	i, found := slices.BinarySearchFunc(x, policy, func(o lineOffset, policy int) int { return cmp.Compare(o.policy, policy) })
	if !found {
		i--
	}
	return policy + x[i].offset
}

// cellKind says how a field can be written in a file.
func cellKind(f *plan.Field) table.Kind {
	switch {
	case f.Range.Percent:
		return table.Rate
	case f.Kind == plan.KindAmount || f.Name == "count":
		return table.Amount
	case f.InYears():
		return table.Years
	case f.Kind == plan.KindDate:
		return table.Date
	case f.Kind == plan.KindNumber:
		return table.Rate
	}
	return table.Text
}

// tableFields are the product's fields, in order, and then other products'.
func (b *bookBuilder) tableFields(unit table.Unit) []table.Field {
	var fields []table.Field
	for _, f := range b.fields {
		fields = append(fields, table.Field{Name: f.Name, Kind: cellKind(&f), Synonyms: synonyms(b.product, f.Name),
			Aliases: aliases[f.Name], Instead: f.Instead, Implied: impliedUnit(&f, unit), Guarded: f.Kind != plan.KindID && f.Kind != plan.KindGroup})
	}
	for i := 0; i < len(fields) && b.product == plan.Written; i++ {
		// A product's own field has its name to itself.
		fields[i].Aliases = slices.DeleteFunc(slices.Clone(fields[i].Aliases), func(alias string) bool { return b.find(alias) >= 0 })
		if b.isPlainNumber(i) {
			fields[i].Implied = nil
		}
	}
	for _, f := range foreignFields(b.product) {
		fields = append(fields, table.Field{Name: f.name, Refused: f.columnProblem()})
	}
	return fields
}

// blankRow is what a row of empty cells would be. A required field that no row
// can have is reported here, once.
func (b *bookBuilder) blankRow(r *table.Reader) []value {
	row := make([]value, len(b.fields))
	for i, f := range b.fields {
		row[i] = b.defaults[i]
		if f.Required && !b.inSomeForm(i, func(i int) bool { return b.defaults[i].state != empty || r.Has(i) || r.Doubtful(i) }) {
			b.faults.Addf(r.Cell(i), "is missing; add a column or a default for it, or name its column with columns: {%s: HEADER}", f.Name)
			row[i].state = bad
		}
		if r.Doubtful(i) {
			row[i] = value{state: bad}
		}
	}
	return row
}
