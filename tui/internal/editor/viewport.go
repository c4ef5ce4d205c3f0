package editor

import (
	"slices"
	"strconv"

	"sigpost/tui/internal/typeset"
)

// gutterWidth is the room for line numbers and the column after them.
func (m *Model) gutterWidth() int {
	width := max(len(strconv.Itoa(m.breaks.all+1)), 2) + 1
	if m.oneLine || m.width < 3*width {
		return 0
	}
	return width
}

// layout leaves the last column free, for the cursor at the end of a full row.
func (m *Model) layout() typeset.Layout {
	return typeset.Layout{Text: m.text, Width: m.width - m.gutterWidth() - 1, Words: true}
}

// rows returns the rows on screen; there is always at least one.
func (m *Model) rows() []typeset.Row {
	if m.oneLine {
		start := 0
		if m.focused {
			start = m.top
		}
		return []typeset.Row{{Start: start, End: start + typeset.Fit(m.text[start:], m.width), Next: -1}}
	}
	layout := m.layout()
	return layout.Rows(layout.At(m.top), max(m.height, 1))
}

// reveal scrolls as little as will bring the cursor on screen.
func (m *Model) reveal() {
	if m.oneLine {
		m.revealSideways()
		return
	}
	m.top = typeset.Reveal(m.layout(), m.top, m.height, m.cursor)
}

func (m *Model) revealSideways() {
	// startFor returns the earliest start from which a cursor at offset shows.
	startFor := func(offset int) int {
		room := m.width - max(1, typeset.Width(m.text[offset:typeset.Next(m.text, offset)]))
		for offset > 0 {
			previous := typeset.Previous(m.text, offset)
			if room -= typeset.Width(m.text[previous:offset]); room < 0 {
				break
			}
			offset = previous
		}
		return offset
	}
	m.top = min(typeset.Floor(m.text, m.top), startFor(len(m.text)), m.cursor)
	m.top = max(m.top, startFor(m.cursor))
}

// Scroll moves the view down by n rows, or up if n is negative. The cursor stays
// where it is in the text.
func (m *Model) Scroll(n int) {
	if !m.oneLine {
		m.top = typeset.Scroll(m.layout(), m.top, m.height, n)
	}
}

// Cursor returns the cell for the terminal's cursor, or -1, -1 if it has been
// scrolled out of view.
func (m *Model) Cursor() (x, y int) {
	rows := m.rows()
	y = slices.IndexFunc(rows, func(row typeset.Row) bool { return row.Holds(m.cursor) })
	if y < 0 || m.cursor > rows[y].End {
		return -1, -1
	}
	x = m.gutterWidth() + typeset.Width(m.text[rows[y].Start:m.cursor])
	return max(min(x, m.width-1), 0), y
}

// Click puts the cursor at a cell of the view.
func (m *Model) Click(x, y int) { m.moveTo(m.offsetAt(x, y), false) }

// Drag selects from the last click to a cell. One outside the view scrolls it.
func (m *Model) Drag(x, y int) { m.moveTo(m.offsetAt(x, y), true) }

func (m *Model) offsetAt(x, y int) int {
	top := m.rows()[0]
	switch {
	case !m.oneLine:
		return m.offsetIn(m.layout().Move(top, y), x-m.gutterWidth())
	case x < 0:
		return typeset.Previous(m.text, top.Start)
	}
	return top.Start + typeset.Fit(m.text[top.Start:], x)
}

// offsetIn returns the offset nearest to a column at which the cursor stays in row.
func (m *Model) offsetIn(row typeset.Row, column int) int {
	offset := row.Start + typeset.Fit(m.text[row.Start:row.End], column)
	if offset == row.End && row.Wrapped() {
		return max(row.Start, typeset.Previous(m.text, offset))
	}
	return offset
}
