package dashboard

import (
	"context"
	"net/http"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/security"
)

// act changes a run, logs who did, and goes back to the page with the button.
func (d *dashboard) act(what string, change func(*client.Client, context.Context, string) (client.Status, error)) func(http.ResponseWriter, *http.Request) error {
	return func(w http.ResponseWriter, r *http.Request) error {
		// A visitor who leaves at once must not make a change that is never logged.
		s, err := change(d.Client, context.WithoutCancel(r.Context()), r.PathValue("id"))
		if err != nil {
			return err
		}
		d.Log.Info(what, "run", s.ID, "by", security.Peer(r.TLS).Name, "address", r.RemoteAddr, "through", "dashboard")
		back := "/runs/" + s.ID
		if r.URL.Query().Has("overview") {
			back = "/"
		}
		http.Redirect(w, r, back, http.StatusSeeOther)
		return nil
	}
}
