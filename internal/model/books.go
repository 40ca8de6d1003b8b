package model

import (
	"fmt"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

func (l *loader) readBooks(n *node) {
	books := names{what: "book"}
	room := plan.MaxPolicies
	for _, entry := range l.named(n, &books, plan.MaxBooks) {
		book, ok := l.book(entry, room)
		if !ok {
			book = plan.Book{Name: entry.key}
			l.failed[entry.path()] = true
		}
		room -= book.Policies
		l.plan.Books = append(l.plan.Books, book)
	}
	l.warnOfUnclaimedRows()
	if books.incomplete {
		l.failed[n.path()] = true
	}
}

// book reads a book of at most room policies.
func (l *loader) book(n *node, room int) (book plan.Book, ok bool) {
	if !l.object(n, bookKeys) {
		return book, false
	}
	product, program, ok := l.productOf(n.get("product"))
	if !ok {
		return book, false
	}
	before := l.faults.Len()
	b := newBookBuilder(l, n.key, product, program, room)
	b.readTimeKeys(n)
	b.readDefaults(n.get("defaults"))
	switch policies := n.get("policies"); {
	case policies.kind == mapping && !isPolicy(policies):
		b.readFile(policies)
	case l.is(policies, sequence, "a list of policies, each after a dash, or {file: policies.csv}"):
		b.readInline(policies)
	}
	if left := b.times.leftOut; b.count == 0 && left != (LeftOut{}) {
		b.failf(n.get("policies"), "has none in force: %d have matured and %d are not yet issued; look at the valuation_date, and at the units", left.Matured, left.NotIssued)
	}
	b.checkIDs()
	b.checkSexes()
	b.checkFirstOrder()
	book = b.finish()
	if program != nil {
		book.Formulas = l.written(product, program)
	}
	book.LifeRisk = l.lifeRiskOf(n.get("life_risk"), product)
	b.warnOfFields(n.get("defaults"), book.PolicyName)
	l.bookTimes = append(l.bookTimes, b.describeTimes(n))
	return book, l.faults.Len() == before && b.count > 0 && !b.spoilt
}

// isPolicy tells a policy that lacks its dash from a file's keys.
func isPolicy(n *node) bool {
	return n.child("age") != nil || n.child("birth_date") != nil || n.child("age_at_entry") != nil
}

func (b *bookBuilder) readDefaults(n *node) {
	b.defaults = make([]value, len(b.fields))
	ok := b.object(n, b.keys)
	for i, f := range b.fields {
		if f.Default != 0 {
			b.defaults[i] = value{state: given, number: f.Default, implied: true}
		}
		switch {
		case ok && n.get(f.Name) != nil:
			b.defaults[i] = b.inline(i, n.get(f.Name))
		case !ok && n != nil:
			b.defaults[i].state = bad
		}
		b.defaults[i].inherited = true
	}
}

func (b *bookBuilder) readInline(list *node) {
	if len(list.children) == 0 {
		b.failf(list, "is empty; expected at least one policy")
	}
	if len(list.children) > b.room {
		b.failf(list, "takes the model past the limit of %d policies", plan.MaxPolicies)
		return
	}
	var positions lineIndex
	b.place = func(policy, field int) fault.Place {
		return list.children[positions.of(policy)].find(b.fields[field].Name).place()
	}
	for position, policy := range list.children {
		positions.add(b.count, position)
		ok := b.object(policy, b.keys)
		for i, f := range b.fields {
			switch {
			case !ok:
				b.row[i] = value{state: bad}
			case policy.get(f.Name) == nil:
				b.row[i] = b.defaults[i]
			default:
				b.row[i] = b.inline(i, policy.get(f.Name))
			}
		}
		if sex := policy.get("sex"); ok && sex != nil {
			b.sexes.note(sex.text, b.count)
		}
		b.add()
	}
}

// inline reads a field from the model file.
func (b *bookBuilder) inline(field int, n *node) value {
	f := &b.fields[field]
	var (
		v   value
		err error
	)
	switch {
	case f.Kind == plan.KindSchedule && n.kind == sequence:
		rates := make([]float64, len(n.children))
		for i, entry := range n.children {
			rates[i] = b.number(entry, f.Range)
		}
		v, err = b.schedule(rates)
	case !b.is(n, scalar, f.Help):
		return value{state: bad}
	case n.text == "":
		return b.defaults[field]
	default:
		v, err = b.parse(f, n.text, table.Decimal)
		if err == nil && v.state == given && v.ref == 0 && f.Kind != plan.KindID {
			err = leadingZero(n.text)
		}
		if err != nil && marksMissing(n.text) && f.Kind != plan.KindMortality && f.Kind != plan.KindFund {
			err = fmt.Errorf("%w; to leave a value out, remove its key", err)
		}
	}
	if err != nil {
		b.fail(n, err)
		return value{state: bad}
	}
	return v
}
