package editor

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// The oldest changes are forgotten past either limit. The latest is always kept.
const (
	maxUndoSteps = 10_000
	maxUndoBytes = 16 << 20
)

type editKind uint8

const (
	other editKind = iota
	typing
	erasing
)

// change is one step of undo. cursor and anchor are as they were before it.
type change struct {
	at                int
	removed, inserted string
	cursor, anchor    int
	kind              editKind
}

func (c change) size() int { return len(c.removed) + len(c.inserted) }

// absorb joins next to c if both belong to the typing or erasing of one word.
func (c *change) absorb(next change) bool {
	switch {
	case c.kind != next.kind:
		return false
	case c.kind == typing && next.removed == "" && next.at == c.at+len(c.inserted) && !startsWord(c.inserted, next.inserted):
		c.inserted += next.inserted
	case c.kind == erasing && next.at+len(next.removed) == c.at && !startsWord(next.removed, c.removed):
		c.at, c.removed = next.at, next.removed+c.removed
	case c.kind == erasing && next.at == c.at && !startsWord(c.removed, next.removed):
		c.removed += next.removed
	default:
		return false
	}
	return true
}

func startsWord(before, after string) bool {
	last, _ := utf8.DecodeLastRuneInString(before)
	first, _ := utf8.DecodeRuneInString(after)
	return !isWordRune(last) && isWordRune(first) || strings.HasSuffix(before, "\n")
}

func isWordRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

type history struct {
	done, undone []change
	// bytes is the size of done.
	bytes int
	// open says that the latest change may still grow.
	open bool
}

func (h *history) record(c change) {
	if !h.open || !h.done[len(h.done)-1].absorb(c) {
		h.done = append(h.done, c)
	}
	h.undone, h.open = nil, true
	h.bytes += c.size()
	for len(h.done) > maxUndoSteps || h.bytes > maxUndoBytes && len(h.done) > 1 {
		h.bytes -= h.done[0].size()
		h.done[0] = change{}
		h.done = h.done[1:]
	}
}

// Undo takes back the latest change, and reports whether there was one.
func (m *Model) Undo() bool {
	h := &m.history
	if len(h.done) == 0 {
		return false
	}
	c := h.done[len(h.done)-1]
	h.done, h.undone = h.done[:len(h.done)-1], append(h.undone, c)
	h.bytes, h.open = h.bytes-c.size(), false
	m.splice(c.at, c.at+len(c.inserted), c.removed)
	m.place(c.cursor, c.anchor)
	return true
}

// Redo makes the change last undone again, and reports whether there was one.
func (m *Model) Redo() bool {
	h := &m.history
	if len(h.undone) == 0 {
		return false
	}
	c := h.undone[len(h.undone)-1]
	h.undone, h.done = h.undone[:len(h.undone)-1], append(h.done, c)
	h.bytes += c.size()
	m.splice(c.at, c.at+len(c.removed), c.inserted)
	m.GoTo(c.at + len(c.inserted))
	return true
}
