package editor

import "strings"

// LineEnding is the style of a text's line breaks. A CR alone is not one.
type LineEnding uint8

// The styles of line break.
const (
	LF LineEnding = iota
	CRLF
	Mixed
)

func (e LineEnding) String() string { return [...]string{"LF", "CRLF", "mixed"}[e] }

// lineBreaks counts a text's line breaks as it is edited.
type lineBreaks struct {
	all, crlf int
	// preferCRLF is the style while there is no line break to go by.
	preferCRLF bool
}

// count adds or takes away the line breaks that touch text[from:to].
func (b *lineBreaks) count(text string, from, to, sign int) {
	text = text[max(from-1, 0):min(to+1, len(text))]
	b.all += sign * strings.Count(text, "\n")
	b.crlf += sign * strings.Count(text, "\r\n")
}

// newline returns the commoner line break.
func (b *lineBreaks) newline() string {
	if b.crlf*2 > b.all || b.all == 0 && b.preferCRLF {
		return "\r\n"
	}
	return "\n"
}

// LineEnding returns the style of the text's line breaks.
func (m *Model) LineEnding() LineEnding {
	switch {
	case m.breaks.crlf > 0 && m.breaks.crlf < m.breaks.all:
		return Mixed
	case m.breaks.newline() == "\r\n":
		return CRLF
	}
	return LF
}

// SetLineEnding converts every line break to LF or CRLF, in one step that can be undone.
func (m *Model) SetLineEnding(style LineEnding) {
	if style == Mixed {
		return
	}
	m.breaks.preferCRLF = style == CRLF
	convert := func(text string) string {
		text = strings.ReplaceAll(text, "\r\n", "\n")
		if style == CRLF {
			return strings.ReplaceAll(text, "\n", "\r\n")
		}
		return text
	}
	cursor := len(convert(m.text[:m.cursor]))
	m.edit(0, len(m.text), convert(m.text), other)
	m.GoTo(cursor)
}
