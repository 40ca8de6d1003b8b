package display

import (
	"strings"
	"testing"
	"time"

	"github.com/nestgrid/nestgrid/internal/grid/client"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Amount(-6818230.77), "-6,818,231"}, {Amount(113.249862), "113.250"}, {Number(-0.001, 2), "0.00"}, {Amount(3e40), "3e+40"},
		{Roughly(24_100_000), "24.1 million"}, {Roughly(999_900_000), "1 billion"}, {Roughly(4000), "4,000"},
		{Duration(214 * time.Millisecond), "0.21 s"}, {Duration(200 * time.Second), "3 min 20 s"}, {Duration(26 * time.Hour), "26 h 0 min"},
		{Table(" ", "lr", [][]string{{"年金", "1"}, {"a\n", "100"}}), " 年金    1\n a\\n   100\n"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

// A resumed run has half its work done, and then does 1% a second.
func play(width int) string {
	var out strings.Builder
	began := time.Unix(0, 0)
	p := newProgress(&out, began)
	p.width = func() int { return width }
	for second := range 21 {
		now := began.Add(time.Duration(second) * time.Second)
		p.update(client.Status{ID: "ab12", State: client.Running, Stage: "valuing", WorkDone: float64(50 + second), WorkTotal: 100,
			PathsDone: int64(50+second) * 2e6}, now)
		p.show(now)
	}
	p.erase()
	return out.String()
}

func TestProgressInPlainLinesThinsOut(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(play(0)), "\n")
	if want := "run ab12: 66%, 35 s left, 2 million paths/s, valuing"; len(lines) != 4 || lines[3] != want {
		t.Errorf("got %q, want four lines that end with %q", lines, want)
	}
}

func TestTheProgressBarFitsAndCleansUp(t *testing.T) {
	frames := strings.Split(play(50), "\r")
	for _, frame := range frames {
		if columns(frame) >= 50 || strings.Contains(frame, "\n") {
			t.Errorf("%q does not fit one line of 50", frame)
		}
	}
	n := len(frames)
	if !strings.HasPrefix(frames[n-3], strings.Repeat("█", 14)+"      ▏ 70%, 31 s left") || strings.TrimSpace(frames[n-2]+frames[n-1]) != "" {
		t.Errorf("it ends with %q", frames[n-3:])
	}
}
