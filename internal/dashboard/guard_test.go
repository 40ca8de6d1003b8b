package dashboard

import (
	"errors"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func TestOnlyAUserIsAdmittedAndIsLogged(t *testing.T) {
	t.Parallel()
	s, keys := serveCluster(t)
	id := s.start("Life", plan.TaskRun)
	as := func(name string, role security.Role) *http.Transport {
		return &http.Transport{TLSClientConfig: must(security.Load(filepath.Join(keys, name+".pem"), role)).ClientTLS(), DisableKeepAlives: true}
	}
	ada, monitor, nobody := as("user-ada", security.User), as("monitor", security.Monitor), as("user", security.User)
	nobody.TLSClientConfig.Certificates = nil
	for _, other := range []*http.Transport{nobody, monitor, as("worker", security.Worker), as("coordinator", security.Coordinator)} {
		for _, request := range []string{"GET /", "GET /runs/" + id, "GET /runs/" + id + "/report", "GET /runs/" + id + "/files/result.json", "POST /runs/" + id + "/cancel"} {
			s.ask(other, request, nil, http.StatusForbidden, "a user's certificate")
		}
		s.ask(other, "GET /healthz", []string{"Host", "any.example"}, http.StatusOK, "ok")
		s.ask(other, "GET /readyz", nil, http.StatusOK, "ok")
	}
	s.ask(nobody, "GET /metrics", nil, http.StatusForbidden)
	s.ask(monitor, "GET /metrics", []string{"Host", "any.example"}, http.StatusOK, "nestgrid_runs_active 1")

	s.ask(ada, "GET /", []string{"Host", "grid.example:7421"}, http.StatusOK, "signed in as user-ada")
	s.ask(ada, "GET /", []string{"Host", "other.example:7421"}, http.StatusMisdirectedRequest)
	s.ask(ada, "POST /runs/"+id+"/cancel", nil, http.StatusSeeOther)
	gridtest.WantState(t, s.client, id, client.Cancelled)
	s.ask(ada, "POST /runs/"+id[:6]+"/resume", nil, http.StatusSeeOther)
	for _, what := range []string{`"run cancelled"`, `"run resumed"`} {
		if log := s.log.String(); strings.Count(log, what) != 1 || !strings.Contains(log, what+" run="+id+" by=user-ada address=127.0.0.1:") {
			t.Errorf("the log does not say once who caused %s:\n%s", what, log)
		}
	}
}

func TestOtherSitesCannotActOrRead(t *testing.T) {
	t.Parallel()
	s := serveFolder(t, t.TempDir())
	id := s.start("Life", plan.TaskRun)
	cancel := "/runs/" + id + "/cancel"
	for _, headers := range [][]string{{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "http://other.example"}, {"Origin", "null"}} {
		s.ask(plain, "POST "+cancel, headers, http.StatusForbidden, "another site")
	}
	s.get(cancel, http.StatusNotFound)
	for _, host := range []string{"other.example", "localhost.other.example:80", "127.0.0.1.other.example", "xrisk.example"} {
		// After rebinding, the browser takes the request for the site's own.
		headers := []string{"Host", host, "Sec-Fetch-Site", "same-origin"}
		s.ask(plain, "GET /", headers, http.StatusMisdirectedRequest, "--http-host")
		s.ask(plain, "POST "+cancel, headers, http.StatusMisdirectedRequest)
	}
	if status := must(s.client.Status(t.Context(), id)); !status.State.Active() {
		t.Fatalf("the run is %s", status.State)
	}
	for _, host := range []string{"localhost:7423", "LOCALHOST.", "[::1]:7423", "192.0.2.1", "risk.example:443"} {
		s.ask(plain, "GET /", []string{"Host", host}, http.StatusOK)
	}
	if header, _ := s.ask(plain, "POST "+cancel+"?overview", []string{"Origin", s.url}, http.StatusSeeOther); header.Get("Location") != "/" {
		t.Errorf("the button leads to %q", header.Get("Location"))
	}
	gridtest.WantState(t, s.client, id, client.Cancelled)
}

func TestEveryAnswerHasItsPolicyAndNamesStayText(t *testing.T) {
	t.Parallel()
	s := serveFolder(t, t.TempDir())
	id := s.start(hostile+"\u202e", plan.TaskValue)
	s.finish(id)
	scripts := regexp.MustCompile(`<script[^>]*>|<img|\x{202e}`)
	for path, code := range map[string]int{"/": 200, "/runs/" + id: 200, "/runs/" + id + "/report": 200, "/assets/live.js": 200, "/runs/%3Cscript%3E": 404, "/assets/": 404} {
		header, text := s.get(path, code)
		policy := header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none';") || !strings.Contains(policy, "frame-ancestors 'none'") ||
			regexp.MustCompile(`script-src[^;]*unsafe`).MatchString(policy) || header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%s has the headers %v", path, header)
		}
		for _, tag := range scripts.FindAllString(text, -1) {
			if tag != `<script src="/assets/live.js" defer>` {
				t.Errorf("%s has %q", path, tag)
			}
		}
	}
	s.get("/", http.StatusOK, "&lt;script&gt;document.title")
}

func TestHostsAreNamesAlone(t *testing.T) {
	if err := CheckHosts([]string{"grid.example.com", "::1"}); err != nil {
		t.Error(err)
	}
	for _, host := range []string{"", "*", "grid.example.com:7421", "https://grid.example.com"} {
		if err := CheckHosts([]string{host}); !errors.Is(err, fault.ErrUsage) {
			t.Errorf("%q gave %v", host, err)
		}
	}
}
