package diff

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/plan"
)

// flattener files a plan's values under the keys of the model file. It follows the plan's own
// JSON names wherever it is told no better, so that a new field is never missed.
type flattener struct {
	*plan.Plan
	leaves leaves
}

// leavesOf has everything but the policies.
func leavesOf(p *plan.Plan) leaves {
	f := flattener{p, leaves{}}
	f.fields("", *p, "task")
	return f.leaves
}

func join(key, name string) string {
	if key == "" {
		return name
	}
	return key + "." + name
}

// fields adds those of a struct, but for some.
func (f flattener) fields(key string, of any, except ...string) {
	v := reflect.ValueOf(of)
	for i := range v.NumField() {
		field := v.Type().Field(i)
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case name == "-" || !field.IsExported() || slices.Contains(except, name):
		case field.Anonymous:
			f.add(key, v.Field(i).Interface())
		default:
			f.add(join(key, cmp.Or(name, field.Name)), v.Field(i).Interface())
		}
	}
}

func (f flattener) add(key string, value any) {
	if f.addMarket(key, value) || f.addCompany(key, value) {
		return
	}
	switch v := reflect.ValueOf(value); v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			f.add(key, v.Elem().Interface())
		}
	case reflect.Struct:
		f.fields(key, value, "name")
	case reflect.Map:
		for name, entry := range v.Seq2() {
			f.add(join(key, shown(name.Interface(), 10)), entry.Interface())
		}
	case reflect.Slice, reflect.Array:
		f.addItems(key, v)
	default:
		f.leaves[key] = value
	}
}

// addItems files each under its name, if it has one.
func (f flattener) addItems(key string, v reflect.Value) {
	if v.Len() == 0 {
		return
	}
	switch items := v.Interface().(type) {
	case []string:
		f.leaves[key] = strings.Join(items, ", ")
	case []float64:
		f.leaves[key] = listOf("entry", 1, items)
	default:
		for i := range v.Len() {
			item, name := v.Index(i), strconv.Itoa(i)
			if item.Kind() == reflect.Struct && item.FieldByName("Name").IsValid() {
				name = item.FieldByName("Name").String()
			}
			f.add(join(key, name), item.Interface())
		}
	}
}

// addRows makes a list of each field, since the rows can be thousands.
func addRows[T any](f flattener, key string, rows []T) {
	columns := map[string][]any{}
	for i, row := range rows {
		cells := flattener{f.Plan, leaves{}}
		cells.add("", row)
		for name, cell := range cells.leaves {
			if same(cell, nil) {
				continue
			}
			if columns[name] == nil {
				columns[name] = make([]any, len(rows))
			}
			columns[name][i] = cell
		}
	}
	for name, cells := range columns {
		f.leaves[join(key, name)] = listOf("row", 1, cells)
	}
}
