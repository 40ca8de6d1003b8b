package model

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/nestgrid/nestgrid/internal/fault"
)

var (
	syntaxError = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)
	// These match one line of the model.
	tabbed      = regexp.MustCompile(`^[ -]*\t`)
	colonInText = regexp.MustCompile(`^[ -]*[^\s:#]+: +[^\s"'{\[#][^#]*:(\s|$)`)
	symbolFirst = regexp.MustCompile("(^|: +)[@%`]")
)

// syntax reports the parser's error at the line of the mistake.
func (e *expander) syntax(err error, text []byte) {
	line, message := splitError(err.Error())
	var source []byte
	// The parser also reads UTF-16, which cannot be cut at its newline bytes.
	if !bytes.HasPrefix(text, []byte("\xff\xfe")) && !bytes.HasPrefix(text, []byte("\xfe\xff")) {
		lines := bytes.SplitAfter(bytes.TrimPrefix(text, []byte("\ufeff")), []byte("\n"))
		line, message = locateMistake(lines, message)
		source = lines[line-1]
	}
	e.addf(line, "not valid YAML: %s; %s", fault.Short(message), syntaxRemedy(message, source))
}

func splitError(text string) (line int, message string) {
	match := syntaxError.FindStringSubmatch(text)
	if match == nil {
		return 0, text
	}
	line, _ = strconv.Atoi(match[1]) // 0 if there is none
	return line, match[2]
}

const openQuote = "found unexpected end of stream"

// locateMistake finds the fewest lines that fail as the whole text does. The
// parser's own line is where the enclosing block starts, which can be far off.
func locateMistake(lines [][]byte, message string) (line int, problem string) {
	if strings.Contains(message, "UTF") || strings.Contains(message, "Unicode") {
		for i, text := range lines {
			if !utf8.Valid(text) {
				return i + 1, "a byte that is not UTF-8"
			}
		}
	}
	whole := failure(lines)
	line = 1 + sort.Search(len(lines)-1, func(i int) bool { return failure(lines[:i+1]) == whole })
	// A quote left open fails only where the next one closes it.
	if start, before := splitError(failure(lines[:line-1])); before == openQuote && start > 1 && bytes.ContainsAny(lines[line-1], `"'`) {
		return start - 1, before
	}
	return line, message
}

// failure is the parser's error for some lines, or "". Its line is one too
// high: with a blank line first, the parser always names the enclosing block.
func failure(lines [][]byte) string {
	decoder := yaml.NewDecoder(io.MultiReader(strings.NewReader("\n"), bytes.NewReader(bytes.Join(lines, nil))))
	for {
		switch err := decoder.Decode(new(yaml.Node)); {
		case errors.Is(err, io.EOF):
			return ""
		case err != nil:
			return err.Error()
		}
	}
}

const pathRemedy = "write a path with /, or put it in single quotes, since \\ starts an escape in double quotes"

func syntaxRemedy(message string, line []byte) string {
	says := func(words string) bool { return strings.Contains(message, words) }
	switch {
	case says("UTF"):
		return "save the file as UTF-8"
	case says("control characters"):
		return "remove the character, and save the file as UTF-8"
	case says("anchor"):
		return "define an anchor (&name) before its alias (*name)"
	case says("escape") || says("hexdecimal"):
		return pathRemedy
	case message == openQuote:
		return "close the quote that opens here"
	case tabbed.Match(line):
		return "indent with spaces, not tabs"
	case says("mapping values") && colonInText.Match(line):
		return "put quotes around text that has a colon, or give each key its own line"
	case says("cannot start any token") && symbolFirst.Match(line):
		return "put quotes around text that starts with a symbol"
	case says("expected ','") || says("node content"):
		return "close each bracket, and put commas between its entries"
	}
	return "check the indentation, colons and quotes of this line and the one above"
}
