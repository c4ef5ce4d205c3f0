package viewer

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sigpost/tui/internal/typeset"
)

// maxMatches bounds the memory that a search for one common letter takes.
const maxMatches = 1_000_000

// Matches is the result of a search in one document.
type Matches struct {
	doc    *Document
	query  string
	starts []int
}

// Find searches the document for query. Case counts only if query has a capital
// letter. It reads the whole text, so call it in a command.
func (d *Document) Find(query string) *Matches {
	found := &Matches{doc: d, query: query}
	for start := range occurrences(d.text, query) {
		if found.starts = append(found.starts, start); len(found.starts) == maxMatches {
			break
		}
	}
	return found
}

// occurrences lowers the text a piece at a time, to need no second copy of it.
func occurrences(text, query string) iter.Seq[int] {
	const pieceSize = 64 << 10
	ignoreCase := strings.ToLower(query) == query
	return func(yield func(int) bool) {
		for at := 0; at < len(text) && query != ""; {
			base, piece := at, text[at:min(len(text), at+pieceSize+len(query))]
			if ignoreCase {
				piece = lower(piece)
			}
			for {
				i := strings.Index(piece[at-base:], query)
				if i < 0 {
					break
				}
				if !yield(at + i) {
					return
				}
				at += i + len(query)
			}
			at = max(at, base+pieceSize)
		}
	}
}

// lower is strings.ToLower, except that every byte keeps its offset.
func lower(text string) string {
	lowered := []byte(text)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c >= 'A' && c <= 'Z':
			lowered[i] += 'a' - 'A'
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRuneInString(text[i:])
			if small := unicode.ToLower(r); small != r && utf8.RuneLen(small) == size {
				utf8.EncodeRune(lowered[i:], small)
			}
			i += size - 1
		}
	}
	return string(lowered)
}

// search is the matches on show and the one that was last gone to.
type search struct {
	query   string
	starts  []int
	current int
}

// SetMatches highlights a search's matches and goes to the first at or after the
// cursor. nil ends the search. Matches from another document are ignored.
func (m *Model) SetMatches(found *Matches) {
	switch {
	case found == nil:
		m.search = search{}
	case found.doc == m.doc:
		m.search = search{query: found.query, starts: found.starts}
		index, _ := slices.BinarySearch(found.starts, m.cursor)
		m.goToMatch(index)
	}
}

// NextMatch goes to the first match after the cursor, or round to the first of all.
func (m *Model) NextMatch() {
	index, onMatch := slices.BinarySearch(m.search.starts, m.cursor)
	if onMatch && index == m.search.current {
		index++
	}
	m.goToMatch(index)
}

// PreviousMatch goes to the last match before the cursor, or round to the last of all.
func (m *Model) PreviousMatch() {
	index, _ := slices.BinarySearch(m.search.starts, m.cursor)
	m.goToMatch(index - 1)
}

func (m *Model) goToMatch(index int) {
	count := len(m.search.starts)
	if count == 0 {
		return
	}
	m.search.current = (index + count) % count
	start, top := m.search.starts[m.search.current], m.top
	m.moveTo(start)
	row := m.layout().At(m.cursor)
	if m.top != top {
		m.top = row.Start
		m.scroll(-m.height / 2)
	}
	if !m.wrap && m.doc.format != Hex {
		column := typeset.Width(m.doc.text[row.Start:m.cursor])
		if end := column + typeset.Width(m.search.query); column < m.left || end > m.left+m.textWidth() {
			m.left = max(0, min(column, end-m.textWidth()+sideStep))
		}
	}
}

// MatchLabel is "3 of 17" or "no matches", or empty if there is no search.
func (m *Model) MatchLabel() string {
	switch s := m.search; {
	case s.query == "":
		return ""
	case len(s.starts) == 0:
		return "no matches"
	case len(s.starts) == maxMatches:
		return fmt.Sprintf("%d of %d+", s.current+1, maxMatches)
	default:
		return fmt.Sprintf("%d of %d", s.current+1, len(s.starts))
	}
}

// mark highlights the matches that touch [from, to).
func (s search) mark(canvas *typeset.Canvas, from, to int) {
	first, _ := slices.BinarySearch(s.starts, from-len(s.query))
	for i := first; i < len(s.starts) && s.starts[i] < to; i++ {
		role := typeset.Match
		if i == s.current {
			role = typeset.CurrentMatch
		}
		canvas.Mark(s.starts[i], s.starts[i]+len(s.query), role)
	}
}
