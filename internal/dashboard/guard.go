package dashboard

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/security"
)

const (
	// The plotting library colours its shapes with style attributes, which can load nothing.
	pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	// A report carries its own styles, and has no script.
	reportPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)

// guard admits only users, and only by this server's own pages.
func (d *dashboard) guard(next http.Handler) http.Handler {
	hosts := slices.Concat([]string{"localhost"}, d.Hosts, d.Credentials.Hosts())
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", pagePolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("X-Frame-Options", "DENY")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		// With no-referrer, a form would not say its origin either.
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		who := security.Peer(r.TLS)
		refuse := func(code int, why string) {
			d.Log.Debug("refused a request", "method", r.Method, "path", r.URL.Path, "by", who.Name, "address", r.RemoteAddr, "reason", why)
			http.Error(w, why, code)
		}
		switch host := (&url.URL{Host: r.Host}).Hostname(); {
		case !isOurs(host, hosts):
			refuse(http.StatusMisdirectedRequest, fmt.Sprintf("this server does not answer to the name %q; use its IP address, or start it with --http-host NAME", host))
		case d.Credentials != nil && who.Role != security.User:
			refuse(http.StatusForbidden, `the dashboard needs a user's certificate; "nestgrid credentials DIR --browser" writes one for a browser to import`)
		case origins.Check(r) != nil:
			refuse(http.StatusForbidden, "this request came from another site; use the dashboard's own buttons")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOurs stops DNS rebinding, in which another site points its own name at this
// server. Nobody can point an IP address anywhere.
func isOurs(host string, hosts []string) bool {
	_, err := netip.ParseAddr(host)
	return err == nil || slices.ContainsFunc(hosts, func(ours string) bool {
		return strings.EqualFold(strings.TrimSuffix(host, "."), strings.TrimSuffix(ours, "."))
	})
}

var hostName = regexp.MustCompile(`^[A-Za-z0-9._-]+$`)

// CheckHosts refuses what no request could match.
func CheckHosts(hosts []string) error {
	for _, host := range hosts {
		if !hostName.MatchString(host) && !isOurs(host, nil) {
			return fault.Usagef("--http-host is %q; give a host's name alone, like grid.example.com", host)
		}
	}
	return nil
}
