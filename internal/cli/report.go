package cli

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/report"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/submit"
)

func (a *app) reportCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "report ID",
		Short: "Write a finished run's report, as one HTML file",
		Long: `Write the result, what drives it, why to trust it and where it came from, with
charts. The file works offline, and prints to A4.`,
		Example: "  nestgrid report 3fa9\n  nestgrid report 3fa9 --out scr.html",
	}
	out := command.Flags().String("out", "", "write it to `FILE`, or with - to standard output (default report-ID.html)")
	return a.withRun(command, func(ctx context.Context, c *client.Client, id string) error {
		s, err := c.Status(ctx, id)
		if err != nil {
			return err
		}
		path := cmp.Or(*out, "report-"+s.ID+".html")
		if path == "-" && a.json {
			return fault.Usagef("--json and --out - both take standard output; name a file")
		}
		write := func(w io.Writer) error { return report.Finished(ctx, c, s, w) }
		if path == "-" {
			return a.writeTo(path, write)
		}
		if err := checkReportFile("out", path); err != nil {
			return err
		}
		if err := a.writeTo(path, write); err != nil {
			return err
		}
		return a.print(struct {
			Version int    `json:"version"`
			RunID   string `json:"run_id"`
			File    string `json:"file"`
		}{result.Version, s.ID, path}, "Wrote the report to "+fault.Printable(path)+".\n")
	})
}

// checkReportFile asks for the extension that a browser needs, which also keeps a slip from
// overwriting an input.
func checkReportFile(flag, path string) error {
	if !slices.Contains([]string{".html", ".htm"}, strings.ToLower(filepath.Ext(path))) {
		return fault.Usagef("--%s is %s; a report is HTML, so give a name that ends in .html", flag, fault.Quote(path))
	}
	return checkFolder(flag, path)
}

// reportFlag is a command's --report.
type reportFlag struct {
	app     *app
	command *cobra.Command
	path    *string
}

func (a *app) reportFlag(command *cobra.Command) reportFlag {
	return reportFlag{a, command, command.Flags().String("report", "", "also write an HTML report to `FILE`")}
}

func (r reportFlag) wanted() bool { return r.command.Flags().Changed("report") }

// check fails before the work, and not after it.
func (r reportFlag) check() error {
	if detach, _ := r.command.Flags().GetBool("detach"); !r.wanted() {
		return nil
	} else if detach {
		return fault.Usagef(`--detach does not wait, so it can write no report; "nestgrid report" writes it later`)
	}
	return checkReportFile("report", *r.path)
}

// write does nothing unless the flag is given.
func (r reportFlag) write(fill func(io.Writer) error) error {
	if !r.wanted() {
		return nil
	}
	err := r.app.writeTo(*r.path, fill)
	if err == nil {
		r.app.notef("Wrote the report to %s.", fault.Printable(*r.path))
	}
	return err
}

// of writes that of a finished run.
func (r reportFlag) of(ctx context.Context, c *client.Client, s client.Status) error {
	return r.write(func(w io.Writer) error { return report.Finished(ctx, c, s, w) })
}

// sourceOf is for a report that is not of one run.
func (a *app) sourceOf(m *model.Model, task plan.Task) report.Source {
	return report.Source{Name: cmp.Or(m.Name, filepath.ToSlash(m.Description.Path)), Details: submit.Describe(m, task), Args: a.args}
}
