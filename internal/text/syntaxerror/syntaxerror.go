// Package syntaxerror says where and why a text breaks its format's rules.
package syntaxerror

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"sigpost/internal/text/printable"
)

// Error is a fault at one place in a text. It quotes at most a name or a character.
type Error struct {
	// Offset counts bytes from 0, and Line counts from 1.
	Offset, Line int
	Message      string
	// CutShort is set if the text ended where more was needed.
	CutShort bool
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// At describes a fault at an offset of text.
func At(text string, offset int, format string, args ...any) *Error {
	return &Error{
		Offset:  offset,
		Line:    strings.Count(text[:offset], "\n") + 1,
		Message: printable.Line(fmt.Sprintf(format, args...)),
	}
}

// Expected says what should have stood at an offset of text.
func Expected(text string, offset int, wanted string) *Error {
	if offset == len(text) {
		err := At(text, len(strings.TrimRight(text, " \t\r\n")), "expected %s, but the text ends", wanted)
		err.CutShort = true
		return err
	}
	_, size := utf8.DecodeRuneInString(text[offset:])
	return At(text, offset, "expected %s, found '%s'", wanted, text[offset:offset+size])
}
