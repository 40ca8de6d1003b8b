package estimate

import (
	"errors"
	"slices"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/market"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/valuation"
)

// openingWork finds all that needs no random numbers, in one shard.
type openingWork struct{}

func newOpeningStage() job.Stage {
	return job.Stage{Name: "preparing", Shards: 1, Params: params{Opening: &openingWork{}}.encode()}
}

// opening is that shard's result.
type opening struct {
	discount float64
	// The costs of a path from today, of one from year one, and of the year.
	today, later market.Cost
	year         float64
	books        []valuation.Opening
}

const openingHead, openingPerBook = 6, 5

// fields lists the figures in their stored order.
func (o *opening) fields() []*float64 {
	fields := []*float64{&o.discount, &o.today.Draw, &o.today.Step, &o.later.Draw, &o.later.Step, &o.year}
	for i := range o.books {
		b := &o.books[i]
		fields = append(fields, &b.Account, &b.Known, &b.Central, &b.Outgo, &b.TimedOutgo)
	}
	return fields
}

func decodeOpening(values []float64) *opening {
	o := &opening{books: make([]valuation.Opening, (len(values)-openingHead)/openingPerBook)}
	for i, field := range o.fields() {
		*field = values[i]
	}
	return o
}

func (*openingWork) size(p *plan.Plan, _ int) int { return openingHead + openingPerBook*len(p.Books) }

func (*openingWork) check(_ *plan.Plan, _ int, values []float64) error {
	// A path of 1e15 nanoseconds would take eleven days.
	if head := values[:openingHead]; slices.Min(head) < 0 || slices.Max(head) > 1e15 || head[0] == 0 {
		return errors.New("the discount factor or a cost is out of range")
	}
	return nil
}

func (*openingWork) compute(r *run, _ int, _ func() error) (values []float64, err error) {
	c := r.company()
	o := &opening{discount: c.Market.Discount(1), today: c.TodayCost()}
	if r.plan.Task == plan.TaskRun {
		o.later, o.year = c.LaterCost(), c.YearCost()
	}
	if o.books, err = c.Open(); err != nil {
		return nil, err
	}
	for _, field := range o.fields() {
		values = append(values, *field)
	}
	return values, nil
}
