package dashboard

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/nestgrid/nestgrid/internal/browsertest"
	"github.com/nestgrid/nestgrid/internal/grid/security"
	"github.com/nestgrid/nestgrid/internal/plan"
)

func TestABrowserFollowsARunToItsReport(t *testing.T) {
	t.Parallel()
	s := serveFolder(t, t.TempDir())
	b := browsertest.Start(t)
	b.Visit(s.url)
	b.WaitFor(".empty", "no runs yet")
	b.CheckLayout("empty")

	s.finish(s.start("Savings and protection, year end", plan.TaskValue))
	s.finish(s.start(strings.Repeat("Unbroken", 12), plan.TaskCapital))
	s.engine.percent.Store(30)
	id := s.start(hostile, plan.TaskRun)
	b.WaitFor("article a", hostile)
	b.WaitFor("article dt", "Provisional SCR")
	browsertest.Eval[bool](b, `document.querySelector("article button").focus(), true`)
	s.engine.percent.Store(70)
	b.WaitFor("article svg", "SCR (EUR thousand)")
	if !browsertest.Eval[bool](b, `document.activeElement.matches("article button")`) {
		t.Error("an update took the focus away")
	}
	b.WaitFor("article .left", "left")
	b.CheckLayout("overview")

	b.Follow("article a")
	b.WaitFor("h1", hostile)
	b.Follow("#cancel button")
	b.WaitFor(".state", "cancelled")
	b.CheckLayout("run-cancelled")
	b.Follow("#resume button")
	b.WaitFor(".state", "running")
	b.CheckLayout("run-live")
	if problems := b.Problems(); problems != nil {
		t.Errorf("in the browser: %q", problems)
	}

	s.down.Store(true)
	b.WaitFor("#lost", "connection to the server is lost")
	b.CheckLayout("lost")
	s.engine.percent.Store(100)
	s.down.Store(false)
	b.WaitFor(".state", "done")
	if text := b.Text(); strings.Contains(text, "is lost") || strings.Contains(text, "Provisional") || !strings.Contains(text, "from 40,000 scenarios") {
		t.Errorf("the finished run's page says:\n%s", text)
	}
	for _, problem := range b.Problems() {
		if !strings.Contains(problem, "net::ERR_") {
			t.Errorf("in the browser: %s", problem)
		}
	}
	b.CheckLayout("run-done")

	b.Follow("#report")
	b.WaitFor("h1", hostile)
	served := b.Text()
	_, saved := s.get("/runs/"+id+"/files/report.html", 200)
	if b.VisitFile([]byte(saved)); b.Text() != served {
		t.Errorf("the saved report says\n%s\nand the served one\n%s", b.Text(), served)
	}

	b.Visit(s.url + "/runs/" + id)
	must(s.client.Delete(t.Context(), id))
	b.WaitFor("#lost", "no run in")
	b.Visit(s.url + "/runs/" + id)
	b.CheckLayout("not-found")
	b.Visit("about:blank")
	for _, problem := range b.Problems() {
		if !strings.Contains(problem, "404") {
			t.Errorf("in the browser: %s", problem)
		}
	}
}

// This follows docs/dashboard.md, in a home folder of its own.
func TestABrowserSignsInWithAnImportedCertificate(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("pk12util"); err != nil || runtime.GOOS != "linux" {
		t.Skip("importing a certificate needs Linux with libnss3-tools")
	}
	s, keys := serveCluster(t)
	file, password, err := security.ForBrowser(keys, "ada")
	if err != nil {
		t.Fatal(err)
	}
	home := t.TempDir()
	store, profile := filepath.Join(home, ".pki", "nssdb"), filepath.Join(home, "profile")
	for _, command := range [][]string{
		{"mkdir", "-p", store, filepath.Join(profile, "Default")},
		{"certutil", "-d", "sql:" + store, "-N", "--empty-password"},
		{"certutil", "-d", "sql:" + store, "-A", "-n", "nestgrid", "-t", "C,,", "-i", filepath.Join(keys, "ca.pem")},
		{"pk12util", "-d", "sql:" + store, "-i", file, "-W", password},
	} {
		if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", command[0], err, out)
		}
	}
	// A person would pick the certificate in a dialogue.
	choice := fmt.Appendf(nil, `{"profile": {"content_settings": {"exceptions": {"auto_select_certificate": {"%s,*": {"setting": {"filters": [{}]}}}}}}}`, s.url)
	if err := os.WriteFile(filepath.Join(profile, "Default", "Preferences"), choice, 0o600); err != nil {
		t.Fatal(err)
	}
	s.engine.percent.Store(50)
	s.start("Life company", plan.TaskRun)
	b := browsertest.Start(t, chromedp.Env("HOME="+home), chromedp.UserDataDir(profile))
	b.Visit(s.url)
	b.WaitFor("nav", "signed in as user-ada")
	b.WaitFor("#workers td", "<b>node-1</b>")
	b.WaitFor("article dt", "Provisional SCR")
	b.Follow("article button")
	b.WaitFor("#runs .state", "cancelled")
	b.CheckLayout("cluster")
}
