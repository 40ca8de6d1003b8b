package model

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/table"
)

// isList tells "[0.02, 0.03]", "2% 3%" and "0.02|0.03" from "0.02" and "2 %".
func isList(text string) bool {
	if !strings.ContainsAny(text, "[|; \t") {
		return false
	}
	_, err := table.ParseRate(text, table.Decimal)
	return err != nil
}

type listText struct {
	field, text string
	unit        table.Unit
}

// parseList remembers each text, since many policies share a few lists.
func (b *bookBuilder) parseList(f *plan.Field, text string, unit table.Unit) (value, error) {
	if v, ok := b.lists[listText{f.Name, text, unit}]; ok {
		return v, nil
	}
	entries := splitList(text)
	rates := make([]float64, len(entries))
	for i, entry := range entries {
		entry = strings.TrimSpace(entry)
		err := leadingZero(entry)
		if err == nil && strings.Contains(entry, ",") {
			entry, err = b.withPoint(entry, text, unit)
		}
		if err == nil {
			rates[i], err = parseIn(entry, unit, f.Range)
		}
		if err != nil {
			return value{}, fmt.Errorf("is %s, whose entry %d %w", fault.Quote(text), i+1, err)
		}
	}
	v, err := b.schedule(rates)
	if err == nil && len(b.lists) < plan.MaxSchedules {
		b.lists[listText{f.Name, text, unit}] = v
	}
	return v, err
}

// withPoint rewrites a list's entry that has a decimal comma.
func (b *bookBuilder) withPoint(entry, list string, unit table.Unit) (string, error) {
	// Only in basis points or per mille can a rate reach the thousands.
	large := unit > table.Percent || strings.Contains(entry, "bp") || strings.Contains(entry, "‰")
	switch {
	case strings.Contains(list, ".") || b.decimal == table.Point:
		return entry, nil
	case large && b.decimal != table.Comma && thousandsComma.MatchString(entry):
		return "", fmt.Errorf("is %s, whose comma could mark thousands or decimals; write it without, or give a file's mark with decimal: comma", fault.Quote(entry))
	}
	return strings.Replace(entry, ",", ".", 1), nil
}

var thousandsComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}(\D|$)`)

// splitList takes commas as separators only inside brackets that hold no others.
func splitList(text string) []string {
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		if text = text[1 : len(text)-1]; strings.Contains(text, ",") && !strings.ContainsAny(text, "|;") {
			return strings.Split(text, ",")
		}
	}
	if i := strings.IndexAny(text, "|;"); i >= 0 {
		return strings.Split(text, text[i:i+1])
	}
	return strings.Fields(text)
}

// schedule gives equal lists one form. The last entry repeats, so copies of it
// are dropped, and a list of one is a number.
func (b *bookBuilder) schedule(rates []float64) (value, error) {
	switch {
	case len(rates) == 0:
		return value{}, errors.New("is an empty list; expected a rate for each policy year")
	case len(rates) > plan.MaxSchedule:
		return value{}, fmt.Errorf("has %d entries; the limit is %d", len(rates), plan.MaxSchedule)
	case slices.ContainsFunc(rates, math.IsNaN):
		return value{state: bad}, nil
	}
	for len(rates) > 1 && rates[len(rates)-1] == rates[len(rates)-2] {
		rates = rates[:len(rates)-1]
	}
	if len(rates) == 1 {
		return value{state: given, number: rates[0]}, nil
	}
	var key []byte
	for _, rate := range rates {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(rate))
	}
	if position, ok := b.schedules.positions[string(key)]; ok {
		return reference(position), nil
	}
	if len(b.schedules.items) == plan.MaxSchedules {
		return value{}, fmt.Errorf("takes the book past the limit of %d different lists", plan.MaxSchedules)
	}
	return reference(b.schedules.add(string(key), rates)), nil
}
