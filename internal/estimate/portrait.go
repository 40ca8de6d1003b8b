package estimate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
	"github.com/nestgrid/nestgrid/internal/valuation"
	"github.com/nestgrid/nestgrid/internal/vec"
)

// A portrait travels as a table. The first column tells the part that a row belongs to, the
// next four have its figures, and any others an outcome's drivers.
const (
	bodyPart = iota
	tailPart
	convergencePart
	samplePart
	criticalPart
	checkPart

	portraitHead = 5
)

const (
	portraitBins                 = 48
	sampleOutcomes, nearOutcomes = 1024, 40
)

// painter gathers a portrait's rows.
type painter struct {
	*estimate
	// drivers has the positions of those that describe the year's end.
	drivers []int
	rows    []float64
}

func (h *history) emitPortrait(emit func(columns []string, rows []float64) error) error {
	if h.plan.Task != plan.TaskRun {
		return errors.New(`only "nestgrid run" makes outer scenarios`)
	}
	e, err := h.estimate()
	if err != nil {
		return err
	}
	p, columns := &painter{estimate: e}, []string{"part", "a", "b", "c", "d"}
	for i, d := range h.plan.Drivers() {
		if d.Step == h.plan.Run.StepsPerYear && d.Kind != plan.CashLevel && d.Kind != plan.SpreadElapsed {
			p.drivers, columns = append(p.drivers, i), append(columns, d.Name)
		}
	}
	p.histograms()
	p.convergence()
	p.outcomes()
	err = h.eachFresh(func(w *freshWork, item int, s sample) {
		if w.Zone != "" {
			p.add(checkPart, w.Expected[item], -s.nav(), *s.innerError())
		}
	})
	if err != nil {
		return err
	}
	return emit(columns, p.rows)
}

// add returns the row.
func (p *painter) add(part int, figures ...float64) []float64 {
	row := make([]float64, portraitHead+len(p.drivers))
	row[0] = float64(part)
	copy(row[1:], figures)
	p.rows = append(p.rows, row...)
	return p.rows[len(p.rows)-len(row):]
}

// histograms leave out the last few scenarios, which would stretch the axis.
func (p *painter) histograms() {
	n := len(p.navs)
	ends := p.ranking.Select([]int{1 + p.rank/10, n - n/1000, 1 + p.rank/100, min(5*p.rank, n)})
	for part, ends := range [...][]uint32{bodyPart: ends[:2], tailPart: ends[2:]} {
		h := stats.NewHistogram(p.navs[ends[0]], max(p.navs[ends[0]], p.navs[ends[1]]), min(portraitBins, 12+n/200))
		for _, nav := range p.navs {
			if bin := math.Floor((nav - h.From) / h.Width); bin >= 0 && bin < float64(len(h.Counts)) {
				h.Counts[int(bin)]++
			}
		}
		for i, count := range h.Counts {
			p.add(part, math.FMA(float64(i), h.Width, h.From), math.FMA(float64(i+1), h.Width, h.From), float64(count))
		}
	}
}

// convergence halves the scenarios while a few are left in the tail.
func (p *painter) convergence() {
	discount, q := p.opening.discount, p.quantile
	for range 10 {
		scr := math.FMA(-discount, q.value, p.sheet.NAV)
		p.add(convergencePart, float64(len(q.navs)), scr, math.FMA(-discount, q.above, scr), math.FMA(discount, q.below, scr))
		if q.rank < 8 || p.plan.Scenarios != nil {
			// A file may be sorted.
			return
		}
		q = (&population{history: p.history, navs: q.navs[:len(q.navs)/2]}).ordered().quantile()
	}
}

func (p *painter) outcomes() {
	n := len(p.navs)
	sample := consecutive(nil, 0, min(n, sampleOutcomes))
	for i := 0; i < len(sample) && p.plan.Scenarios != nil; i++ {
		sample[i] = uint32(uint64(i) * scatteringStride(n) % uint64(n))
	}
	centre := p.rank - p.firstRank
	near := p.window[max(centre-nearOutcomes/2, 0):min(centre+nearOutcomes/2, len(p.window))]
	world := valuation.NewEconomy(p.plan).NewWorld()
	for part, scenarios := range [...][]uint32{samplePart: sample, criticalPart: near} {
		for block := range slices.Chunk(scenarios, vec.Lanes) {
			p.addOutcomes(part, world, block)
		}
	}
}

func (p *painter) addOutcomes(part int, world *valuation.World, scenarios []uint32) {
	source := outerSource(p.plan)
	source.Scenarios = scenarios
	drivers := world.Outer(source)
	for lane, scenario := range scenarios {
		row := p.add(part, p.navs[scenario])
		for i, driver := range p.drivers {
			row[portraitHead+i] = drivers.At(driver, lane+1)[lane]
		}
	}
}

// ReadPortrait adds some rows of the table Portrait to p.
func ReadPortrait(p *result.Portrait, columns []string, rows []float64) error {
	if len(columns) < portraitHead {
		return fmt.Errorf("a run's portrait has only %d columns", len(columns))
	}
	p.Drivers = slices.Clone(columns[portraitHead:])
	for row := range slices.Chunk(rows, len(columns)) {
		outcome := result.Outcome{NAV: row[1], Drivers: slices.Clone(row[portraitHead:])}
		switch row[0] {
		case bodyPart:
			p.Body = append(p.Body, result.Bin{Low: row[1], High: row[2], Count: row[3]})
		case tailPart:
			p.Tail = append(p.Tail, result.Bin{Low: row[1], High: row[2], Count: row[3]})
		case convergencePart:
			p.Convergence = slices.Insert(p.Convergence, 0, result.Estimate{Scenarios: row[1], SCR: row[2], Low: row[3], High: row[4]})
		case samplePart:
			p.Sample = append(p.Sample, outcome)
		case criticalPart:
			p.Critical = append(p.Critical, outcome)
		case checkPart:
			p.Checks = append(p.Checks, result.Check{Proxy: row[1], Error: row[2], Noise: row[3]})
		}
	}
	return nil
}
