package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report/chart"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// Capital writes the report of the standard formula. It takes a finished run and its result for
// each regime. If there are several, the last --set of each is the one that picked its regime.
func Capital(ctx context.Context, c *client.Client, runs []client.Status, results []*result.Solvency, w io.Writer) error {
	from, err := originOfAll(ctx, c, runs)
	if err != nil {
		return err
	}
	if len(runs) > 1 {
		from.command, from.Sets = from.command+" --compare", from.Sets[:max(len(from.Sets)-1, 0)]
	}
	if p := results[0].Partial; p != nil {
		from.command += " --run " + p.RunID
	}
	return capitalPage(from, results).Write(w)
}

// originOfAll is that of the first run, with the ids, time and workers of them all.
func originOfAll(ctx context.Context, c *client.Client, runs []client.Status) (origin, error) {
	all, err := originOf(ctx, c, runs[0])
	if err != nil {
		return all, err
	}
	for _, s := range runs[1:] {
		workers, err := c.Contributors(ctx, s.ID)
		if err != nil {
			return all, err
		}
		all.run.ID, all.run.Elapsed = all.run.ID+" and "+s.ID, all.run.Elapsed+s.Elapsed
		for _, w := range workers {
			if i := slices.IndexFunc(all.workers, func(known client.Contributor) bool { return known.Worker == w.Worker }); i >= 0 {
				all.workers[i].Shards += w.Shards
			} else {
				all.workers = append(all.workers, w)
			}
		}
	}
	return all, nil
}

// capitalReport is one in the making.
type capitalReport struct {
	money
	results   []*result.Solvency
	positions []display.Position
}

func capitalPage(from origin, results []*result.Solvency) *page.Page {
	first := results[0]
	noise := stats.Z95 * first.BestEstimateError
	if p := first.Partial; p != nil {
		noise = max(noise, (p.ModelledHigh-p.ModelledLow)/2)
	}
	r := &capitalReport{newMoney(from.Currency, cmp.Or(first.SCR, first.Assets), noise), results, display.Positions(results)}
	p := from.newPage("Standard formula")
	if len(results) > 1 {
		p.Subtitle = strings.Replace(p.Subtitle, "Run ", "Runs ", 1)
	}
	p.Tiles, p.Warnings = r.tiles(), r.remarks(func(s *result.Solvency) []string { return s.Warnings })
	p.Sections = []page.Section{{Blocks: []page.Block{r.position(), r.requirement()}}}
	if len(results) == 1 && first.Partial == nil {
		p.Sections[0].Blocks[1] = page.Figure("From the modules to the SCR", r.toSCR(r.positions[0]), absorption)
	} else {
		p.Sections = append(p.Sections, r.waterfalls())
	}
	facts := [][2]string{{"Paths", "none: in closed form"}}
	if first.BasePaths > 0 {
		facts[0][1] = display.Count(first.BasePaths)
	}
	if first.Partial != nil {
		p.Sections, facts = append(p.Sections, r.partial()), append(facts, [2]string{"Internal model", first.Partial.RunID})
	}
	p.Sections = slices.Concat(p.Sections, []page.Section{r.modules()}, r.shocks(), []page.Section{r.riskMargin()},
		notesSection(r.remarks(display.SolvencyNotes)), []page.Section{from.audit(facts...)})
	return p
}

func (r *capitalReport) remarks(of func(*result.Solvency) []string) (texts []string) {
	for _, remark := range display.Remarks(r.results, of) {
		if remark.Regime != 0 {
			remark.Text = fmt.Sprintf("Under the rules of %d: %s", remark.Regime, remark.Text)
		}
		texts = append(texts, remark.Text)
	}
	return texts
}

// under adds the regime to a title, if there are several.
func (r *capitalReport) under(title string, s *result.Solvency) string {
	if len(r.results) == 1 {
		return title
	}
	return fmt.Sprintf("%s, rules of %d", title, s.Regime)
}

func ratioOf(p display.Position) string {
	if p.SolvencyRatio == nil {
		return "None"
	}
	return percent(*p.SolvencyRatio, 0)
}

// tiles show the first position, with the others below.
func (r *capitalReport) tiles() []page.Tile {
	first := r.positions[0]
	tile := func(label, unit, note string, of func(display.Position) string) page.Tile {
		var others []string
		for _, p := range r.positions[1:] {
			// Two regimes leave no room for their partial models, which the table has.
			if !p.Partial || len(r.results) == 1 {
				others = append(others, p.Title+": "+of(p))
			}
		}
		if len(r.results) > 1 {
			label += ", " + first.Title
		}
		return page.Tile{Label: label, Value: of(first), Unit: unit, Note: cmp.Or(strings.Join(others, " · "), note)}
	}
	covered := ""
	if first.MCR > 0 {
		covered = "Own funds are " + percent(first.OwnFunds/first.MCR, 0) + " of it"
	}
	return []page.Tile{
		tile("Solvency ratio", "", "Own funds ÷ SCR", ratioOf),
		tile("Own funds", r.unit, "After the risk margin", func(p display.Position) string { return r.of(p.OwnFunds) }),
		tile("SCR", r.unit, fmt.Sprintf("Under the rules of %d", first.Of.Regime), func(p display.Position) string { return r.of(p.SCR) }),
		tile("MCR", r.unit, covered, func(p display.Position) string { return r.of(p.MCR) }),
	}
}

// sheet starts a table with a column for each position. The function gives the cells of a row.
func (r *capitalReport) sheet() (*page.Table, func(string, func(display.Position) float64) []string) {
	t := &page.Table{Align: "l" + strings.Repeat("r", len(r.positions)), Header: []string{r.unit}}
	for _, p := range r.positions {
		t.Header = append(t.Header, p.Title)
	}
	return t, func(label string, of func(display.Position) float64) []string {
		cells := []string{label}
		for _, p := range r.positions {
			cells = append(cells, r.of(of(p)))
		}
		return cells
	}
}

func (r *capitalReport) position() page.Block {
	t, row := r.sheet()
	t.Add(row("Assets", func(p display.Position) float64 { return p.Of.Assets })...)
	t.Add(row("Best estimate", func(p display.Position) float64 { return p.Of.BestEstimate })...)
	t.Add(row("Risk margin", func(p display.Position) float64 { return p.RiskMargin })...)
	t.AddTotal(row("Own funds", func(p display.Position) float64 { return p.OwnFunds })...)
	t.Add(row("SCR", func(p display.Position) float64 { return p.SCR })...)
	ratios := []string{"Solvency ratio"}
	for _, p := range r.positions {
		ratios = append(ratios, ratioOf(p))
	}
	t.AddTotal(ratios...)
	t.Add(row("MCR", func(p display.Position) float64 { return p.MCR })...)
	t.Add(row("Linear MCR", func(p display.Position) float64 { return p.Of.LinearMCR })...)
	t.Add(row("Solvency I margin", func(p display.Position) float64 { return p.Of.SolvencyI })...)
	block, first := page.Block{Title: "Solvency", Table: t}, r.results[0]
	if first.BestEstimateError > 0 {
		block.Caption = "The best estimate is good to " + r.withError(first.BestEstimateError) + ". "
	}
	if first.Discretionary != 0 {
		block.Caption += "Discretionary benefits are " + r.words(first.Discretionary) + " of it."
	}
	return block
}

func (r *capitalReport) requirement() page.Block {
	t, row := r.sheet()
	t.Add(row("Basic SCR", func(p display.Position) float64 { return p.BSCR })...)
	t.Add(row("Operational risk", func(p display.Position) float64 { return p.Operational })...)
	t.Add(row("Absorbed by technical provisions", func(p display.Position) float64 { return p.ProvisionsAdjustment })...)
	t.Add(row("Absorbed by deferred taxes", func(p display.Position) float64 { return p.TaxAdjustment })...)
	t.AddTotal(row("SCR", func(p display.Position) float64 { return p.SCR })...)
	return page.Block{Title: "From the basic SCR to the SCR", Table: t}
}

func (r *capitalReport) partial() page.Section {
	p := r.results[0].Partial
	return page.Section{Title: "The partial model", Lead: fmt.Sprintf("Run %s has an SCR of %s, with a 95%% interval of %s to %s. It takes the place of %s.",
		p.RunID, r.words(p.Modelled), r.of(p.ModelledLow), r.of(p.ModelledHigh), cmp.Or(strings.Join(p.Covers, ", "), "nothing"))}
}

func (r *capitalReport) riskMargin() page.Section {
	first := r.results[0]
	s := page.Section{Title: "The risk margin", Lead: "It is the cost of holding the SCRs of an undertaking that takes over the policies, and runs no market risk. Method: " + first.RiskMarginMethod + "."}
	t := &page.Table{Align: "l" + strings.Repeat("r", len(r.results)), Header: []string{r.unit}}
	c, years := chart.XY{X: chart.Axis{Title: "Years from the valuation date", Whole: true, Zero: true}, Y: r.axis("SCR")}, 0
	margins := []string{"Risk margin"}
	for i, solvency := range r.results {
		line := chart.Series{Key: lineKey(i, fmt.Sprintf("Rules of %d", solvency.Regime)), X: counting(len(solvency.FutureSCRs)), Y: solvency.FutureSCRs}
		c.Series, years = append(c.Series, line), max(years, len(line.Y))
		t.Header, margins = append(t.Header, line.Name), append(margins, r.of(solvency.RiskMargin))
	}
	for _, year := range []int{0, 1, 5, 10, 20, 40} {
		row := []string{fmt.Sprintf("SCR at year %d", year)}
		for _, solvency := range r.results {
			if row = append(row, ""); year < len(solvency.FutureSCRs) {
				row[len(row)-1] = r.of(solvency.FutureSCRs[year])
			}
		}
		if year < years {
			t.Add(row...)
		}
	}
	t.AddTotal(margins...)
	if c.Y.Zero = true; years > 1 {
		caption := ""
		if first.RiskMarginMethod == plan.Projected {
			caption = "After year 0 they are those of the central scenario, with no time value of guarantees, so the line can jump at year 1."
		}
		s.Blocks = append(s.Blocks, page.Figure("Future SCRs", c, caption))
	}
	s.Blocks = append(s.Blocks, page.Block{Title: "Their cost", Table: t})
	return s
}
