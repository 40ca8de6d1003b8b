package fault

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Printable writes control characters, invisible formatting characters and
// invalid UTF-8 as escapes, so that a user's text cannot drive a terminal.
func Printable(text string) string {
	if IsPrintable(text) {
		return text
	}
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, text[0])
		case hidden(r):
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		default:
			b.WriteRune(r)
		}
		text = text[size:]
	}
	return b.String()
}

// IsPrintable reports whether Printable would leave the text as it is.
func IsPrintable(text string) bool {
	// A book can have millions of ids, nearly always in ASCII.
	for len(text) > 0 && ' ' <= text[0] && text[0] <= '~' {
		text = text[1:]
	}
	return text == "" || utf8.ValidString(text) && !strings.ContainsFunc(text, hidden)
}

func hidden(r rune) bool {
	// The two joiners are part of the spelling in several scripts.
	if ' ' <= r && r <= '~' || r == '\u200c' || r == '\u200d' {
		return false
	}
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp)
}

// Short cuts a user's text to a length that suits a message.
func Short(text string) string {
	const limit = 80
	count := 0
	for i := range text {
		if count++; count > limit {
			return text[:i] + "..."
		}
	}
	return text
}

// Quote shows a user's text in a message.
func Quote(text string) string { return `"` + Printable(Short(text)) + `"` }

// Number writes x as a person would: without an exponent, unless it is extreme.
func Number(x float64) string {
	if size := max(x, -x); size >= 1e13 || size < 1e-9 {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Count writes "1 row" or "3 rows", for a noun whose plural ends in s.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Nearest is the known word of which word is most likely a misspelling.
func Nearest(word string, known []string) (nearest string, ok bool) {
	word = strings.ToLower(Short(word))
	best := math.MaxInt
	for _, k := range known {
		lower := strings.ToLower(k)
		distance := levenshtein.ComputeDistance(word, lower)
		if distance == 2 && swapped(word, lower) || distance > 2 && reversed(word, lower) {
			distance = 1
		}
		// In a tie, trust the first letter: "acount" is account, not count.
		score := 2 * distance
		if word == "" || !strings.HasPrefix(lower, word[:1]) {
			score++
		}
		if score < best && distance <= min(2, len(k)/3) {
			nearest, best, ok = k, score, true
		}
	}
	return nearest, ok
}

// swapped reports whether a is b with two neighbouring letters exchanged.
func swapped(a, b string) bool {
	for i := 0; len(a) == len(b) && i+1 < len(a); i++ {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}

// reversed reports whether a and b are the same two words, as in mass_lapse and lapse_mass.
func reversed(a, b string) bool {
	first, second, two := strings.Cut(a, "_")
	return two && len(a) == len(b) && second+"_"+first == b
}

// Suggest is the remedy for a word that is not among those known: the nearest
// one, or else the choice.
func Suggest(word string, known []string) string {
	if nearest, ok := Nearest(word, known); ok {
		return "did you mean " + nearest + "?"
	}
	if len(known) == 0 {
		return "the model has none"
	}
	return "expected " + Join(known, "or")
}

// Join lists words as "a, b or c", and cuts a long list short.
func Join(words []string, conjunction string) string {
	const limit = 24
	switch n := len(words); {
	case n < 2:
		return strings.Join(words, "")
	case n > limit:
		return fmt.Sprintf("%s %s %d others", strings.Join(words[:limit-1], ", "), conjunction, n-limit+1)
	default:
		return strings.Join(words[:n-1], ", ") + " " + conjunction + " " + words[n-1]
	}
}
