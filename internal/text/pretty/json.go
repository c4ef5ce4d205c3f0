package pretty

import "strings"

func writeJSON(out *output, text string) *SyntaxError {
	previous := key
	return scanJSON(text, func(t token) bool {
		switch {
		case previous == key, previous == opening && t.kind == closing:
		case previous == opening, t.kind == closing:
			out.startLine(t.depth)
		default:
			out.text.WriteByte(',')
			out.startLine(t.depth)
		}
		out.write(text[t.start:t.end])
		if t.kind == key {
			out.text.WriteByte(':')
			if out.newline != "" {
				out.text.WriteByte(' ')
			}
		}
		previous = t.kind
		return out.hasRoom()
	})
}

// jsonStep is what the scanner expects next.
type jsonStep uint8

const (
	aValue jsonStep = iota
	aColon
	aFirstItem
	aNextItem
	aCommaOrEnd
)

type jsonScanner struct {
	text string
	at   int
	step jsonStep
	// closers holds the bracket that ends each open container.
	closers []byte
	visit   func(token) bool
	stopped bool
}

// scanJSON passes each token but commas and colons to visit, until it returns false.
func scanJSON(text string, visit func(token) bool) *SyntaxError {
	s := jsonScanner{text: text, at: skipSpace(text, contentStart(text)), visit: visit}
	if s.at == len(text) {
		return nil
	}
	for !s.stopped {
		s.at = skipSpace(text, s.at)
		if s.step == aCommaOrEnd && len(s.closers) == 0 {
			if s.at < len(text) {
				return expected(text, s.at, "nothing after the JSON value")
			}
			break
		}
		if err := s.advance(); err != nil {
			return err
		}
	}
	return nil
}

func (s *jsonScanner) emit(kind tokenKind, end int, next jsonStep) {
	s.stopped = !s.visit(token{kind, s.at, end, len(s.closers)})
	s.at, s.step = end, next
}

func (s *jsonScanner) advance() *SyntaxError {
	var c byte
	if s.at < len(s.text) {
		c = s.text[s.at]
	}
	switch s.step {
	case aValue:
		return s.value(c)
	case aColon:
		if c != ':' {
			return expected(s.text, s.at, "':' after the key")
		}
		s.at, s.step = s.at+1, aValue
		return nil
	}
	return s.item(c)
}

// item deals with what comes before, between and after a container's items.
func (s *jsonScanner) item(c byte) *SyntaxError {
	closer := s.closers[len(s.closers)-1]
	switch {
	case c == closer && s.step == aNextItem:
		return errorAt(s.text, strings.LastIndexByte(s.text[:s.at], ','), "remove the comma before '%c'", c)
	case c == closer:
		s.closers = s.closers[:len(s.closers)-1]
		s.emit(closing, s.at+1, aCommaOrEnd)
	case s.step == aCommaOrEnd && c == ',':
		s.at, s.step = s.at+1, aNextItem
	case s.step == aCommaOrEnd:
		return expected(s.text, s.at, "',' or '"+string(closer)+"'")
	case closer == '}':
		return s.key(c)
	default:
		return s.value(c)
	}
	return nil
}

func (s *jsonScanner) key(c byte) *SyntaxError {
	if c == '"' {
		return s.quoted(key, aColon)
	}
	size := variableLength(s.text[s.at:])
	if size == 0 {
		return expected(s.text, s.at, "a key in double quotes")
	}
	s.emit(key, s.at+size, aColon)
	return nil
}

func (s *jsonScanner) value(c byte) *SyntaxError {
	switch {
	case c == '"':
		return s.quoted(scalar, aCommaOrEnd)
	case c != '[' && (c != '{' || variableLength(s.text[s.at:]) > 0):
		return s.bare()
	case len(s.closers) == maxDepth:
		return errorAt(s.text, s.at, "nested more than %d deep", maxDepth)
	}
	s.emit(opening, s.at+1, aFirstItem)
	s.closers = append(s.closers, c+']'-'[')
	return nil
}

func (s *jsonScanner) quoted(kind tokenKind, next jsonStep) *SyntaxError {
	text := s.text
	for i := s.at + 1; i < len(text) && text[i] != '\n' && text[i] != '\r'; i++ {
		switch c := text[i]; {
		case c == '"':
			s.emit(kind, i+1, next)
			return nil
		case c < ' ':
			return errorAt(text, i, `a string cannot hold %c; write \u%04x`, c, c)
		case c != '\\':
		case !isEscape(text[i+1:]):
			return errorAt(text, i, `unknown escape; write \\ for a backslash`)
		default:
			i++
		}
	}
	return errorAt(text, s.at, "this string has no closing quote")
}

func isEscape(text string) bool {
	if digits, ok := strings.CutPrefix(text, "u"); ok {
		return len(digits) >= 4 && strings.Trim(digits[:4], "0123456789abcdefABCDEF") == ""
	}
	return text != "" && strings.IndexByte(`"\/bfnrt`, text[0]) >= 0
}

// bare reads a number or a literal. One with a variable in it, such as
// {{amount}}.00, cannot be judged until it is resolved.
func (s *jsonScanner) bare() *SyntaxError {
	end, hasVariable := s.at, false
	for end < len(s.text) {
		c := s.text[end]
		if isDigit(c) || isLetter(c) || c == '-' || c == '+' || c == '.' {
			end++
			continue
		}
		size := variableLength(s.text[end:])
		if size == 0 {
			break
		}
		end, hasVariable = end+size, true
	}
	switch word := s.text[s.at:end]; {
	case word == "":
		return expected(s.text, s.at, "a value")
	case !hasVariable && word != "true" && word != "false" && word != "null" && !isNumber(word):
		// The word is not quoted back: it may be a card number with a typing slip.
		return errorAt(s.text, s.at, "not a number, true, false or null; text needs double quotes")
	}
	s.emit(scalar, end, aCommaOrEnd)
	return nil
}

func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

func isNumber(word string) bool {
	word = strings.TrimPrefix(word, "-")
	rest, ok := cutDigits(word)
	if !ok || word[0] == '0' && len(word)-len(rest) > 1 {
		return false
	}
	if fraction, has := strings.CutPrefix(rest, "."); has {
		rest, ok = cutDigits(fraction)
	}
	if ok && rest != "" && rest[0]|0x20 == 'e' {
		if rest = rest[1:]; rest != "" && (rest[0] == '+' || rest[0] == '-') {
			rest = rest[1:]
		}
		rest, ok = cutDigits(rest)
	}
	return ok && rest == ""
}

func cutDigits(text string) (rest string, found bool) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return text[n:], n > 0
}
