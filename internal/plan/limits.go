package plan

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// Limits on a plan's size. They lie well above real use, and bound the work
// and memory that a plan from a stranger can ask for.
const (
	MaxTerm        = 150
	MaxAge         = 150
	MaxEquities    = 256
	MaxFunds       = 1_000   // besides cash
	MaxHoldings    = 100_000 // and positions, over all funds
	MaxPurchases   = 100     // kinds of holding that a fund with credit risk buys each year
	MaxIssuers     = 100
	MaxRatings     = 30
	MaxExposures   = 2_000 // and names in each of the standard formula's lists
	MaxAssets      = 10_000
	MaxTables      = 50_000 // one for each cohort of a select or generational table
	MaxBooks       = 1_000
	MaxPolicies    = 20_000_000 // over all books
	MaxGroups      = 10_000     // over all books
	MaxSchedules   = 100_000    // in a book
	MaxSchedule    = 2 * MaxTerm
	MaxCurvePoints = 10_000
	MaxNameLength  = 200 // bytes

	maxAmount = 1e15
)

// The ranges that readers of tables apply row by row. They leave out values
// that are possible but surely a slip, such as 2 for 2%.
var (
	MaturityRange    = Range{Max: 1000, AboveMin: true}
	InterestRange    = Range{Min: -0.2, Max: 0.75, Percent: true}
	AgeRange         = Range{Max: MaxAge, Whole: true}
	YearRange        = Range{Min: 1800, Max: 2400, Whole: true}
	ProbabilityRange = Range{Max: 1, Percent: true}
	AmountRange      = Range{Max: maxAmount}
	BasePathsRange   = Range{Min: 2, Max: 10e9, Whole: true}
)

// Range is the set of values that a number may take.
type Range struct {
	Min, Max float64
	// AboveMin and BelowMax leave out the ends.
	AboveMin, BelowMax bool
	Whole              bool
	// Percent is set where people think in percentages.
	Percent bool
}

// Holds reports whether x is in the range. NaN never is.
func (r Range) Holds(x float64) bool {
	return (x > r.Min || x == r.Min && !r.AboveMin) &&
		(x < r.Max || x == r.Max && !r.BelowMax) &&
		(!r.Whole || x == math.Trunc(x))
}

// Check says what is wrong with x, in words that follow its name.
func (r Range) Check(x float64) error {
	if r.Holds(x) {
		return nil
	}
	return &rangeError{r, x}
}

func (r Range) String() string {
	low, high := fault.Number(r.Min), fault.Number(r.Max)
	switch {
	case r.Whole:
		return "a whole number from " + low + " to " + high
	case r.AboveMin:
		return "above " + low + ", up to " + high
	case r.BelowMax:
		return low + " to below " + high
	}
	return low + " to " + high
}

type rangeError struct {
	want Range
	got  float64
}

func (e *rangeError) Error() string {
	return fmt.Sprintf("is %s; expected %s%s", fault.Number(e.got), e.want, e.hint())
}

// WithoutPercentHint is for the fault of a number that was written with a unit, and so lacks none.
func WithoutPercentHint(problem error) error {
	if e, ok := errors.AsType[*rangeError](problem); ok && e.hint() != "" {
		return errors.New(strings.Replace(problem.Error(), e.hint(), "", 1))
	}
	return problem
}

func (e *rangeError) hint() string {
	// Shifting the digits avoids the stray ones that a division would leave.
	meant, err := strconv.ParseFloat(strconv.FormatFloat(e.got, 'f', -1, 64)+"e-2", 64)
	if e.want.Percent && err == nil && e.want.Holds(meant) {
		return fmt.Sprintf(" (for %s%%, write %s)", fault.Number(e.got), fault.Number(meant))
	}
	return ""
}

// CheckLabel says what is wrong with a name, a group or an id.
func CheckLabel(label string) error {
	switch {
	case label == "":
		return errors.New("is empty; expected a name")
	case len(label) > MaxNameLength:
		return fmt.Errorf("is %d bytes long; the limit is %d", len(label), MaxNameLength)
	case !fault.IsPrintable(label):
		return fmt.Errorf("is %s; expected UTF-8 text without control characters", fault.Quote(label))
	}
	return nil
}
