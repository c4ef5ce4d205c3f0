package syntax

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/text/suggest"
)

const (
	maxNesting = 40
	maxSource  = 4096 // of one expression or template
)

// scope maps the names that an expression may use to what they stand for.
type scope map[string]Expr

// parser reads one expression or template:
//
//	or       = and {"or" and}
//	and      = not {"and" not}
//	not      = "not" not | pipeline
//	pipeline = term {"|" name ["(" arguments ")"]}
//	term     = string | number | name | name "(" arguments ")" | "(" or ")"
//
// After its first error it consumes the input and returns placeholders.
type parser struct {
	rest  string
	names scope
	depth int
	err   error
	// doubled holds the names that were written as {{name}}.
	doubled []string
}

func (p *parser) expression() Expr { return p.finish(p.or()) }

func (p *parser) template() Expr { return p.text(0) }

func (p *parser) fail(format string, args ...any) Expr {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.rest = ""
	return Literal("")
}

func (p *parser) finish(e Expr) Expr {
	p.skipSpace()
	if path, isPath := strings.CutPrefix(p.rest, "."); isPath {
		path, _, _ = strings.Cut(path, " ")
		return p.fail("unexpected %q; read a member with %s | field('%s')", p.rest, Name(e), path)
	}
	if p.rest != "" {
		return p.fail("unexpected %q; join values with a template such as '{a}{b}'", p.rest)
	}
	return e
}

func (p *parser) skipSpace() { p.rest = strings.TrimLeft(p.rest, funcs.Whitespace) }

func (p *parser) accept(symbol string) bool {
	p.skipSpace()
	rest, found := strings.CutPrefix(p.rest, symbol)
	p.rest = rest
	return found
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.fail("expected %q %s", symbol, p.place())
	}
}

func (p *parser) place() string {
	if p.rest == "" {
		return "at the end"
	}
	return fmt.Sprintf("before %q", p.rest)
}

func (p *parser) peekWord() string {
	p.skipSpace()
	return p.rest[:len(p.rest)-len(strings.TrimLeftFunc(p.rest, isWordRune))]
}

func (p *parser) word() string {
	word := p.peekWord()
	p.rest = p.rest[len(word):]
	return word
}

func (p *parser) keyword(word string) bool { return p.peekWord() == word && p.word() != "" }

func isWordRune(r rune) bool {
	return r == '_' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

func (p *parser) or() Expr {
	p.depth++
	if p.depth > maxNesting {
		return p.fail("nested more than %d deep", maxNesting)
	}
	defer func() { p.depth-- }()
	e := p.and()
	for p.keyword("or") {
		e = p.call("or", []Expr{e, p.and()})
	}
	return e
}

func (p *parser) and() Expr {
	e := p.not()
	for p.keyword("and") {
		e = p.call("and", []Expr{e, p.not()})
	}
	return e
}

func (p *parser) not() Expr {
	if p.keyword("not") {
		return p.call("not", []Expr{p.not()})
	}
	return p.pipes(p.term())
}

func (p *parser) pipes(e Expr) Expr {
	for p.accept("|") {
		name := p.word()
		if name == "" {
			return p.fail("expected a function's name %s", p.place())
		}
		e = p.call(name, append([]Expr{e}, p.arguments()...))
	}
	return e
}

func (p *parser) term() Expr {
	switch {
	case p.accept("'"):
		return p.text('\'')
	case p.accept(`"`):
		return p.text('"')
	case p.accept("("):
		e := p.or()
		p.expect(")")
		return e
	case p.accept("-"):
		digits := p.word()
		if _, err := strconv.Atoi(digits); err != nil {
			return p.fail("expected a value before %q", "-"+digits+p.rest)
		}
		return Literal("-" + digits)
	}
	word := p.word()
	switch _, err := strconv.Atoi(word); {
	case word == "" && strings.HasPrefix(p.rest, "{"):
		return p.fail("expected a value %s; this is an expression, so leave out the braces, or write it as a template under text", p.place())
	case word == "":
		return p.fail("expected a value %s", p.place())
	case err == nil:
		return Literal(word)
	case word == "now":
		return p.clock()
	case strings.HasPrefix(p.rest, "("):
		return p.unpiped(word, p.arguments())
	case p.names[word] != nil:
		return p.names[word]
	}
	return p.fail("unknown name %q%s", word, p.hintFor(word))
}

func (p *parser) hintFor(unknown string) string {
	if unknown == string(Item) || unknown == string(ItemValue) {
		return "; only a step with for_each has it"
	}
	if hint := suggest.Hint(unknown, slices.Sorted(maps.Keys(p.names))); hint != "" {
		return hint
	}
	if funcs.Lookup(unknown) != nil {
		return "; that is a function, so pipe a value into it, as in body | " + unknown
	}
	return "; declare it as a variable, an option or an earlier step, or write fixed text as '" + unknown + "'"
}

func (p *parser) arguments() []Expr {
	var args []Expr
	if !p.accept("(") || p.accept(")") {
		return nil
	}
	for more := true; more; more = p.accept(",") {
		args = append(args, p.or())
	}
	p.expect(")")
	return args
}

// unpiped is a call with nothing piped into it, which is often an oversight.
func (p *parser) unpiped(name string, args []Expr) Expr {
	f := funcs.Lookup(name)
	if f != nil && f.Kind == funcs.Editing && len(args) == f.MinArgs-1 {
		return p.fail("nothing is piped into %s; write body | %s(…), or another value in place of body", name, name)
	}
	return p.call(name, args)
}

func (p *parser) call(name string, args []Expr) Expr {
	f := funcs.Lookup(name)
	if f == nil {
		var names []string
		for _, known := range funcs.All() {
			names = append(names, known.Name)
		}
		return p.fail("unknown function %q%s", name, suggest.Hint(name, names))
	}
	if err := checkArguments(f, args); err != nil {
		return p.fail("%s %v", name, err)
	}
	return &Call{f, args}
}

func checkArguments(f *funcs.Func, args []Expr) error {
	switch {
	case len(args) >= f.MinArgs && len(args) <= f.MaxArgs:
	case f.Kind == funcs.Keyed:
		return fmt.Errorf("takes the key: write text | %s(secret)", f.Name)
	case f.Kind == funcs.Signing && len(args) == 1:
		return fmt.Errorf("takes the key: write text | %s(private_key)", f.Name)
	case f.Kind == funcs.Special:
		return fmt.Errorf("takes %s, not %d", countOf(f.MinArgs, f.MaxArgs), len(args))
	default:
		return fmt.Errorf("takes %s after the value piped in", countOf(f.MinArgs-1, f.MaxArgs-1))
	}
	if f.Counts {
		literal, _ := args[1].(Literal)
		if _, err := strconv.ParseUint(string(literal), 10, 16); err != nil {
			return errors.New("takes a number, such as 1")
		}
	}
	return nil
}

func countOf(least, most int) string {
	text := fmt.Sprintf("%d arguments", least)
	if least == 1 {
		text = "1 argument"
	}
	switch {
	case most > least+2:
		text += " or more"
	case most > least:
		text = fmt.Sprintf("%d to %d arguments", least, most)
	}
	return text
}

// text reads a template up to its closing quote, or to the end if quote is 0.
// Only quoted text has backslash escapes: YAML has dealt with the others.
func (p *parser) text(quote byte) Expr {
	var pieces []Expr
	var literal []byte
	flush := func() {
		if len(literal) > 0 {
			pieces = append(pieces, Literal(literal))
			literal = nil
		}
	}
	for p.rest != "" && (quote == 0 || p.rest[0] != quote) {
		c := p.rest[0]
		p.rest = p.rest[1:]
		switch {
		case c == '\\' && quote != 0:
			literal = append(literal, p.escape())
		case (c == '{' || c == '}') && strings.HasPrefix(p.rest, string(c)):
			literal = append(literal, c)
			p.rest = p.rest[1:]
			p.noteDoubled(c)
		case c == '{':
			flush()
			pieces = append(pieces, p.or())
			p.expect("}")
		case c == '}':
			p.fail("a } has no {; write }} for a literal brace")
		default:
			literal = append(literal, c)
		}
	}
	if quote != 0 {
		p.expect(string(quote))
	}
	flush()
	switch len(pieces) {
	case 0:
		return Literal("")
	case 1:
		return pieces[0]
	}
	return &Template{pieces}
}

// noteDoubled notices {{name}}, which is how a request writes a variable.
func (p *parser) noteDoubled(brace byte) {
	name, _, closed := strings.Cut(p.rest, "}}")
	name = strings.TrimSpace(name)
	if brace == '{' && closed && p.names[name] != nil {
		p.doubled = append(p.doubled, name)
	}
}

func (p *parser) escape() byte {
	if p.rest != "" {
		if i := strings.IndexByte(`nrt0\'"`, p.rest[0]); i >= 0 {
			p.rest = p.rest[1:]
			return "\n\r\t\x00\\'\""[i]
		}
	}
	p.fail(`unknown escape; use \n, \r, \t, \0, \\, \' or \"`)
	return 0
}
