// Package phrase words the pieces that messages are made of.
package phrase

import (
	"fmt"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"sigpost/internal/text/printable"
)

// Count writes "1 check" or "2 checks".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Clip cuts text that is over limit bytes, between characters, and marks the cut.
func Clip(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}

// Shell joins words into a command that the user may paste, and quotes those
// that need it. A NUL, which no argument can hold, is shown as its symbol.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		word = strings.ReplaceAll(word, "\x00", printable.Line("\x00"))
		quoted[i], _ = syntax.Quote(word, syntax.LangBash) // for bash, only a NUL fails
	}
	return strings.Join(quoted, " ")
}

// OneLine makes text fit to be a name: each run of line breaks and other white
// space becomes one space.
func OneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
