package paste

import (
	"strconv"
	"strings"
)

// unchunk joins the chunks of a body. Their sizes show what the line endings
// were before the paste, so each kind is tried.
func unchunk(text string) (string, bool) {
	for _, form := range []string{text, toCRLF(text), toLF(text)} {
		if body, ok := joinChunks(form); ok {
			return body, true
		}
	}
	return "", false
}

// joinChunks takes LF for CRLF between chunks, which net/http's reader refuses.
func joinChunks(text string) (string, bool) {
	var body strings.Builder
	for {
		line, rest, _ := strings.Cut(text, "\n")
		digits, _, _ := strings.Cut(line, ";")
		size, err := strconv.ParseUint(strings.TrimSpace(digits), 16, 31)
		if err != nil || int(size) > len(rest) {
			return "", false
		}
		if size == 0 {
			return body.String(), true
		}
		body.WriteString(rest[:size])
		ending := line[len(strings.TrimSuffix(line, "\r")):] + "\n"
		if !strings.HasPrefix(rest[size:], ending) {
			return "", false
		}
		text = rest[int(size)+len(ending):]
	}
}
