package model

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nestgrid/nestgrid/internal/charset"
	"github.com/nestgrid/nestgrid/internal/fault"
)

// tidy gives the parser UTF-8 that means what it looks like, with each line
// where an editor shows it.
func (e *expander) tidy(raw []byte) (text []byte, ok bool) {
	text, err := charset.Decode(raw)
	if err != nil {
		e.addf(undecodable(unixLines(raw)), "%v; save the file as UTF-8", err)
		return nil, false
	}
	text = unfenced(bytes.Map(asItLooks, unixLines(text)))
	tidied := make([]byte, 0, len(text))
	number := 0
	for line := range bytes.Lines(text) {
		number++
		if problem := hiddenTrouble(line); problem != "" {
			e.addf(number, "%s", problem)
			return nil, false
		}
		// The parser refuses a tab even where nothing is indented by it.
		if rest := bytes.TrimLeft(line, " \t"); len(rest) == 0 || rest[0] == '\n' {
			line = rest
		} else if rest[0] == '#' {
			// Its spaces stay, or a comment among formulas would end their block.
			tidied = append(tidied, line[:len(line)-len(bytes.TrimLeft(line, " "))]...)
			line = rest
		}
		tidied = append(tidied, line...)
	}
	return tidied, true
}

func unixLines(text []byte) []byte {
	if !bytes.Contains(text, []byte("\r")) {
		return text
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}

// undecodable is the first line that is in no encoding that can be told.
func undecodable(text []byte) (number int) {
	for line := range bytes.Lines(text) {
		number++
		if _, err := charset.Repair(nil, line); err != nil {
			return number
		}
	}
	return 0
}

// asItLooks undoes a web page's spacing. To YAML a no-break space is a letter,
// so a line indented with it would belong to another mapping than it seems to.
func asItLooks(r rune) rune {
	switch r {
	case '\u00a0', '\u2007', '\u202f':
		return ' '
	case '\u200b', '\u2060', '\ufeff':
		return -1
	}
	return r
}

// hiddenTrouble names a character that the parser would refuse without a line,
// or read otherwise than an editor shows it.
func hiddenTrouble(line []byte) string {
	first, _ := utf8.DecodeRune(bytes.TrimLeft(line, " \t"))
	if unicode.Is(unicode.Zs, first) && len(bytes.TrimSpace(line)) > 0 {
		return fmt.Sprintf("the line is indented with the special space %U; indent with ordinary spaces", first)
	}
	if mark, _, spaced := bytes.Cut(bytes.TrimLeft(line, " "), []byte(" ")); spaced && len(mark) == utf8.RuneLen(first) && strings.ContainsRune("–—−•", first) {
		return fmt.Sprintf("the line starts with %c; start each entry of a list with a plain hyphen (-)", first)
	}
	for _, r := range string(line) {
		switch {
		case ' ' <= r && r <= '~' || r == '\n' || r == '\t':
		case r == 0:
			return "the file is not text; expected a model in YAML (nestgrid init writes an example)"
		case r == '\u0085' || r == '\u2028' || r == '\u2029':
			return fmt.Sprintf("the line has the hidden line break %U; remove it, or start a new line there", r)
		case unicode.IsControl(r) || r == '\ufffe' || r == '\uffff':
			return fmt.Sprintf("the line has the control character %U; remove it", r)
		}
	}
	return ""
}

const fence = "```"

// unfenced empties the lines of a Markdown code fence around the whole text.
func unfenced(text []byte) []byte {
	start := len(text) - len(bytes.TrimLeft(text, " \t\n"))
	first, rest, _ := bytes.Cut(text[start:], []byte("\n"))
	closed := bytes.HasSuffix(bytes.TrimSpace(rest), []byte("\n"+fence))
	if !closed || !bytes.HasPrefix(first, []byte(fence)) || bytes.Contains(first, []byte(":")) {
		return text
	}
	end := bytes.LastIndex(text, []byte(fence))
	return append(text[:start:start], text[start+len(first):end]...)
}

// untypeset undoes a word processor's work on an unquoted value: curly quotes
// around it, and a dash for its minus sign.
func untypeset(text string) (string, error) {
	first, size := utf8.DecodeRuneInString(text)
	rest := text[size:]
	closers := "“”"
	switch first {
	case '−', '–':
		if rest != "" && strings.Contains("0123456789.", rest[:1]) {
			return "-" + rest, nil
		}
		return text, nil
	case '‘', '‚':
		closers = "‘’"
	case '“', '”', '„':
	default:
		return text, nil
	}
	last, size := utf8.DecodeLastRuneInString(rest)
	switch inside := rest[:len(rest)-size]; {
	case !strings.ContainsAny(rest, closers):
		return "", fmt.Errorf(`%s opens a curly quote and does not close it; write straight quotes (")`, fault.Quote(text))
	case strings.ContainsRune(closers, last) && !strings.ContainsAny(inside, "“”„‘"):
		return strings.TrimSpace(inside), nil
	}
	return text, nil
}
