package formula

import (
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
)

// expression is a number, a name, or an operator or function with its operands. Its
// token tells which.
type expression struct {
	token
	call     bool
	operands []*expression
	depth    int
}

// statement is "[keyword] name [: kind] [at when] [= value]".
type statement struct {
	keyword    string
	name, kind token
	atStart    bool
	value      *expression
}

// The words that start a declaration.
const (
	fieldWord = "field"
	stateWord = "state"
	cashWord  = "cash"
	todayWord = "today"
)

var (
	declarations = []string{fieldWord, stateWord, cashWord, todayWord}
	keywords     = []string{"if", "then", "else", "and", "or", "not", "true", "false"}

	// precedence is that of the operators between two values.
	precedence = map[string]int{"or": 1, "and": 2, "<": comparing, "<=": comparing, ">": comparing, ">=": comparing, "==": comparing, "!=": comparing,
		"+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
)

const negating, comparing, signing = 3, 4, 7

// parser reads one statement. After a mistake, all it sees is the end.
type parser struct {
	tokens  []token
	depth   int
	mistake *Mistake
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.peek()
	if t.kind != end {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) failf(at token, format string, args ...any) {
	if p.mistake == nil {
		p.mistake, p.tokens = mistakef(at.Position, format, args...), p.tokens[len(p.tokens)-1:]
	}
}

var usualSlips = map[string]string{"=": "to compare, write ==", "&": "write and", "|": "write or", "!": "write not", "×": "write *", "−": "write -",
	",": "decimals follow a point, and a choice is if ... then ... else ...", "%": "put % right after its number", "[": "use round brackets", ";": "start each formula on a line of its own"}

func (p *parser) unexpected(wanted string) {
	t := p.peek()
	if slip, ok := usualSlips[t.text]; ok {
		wanted += " (" + slip + ")"
	}
	p.failf(t, "found %s; expected %s", t, wanted)
}

func (p *parser) accept(text string) bool {
	found := p.peek().text == text
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(text)
	}
}

func (p *parser) name(wanted string) token {
	if t := p.peek(); t.kind != word || slices.Contains(keywords, t.text) {
		p.unexpected(wanted)
	}
	return p.next()
}

func (p *parser) statement() (s statement) {
	if s.name = p.name("a name, or field, state, cash or today"); p.peek().kind == word {
		first := s.name
		if s.keyword, s.name = first.text, p.name("a name"); !slices.Contains(declarations, s.keyword) {
			p.failf(first, "%s starts no declaration; %s", first, fault.Suggest(s.keyword, declarations))
		}
	}
	if s.keyword == fieldWord || s.keyword == cashWord {
		p.expect(":")
		s.kind = p.name("its kind")
	}
	if s.keyword == cashWord {
		if !p.accept("at") {
			p.unexpected("at start or at end")
		}
		if s.atStart = p.accept("start"); !s.atStart && !p.accept("end") {
			p.unexpected("start or end")
		}
	}
	if s.keyword != fieldWord || p.peek().kind != end {
		p.expect("=")
		s.value = p.expression(0)
	}
	switch t := p.peek(); {
	case t.kind == word && t.Line > s.name.Line:
		p.unexpected("an operator, since an indented line goes on with the formula above")
	case t.kind != end:
		p.unexpected("an operator, or the end of the formula")
	}
	return s
}

func (p *parser) join(t token, operands ...*expression) *expression {
	e := &expression{token: t, operands: operands}
	for _, operand := range operands {
		e.depth = max(e.depth, operand.depth+1)
	}
	if e.depth > MaxDepth {
		p.tooDeep(t)
	}
	return e
}

func (p *parser) tooDeep(at token) {
	p.failf(at, "the formula is nested more than %d deep; give some of its parts names of their own", MaxDepth)
}

// expression takes the operators that bind more tightly than some.
func (p *parser) expression(above int) *expression {
	if p.depth++; p.depth > MaxDepth {
		p.tooDeep(p.peek())
	}
	left := p.operand()
	for precedence[p.peek().text] > above {
		operator := p.next()
		binding := precedence[operator.text]
		if operator.text == "^" {
			binding = signing
		}
		left = p.join(operator, left, p.expression(binding))
		if binding == comparing && precedence[p.peek().text] == comparing {
			p.failf(p.peek(), "two comparisons follow each other; join them with and")
		}
	}
	p.depth--
	return left
}

func (p *parser) operand() *expression {
	switch t := p.peek(); {
	case p.accept("("):
		e := p.expression(0)
		p.expect(")")
		return e
	case p.accept("-"):
		return p.join(t, p.expression(signing))
	case p.accept("not"):
		return p.join(t, p.expression(negating))
	case p.accept("if"):
		condition := p.expression(0)
		p.expect("then")
		yes := p.expression(0)
		p.expect("else")
		return p.join(t, condition, yes, p.expression(0))
	case t.kind == number || t.kind == quoted || t.text == "true" || t.text == "false":
		return p.join(p.next())
	}
	name := p.name("a number, a name or a bracket")
	if !p.accept("(") {
		return p.join(name)
	}
	operands := []*expression{p.expression(0)}
	for p.accept(",") {
		operands = append(operands, p.expression(0))
	}
	p.expect(")")
	e := p.join(name, operands...)
	e.call = true
	return e
}

// label is the text of a name, with or without quotes.
func (e *expression) label() (text string, ok bool) {
	return strings.Trim(e.text, `"`), e.kind == quoted || e.kind == word && len(e.operands) == 0
}
