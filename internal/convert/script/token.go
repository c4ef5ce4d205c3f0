package script

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind int

const (
	word kind = iota
	number
	text     // a string; its text is the content
	template // a string that may hold ${...}
	pattern  // a regular expression, with its slashes and flags
	symbol
)

type token struct {
	kind kind
	text string
	// line is where the token starts, and index its place in the script.
	line, index int
	// start and end are its offsets in the source.
	start, end int
}

func (t token) is(symbols ...string) bool {
	for _, s := range symbols {
		if t.text == s && (t.kind == symbol || t.kind == word) {
			return true
		}
	}
	return false
}

func isWordPart(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '$'
}

// scan splits source into tokens, without comments. It accepts anything.
func scan(source string, language Language) Expr {
	var tokens Expr
	length := len(source)
	for line := 1; source != ""; {
		t, size, keep := next(source, tokens, language)
		if keep {
			t.line = line
			t.index = len(tokens)
			t.start = length - len(source)
			t.end = t.start + size
			tokens = append(tokens, t)
		}
		line += strings.Count(source[:size], "\n")
		source = source[size:]
	}
	return tokens
}

func next(source string, before Expr, language Language) (t token, size int, keep bool) {
	r, size := utf8.DecodeRuneInString(source)
	switch {
	case unicode.IsSpace(r):
		return t, size, false
	case strings.HasPrefix(source, "//"):
		return t, through(source, 2, "\n"), false
	case strings.HasPrefix(source, "/*"):
		return t, through(source, 2, "*/"), false
	case strings.ContainsRune("'\"`‘“", r):
		t, size = scanString(source, language)
		return t, size, true
	case unicode.IsDigit(r):
		size = len(source) - len(strings.TrimLeftFunc(source, isWordPart))
		if rest := source[size:]; len(rest) > 1 && rest[0] == '.' && unicode.IsDigit(rune(rest[1])) {
			size = len(source) - len(strings.TrimLeftFunc(rest[1:], isWordPart))
		}
		return token{kind: number, text: source[:size]}, size, true
	case isWordPart(r):
		size = len(source) - len(strings.TrimLeftFunc(source, isWordPart))
		return token{kind: word, text: source[:size]}, size, true
	case r == '/' && len(before) > 0 && before[len(before)-1].is("(", ",", "=", ":", "~"):
		size = patternLength(source)
		return token{kind: pattern, text: source[:size]}, size, true
	}
	for _, operator := range [...]string{"===", "!==", "==", "!=", "=>", "<=", ">=", "||", "&&", "+=", "++", "?.", "??", "?:"} {
		if strings.HasPrefix(source, operator) {
			return token{kind: symbol, text: operator}, len(operator), true
		}
	}
	return token{kind: symbol, text: source[:size]}, size, true
}

// through returns the length of source up to the end of closer, or all of it.
func through(source string, from int, closer string) int {
	if i := strings.Index(source[from:], closer); i >= 0 {
		return from + i + len(closer)
	}
	return len(source)
}

func patternLength(source string) int {
	inClass := false
	for i := 1; i < len(source); i++ {
		switch c := source[i]; {
		case c == '\\':
			i++
		case c == '[' || c == ']':
			inClass = c == '['
		case c == '\n':
			return i
		case c == '/' && !inClass:
			return len(source) - len(strings.TrimLeft(source[i+1:], "gimsuy"))
		}
	}
	return len(source)
}

// scanString also accepts the curly quotes of scripts copied from a web page.
func scanString(source string, language Language) (token, int) {
	opening, i := utf8.DecodeRuneInString(source)
	closer := strings.NewReplacer("‘", "’", "“", "”").Replace(string(opening))
	multiline := opening == '`'
	if triple := strings.Repeat(closer, 3); language == Groovy && strings.HasPrefix(source, triple) {
		closer, i, multiline = triple, len(triple), true
	}
	var content strings.Builder
	for i < len(source) && !strings.HasPrefix(source[i:], closer) && (multiline || source[i] != '\n') {
		if source[i] != '\\' || i+1 == len(source) {
			content.WriteByte(source[i])
			i++
			continue
		}
		r, _, tail, err := strconv.UnquoteChar(source[i:], 0)
		if err != nil {
			content.WriteByte(source[i+1])
			i += 2
			continue
		}
		content.WriteRune(r)
		i = len(source) - len(tail)
	}
	if strings.HasPrefix(source[i:], closer) {
		i += len(closer)
	}
	t := token{kind: text, text: content.String()}
	if strings.Contains(t.text, "$") && (opening == '`' || opening == '"' && language == Groovy) {
		t.kind = template
	}
	return t, i
}
