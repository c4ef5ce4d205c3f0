package language

import (
	"strings"
	"unicode/utf8"

	"sigpost/internal/scheme/codegen/ir"
)

// punctuation means itself in every language's layout of a time.
const punctuation = "-:/., "

// clock puts as much of a pattern as it can into the language's own layouts, and
// joins the rest on.
func (p *printer) clock(e *ir.Clock) code {
	moment := p.value(e.Time)
	var pieces []code
	var layout, plain, previous string
	hasField := false
	flush := func() {
		switch {
		case hasField:
			pieces = append(pieces, p.apply("format_time", moment, p.literal(layout)))
		case plain != "":
			pieces = append(pieces, p.literal(plain))
		}
		layout = ""
		plain = ""
		hasField = false
	}
	for _, token := range tokensOf(e.Pattern) {
		spelt, known := p.TimeLayout[token]
		if strings.Contains(punctuation, token) {
			spelt = token
			known = true
		}
		isField := token[0] == '%' && token != "%%"
		// Two of one field, or two quoted letters, would run together.
		if !known || token == previous || isLetter(token) && isLetter(previous) {
			flush()
		}
		switch {
		case known:
			layout += spelt
			plain += token
			hasField = hasField || isField
		case isField:
			pieces = append(pieces, p.apply("time "+token, moment))
		default:
			pieces = append(pieces, p.literal(strings.TrimPrefix(token, "%")))
		}
		previous = token
	}
	flush()
	return p.concat(pieces)
}

func isLetter(token string) bool { return len(token) == 1 && !strings.Contains(punctuation, token) }

// tokensOf cuts a pattern into its directives and its other characters.
func tokensOf(pattern string) []string {
	var tokens []string
	for pattern != "" {
		_, size := utf8.DecodeRuneInString(pattern)
		if pattern[0] == '%' && len(pattern) > 1 {
			size = 2
		}
		tokens = append(tokens, pattern[:size])
		pattern = pattern[size:]
	}
	return tokens
}
