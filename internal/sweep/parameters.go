package sweep

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/table"
)

// Parameter is a number in a model that is known only to within a standard error.
type Parameter struct {
	Key string `json:"key"`
	// Tied are other keys that hold the same fitted number, and move with it.
	Tied          []string `json:"tied,omitempty"`
	Estimate      float64  `json:"estimate"`
	StandardError float64  `json:"standard_error"`
	// TakesUnit is set if the model reads a percentage at the key.
	TakesUnit bool `json:"-"`
}

// ParseParameter reads KEY=STANDARD_ERROR. written has the text at each of the model's keys.
func ParseParameter(text string, written map[string]string) (p Parameter, err error) {
	key, size, found := strings.Cut(text, "=")
	if p.Key = strings.TrimSpace(key); !found || p.Key == "" {
		return p, fault.Usagef("--parameter is %s; expected KEY=STANDARD_ERROR, such as market.equities.stocks.volatility=1%%", fault.Quote(text))
	}
	if p.StandardError, err = table.ParseRate(strings.TrimSpace(size), table.Decimal); err != nil || p.StandardError <= 0 {
		return p, fault.Usagef("--parameter gives %s the standard error %s; expected a number above 0, such as 0.002, 0.2%% or 20bp", p.Key, fault.Quote(size))
	}
	if p.Key == "version" || strings.HasPrefix(p.Key, "run.") {
		return p, fault.Usagef("--parameter names %s, which is a setting and no estimate; to compare settings, use \"nestgrid sweep\"", p.Key)
	}
	value, ok := written[p.Key]
	if !ok {
		return p, fault.Usagef("--parameter names %s, where the model has no single number; %s", p.Key, remedy(p.Key, written))
	}
	if p.Estimate, err = table.ParseRate(value, table.Decimal); err != nil {
		return p, fault.Usagef("--parameter names %s, which is %s; expected a key that holds a number", p.Key, fault.Quote(value))
	}
	return p, nil
}

func remedy(key string, written map[string]string) string {
	keys := slices.Sorted(maps.Keys(written))
	if i := slices.IndexFunc(keys, func(other string) bool { return strings.HasPrefix(other, key+".") }); i >= 0 {
		return "name one of its parts, such as " + keys[i]
	}
	const give = "if it is left to its default, give its estimate with --set"
	if nearest, ok := fault.Nearest(key, keys); ok {
		return fmt.Sprintf("did you mean %s? Or, %s", nearest, give)
	}
	return give
}

// Keys are all that the parameter sets.
func (p Parameter) Keys() []string { return append([]string{p.Key}, p.Tied...) }

// At is the value so many standard errors from the estimate, to 15 digits.
func (p Parameter) At(errors float64) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatFloat(math.FMA(errors, p.StandardError, p.Estimate), 'g', 15, 64), 64) // It reads what it wrote.
	return x
}

// Sets give the parameter a value, as --set would. A model questions a large rate with no
// unit, and a small one with a unit, so the value's size decides how it is written.
func (p Parameter) Sets(x float64) (sets []string) {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if p.TakesUnit && math.Abs(x) >= 0.01 {
		text = strconv.FormatFloat(100*x, 'g', 15, 64) + "%"
	}
	for _, key := range p.Keys() {
		sets = append(sets, key+"="+text)
	}
	return sets
}
