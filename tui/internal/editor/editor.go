// Package editor is a text editor widget that keeps every byte: tabs, carriage
// returns, NUL and invalid UTF-8 included. New gives a multi-line editor that
// wraps long lines; NewLine gives a one-line field that scrolls sideways.
package editor

import (
	"strings"
	"unicode/utf8"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/typeset"
)

// Model is an editor. Its exported fields may be set at any time.
type Model struct {
	// Placeholder is shown while the text is empty.
	Placeholder string
	// Masked draws the text as bullets and keeps it from being copied.
	Masked bool
	// Known says whether a {{variable}} is defined. If nil, all are.
	Known func(name string) bool
	// Hide picks the ranges of a stretch of the text to draw as bullets.
	Hide typeset.HideFunc

	// text is one string: copying a megabyte at each key is quicker than the
	// hash that signs it, and makes Text free.
	text    string
	version int
	breaks  lineBreaks
	history history
	lexer   typeset.Lexer
	errorAt int

	// The selection lies between anchor and cursor.
	cursor, anchor int
	// goal is the column that moving up and down aims for, or -1.
	goal int
	// top is the offset of the first byte on screen.
	top           int
	width, height int
	oneLine       bool
	focused       bool
}

// New returns an empty multi-line editor.
func New() *Model { return &Model{errorAt: -1, goal: -1, height: 1} }

// NewLine returns an empty one-line field.
func NewLine() *Model {
	m := New()
	m.oneLine = true
	return m
}

// Text returns the text, byte for byte. It costs nothing.
func (m *Model) Text() string { return m.text }

// Version changes whenever the text does.
func (m *Model) Version() int { return m.version }

// SetText starts afresh with text: undo is forgotten, and the cursor goes to the
// start, or to the end in a one-line field.
func (m *Model) SetText(text string) {
	m.splice(0, len(m.text), text)
	m.history, m.errorAt, m.top = history{}, -1, 0
	m.breaks.preferCRLF = m.breaks.crlf > 0
	cursor := 0
	if m.oneLine {
		cursor = len(text)
	}
	m.moveTo(cursor, false)
}

// ReplaceAll replaces the text in one step that can be undone. If only white
// space differs, as after formatting, the cursor stays by the same character.
func (m *Model) ReplaceAll(text string) {
	if text == m.text {
		return
	}
	solid := 0
	for i := range m.cursor {
		if m.text[i] > ' ' {
			solid++
		}
	}
	cursor := 0
	for ; cursor < len(text) && solid > 0; cursor++ {
		if text[cursor] > ' ' {
			solid--
		}
	}
	if m.oneLine && m.cursor == len(m.text) {
		cursor = len(text)
	}
	m.edit(0, len(m.text), text, other)
	m.top = 0
	m.moveTo(typeset.Floor(text, cursor), false)
}

// SetLanguage picks the syntax colours: JSON, XML, or none for any other kind.
func (m *Model) SetLanguage(kind pretty.Kind) {
	if kind != m.lexer.Kind {
		m.lexer = typeset.Lexer{Kind: kind}
	}
}

// SetErrorOffset marks a syntax error at a byte offset; -1 clears the mark.
func (m *Model) SetErrorOffset(offset int) { m.errorAt = min(offset, len(m.text)) }

// SetSize sets the size in cells. A one-line field is always one row high.
func (m *Model) SetSize(width, height int) {
	if m.oneLine {
		height = 1
	}
	width, height = max(width, 0), max(height, 0)
	if width != m.width || height != m.height {
		m.width, m.height = width, height
		m.reveal()
	}
}

// Focus shows the selection, and in a one-line field the text at the cursor.
func (m *Model) Focus() { m.focused = true }

// Blur hides the selection; a one-line field shows the start of its text.
func (m *Model) Blur() { m.focused = false }

// Position returns the cursor's line and column, counted from 1.
func (m *Model) Position() (line, column int) {
	start := typeset.LineStart(m.text, m.cursor)
	return m.lineNumber(start), utf8.RuneCountInString(m.text[start:m.cursor]) + 1
}

func (m *Model) lineNumber(offset int) int { return strings.Count(m.text[:offset], "\n") + 1 }

// GoTo puts the cursor on the character at a byte offset.
func (m *Model) GoTo(offset int) { m.moveTo(typeset.Floor(m.text, offset), false) }

func (m *Model) selected() (from, to int) { return min(m.anchor, m.cursor), max(m.anchor, m.cursor) }

// Selection returns the selected text. A masked field returns none.
func (m *Model) Selection() string {
	if m.Masked {
		return ""
	}
	from, to := m.selected()
	return m.text[from:to]
}

// ShownSelection is Selection with a mask for each stretch that is drawn hidden.
// The name that gives a value away may lie outside the selection.
func (m *Model) ShownSelection() string {
	if m.Masked || m.Hide == nil {
		return m.Selection()
	}
	from, to := m.selected()
	text, offset := typeset.NewCanvas(m.text, from, to).Around(typeset.HideContext)
	var b strings.Builder
	for _, hidden := range m.Hide(text) {
		start := max(from, offset+hidden[0])
		end := min(to, offset+hidden[1])
		if start < end {
			b.WriteString(m.text[from:start] + taint.Mask)
			from = end
		}
	}
	return b.String() + m.text[from:to]
}

// SelectAll selects the whole text.
func (m *Model) SelectAll() {
	m.anchor = 0
	m.moveTo(len(m.text), true)
}

// DeleteSelection removes the selected text.
func (m *Model) DeleteSelection() { m.Insert("") }

// Insert puts text, byte for byte, in place of the selection.
func (m *Model) Insert(text string) {
	from, to := m.selected()
	m.edit(from, to, text, other)
}

// Paste inserts text from the terminal, which delivers a line break as CR. Its
// line breaks take the text's style. A one-line field drops those at either end.
func (m *Model) Paste(text string) {
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if m.oneLine {
		text = strings.Trim(text, "\n")
	}
	if text != "" {
		m.Insert(strings.ReplaceAll(text, "\n", m.breaks.newline()))
	}
}

// edit replaces text[from:to], records that for undo and puts the cursor after it.
func (m *Model) edit(from, to int, text string, kind editKind) {
	if m.text[from:to] != text {
		m.history.record(change{
			at: from, removed: strings.Clone(m.text[from:to]), inserted: strings.Clone(text),
			cursor: m.cursor, anchor: m.anchor, kind: kind,
		})
		m.splice(from, to, text)
	}
	// The edit may have joined two characters into one, such as CR and LF.
	end := from + len(text)
	cursor := typeset.Floor(m.text, end)
	if cursor < end && text != "" {
		cursor = typeset.Next(m.text, cursor)
	}
	m.place(cursor, cursor)
}

func (m *Model) splice(from, to int, text string) {
	m.breaks.count(m.text, from, to, -1)
	m.text = m.text[:from] + text + m.text[to:]
	m.breaks.count(m.text, from, from+len(text), +1)
	m.lexer.Forget(from)
	m.version++
	m.top = min(m.top, len(m.text))
	switch {
	case m.errorAt >= to:
		m.errorAt += len(text) - (to - from)
	case m.errorAt > from:
		m.errorAt = -1
	}
}

// moveTo moves the cursor, and extends the selection or drops it.
func (m *Model) moveTo(offset int, extend bool) {
	m.history.open = false
	if extend {
		m.place(offset, m.anchor)
	} else {
		m.place(offset, offset)
	}
}

func (m *Model) place(cursor, anchor int) {
	m.cursor, m.anchor, m.goal = cursor, anchor, -1
	m.reveal()
}
