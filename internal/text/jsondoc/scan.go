// Package jsondoc is the project's one reader of JSON. Unlike encoding/json, it
// keeps the order of members, repeated names, the spelling of numbers and the
// place of every value, so that a caller can sign a member or replace it and
// leave every other byte alone.
//
// [Parse] gives a tree of [Value]s. [Dialect.Scan] gives the tokens, for work
// that needs no tree.
package jsondoc

import (
	"cmp"
	"strings"

	"sigpost/internal/text/syntaxerror"
)

// MaxDepth is the deepest nesting that is read, unless a [Dialect] says otherwise.
const MaxDepth = 10_000

// TokenKind says what a [Token] is.
type TokenKind uint8

// The kinds of token. Commas and colons are not reported.
const (
	Opening TokenKind = iota
	Closing
	Name
	Scalar
)

// Token is text[Start:End], with Depth containers around it.
type Token struct {
	Kind              TokenKind
	Start, End, Depth int
}

// Dialect says what is accepted. The zero value is RFC 8259, except that a
// byte-order mark is skipped and strings need not be UTF-8.
type Dialect struct {
	MaxDepth int
	// Variable gives the length of the placeholder that text starts with, or 0.
	// A placeholder may then stand for a name or a value.
	Variable func(text string) int
	// Sequence accepts values one after another, as in JSON Lines.
	Sequence bool
}

// Scan passes each token to visit, until that returns false or the text has an
// error. A blank text has no tokens and no error.
func (d Dialect) Scan(text string, visit func(Token) bool) *syntaxerror.Error {
	d.MaxDepth = cmp.Or(d.MaxDepth, MaxDepth)
	s := scanner{Dialect: d, text: text, visit: visit}
	s.at = len(text) - len(strings.TrimPrefix(text, "\ufeff"))
	s.skipSpace()
	if s.at == len(text) {
		return nil
	}
	for !s.stopped {
		s.skipSpace()
		if s.step == aCommaOrEnd && len(s.closers) == 0 {
			if s.at == len(text) {
				break
			}
			if !d.Sequence {
				return s.expected("nothing after the JSON value")
			}
			s.step = aValue
		}
		if err := s.advance(); err != nil {
			return err
		}
	}
	return nil
}

// step is what the scanner expects next.
type step uint8

const (
	aValue step = iota
	aColon
	aFirstItem
	aNextItem
	aCommaOrEnd
)

type scanner struct {
	Dialect
	text string
	at   int
	step step
	// closers holds the bracket that ends each open container.
	closers []byte
	visit   func(Token) bool
	stopped bool
}

func (s *scanner) skipSpace() {
	for s.at < len(s.text) && isSpace(s.text[s.at]) {
		s.at++
	}
}

func (s *scanner) expected(wanted string) *syntaxerror.Error {
	return syntaxerror.Expected(s.text, s.at, wanted)
}

func (s *scanner) variableAt(at int) int {
	if s.Variable == nil {
		return 0
	}
	return s.Variable(s.text[at:])
}

func (s *scanner) emit(kind TokenKind, end int, next step) {
	s.stopped = !s.visit(Token{kind, s.at, end, len(s.closers)})
	s.at = end
	s.step = next
}

func (s *scanner) advance() *syntaxerror.Error {
	var c byte
	if s.at < len(s.text) {
		c = s.text[s.at]
	}
	switch s.step {
	case aValue:
		return s.value(c)
	case aColon:
		if c != ':' {
			return s.expected("':' after the key")
		}
		s.at++
		s.step = aValue
		return nil
	}
	return s.item(c)
}

// item deals with what comes before, between and after a container's items.
func (s *scanner) item(c byte) *syntaxerror.Error {
	closer := s.closers[len(s.closers)-1]
	switch {
	case c == closer && s.step == aNextItem:
		return syntaxerror.At(s.text, strings.LastIndexByte(s.text[:s.at], ','), "remove the comma before '%c'", c)
	case c == closer:
		s.closers = s.closers[:len(s.closers)-1]
		s.emit(Closing, s.at+1, aCommaOrEnd)
	case s.step == aCommaOrEnd && c == ',':
		s.at++
		s.step = aNextItem
	case s.step == aCommaOrEnd:
		return s.expected("',' or '" + string(closer) + "'")
	case closer == '}':
		return s.name(c)
	default:
		return s.value(c)
	}
	return nil
}

func (s *scanner) name(c byte) *syntaxerror.Error {
	if c == '"' {
		return s.quoted(Name, aColon)
	}
	size := s.variableAt(s.at)
	if size == 0 {
		return s.expected("a key in double quotes")
	}
	s.emit(Name, s.at+size, aColon)
	return nil
}

func (s *scanner) value(c byte) *syntaxerror.Error {
	closer := byte(']')
	switch {
	case c == '"':
		return s.quoted(Scalar, aCommaOrEnd)
	case c == '{' && s.variableAt(s.at) == 0:
		closer = '}'
	case c != '[':
		return s.bare()
	}
	if len(s.closers) == s.MaxDepth {
		return syntaxerror.At(s.text, s.at, "nested more than %d deep", s.MaxDepth)
	}
	s.emit(Opening, s.at+1, aFirstItem)
	s.closers = append(s.closers, closer)
	return nil
}

func (s *scanner) quoted(kind TokenKind, next step) *syntaxerror.Error {
	text := s.text
	for i := s.at + 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			s.emit(kind, i+1, next)
			return nil
		case c >= ' ' && c != '\\':
		case c == '\n' || c == '\r':
			return syntaxerror.At(text, s.at, "this string has no closing quote")
		case c < ' ':
			return syntaxerror.At(text, i, `a string cannot hold %c; write \u%04x`, c, c)
		case !isEscape(text[i+1:]):
			return syntaxerror.At(text, i, `unknown escape; write \\ for a backslash`)
		default:
			i++
		}
	}
	err := syntaxerror.At(text, s.at, "this string has no closing quote")
	err.CutShort = true
	return err
}

// bare reads a number or a literal. One with a variable in it, such as
// {{amount}}.00, cannot be judged until it is resolved.
func (s *scanner) bare() *syntaxerror.Error {
	end := s.at
	hasVariable := false
	for end < len(s.text) {
		if isWordByte(s.text[end]) {
			end++
			continue
		}
		size := s.variableAt(end)
		if size == 0 {
			break
		}
		end += size
		hasVariable = true
	}
	switch word := s.text[s.at:end]; {
	case word == "":
		return s.expected("a value")
	case !hasVariable && word != "true" && word != "false" && word != "null" && !IsNumber(word):
		// The word is not quoted back: it may be a card number with a typing slip.
		return syntaxerror.At(s.text, s.at, "not a number, true, false or null; text needs double quotes")
	}
	s.emit(Scalar, end, aCommaOrEnd)
	return nil
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func isWordByte(c byte) bool {
	return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '-' || c == '+' || c == '.'
}
