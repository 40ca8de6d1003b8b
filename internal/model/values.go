package model

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// value is one field of one policy.
type value struct {
	number float64
	// text is an id, or a code for sex that is not known.
	text string
	// ref is a position plus one: of a fund, a name under "tables", a sex, or
	// an entry in the builder's pools. Or it is a day.
	ref   uint32
	state state
	// inherited is set if the policy leaves the field to the book.
	inherited bool
	// implied is set if the book leaves it out too, and it is still given.
	implied bool
}

// stated reports whether the user wrote the value, in the policy or its book.
func (v *value) stated() bool { return v.state == given && !v.implied }

// zero is true of a number that is 0 or left out, and of no list or name.
func (v *value) zero() bool { return v.number == 0 && v.ref == 0 }

type state uint8

const (
	empty state = iota
	given
	// bad follows from a fault that has been reported.
	bad
)

func reference(position int) value { return value{state: given, ref: uint32(position) + 1} }

// parse reads a field's text, which is not empty.
func (b *bookBuilder) parse(f *plan.Field, text string, unit table.Unit) (value, error) {
	if f.InYears() {
		return parseYears(f, text)
	}
	switch f.Kind {
	case plan.KindDate:
		return b.parseDate(text)
	case plan.KindID:
		return parseID(text)
	case plan.KindGroup:
		return b.group(text)
	case plan.KindSex:
		return parseSex(text)
	case plan.KindFlag:
		return parseFlag(text)
	case plan.KindChoice:
		return parseChoice(text, f.Choices)
	case plan.KindRate:
		// For a rate to discount at, "none" could be read as 0.
		if f.Name == "retained" && strings.EqualFold(text, "none") {
			return value{state: given, number: plan.Absent}, nil
		}
	case plan.KindFund:
		return lookUp(text, &b.funds)
	case plan.KindMortality:
		if _, isTable := b.tables.find(text); isTable || !strings.Contains("0123456789.+-", text[:1]) {
			return lookUp(text, &b.tables)
		}
	case plan.KindSchedule:
		if list := bracketed(text); list != "" {
			return value{}, fmt.Errorf("is %s; a list needs brackets, so write %s", fault.Quote(text), list)
		}
		if isList(text) {
			return b.parseList(f, text, unit)
		}
	}
	x, err := parseIn(text, unit, f.Range)
	return value{state: given, number: x}, err
}

func parseID(text string) (value, error) {
	if strings.EqualFold(text, "total") {
		return value{}, fmt.Errorf("is %s; remove the row if it is a sum, or give the policy another id", fault.Quote(text))
	}
	return value{state: given, text: text}, plan.CheckLabel(text)
}

// find takes an accent in either of the ways that it can be stored.
func (s *names) find(name string) (position int, ok bool) {
	if position, ok = s.position[name]; ok {
		return position, true
	}
	name = norm.NFC.String(name)
	position = slices.IndexFunc(s.list, func(other string) bool { return norm.NFC.String(other) == name })
	return position, position >= 0
}

func lookUp(name string, set *names) (value, error) {
	if position, ok := set.find(name); ok {
		return reference(position), nil
	}
	if set.incomplete {
		return value{state: bad}, nil
	}
	return value{}, unknownName{name, set}
}

func parseChoice(text string, choices []string) (value, error) {
	position := slices.IndexFunc(choices, func(word string) bool { return strings.EqualFold(text, word) })
	if position < 0 {
		return value{}, unknownChoice{text, choices}
	}
	return value{state: given, number: float64(position)}, nil
}

// unknownChoice is put into words late, like unknownName.
type unknownChoice struct {
	text    string
	choices []string
}

func (e unknownChoice) Error() string {
	return fmt.Sprintf("is %s; %s", fault.Quote(e.text), fault.Suggest(e.text, e.choices))
}

func (b *bookBuilder) group(name string) (value, error) {
	// An accent can be stored in two ways, which must not make two groups.
	name = norm.NFC.String(name)
	position, ok := b.groups.positions[name]
	if ok {
		return reference(position), nil
	}
	if err := plan.CheckLabel(name); err != nil {
		return value{}, err
	}
	if len(b.groups.items) == b.groupRoom {
		return value{}, fmt.Errorf("takes the model past the limit of %d groups, over all books; use fewer", plan.MaxGroups)
	}
	return reference(b.groups.add(name, name)), nil
}
