package regime

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// maxYears is the last year of a table, and so bounds its length and any list's.
const maxYears = 150

// figure is a place in the rules: one number, or a group of them.
type figure struct {
	path  string
	value reflect.Value
	// low and high bound every number in it.
	low, high float64
	// store puts a map's entry back, since that cannot be changed in place.
	store func()
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

func keyOf(field reflect.StructField) string {
	key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return key
}

// knownFields is by type. Finding them anew was most of the time that a regime took to load.
var knownFields sync.Map

func (f figure) fields() []reflect.StructField {
	fields, ok := knownFields.Load(f.value.Type())
	if !ok {
		fields = reflect.VisibleFields(f.value.Type())
		knownFields.Store(f.value.Type(), fields)
	}
	return fields.([]reflect.StructField)
}

// keys lists a group's entries in order.
func (f figure) keys() (keys []string) {
	switch v := f.value.Interface().(type) {
	case Table:
		for _, year := range v.Years() {
			keys = append(keys, strconv.Itoa(year))
		}
		return keys
	case Matrix:
		return slices.Sorted(maps.Keys(v))
	case Row:
		return slices.Sorted(maps.Keys(v))
	}
	switch f.value.Kind() {
	case reflect.Struct:
		for _, field := range f.fields() {
			if field.Tag.Get("figure") != "no" {
				keys = append(keys, keyOf(field))
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range f.value.Len() {
			keys = append(keys, strconv.Itoa(i))
		}
	}
	return keys
}

func (f figure) isTable() bool { return f.value.Type() == reflect.TypeFor[Table]() }

// entry finds one of a group's. A table takes years that it does not have yet.
func (f figure) entry(key string) (figure, error) {
	e := figure{path: join(f.path, key), low: f.low, high: f.high}
	if f.isTable() {
		year, err := strconv.Atoi(key)
		if err != nil || year < 1 || year > maxYears || key != strconv.Itoa(year) {
			return e, f.errorf("has the entry %s; expected whole years from 1 to %d", fault.Quote(key), maxYears)
		}
		return e.in(f.value, year), nil
	}
	keys := f.keys()
	position := slices.Index(keys, key)
	switch {
	case len(keys) == 0:
		return e, f.errorf("is one figure, and has no %s; end the path there", fault.Quote(key))
	case position < 0:
		return e, f.errorf("has no %s; %s", fault.Quote(key), fault.Suggest(key, keys))
	case f.value.Kind() == reflect.Map:
		return e.in(f.value, key), nil
	case f.value.Kind() != reflect.Struct:
		e.value = f.value.Index(position)
		return e, nil
	}
	fields := f.fields()
	field := fields[slices.IndexFunc(fields, func(field reflect.StructField) bool { return keyOf(field) == key })]
	e.value = f.value.FieldByIndex(field.Index)
	if bounds := field.Tag.Get("range"); bounds != "" {
		if _, err := fmt.Sscan(bounds, &e.low, &e.high); err != nil {
			return e, err
		}
	}
	return e, nil
}

// in makes a figure stand for a map's entry.
func (f figure) in(group reflect.Value, key any) figure {
	at := reflect.ValueOf(key)
	f.value = reflect.New(group.Type().Elem()).Elem()
	if old := group.MapIndex(at); old.IsValid() {
		f.value.Set(old)
	}
	f.store = func() {
		if group.IsNil() {
			group.Set(reflect.MakeMap(group.Type()))
		}
		group.SetMapIndex(at, f.value)
	}
	return f
}

// Error is what is wrong at a path in the rules, in words that follow it.
type Error struct {
	Path    string
	Problem string
}

func (e *Error) Error() string {
	if e.Path == "" {
		return "the regime " + e.Problem
	}
	return e.Path + " " + e.Problem
}

func (f figure) errorf(format string, args ...any) error {
	return &Error{f.path, fmt.Sprintf(format, args...)}
}

func (f figure) checkRange(x float64) error {
	if x >= f.low && x <= f.high {
		return nil
	}
	hint := ""
	if x/100 >= f.low && x/100 <= f.high && f.high <= 1 {
		hint = fmt.Sprintf(" (for a percentage, write %s%%)", fault.Number(x))
	}
	return f.errorf("is %s; expected %s to %s%s", fault.Number(x), fault.Number(f.low), fault.Number(f.high), hint)
}
