package diff

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nestgrid/nestgrid/internal/display"
)

func rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}

// plain has at most so many digits, or with -1 all of them.
func plain(x float64, digits int) string {
	if x = rounded(x, digits); x != 0 && math.Abs(x) < 1e-7 {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if _, decimals, _ := strings.Cut(text, "."); math.Abs(x) >= 1e4 {
		return display.Number(x, len(decimals))
	}
	return text
}

func shown(value any, digits int) string {
	switch v := value.(type) {
	case nil:
		return "none"
	case float64:
		return plain(v, digits)
	case int:
		return plain(float64(v), -1)
	case string:
		const most = 60
		if letters := []rune(v); len(letters) > most {
			return string(letters[:most]) + "…"
		}
		return either(v == "", "none", v)
	}
	return fmt.Sprint(value)
}

// pair has the digits that it takes to tell the two apart.
func pair(before, after any) (string, string) {
	if a, b := shown(before, 9), shown(after, 9); a != b {
		return a, b
	}
	return shown(before, -1), shown(after, -1)
}
