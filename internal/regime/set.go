package regime

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Set overrides the figure at a dotted path, with list positions from 0: equity.type_1.fall,
// interest.up.factor.10, spread.rated.3.slope.0, correlations.life.lapse.expense.
//
// The value is a float64, an int, a bool, or text such as 0.39, 39% or 15bp; or a []any or a
// map[string]any of such values, for a group. A list or a table by years is replaced whole,
// and any other group keeps the figures that are not named. The empty path is all the rules.
//
// The error is an *Error, and may leave a group half changed. Rules that join several figures
// are for Validate to check, once all are set.
func (r *Rules) Set(path string, value any) error {
	f, err := r.root().descend(path)
	if err != nil {
		return err
	}
	return f.assign(value, func(changed string) {
		r.Secondary = slices.DeleteFunc(r.Secondary, func(p string) bool { return Within(p, changed) })
		if at, listed := slices.BinarySearch(r.Overridden, changed); !listed {
			r.Overridden = slices.Insert(r.Overridden, at, changed)
		}
	})
}

// Within reports whether a path is that of a group, or of something in it.
func Within(path, group string) bool { return path == group || strings.HasPrefix(path, group+".") }

// descend follows a dotted path.
func (f figure) descend(path string) (_ figure, err error) {
	if path == "" {
		return f, nil
	}
	keys := strings.Split(path, ".")
	for i, key := range keys {
		if i+1 < len(keys) {
			if err = f.checkPair(key, keys[i+1]); err != nil {
				break
			}
		}
		if f, err = f.entry(key); err != nil {
			break
		}
	}
	return f, err
}

// checkPair refuses a matrix's pair that is named the wrong way round.
func (f figure) checkPair(row, column string) error {
	m, _ := f.value.Interface().(Matrix)
	if _, reversed := m[column][row]; reversed {
		return f.errorf("has each pair once; write it as %s.%s.%s", f.path, column, row)
	}
	return nil
}

// assign tells changed of each figure, list or table that it replaces.
func (f figure) assign(value any, changed func(path string)) (err error) {
	switch f.value.Kind() {
	case reflect.Float64:
		err = f.assignNumber(value)
	case reflect.Bool:
		text := fmt.Sprint(value)
		if text != "true" && text != "false" {
			return f.errorf("is %s; expected true or false", describe(value))
		}
		f.value.SetBool(text == "true")
	default:
		return f.assignGroup(value, changed)
	}
	if err != nil {
		return err
	}
	if changed(f.path); f.store != nil {
		f.store()
	}
	return nil
}

func (f figure) assignNumber(value any) error {
	// A shifted exponent gives the same bits as the decimal written out.
	text := strings.TrimSpace(fmt.Sprint(value))
	if digits, ok := strings.CutSuffix(text, "%"); ok {
		text = strings.TrimSpace(digits) + "e-2"
	} else if digits, ok := strings.CutSuffix(text, "bp"); ok {
		text = strings.TrimSpace(digits) + "e-4"
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return f.errorf("is %s; expected a number, such as 0.25 or 25%%", describe(value))
	}
	if err := f.checkRange(x); err != nil {
		return err
	}
	f.value.SetFloat(x)
	return nil
}

func (f figure) assignGroup(value any, changed func(path string)) error {
	kind := f.value.Kind()
	entries, isMap := value.(map[string]any)
	list, isList := value.([]any)
	switch {
	case isList && kind == reflect.Array && len(list) != f.value.Len():
		return f.errorf("has %d entries; expected %d, one for each credit quality step", len(list), f.value.Len())
	case isList && kind == reflect.Slice && (len(list) == 0 || len(list) > maxYears):
		return f.errorf("has %d entries; expected 1 to %d", len(list), maxYears)
	case isList && (kind == reflect.Array || kind == reflect.Slice):
		if kind == reflect.Slice {
			f.value.Set(reflect.MakeSlice(f.value.Type(), len(list), len(list)))
		}
		entries = map[string]any{}
		for i, entry := range list {
			entries[strconv.Itoa(i)] = entry
		}
	case isMap && f.isTable():
		f.value.SetZero()
	case isMap:
	case f.isTable():
		return f.errorf("is %s; expected figures by year, such as {1: 70%%, 20: 26%%}", describe(value))
	default:
		return f.errorf("is %s; expected a group of figures, which has %s", describe(value), fault.Join(f.keys(), "and"))
	}
	if isList || f.isTable() {
		changed(f.path)
		changed = func(string) {}
	}
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		row, _ := entries[key].(map[string]any)
		for _, column := range slices.Sorted(maps.Keys(row)) {
			if err := f.checkPair(key, column); err != nil {
				return err
			}
		}
		e, err := f.descend(key)
		if err == nil {
			err = e.assign(entries[key], changed)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func describe(value any) string {
	switch value.(type) {
	case nil:
		return "empty"
	case []any:
		return "a list"
	case map[string]any:
		return "a mapping"
	}
	return fault.Quote(fmt.Sprint(value))
}
