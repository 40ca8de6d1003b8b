// Package dashboard shows a grid's runs and workers in a browser.
//
// The server writes every page whole, so they work without a script. The one script
// fetches the page again each second, and patches what has changed.
package dashboard

import (
	"bytes"
	"embed"
	"errors"
	"html/template"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/release"
	"github.com/nestgrid/nestgrid/internal/report/page"
)

//go:embed assets templates
var files embed.FS

// Config says whose runs are shown, and to whom.
type Config struct {
	Client *client.Client
	// Folder is that of the runs, if they are not a cluster's.
	Folder string
	// Credentials, if any, are the server's. A visitor then needs a user's certificate.
	Credentials *security.Credentials
	// Hosts are names that the server answers to, beside loopback's and its certificate's.
	Hosts []string
	Log   *slog.Logger
}

type dashboard struct {
	Config
	pages *template.Template
	rates rates
}

// New returns the handler of every page.
func New(config Config) http.Handler {
	d := &dashboard{Config: config}
	d.pages = template.Must(template.New("").Funcs(template.FuncMap{"text": fault.Printable}).ParseFS(files, "templates/*.html"))
	mux := http.NewServeMux()
	for pattern, handle := range map[string]func(http.ResponseWriter, *http.Request) error{
		"GET /{$}":                    d.overview,
		"GET /runs/{id}":              d.run,
		"GET /runs/{id}/report":       d.report,
		"GET /runs/{id}/files/{name}": d.download,
		"POST /runs/{id}/cancel":      d.act("run cancelled", (*client.Client).Cancel),
		"POST /runs/{id}/resume":      d.act("run resumed", (*client.Client).Resume),
		"GET /":                       func(http.ResponseWriter, *http.Request) error { return errNoPage },
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if err := handle(w, r); err != nil {
				d.fail(w, r, err)
			}
		})
	}
	for _, name := range []string{"dashboard.css", "live.js", "icon.svg"} {
		mux.HandleFunc("GET /assets/"+name, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "assets/"+name) })
	}
	mux.HandleFunc("GET /assets/page.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		_, _ = io.WriteString(w, page.Stylesheet)
	})
	return d.guard(mux)
}

// frame is what every page has around its Body.
type frame struct {
	Title, Folder, User, Release string
	// Live pages are kept up to date.
	Live bool
	Body any
}

// show writes nothing unless it can write the whole page.
func (d *dashboard) show(w http.ResponseWriter, r *http.Request, code int, name, title string, body any) error {
	var text bytes.Buffer
	f := frame{title, d.Folder, security.Peer(r.TLS).Name, release.Version(), code == http.StatusOK, body}
	if err := d.pages.ExecuteTemplate(&text, name+".html", f); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(code)
	_, _ = text.WriteTo(w) // The visitor has gone.
	return nil
}

var errNoPage = errors.New("there is no page at this address")

func (d *dashboard) fail(w http.ResponseWriter, r *http.Request, err error) {
	code, title := http.StatusInternalServerError, "That did not work"
	switch {
	case r.Context().Err() != nil:
		return
	case errors.Is(err, errNoPage), errors.Is(err, client.ErrNotFound), errors.Is(err, client.ErrAmbiguous):
		code, title = http.StatusNotFound, "Not found"
	case errors.Is(err, client.ErrNotFinished), errors.Is(err, client.ErrRunning):
		code, title = http.StatusConflict, "Not yet"
	case errors.Is(err, client.ErrUnreachable):
		code, err = http.StatusServiceUnavailable, errors.New("the server is shutting down")
	default:
		d.Log.Warn("a page failed", "path", r.URL.Path, "error", err)
	}
	if failed := d.show(w, r, code, "error", title, err.Error()); failed != nil {
		http.Error(w, err.Error(), code)
	}
}

func moment(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format("2 Jan 2006, 15:04 MST")
}
