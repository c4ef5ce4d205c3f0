package typeset

import (
	"strings"
	"sync"

	"sigpost/internal/text/pretty"
)

// state is where in the syntax a byte stands. Colouring is a state machine over
// bytes, so it can resume anywhere and never fails on half-typed text.
type state uint8

const (
	outside state = iota
	jsonString
	jsonEscape
	tagOpen
	tagName
	tagBody
	doubleQuoted
	singleQuoted
	declaration
	comment
	commentDash
	commentDashes
	cdata
	cdataBracket
	cdataBrackets
	stateCount
)

type machine [stateCount][256]state

var (
	jsonMachine = sync.OnceValue(func() *machine { return tabulate(stepJSON) })
	xmlMachine  = sync.OnceValue(func() *machine { return tabulate(stepXML) })
)

func tabulate(step func(state, byte) state) *machine {
	var m machine
	for s := range stateCount {
		for c := range 256 {
			m[s][c] = step(s, byte(c))
		}
	}
	return &m
}

func stepJSON(s state, c byte) state {
	switch {
	case c == '\n', s == jsonString && c == '"':
		return outside
	case s == jsonString && c == '\\':
		return jsonEscape
	case s == jsonEscape, c == '"':
		return jsonString
	}
	return s
}

func stepXML(s state, c byte) state {
	switch {
	case s >= comment:
		return stepSection(s, c)
	case c == '<':
		return tagOpen
	case s == doubleQuoted && c == '"', s == singleQuoted && c == '\'':
		return tagBody
	case s == outside, s == doubleQuoted, s == singleQuoted:
		return s
	case c == '>':
		return outside
	case s == tagOpen && c == '!':
		return declaration
	case s == declaration && c == '-':
		return comment
	case s == declaration && c == '[':
		return cdata
	case c == '"':
		return doubleQuoted
	case c == '\'':
		return singleQuoted
	case c <= ' ', s == tagBody:
		return tagBody
	}
	return tagName
}

// stepSection looks for the "-->" or "]]>" that ends a comment or CDATA.
func stepSection(s state, c byte) state {
	inside, closer := comment, byte('-')
	if s >= cdata {
		inside, closer = cdata, ']'
	}
	switch {
	case c == closer:
		return min(s+1, inside+2)
	case c == '>' && s == inside+2:
		return outside
	}
	return inside
}

const checkpointEvery = 4096

// Lexer colours JSON and XML. It remembers its state at intervals, so that a
// window deep in a text costs no more than the first.
type Lexer struct {
	Kind        pretty.Kind
	checkpoints []state
}

// Forget tells the lexer that the text has changed from offset on.
func (l *Lexer) Forget(offset int) {
	l.checkpoints = l.checkpoints[:min(len(l.checkpoints), offset/checkpointEvery+1)]
}

// Prepare reads all of text now. Colouring it then changes nothing in the lexer.
func (l *Lexer) Prepare(text string) {
	if m := l.machine(); m != nil {
		l.stateAt(m, text, len(text))
	}
}

func (l *Lexer) machine() *machine {
	switch l.Kind {
	case pretty.JSON:
		return jsonMachine()
	case pretty.XML:
		return xmlMachine()
	}
	return nil
}

func (l *Lexer) stateAt(m *machine, text string, offset int) state {
	if len(l.checkpoints) == 0 {
		l.checkpoints = append(l.checkpoints, outside)
	}
	index := offset / checkpointEvery
	for n := len(l.checkpoints); n <= index; n++ {
		l.checkpoints = append(l.checkpoints, l.run(m, l.checkpoints[n-1], text[(n-1)*checkpointEvery:n*checkpointEvery]))
	}
	return l.run(m, l.checkpoints[index], text[index*checkpointEvery:offset])
}

func (l *Lexer) run(m *machine, s state, text string) state {
	if l.Kind == pretty.JSON {
		// No state outlives a line break, so only the last line need be read.
		text = text[max(0, LineStart(text, len(text))-1):]
	}
	for i := range len(text) {
		s = m[s][text[i]]
	}
	return s
}

// Colour gives the canvas its syntax colours.
func (l *Lexer) Colour(c *Canvas) {
	m := l.machine()
	if m == nil {
		return
	}
	s, role := l.stateAt(m, c.text, c.from), Plain
	for i := range c.roles {
		at := c.from + i
		next := m[s][c.text[at]]
		switch {
		case l.Kind == pretty.XML:
			role = xmlRole(s, next, c.text[at])
		case s == outside && next == outside:
			role = bareRole(c.text[at], role)
		case s == outside, i == 0:
			role = stringRole(m, next, c.text[at+1:])
		}
		c.roles[i], s = role, next
	}
}

func bareRole(c byte, before Role) Role {
	switch {
	case strings.IndexByte("{}[],:", c) >= 0:
		return Punctuation
	case c >= '0' && c <= '9', c == '-', before == Number && strings.IndexByte(".eE+", c) >= 0:
		return Number
	case c >= 'a' && c <= 'z':
		return Keyword
	}
	return Plain
}

// stringRole tells a key from a value by what follows the closing quote.
func stringRole(m *machine, s state, rest string) Role {
	const longestKey = 512
	rest = rest[:min(len(rest), longestKey)]
	for ; rest != "" && s != outside; rest = rest[1:] {
		s = m[s][rest[0]]
	}
	if strings.HasPrefix(strings.TrimLeft(rest, " \t"), ":") {
		return Key
	}
	return String
}

func xmlRole(s, next state, c byte) Role {
	switch {
	case s >= cdata, next >= cdata:
		return String
	case s >= comment, next >= comment:
		return Comment
	case s == outside && next == outside:
		return Plain
	case s == doubleQuoted, s == singleQuoted, next == doubleQuoted, next == singleQuoted:
		return String
	case strings.IndexByte("<>/?!=", c) >= 0:
		return Punctuation
	case next == tagName:
		return Key
	}
	return Keyword
}
