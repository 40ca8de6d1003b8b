// Package page lays out a report as one HTML file, with no script and nothing from outside it.
// Every string is text, whoever wrote it.
package page

import (
	_ "embed"
	"html/template"
	"io"
	"regexp"
	"sync"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/release"
	"github.com/nestgrid/nestgrid/internal/report/chart"
)

// Stylesheet is the look of every page.
//
//go:embed page.css
var Stylesheet string

//go:embed page.html
var layoutText string

var layout = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{"text": fault.Printable, "code": code}).Parse(layoutText))
})

var flagName = regexp.MustCompile(` (--[a-z-]+)`)

// code keeps a flag on one line, where a browser would break it at a hyphen.
func code(text string) template.HTML {
	return template.HTML(flagName.ReplaceAllString(template.HTMLEscapeString(text), " <span>$1</span>")) //nolint:gosec // It is escaped here.
}

// Page is in reading order.
type Page struct {
	// Kind says what the report is, above its Title.
	Kind, Title, Subtitle string
	Tiles                 []Tile
	Warnings              []string
	Sections              []Section
}

// Tile is a headline figure.
type Tile struct{ Label, Value, Unit, Note string }

// Section has its blocks two abreast where they fit.
type Section struct {
	Title, Lead string
	Blocks      []Block
}

// Block has a chart, a table, a list or a command. A Wide one takes the page's width.
type Block struct {
	Title   string
	Chart   *chart.Drawing
	Table   *Table
	List    []string
	Code    string
	Caption string
	Wide    bool
	// Tall lets the next two blocks stand beside it.
	Tall bool
}

// Figure is a block with a chart.
func Figure(title string, c interface{ Draw() chart.Drawing }, caption string) Block {
	return Block{Title: title, Chart: new(c.Draw()), Caption: caption}
}

// Table has a letter in Align for each column: l for words, r for numbers, and c for hashes and
// paths. A row may be short.
type Table struct {
	Align  string
	Header []string
	Rows   []Row
}

// Row is a Total, or is indented by its Depth, which is at most 3.
type Row struct {
	Cells []string
	Total bool
	Depth int
}

// Add appends a plain row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// AddPart appends one that is indented.
func (t *Table) AddPart(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells, Depth: 1}) }

// AddTotal appends a row that stands out.
func (t *Table) AddTotal(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells, Total: true}) }

// Cell is for the layout.
type Cell struct{ Class, Text string }

// Cells gives one for each column.
func (t *Table) Cells(texts []string) []Cell {
	cells := make([]Cell, len(t.Align))
	for i := range cells {
		if cells[i].Class = t.Align[i : i+1]; i < len(texts) {
			cells[i].Text = texts[i]
		}
	}
	return cells
}

// Write writes the whole file.
func (p *Page) Write(w io.Writer) error {
	return layout().Execute(w, struct {
		*Page
		Style   template.CSS
		Release string
	}{p, template.CSS(Stylesheet), release.Version()}) //nolint:gosec // The stylesheet is our own.
}
