package report

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/nestgrid/nestgrid/internal/display"
	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/report/page"
	"github.com/nestgrid/nestgrid/internal/submit"
)

// origin is where a result came from.
type origin struct {
	name string
	submit.Details
	// command is what follows "nestgrid", up to the model.
	command string
	// run is nil for what was not computed on the grid.
	run     *client.Status
	workers []client.Contributor
}

func originOf(ctx context.Context, c *client.Client, s client.Status) (origin, error) {
	workers, err := c.Contributors(ctx, s.ID)
	return origin{s.Label.Name, submit.DetailsOf(s.Label), s.Label.Task, &s, workers}, err
}

// newPage has the heading alone.
func (o origin) newPage(kind string) *page.Page {
	var about []string
	if o.ValuationDate != "" {
		about = append(about, "At "+o.ValuationDate)
	}
	if o.run != nil {
		about = append(about, "Run "+o.run.ID)
	}
	return &page.Page{Kind: kind, Title: cmp.Or(o.name, "A model with no name"), Subtitle: strings.Join(about, " · ")}
}

// mostWorkers is how many are listed by name.
const mostWorkers = 30

// audit takes the facts that only the result has, as a name and a value each.
func (o origin) audit(facts ...[2]string) page.Section {
	settings, about := &page.Table{Align: "lr"}, &page.Table{Align: "lc"}
	for _, s := range o.Settings {
		settings.Add(s[:]...)
	}
	if about.Add("Version", fmt.Sprintf("%s, numerics %d", o.Release, o.Numerics)); o.run != nil {
		about.Add("Run", o.run.ID)
		about.Add("Started", o.run.Created.UTC().Format(time.DateTime)+" UTC")
		about.Add("Computing time", display.Duration(o.run.Elapsed))
	}
	for _, fact := range facts {
		about.Add(fact[:]...)
	}
	section := page.Section{Title: "Audit trail", Blocks: []page.Block{{Title: "Computation", Table: about}}}
	if settings.Rows != nil {
		section.Blocks = append(section.Blocks, page.Block{Title: "Settings", Table: settings})
	}
	if o.workers != nil {
		section.Blocks = append(section.Blocks, page.Block{Title: "Workers", Table: o.workerTable()})
	}
	if o.Path != "" {
		section.Blocks = append(section.Blocks, page.Block{Title: "To repeat it", Code: o.commandLine(), Wide: o.workers == nil,
			Caption: "The same files and version give the same figures, on any number of workers."}, page.Block{Title: "Input files", Table: o.fileTable(), Wide: true})
	}
	return section
}

func (o origin) workerTable() *page.Table {
	t, others := &page.Table{Align: "lr", Header: []string{"Worker", "Shards"}}, 0
	for i, w := range o.workers {
		if i < mostWorkers {
			t.Add(w.Worker, display.Count(w.Shards))
		} else {
			others += w.Shards
		}
	}
	if others > 0 {
		t.Add(display.Count(len(o.workers)-mostWorkers)+" others", display.Count(others))
	}
	return t
}

func (o origin) fileTable() *page.Table {
	t := &page.Table{Align: "llc", Header: []string{"Used for", "File", "SHA-256"}}
	t.Add("the model", o.Path, o.SHA256)
	for _, f := range o.Files {
		t.Add(f.Key, f.Path, f.SHA256)
	}
	for _, f := range o.Products {
		t.Add("products."+f.Name, f.Path, f.SHA256)
	}
	return t
}

var plainWord = regexp.MustCompile(`^[\w./=:,+%@-]+$`)

// quoted is one word to a POSIX shell.
func quoted(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	lines := strings.Split(strings.ReplaceAll(word, "'", `'\''`), "\n")
	for i := range lines {
		lines[i] = fault.Printable(lines[i])
	}
	return "'" + strings.Join(lines, "\n") + "'"
}

func (o origin) commandLine() string {
	words := []string{"nestgrid", fault.Printable(o.command), quoted(o.Path)}
	for _, set := range o.Sets {
		words = append(words, "--set", quoted(set))
	}
	if o.run != nil {
		words = append(words, "--fresh")
	}
	return strings.Join(words, " ")
}
