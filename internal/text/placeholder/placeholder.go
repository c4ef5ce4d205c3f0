// Package placeholder finds the {{name}} references in a request's text.
package placeholder

import (
	"iter"
	"strings"
	"unicode"
)

// maxLength bounds the search for the closing braces, which keeps a scan linear.
const maxLength = 200

// LiteralBraces is the dynamic variable that stands for "{{" itself.
const LiteralBraces = "$braces"

// Ref is one {{name}}. Start and End are byte offsets that include the braces.
type Ref struct {
	Name       string
	Start, End int
}

// All yields the references in text. Braces around anything that is not a
// name, such as nested JSON objects, are ordinary text.
func All(text string) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for from := 0; ; {
			i := strings.Index(text[from:], "{{")
			if i < 0 {
				return
			}
			start := from + i
			inner, _, closed := strings.Cut(text[start+2:min(len(text), start+maxLength)], "}}")
			name := strings.Trim(inner, " ")
			if !closed || !IsName(strings.TrimPrefix(name, "$")) && !hasArguments(name) {
				from = start + 1
				continue
			}
			from = start + len(inner) + 4
			if !yield(Ref{name, start, from}) {
				return
			}
		}
	}
}

// hasArguments reports whether name is a dynamic value such as "$date +7d".
func hasArguments(name string) bool {
	switch word, arguments, _ := strings.Cut(name, " "); word {
	case "$timestamp", "$timestampMs", "$isoTimestamp", "$date", "$randomInt", "$random":
		return !strings.ContainsFunc(arguments, func(r rune) bool { return r < ' ' || strings.ContainsRune(`{}"\<>&`, r) })
	}
	return false
}

// IsName reports whether name can be a variable's: letters, digits, "_", "-"
// and ".".
func IsName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.", r)
	})
}

// Escape returns text that expands to exactly the given text.
func Escape(text string) string {
	var b strings.Builder
	from := 0
	for ref := range All(text) {
		b.WriteString(text[from:ref.Start] + "{{" + LiteralBraces + "}}")
		from = ref.Start + 2
	}
	return b.String() + text[from:]
}
