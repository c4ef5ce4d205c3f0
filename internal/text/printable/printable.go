// Package printable keeps other people's text from controlling the terminal.
package printable

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Substitute returns a visible stand-in for the character at the start of text,
// and that character's size in bytes. The stand-in is "" if it is safe to print.
func Substitute(text string) (standIn string, size int) {
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case size == 0:
		return "", 0
	case r == utf8.RuneError && size == 1:
		return fmt.Sprintf(`\x%02x`, text[0]), 1
	case r == '\n':
		return "↵", 1
	case r == '\t':
		return "⇥", 1
	case r < ' ':
		return string('␀' + r), 1
	case r == 0x7f:
		return "␡", 1
	case r < 0x7f:
		return "", 1
	case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r),
		r == '\ufeff', r == '\u200b', r == '\u2028', r == '\u2029':
		return fmt.Sprintf(`\u%04x`, r), size
	}
	return "", size
}

// Line returns text as one line, with every control character made visible.
func Line(text string) string { return replace(text, "") }

// Block is like Line, but keeps line feeds and tabs.
func Block(text string) string { return replace(text, "\n\t") }

func replace(text, keep string) string {
	var b strings.Builder
	copied := 0
	for i := 0; i < len(text); {
		standIn, size := Substitute(text[i:])
		if standIn != "" && strings.IndexByte(keep, text[i]) < 0 {
			b.WriteString(text[copied:i])
			b.WriteString(standIn)
			copied = i + size
		}
		i += size
	}
	if copied == 0 {
		return text
	}
	return b.String() + text[copied:]
}
