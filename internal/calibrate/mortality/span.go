package mortality

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Span is a run of ages or years, with both its ends.
type Span struct{ First, Last int }

// ParseSpan reads one such as 1970-2019, or 1970:2019 as other ranges are written.
func ParseSpan(text string) (Span, error) {
	from, to, _ := strings.Cut(strings.Replace(text, ":", "-", 1), "-")
	first, errFirst := strconv.ParseUint(from, 10, 16)
	last, errLast := strconv.ParseUint(to, 10, 16)
	if errFirst != nil || errLast != nil || first > last {
		return Span{}, errors.New("expected FIRST-LAST, two whole numbers with the lower first")
	}
	return Span{int(first), int(last)}, nil
}

func (s Span) String() string { return fmt.Sprintf("%d-%d", s.First, s.Last) }

func (s Span) count() int { return s.Last - s.First + 1 }

func (s Span) holds(n int) bool { return s.First <= n && n <= s.Last }

func (s Span) covers(other Span) bool { return s.holds(other.First) && s.holds(other.Last) }

func (s Span) with(n int) Span { return Span{min(s.First, n), max(s.Last, n)} }
