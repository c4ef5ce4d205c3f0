// Package typeset turns a stretch of arbitrary bytes into terminal rows: it
// measures characters, wraps lines and colours syntax. The editor and the viewer
// share it. Its work depends on what is on screen, not on the size of the text.
package typeset

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"sigpost/internal/text/printable"
)

const (
	// maxCluster is longer than any emoji; only piled-up accents exceed it.
	maxCluster = 64
	// lookBack bounds the search for a sure boundary between characters.
	lookBack = 256
)

// Cell is one character as a user sees it: a grapheme cluster, CRLF, or a byte
// that is not UTF-8.
type Cell struct {
	// StandIn is drawn in place of a character that is unsafe or invisible.
	StandIn string
	// Size is in bytes, Width in columns.
	Size, Width int
}

// First returns the first character of text, which must not be empty.
func First(text string) Cell {
	if c := text[0]; c >= ' ' && c < 0x7f && (len(text) == 1 || text[1] < utf8.RuneSelf) {
		return Cell{Size: 1, Width: 1}
	}
	return measure(text)
}

func measure(text string) Cell {
	switch {
	case text[0] == '\t':
		return standIn(printable.Line("\t")+" ", 1)
	case strings.HasPrefix(text, "\r\n"):
		return standIn(printable.Line("\r\n"), 2)
	}
	if shown, size := printable.Substitute(text); shown != "" {
		return standIn(shown, size)
	}
	cluster, width := ansi.FirstGraphemeCluster(text[:min(len(text), maxCluster+2*utf8.UTFMax)], ansi.GraphemeWidth)
	r, size := utf8.DecodeRuneInString(cluster)
	if safe := size + safeLength(cluster[size:]); safe < len(cluster) {
		cluster, width = ansi.FirstGraphemeCluster(cluster[:safe], ansi.GraphemeWidth)
	}
	if width == 0 || len(cluster) > maxCluster || clingsToLeft(r) {
		if r < utf8.RuneSelf {
			return Cell{Size: 1, Width: 1}
		}
		return standIn(fmt.Sprintf(`\u%04x`, r), size)
	}
	return Cell{Size: len(cluster), Width: width}
}

// safeLength returns how much of text may be printed as it is.
func safeLength(text string) int {
	for i := range text {
		if shown, _ := printable.Substitute(text[i:]); shown != "" {
			return i
		}
	}
	return len(text)
}

// clingsToLeft reports whether r would merge with whatever is drawn before it.
func clingsToLeft(r rune) bool {
	const lightestSkin, darkestSkin, thaiAm, laoAm = 0x1f3fb, 0x1f3ff, 0x0e33, 0x0eb3
	return unicode.In(r, unicode.Mark, unicode.Other_Grapheme_Extend) || r >= lightestSkin && r <= darkestSkin || r == thaiAm || r == laoAm
}

func standIn(shown string, size int) Cell {
	return Cell{StandIn: shown, Size: size, Width: ansi.StringWidth(shown)}
}

// Width returns the number of columns that text takes.
func Width(text string) int {
	width := 0
	for text != "" {
		cell := First(text)
		width += cell.Width
		text = text[cell.Size:]
	}
	return width
}

// Fit returns the length in bytes of the most characters that fit in width columns.
func Fit(text string, width int) int {
	size := 0
	for size < len(text) {
		cell := First(text[size:])
		if width -= cell.Width; width < 0 {
			break
		}
		size += cell.Size
	}
	return size
}

// Floor returns the start of the character that holds the byte at offset.
func Floor(text string, offset int) int {
	if offset >= len(text) {
		return len(text)
	}
	at := max(offset, 0)
	for at > 0 && !isSureBoundary(text, at, offset-at) {
		at--
	}
	for {
		next := at + First(text[at:]).Size
		if next > offset {
			return at
		}
		at = next
	}
}

func isSureBoundary(text string, at, distance int) bool {
	before, after := text[at-1], text[at]
	switch {
	case before == '\r' && after == '\n':
		return false
	case before == '\n', before < utf8.RuneSelf && after < utf8.RuneSelf:
		return true
	}
	return distance >= lookBack && utf8.RuneStart(after) || distance >= lookBack+utf8.UTFMax
}

// Previous returns the start of the character before offset.
func Previous(text string, offset int) int { return Floor(text, max(offset-1, 0)) }

// Next returns the end of the character at offset.
func Next(text string, offset int) int {
	if offset >= len(text) {
		return len(text)
	}
	return offset + First(text[offset:]).Size
}
