package paste

import (
	"regexp"
	"strings"
	"sync"
)

var colourCode = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\x1b\[[\d;:]*[mK]`) })

// withoutColours takes out the codes that a terminal's log is saved with. Those in
// the body of plain HTTP are the body's own.
func withoutColours(text string) string {
	before, _, found := strings.Cut(text, "\x1b[")
	inBody := strings.Contains(before, "\n\n") || strings.Contains(before, "\r\n\r\n")
	if !found || inBody && patterns().loose.MatchString(firstLine(text)) {
		return text
	}
	return colourCode().ReplaceAllString(text, "")
}
