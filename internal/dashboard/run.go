package dashboard

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report/chart"
)

// followed is a run with the history of its SCR.
type followed struct {
	*summary
	// Scenarios and Caveat go with the Figure.
	Scenarios, Caveat string
	// Awaited is set until a run that will have a provisional SCR has one.
	Awaited bool
	Chart   *chart.Drawing
}

func (d *dashboard) follow(ctx context.Context, v *summary) (followed, error) {
	f := followed{summary: v}
	if v.status.Label.Task != string(plan.TaskRun) {
		return f, nil
	}
	trail, err := d.Client.Interims(ctx, v.ID)
	if v.final != nil {
		trail = append(trail, *v.final)
	}
	if len(trail) == 0 {
		f.Awaited = v.State.Active()
		return f, err
	}
	last := trail[len(trail)-1]
	if f.Scenarios, f.Caveat = display.Count(last.Samples), last.Caveat; v.State != client.Done {
		v.Figure = newFigure("Provisional SCR", v.details.Currency, last.Value, last.Low, last.High)
	}
	if len(trail) > 1 {
		f.Chart = new(narrowing(trail, v.details.Currency).Draw())
	}
	return f, err
}

// narrowing draws the SCR in its interval against time.
func narrowing(trail []client.Interim, currency string) chart.XY {
	last := trail[len(trail)-1]
	c := chart.XY{X: chart.Axis{Title: "Time computing (seconds)"}, Y: chart.Axis{Title: "SCR"}}
	if last.Elapsed > 5*time.Minute {
		c.X = chart.Axis{Title: "Time computing (minutes)", Unit: 60}
	}
	var unit string
	if c.Y.Unit, unit = unitFor(last.Value, currency); unit != "" {
		c.Y.Title += " (" + unit + ")"
	}
	band := chart.Series{Key: chart.Key{Name: "95% interval", Shape: chart.Band, Tone: chart.Pale}}
	line := chart.Series{Key: chart.Key{Name: "SCR", Shape: chart.Line, Tone: chart.Blue}}
	rough := chart.Series{Key: chart.Key{Name: "Proxy not yet validated", Shape: chart.Dots, Tone: chart.Vermilion}}
	for _, e := range trail {
		band.X, band.Low, band.High = append(band.X, e.Elapsed.Seconds()), append(band.Low, e.Low), append(band.High, e.High)
		if line.X, line.Y = band.X, append(line.Y, e.Value); e.Caveat != "" {
			rough.X, rough.Y = append(rough.X, e.Elapsed.Seconds()), append(rough.Y, e.Value)
		}
	}
	c.Series = slices.DeleteFunc([]chart.Series{band, line, rough}, func(s chart.Series) bool { return s.X == nil })
	return c
}

type fact struct{ Name, Value string }

func (d *dashboard) run(w http.ResponseWriter, r *http.Request) error {
	s, err := d.Client.Status(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	f, err := d.follow(r.Context(), d.summarise(s, time.Now()))
	if err != nil {
		return err
	}
	facts := []fact{{"Id", s.ID}, {"Model file", f.details.Path}}
	for _, set := range f.details.Sets {
		facts = append(facts, fact{"Changed by", "--set " + set})
	}
	facts = append(facts, fact{"Valuation date", f.details.ValuationDate}, fact{"Submitted", f.Created}, fact{"Time computing", f.Elapsed},
		fact{"Shards", partOf(int64(s.ShardsDone), int64(s.ShardsTotal))}, fact{"Paths", partOf(s.PathsDone, s.PathsTotal)})
	return d.show(w, r, http.StatusOK, "run", f.Name, struct {
		Run   followed
		Facts []fact
		Files []file
	}{f, slices.DeleteFunc(facts, func(f fact) bool { return f.Value == "" }), d.filesOf(r.Context(), s)})
}

func partOf(done, total int64) string {
	if done == total {
		return display.Count(done)
	}
	return display.Count(done) + " of " + display.Count(total)
}
