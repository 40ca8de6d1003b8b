// Package sweep turns lists of values for a model's keys into the cases to run.
package sweep

import (
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// MaxCases keeps a slip from starting days of work.
const MaxCases = 10_000

// Axis is one key, and the values that it takes, as YAML.
type Axis struct {
	Key    string
	Values []string
}

// ParseAxis reads KEY=A,B,C. A comma in brackets or quotes is part of its value.
func ParseAxis(text string) (Axis, error) {
	key, list, found := strings.Cut(text, "=")
	axis := Axis{Key: strings.TrimSpace(key)}
	depth, quote, start := 0, rune(0), 0
	for i, r := range list + "," {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case (r == '"' || r == '\'') && (i == 0 || strings.ContainsRune(" ,[{:", rune(list[i-1]))):
			quote = r
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth--
		case r == ',' && depth == 0:
			axis.Values, start = append(axis.Values, strings.TrimSpace(list[start:i])), i+1
		}
	}
	if !found || axis.Key == "" || start <= len(list) || slices.Contains(axis.Values, "") {
		return axis, fault.Usagef("--vary is %q; expected KEY=A,B,C, with no empty value and every bracket and quote closed", text)
	}
	return axis, nil
}

// Cases gives each case's value on every axis: all combinations, with the last
// axis changing fastest; or, together, the first values, then the second ones.
func Cases(axes []Axis, together bool) ([][]string, error) {
	count := 1
	for i, axis := range axes {
		switch {
		case slices.ContainsFunc(axes[:i], func(other Axis) bool { return other.Key == axis.Key }):
			return nil, fault.Usagef("--vary names %s twice; give all its values in one", axis.Key)
		case !together || i == 0:
			count *= len(axis.Values)
		case len(axis.Values) != count:
			return nil, fault.Usagef("%s has %d values and %s has %d; --together needs as many of each", axes[0].Key, count, axis.Key, len(axis.Values))
		}
		if count > MaxCases {
			return nil, fault.Usagef("the sweep has more than %d cases; give fewer values", MaxCases)
		}
	}
	cases := make([][]string, count)
	for n := range cases {
		cases[n] = make([]string, len(axes))
		rest := n
		for i, axis := range slices.Backward(axes) {
			if cases[n][i] = axis.Values[rest%len(axis.Values)]; !together {
				rest /= len(axis.Values)
			}
		}
	}
	return cases, nil
}
