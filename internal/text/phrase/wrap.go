package phrase

import (
	"strings"
	"unicode/utf8"
)

// Wrap breaks prose between words into lines of at most width characters. A
// longer word has a line of its own.
func Wrap(prose string, width int) []string {
	var lines []string
	for _, word := range strings.Fields(prose) {
		last := len(lines) - 1
		if last < 0 || utf8.RuneCountInString(lines[last]+" "+word) > width {
			lines = append(lines, word)
		} else {
			lines[last] += " " + word
		}
	}
	return lines
}
