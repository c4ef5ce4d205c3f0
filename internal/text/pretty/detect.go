// Package pretty indents, minifies and checks JSON and XML. It only ever adds or
// removes white space between tokens, so numbers, escapes and key order stay as
// they were written, and it accepts {{variables}} in place of values.
package pretty

import (
	"strings"
	"unicode/utf8"

	"sigpost/internal/text/placeholder"
)

// Kind is what a body holds.
type Kind uint8

// The kinds of body.
const (
	Text Kind = iota
	JSON
	XML
	Binary
)

func (k Kind) String() string { return [...]string{"text", "JSON", "XML", "binary"}[k] }

const (
	byteOrderMark = "\ufeff"
	sampleSize    = 1024
)

// Detect tells a body's kind from its start and its content type, which may be
// empty. Servers often send the wrong type, so clear bytes win over it.
func Detect(contentType, body string) Kind {
	sample := body[:min(len(body), sampleSize)]
	if isBinary(sample) {
		return Binary
	}
	sample = strings.TrimLeft(strings.TrimPrefix(sample, byteOrderMark), space)
	mediaType, _, _ := strings.Cut(strings.ToLower(contentType), ";")
	switch {
	case strings.HasPrefix(sample, "<"):
		return XML
	case opensJSON(sample), strings.Contains(mediaType, "json"):
		return JSON
	case strings.HasSuffix(strings.TrimSpace(mediaType), "xml"):
		return XML
	}
	return Text
}

func opensJSON(text string) bool {
	if strings.HasPrefix(text, "{") {
		return variableLength(text) == 0
	}
	rest, isArray := strings.CutPrefix(text, "[")
	rest = strings.TrimLeft(rest, space)
	return isArray && (rest == "" || strings.IndexByte(`{["]-0123456789tfn`, rest[0]) >= 0)
}

// isBinary allows a few odd bytes, as in Latin-1 text.
func isBinary(sample string) bool {
	odd := 0
	for _, r := range sample {
		switch {
		case r == 0:
			return true
		case r == utf8.RuneError, r < ' ' && !strings.ContainsRune("\t\r\n\f\x1b", r):
			odd++
		}
	}
	return odd > 2 && odd*5 > len(sample)
}

// variableLength returns the length of the {{variable}} that text starts with, or 0.
func variableLength(text string) int {
	if !strings.HasPrefix(text, "{{") {
		return 0
	}
	for ref := range placeholder.All(text[:min(len(text), 256)]) {
		if ref.Start == 0 {
			return ref.End
		}
	}
	return 0
}

const space = " \t\r\n"
