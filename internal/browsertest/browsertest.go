// Package browsertest drives headless Chromium for tests. Only tests import it.
package browsertest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience turns a hang into a failure.
const patience = 3 * time.Minute

// Browser is one tab. Its methods end the test on any error.
type Browser struct {
	t   testing.TB
	ctx context.Context

	mu sync.Mutex
	// hosts are those that the test has visited.
	hosts    []string
	problems []string
}

// Start opens a browser, or skips the test if there is none. The test fails if a page
// logs an error or a warning, or asks for anything from a host that it did not Visit.
func Start(t testing.TB, options ...chromedp.ExecAllocatorOption) *Browser {
	t.Helper()
	options = slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(find(t)), chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience),
		// No name resolves, so neither a page nor the browser can leave the machine.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true),
	}, options)
	b := &Browser{t: t}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	ctx, release := chromedp.NewExecAllocator(ctx, options...)
	b.ctx, _ = chromedp.NewContext(ctx, chromedp.WithListener(b.note))
	t.Cleanup(func() {
		for _, problem := range b.Problems() {
			t.Errorf("in the browser: %s", problem)
		}
		_ = chromedp.Cancel(b.ctx)
		release()
		cancel()
	})
	b.do("starting the browser", chromedp.EmulateViewport(1280, 800))
	return b
}

func find(t testing.TB) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("no browser was found; install chromium to run this test")
	return ""
}

func (b *Browser) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		b.problems = append(b.problems, (&chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}).Error())
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" || e.Type == "warning" {
			b.problems = append(b.problems, fmt.Sprintf("a script logged an %s", e.Type))
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" || e.Entry.Level == "warning" {
			b.problems = append(b.problems, e.Entry.Text+" "+e.Entry.URL)
		}
	case *network.EventRequestWillBeSent:
		if to, err := url.Parse(e.Request.URL); err != nil || to.Host != "" && !slices.Contains(b.hosts, to.Host) {
			b.problems = append(b.problems, "an outside request for "+e.Request.URL)
		}
	}
}

// Problems takes those so far, which then do not fail the test.
func (b *Browser) Problems() (problems []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	problems, b.problems = b.problems, nil
	return problems
}

func (b *Browser) do(what string, steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatalf("%s: %v", what, err)
	}
}

// Visit loads a page.
func (b *Browser) Visit(address string) {
	b.t.Helper()
	if to, err := url.Parse(address); err == nil {
		b.mu.Lock()
		b.hosts = append(b.hosts, to.Host)
		b.mu.Unlock()
	}
	b.do("visiting "+address, chromedp.Navigate(address))
}

// VisitFile saves a page, and loads it from a file:// URL.
func (b *Browser) VisitFile(page []byte) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "page.html")
	if err := os.WriteFile(path, page, 0o600); err != nil {
		b.t.Fatal(err)
	}
	b.Visit((&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String())
}

// Follow clicks the first match of a CSS selector, and waits for the page that it leads to.
func (b *Browser) Follow(selector string) {
	b.t.Helper()
	b.WaitFor(selector, "")
	Eval[bool](b, "window.left = true, document.querySelector("+strconv.Quote(selector)+").click(), true")
	b.waitUntil(`!window.left && document.readyState == "complete"`)
}

// WaitFor waits until some match of a CSS selector shows a text.
func (b *Browser) WaitFor(selector, text string) {
	b.t.Helper()
	b.waitUntil(fmt.Sprintf("[...document.querySelectorAll(%q)].some(e => e.checkVisibility() && e.textContent.includes(%q))", selector, text))
}

// waitUntil outlasts a navigation, which chromedp.Poll does not.
func (b *Browser) waitUntil(condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience / 3); time.Now().Before(deadline); time.Sleep(25 * time.Millisecond) {
		if holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](condition)); err == nil && holds {
			return
		}
	}
	b.t.Fatalf("this never held: %s\nThe page says:\n%s", condition, b.Text())
}

// Text is all that the page shows.
func (b *Browser) Text() string {
	b.t.Helper()
	return Eval[string](b, "document.body.innerText")
}

// Eval gives the value of a JavaScript expression, whatever the page's security policy.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.t.Fatalf("evaluating %s: %v", expression, err)
	}
	return value
}

// CheckLayout fails the test if the page is wider than a phone or a laptop. If
// NESTGRID_SCREENSHOTS names a folder, it saves NAME-WIDTH.png there for each.
func (b *Browser) CheckLayout(name string) {
	b.t.Helper()
	for _, width := range []int64{390, 1280} {
		b.do("resizing", chromedp.EmulateViewport(width, 800))
		if got := Eval[int64](b, "document.documentElement.scrollWidth"); got > width {
			b.t.Errorf("%s is %d pixels wide on a screen of %d", name, got, width)
		}
		if folder := os.Getenv("NESTGRID_SCREENSHOTS"); folder != "" {
			picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
			if err == nil {
				err = os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width)), picture, 0o644)
			}
			if err != nil {
				b.t.Fatalf("saving a screenshot: %v", err)
			}
		}
	}
}
