package browsertest

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// Other tests rely on silence, so this one shows that there is something to hear.
func TestProblemsAreNoticed(t *testing.T) {
	other := httptest.NewServer(http.NotFoundHandler())
	defer other.Close()
	b := Start(t)
	b.VisitFile([]byte(`<!doctype html><p>Hello</p><img src="` + other.URL + `/a.png"><script>console.error(1); missing()</script>`))
	b.WaitFor("p", "Hello")
	problems := strings.Join(b.Problems(), "\n")
	for _, want := range []string{"an outside request for " + other.URL, "a script logged an error", "missing is not defined"} {
		if !strings.Contains(problems, want) {
			t.Errorf("%q is not among:\n%s", want, problems)
		}
	}
	b.Visit("about:blank")
	b.Problems()
}
