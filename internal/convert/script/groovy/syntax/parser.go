package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Limits on one script.
const (
	maxSource  = 1 << 20
	maxNesting = 200
	// maxChain bounds a.b.c… and a+b+c…, whose trees are as deep as they are long.
	maxChain = 2000
	tooDeep  = "it is nested too deeply"
)

type parser struct {
	file    *File
	tokens  []token
	at      int
	nesting int
	// inBrackets is set where a line break ends nothing.
	inBrackets bool
}

// Parse reads a script. An error is an [*Error].
func Parse(source string) (file *File, err error) {
	if len(source) > maxSource {
		return nil, &Error{1, fmt.Sprintf("it is larger than %d MiB", maxSource>>20)}
	}
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			err = fault
		default:
			panic(fault)
		}
	}()
	l := &lexer{source: strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source), line: 1}
	p := &parser{file: &File{}, tokens: l.tokens(false)}
	p.file.Body = p.statements()
	if p.peek(0).kind != end {
		p.unexpected()
	}
	return p.file, nil
}

func (p *parser) peek(ahead int) token { return p.tokens[min(p.at+ahead, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.peek(0)
	p.at = min(p.at+1, len(p.tokens)-1)
	return t
}

func (p *parser) sees(texts ...string) bool { return p.peek(0).is(texts...) }

// continues reports whether the next token is part of the same statement.
func (p *parser) continues() bool { return p.inBrackets || !p.peek(0).startsLine }

func (p *parser) take(texts ...string) bool {
	found := p.sees(texts...)
	if found {
		p.at++
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.take(text) {
		p.unexpected()
	}
}

func (p *parser) unexpected() {
	t := p.peek(0)
	what := map[kind]string{end: "end", word: "name", number: "number", quoted: "string", symbol: fmt.Sprintf("%q", t.text)}
	panic(&Error{t.line, "unexpected " + what[t.kind]})
}

// enter counts one level of nesting, until the result is called.
func (p *parser) enter() (leave func()) {
	p.nesting++
	if p.nesting > maxNesting {
		panic(&Error{p.peek(0).line, tooDeep})
	}
	return func() { p.nesting-- }
}

func (p *parser) limitChain(length int) {
	if length > maxChain {
		panic(&Error{p.peek(0).line, "an expression is too long"})
	}
}

// within says whether line breaks are ignored, until the result is called.
func (p *parser) within(brackets bool) (restore func()) {
	before := p.inBrackets
	p.inBrackets = brackets
	return func() { p.inBrackets = before }
}

func (t token) isName() bool {
	return t.kind == word && !t.is("as", "assert", "break", "case", "catch", "class", "continue", "def", "default", "do", "else",
		"false", "finally", "for", "if", "import", "in", "instanceof", "new", "null", "return", "switch", "throw", "true", "try", "while")
}

func (p *parser) name() string {
	if !p.peek(0).isName() {
		p.unexpected()
	}
	return p.next().text
}

// IsPrimitive reports whether name is a type such as int.
func IsPrimitive(name string) bool {
	return slices.Contains([]string{"boolean", "byte", "char", "double", "float", "int", "long", "short", "void"}, name)
}

// Simple returns the type's name without its package.
func (t Type) Simple() string { return t.Name[strings.LastIndexByte(t.Name, '.')+1:] }

// isEvident reports whether the type could be nothing else, as Groovy judges.
func (t Type) isEvident() bool {
	return t.Dimensions > 0 || IsPrimitive(t.Name) || unicode.IsUpper(rune(t.Simple()[0]))
}

// tryType reads a type, or reads nothing.
func (p *parser) tryType() (Type, bool) {
	if !p.peek(0).isName() {
		return Type{}, false
	}
	names := []string{p.next().text}
	for p.sees(".") && p.peek(1).kind == word && len(names) < maxNesting {
		p.at++
		names = append(names, p.next().text)
	}
	p.skipGenerics()
	return Type{Name: strings.Join(names, "."), Dimensions: p.dimensions()}, true
}

func (p *parser) needType() Type {
	t, ok := p.tryType()
	if !ok {
		p.unexpected()
	}
	return t
}

func (p *parser) dimensions() int {
	count := 0
	for p.sees("[") && p.peek(1).is("]") {
		p.at += 2
		count++
	}
	return count
}

func (p *parser) skipGenerics() {
	depth := 0
	for ahead := 0; p.sees("<") && ahead < maxNesting; ahead++ {
		switch t := p.peek(ahead); {
		case t.is("<"):
			depth++
		case t.is(">") && depth == 1:
			p.at += ahead + 1
			return
		case t.is(">"):
			depth--
		case t.kind != word && !t.is(",", ".", "?", "[", "]", "&"):
			return
		}
	}
}

// closing returns how far ahead the bracket is that closes the one at ahead.
func (p *parser) closing(ahead int) int {
	for depth := 0; p.peek(ahead).kind != end; ahead++ {
		if p.peek(ahead).is("(", "[", "{") {
			depth++
		} else if p.peek(ahead).is(")", "]", "}") {
			depth--
		}
		if depth == 0 {
			break
		}
	}
	return ahead
}
