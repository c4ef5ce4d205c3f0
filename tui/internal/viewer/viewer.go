package viewer

import (
	"fmt"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/typeset"
)

const (
	// foldWidth is where a line goes on in the next row even with wrapping off.
	// It bounds the cost of a frame when megabytes come on one line.
	foldWidth = 1024
	// sideStep is how many columns left and right scroll.
	sideStep = 8
)

// Model shows a Document.
type Model struct {
	// Hide picks the ranges of a stretch of the text to draw as bullets. It may
	// be set at any time.
	Hide typeset.HideFunc

	doc    *Document
	search search
	// top and cursor are offsets in the first row on screen and the cursor's row.
	top, cursor int
	// left is how many columns are scrolled out of view.
	left          int
	width, height int
	wrap, focused bool
}

// New returns a viewer that wraps long lines and has nothing to show.
func New() *Model { return &Model{doc: NewDocument("", Plain), wrap: true} }

// SetDocument shows doc from its start, and ends any search. nil shows nothing.
func (m *Model) SetDocument(doc *Document) {
	if doc == nil {
		doc = NewDocument("", Plain)
	}
	m.doc, m.search = doc, search{}
	m.top, m.cursor, m.left = 0, 0, 0
}

// Document returns the document on show.
func (m *Model) Document() *Document { return m.doc }

// SetSize sets the size in cells.
func (m *Model) SetSize(width, height int) {
	width, height = max(width, 0), max(height, 0)
	if width != m.width || height != m.height {
		m.width, m.height = width, height
		m.moveTo(m.cursor)
	}
}

// Focus shows the cursor line.
func (m *Model) Focus() { m.focused = true }

// Blur hides the cursor line.
func (m *Model) Blur() { m.focused = false }

// Wrap reports whether long lines wrap.
func (m *Model) Wrap() bool { return m.wrap }

// SetWrap chooses between wrapping long lines and scrolling sideways.
func (m *Model) SetWrap(wrap bool) {
	m.wrap, m.left = wrap, 0
	m.moveTo(m.cursor)
}

// textWidth leaves the first column for the cursor's mark.
func (m *Model) textWidth() int { return max(m.width-1, 1) }

func (m *Model) layout() typeset.Rower {
	if m.doc.format == Hex {
		return newHexLayout(len(m.doc.text), m.textWidth())
	}
	layout := typeset.Layout{Text: m.doc.shown(), Width: foldWidth, Index: m.doc.lineStart}
	if m.wrap {
		layout.Width, layout.Words = m.textWidth(), m.doc.format.wrapsAtSpaces()
	}
	return layout
}

// rows returns the rows on screen; there is always at least one.
func (m *Model) rows() []typeset.Row {
	layout := m.layout()
	return layout.Rows(layout.At(m.top), max(m.height, 1))
}

// RowsUpTo returns how many rows the whole document takes, or limit if that is less.
func (m *Model) RowsUpTo(limit int) int {
	layout := m.layout()
	return len(layout.Rows(layout.At(0), limit))
}

// Update handles a key, and reports whether it is one that the viewer uses. Left
// and right are not while lines wrap.
func (m *Model) Update(key tea.KeyPressMsg) bool {
	page := max(m.height-1, 1)
	switch key.String() {
	case "up", "k":
		m.moveBy(-1)
	case "down", "j":
		m.moveBy(1)
	case "pgup":
		m.turn(-page)
	case "pgdown", "space":
		m.turn(page)
	case "ctrl+u":
		m.turn(-(page + 1) / 2)
	case "ctrl+d":
		m.turn((page + 1) / 2)
	case "home", "ctrl+home", "g":
		m.left = 0
		m.moveTo(0)
	case "end", "ctrl+end", "G":
		m.moveTo(len(m.doc.shown()))
	case "left", "h":
		m.ScrollSideways(-sideStep)
		return !m.wrap
	case "right", "l":
		m.ScrollSideways(sideStep)
		return !m.wrap
	default:
		return false
	}
	return true
}

func (m *Model) moveBy(rows int) {
	layout := m.layout()
	m.moveTo(layout.Move(layout.At(m.cursor), rows).Start)
}

// turn moves the view and the cursor together.
func (m *Model) turn(rows int) {
	m.scroll(rows)
	m.moveBy(rows)
}

// moveTo puts the cursor at offset and scrolls as little as will show it.
func (m *Model) moveTo(offset int) {
	m.cursor = min(offset, len(m.doc.shown()))
	m.top = typeset.Reveal(m.layout(), m.top, m.height, m.cursor)
}

func (m *Model) scroll(n int) { m.top = typeset.Scroll(m.layout(), m.top, m.height, n) }

// Scroll moves the view down by n rows, or up if n is negative, as the wheel
// does. The cursor stays on screen.
func (m *Model) Scroll(n int) {
	m.scroll(n)
	rows := m.rows()
	if last := rows[len(rows)-1]; !last.Holds(m.cursor) {
		m.cursor = min(max(m.cursor, m.top), last.Start)
	}
}

// ScrollSideways moves the view right by n columns, or left if n is negative, as
// far as the widest row on screen. It does nothing while lines wrap.
func (m *Model) ScrollSideways(n int) {
	if m.wrap || m.doc.format == Hex {
		return
	}
	widest := 0
	for _, row := range m.rows() {
		widest = max(widest, typeset.Width(m.doc.text[row.Start:row.End]))
	}
	m.left = max(0, min(m.left+n, widest-m.textWidth()))
}

// Click puts the cursor on row y of the view.
func (m *Model) Click(y int) {
	if rows := m.rows(); y >= 0 && y < len(rows) {
		m.cursor = rows[y].Start
	}
}

// Position says where the cursor is: "12/340" in lines, or a percentage in a hex
// dump or a single line. It is empty if there is only one row.
func (m *Model) Position() string {
	row := m.layout().At(m.cursor)
	switch {
	case row.Start == 0 && row.Next < 0:
		return ""
	case m.doc.format != Hex && m.doc.lines > 1:
		return fmt.Sprintf("%d/%d", m.doc.lineNumber(m.cursor), m.doc.lines)
	case row.Next < 0:
		return "100%"
	}
	return fmt.Sprintf("%d%%", int64(row.Start)*100/int64(len(m.doc.text)))
}

// PathAtCursor returns the JSONPath or XPath, and the value, of the cursor's
// line. The value is not hidden. It reads the document from its start, so call
// it for an action, not for each frame.
func (m *Model) PathAtCursor() (pretty.Location, bool) {
	offset := m.cursor
	if m.doc.format != Raw {
		offset = m.doc.lineStart(offset)
	}
	return pretty.Locate(m.doc.lexer.Kind, m.doc.text, offset)
}
