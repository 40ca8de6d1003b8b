package dashboard

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/plan"
)

func TestEachTaskHasItsFiles(t *testing.T) {
	t.Parallel()
	s := serveFolder(t, t.TempDir())
	run := s.start("Life", plan.TaskRun, "run.outer=3000")
	s.get("/runs/"+run+"/report", http.StatusConflict, "has not finished")
	s.get("/runs/"+run+"/files/samples.csv", http.StatusConflict, "has not finished")
	s.engine.percent.Store(100)
	for id, files := range map[string]map[string]string{
		run:                               {"samples.csv": "\n3000,", "drivers.csv": "\n3000,", "cash-flows.csv": "\ngmab,", "result.json": `"scr_low"`},
		s.start("Life", plan.TaskValue):   {"cash-flows.csv": "\ngmab,", "result.json": `"best_estimate"`},
		s.start("Life", plan.TaskCapital): {"templates.csv": "S.25.01", "result.json": `"risk_margin"`},
	} {
		s.finish(id)
		files["report.html"] = "<title>Life"
		if _, page := s.get("/runs/"+id, http.StatusOK); strings.Count(page, "/files/") != len(files) {
			t.Errorf("the page does not offer just %v:\n%s", files, page)
		}
		for name, words := range files {
			header, _ := s.get("/runs/"+id+"/files/"+name, http.StatusOK, words)
			if got := header.Get("Content-Disposition"); got != `attachment; filename="`+id+"-"+name+`"` {
				t.Errorf("%s comes as %q", name, got)
			}
		}
	}
	s.get("/runs/"+run+"/files/templates.csv", http.StatusNotFound)
}

func TestAnotherProcessesRunIsFollowedAndWatchingChangesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	owner, watcher, alone := serveFolder(t, dir), serveFolder(t, dir), serveFolder(t, t.TempDir())
	owner.engine.percent.Store(50)
	id := owner.start("Life", plan.TaskRun)
	watcher.await("/", "Provisional SCR")
	watcher.ask(plain, "POST /runs/"+id+"/cancel", nil, http.StatusSeeOther)
	watcher.get("/runs/"+id, http.StatusOK, "cancelled", "Provisional SCR", "Resume")
	watcher.engine.percent.Store(100)
	watcher.ask(plain, "POST /runs/"+id+"/resume", nil, http.StatusSeeOther)
	alone.engine.percent.Store(100)
	if got, want := watcher.finish(id).Answer, alone.finish(alone.start("Life", plan.TaskRun)).Answer; string(got) != string(want) {
		t.Errorf("the answer is\n%s\nand without a watcher\n%s", got, want)
	}
	watcher.get("/runs/"+id, http.StatusOK, "<svg")
	// The estimates belong to that computation, and not to the next of the same id.
	must(watcher.client.Delete(t.Context(), id))
	watcher.engine.percent.Store(0)
	if got := must(watcher.client.Interims(t.Context(), watcher.start("Life", plan.TaskRun))); len(got) > 0 {
		t.Errorf("a new run has the estimates %v", got)
	}
}

func TestManyRunsComeInPagesAndDamagedOnesSayWhy(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := serveFolder(t, dir)
	s.get("/", http.StatusOK, "no runs yet")
	for i := range runsInPage + 2 {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%020d.db", i)), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s.get("/?page=nonsense", http.StatusOK, "1 to 25 of 27", "/?page=2", "failed")
	s.get("/?page=99", http.StatusOK, "26 to 27 of 27", "/?page=1")
	s.get(fmt.Sprintf("/runs/%020d", 1), http.StatusInternalServerError, "is damaged", "restore it")
	s.get("/runs/000", http.StatusNotFound, "more than one run")
}

func TestFiguresHaveNoFalseDigits(t *testing.T) {
	for _, c := range []struct {
		value, half float64
		want        string
	}{
		{15_099.47, 92, "15.099 EUR thousand, 15.007 to 15.191"},
		{15_099.47, 1500, "15.1 EUR thousand, 13.6 to 16.6"},
		{412_345_678, 150e6, "410 EUR million, 260 to 560"},
		{412_345_678, 0, "412.3 EUR million,  to "},
		{-3.14159, 0.5, "−3.14 EUR, −3.64 to −2.64"},
		{0, 0, "0 EUR,  to "},
	} {
		f := newFigure("SCR", "EUR", c.value, c.value-c.half, c.value+c.half)
		if got := fmt.Sprintf("%s %s, %s to %s", f.Value, f.Unit, f.Low, f.High); got != c.want {
			t.Errorf("%v ± %v is %q, want %q", c.value, c.half, got, c.want)
		}
	}
	for seconds, want := range map[float64]string{0.1: "1 s", 43: "45 s", 100: "2 min", 10_000: "3 h", 1e6: "12 days"} {
		if got := roughly(seconds); got != want {
			t.Errorf("%v seconds are %q, want %q", seconds, got, want)
		}
	}
}

func TestARateFollowsTheRecentPast(t *testing.T) {
	var r rates
	at := func(second int) time.Time { return time.Unix(int64(second), 0) }
	if _, known := r.observe("a", 0, at(0)); known {
		t.Error("one sight gave a rate")
	}
	var rate float64
	for second, count := 1, 0.0; second <= 100; second++ {
		if count++; second > 60 {
			count += 4
		}
		rate, _ = r.observe("a", count, at(second))
	}
	if rate != 5 {
		t.Errorf("the rate is %v, want 5", rate)
	}
	if rate, known := r.observe("a", 0, at(101)); known {
		t.Errorf("a count that began again gave %v", rate)
	}
	if r.observe("b", 0, at(200)); len(r.marks) != 1 {
		t.Errorf("%d counts are remembered", len(r.marks))
	}
}
