package dashboard

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"

	"github.com/nestgrid/nestgrid/internal/estimate"
	"github.com/nestgrid/nestgrid/internal/export"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report"
	"github.com/nestgrid/nestgrid/internal/submit"
	"github.com/nestgrid/nestgrid/internal/tabular"
)

// file is something that a finished run can be saved as.
type file struct {
	Name, About string
	mediaType   string
	write       func(io.Writer) error
}

func (d *dashboard) filesOf(ctx context.Context, s client.Status) []file {
	if s.State != client.Done {
		return nil
	}
	csv := func(name, about string, table export.Table) file {
		return file{name, about, "text/csv; charset=utf-8", func(out io.Writer) error {
			w := tabular.CSV(out)
			if _, err := table(w); err != nil {
				return err
			}
			return w.Close()
		}}
	}
	all := []file{
		{"report.html", "The report, as one file to send or print", "text/html; charset=utf-8", func(w io.Writer) error { return report.Run(ctx, d.Client, s.ID, w) }},
		{"result.json", "Every figure of the result", "application/json", func(w io.Writer) error { return writeResult(w, s) }},
	}
	flows := csv("cash-flows.csv", "Each book's expected cash flows", export.CashFlows(ctx, d.Client, s))
	switch plan.Task(s.Label.Task) {
	case plan.TaskRun:
		return append(all, csv("samples.csv", "The year-one NAV in each outer scenario", export.Rows(ctx, d.Client, s.ID, "")),
			csv("drivers.csv", "The risk drivers in each outer scenario", export.Rows(ctx, d.Client, s.ID, estimate.Drivers)), flows)
	case plan.TaskCapital:
		return append(all, csv("templates.csv", "The cells of the reporting templates", func(w tabular.Writer) (int, error) {
			table, err := export.StoredTemplates(s)
			if err != nil {
				return 0, err
			}
			return table(w)
		}))
	}
	return append(all, flows)
}

func writeResult(w io.Writer, s client.Status) (err error) {
	var answer any
	if s.Label.Task == string(plan.TaskCapital) {
		answer, err = submit.Solvency(s)
	} else {
		answer, err = submit.Result(s)
	}
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(answer)
}

func (d *dashboard) finished(r *http.Request) (client.Status, error) {
	s, err := d.Client.Status(r.Context(), r.PathValue("id"))
	if err == nil && s.State != client.Done {
		err = fmt.Errorf("%w (its state is %s); its report and files come when it has", client.ErrNotFinished, s.State)
	}
	return s, err
}

func (d *dashboard) report(w http.ResponseWriter, r *http.Request) error {
	s, err := d.finished(r)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := report.Run(r.Context(), d.Client, s.ID, &text); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", reportPolicy)
	_, _ = text.WriteTo(w) // The visitor has gone.
	return nil
}

func (d *dashboard) download(w http.ResponseWriter, r *http.Request) error {
	s, err := d.finished(r)
	if err != nil {
		return err
	}
	all := d.filesOf(r.Context(), s)
	i := slices.IndexFunc(all, func(f file) bool { return f.Name == r.PathValue("name") })
	if i < 0 {
		return errNoPage
	}
	out := &attachment{w: w, name: s.ID + "-" + all[i].Name, mediaType: all[i].mediaType}
	if err = all[i].write(out); err != nil && out.begun {
		// Ending the response in the usual way would pass part of a file off as all of it.
		d.Log.Warn("a download was cut short", "path", r.URL.Path, "error", err)
		panic(http.ErrAbortHandler)
	}
	return err
}

// attachment becomes one at its first byte, so that an error before then is shown as a page.
type attachment struct {
	w               http.ResponseWriter
	name, mediaType string
	begun           bool
}

func (a *attachment) Write(p []byte) (int, error) {
	if !a.begun {
		a.begun = true
		a.w.Header().Set("Content-Type", a.mediaType)
		a.w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", a.name))
	}
	return a.w.Write(p)
}
