package editor

import (
	"fmt"
	"strings"

	"sigpost/internal/text/printable"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset"
)

// View returns exactly height rows of exactly width cells.
func (m *Model) View(th *theme.Theme) []string {
	rows := m.rows()
	canvas := m.canvas(rows[0].Start, rows[len(rows)-1].End)
	number := 0
	if !m.oneLine {
		number = m.lineNumber(rows[0].Start)
	}
	view := make([]string, m.height)
	for y := range view {
		pen := typeset.NewPen(th, m.width)
		if y < len(rows) {
			m.drawGutter(pen, th, rows[y], number)
			m.drawRow(pen, th, canvas, rows[y])
			if !rows[y].Wrapped() {
				number++
			}
		}
		view[y] = pen.Finish()
	}
	return view
}

func (m *Model) canvas(from, to int) *typeset.Canvas {
	canvas := typeset.NewCanvas(m.text, from, to)
	if m.Masked {
		canvas.Hide(allButLineBreaks)
	} else {
		m.lexer.Colour(canvas)
		m.markVariables(canvas)
		canvas.Hide(m.Hide)
	}
	if m.errorAt >= 0 {
		canvas.Mark(typeset.Floor(m.text, m.errorAt), m.errorAt+1, typeset.SyntaxError)
	}
	if m.focused {
		start, end := m.selected()
		canvas.Mark(start, end, typeset.Selection)
	}
	return canvas
}

// allButLineBreaks leaves a line break pasted into a secret in plain sight.
func allButLineBreaks(text string) (ranges [][2]int) {
	from := 0
	for part := range strings.SplitSeq(text, "\n") {
		ranges = append(ranges, [2]int{from, from + len(part)})
		from += len(part) + 1
	}
	return ranges
}

func (m *Model) drawGutter(pen *typeset.Pen, th *theme.Theme, row typeset.Row, number int) {
	width := m.gutterWidth()
	if width == 0 {
		return
	}
	label, mark, ink := "", " ", th.Muted
	if row.Start == row.Line {
		label = fmt.Sprint(number)
	}
	switch {
	case row.Holds(m.errorAt):
		mark, ink = "!", th.Bad+th.Bold
	case m.focused && row.Holds(m.cursor):
		ink = th.Accent
	}
	pen.Write(ink, fmt.Sprintf("%*s%s", width-1, label, mark), width)
}

func (m *Model) drawRow(pen *typeset.Pen, th *theme.Theme, canvas *typeset.Canvas, row typeset.Row) {
	switch {
	case m.text == "" && m.Placeholder != "":
		hint := typeset.NewCanvas(m.Placeholder, 0, len(m.Placeholder))
		hint.Mark(0, len(m.Placeholder), typeset.Comment)
		if room := m.width - m.gutterWidth(); typeset.Width(m.Placeholder) > room {
			hint.Draw(pen, 0, typeset.Fit(m.Placeholder, room-1), 0)
			pen.Write(th.Muted, "…", 1)
		} else {
			hint.Draw(pen, 0, len(m.Placeholder), 0)
		}
	case m.oneLine && !m.focused && row.End < len(m.text):
		canvas.Draw(pen, 0, typeset.Fit(m.text, m.width-1), 0)
		pen.Write(th.Muted, "…", 1)
	default:
		canvas.Draw(pen, row.Start, row.End, 0)
		if !row.Wrapped() {
			m.drawLineBreak(pen, th, row)
		}
	}
}

// drawLineBreak fills the cell after a line if the break is selected, is the
// syntax error, or is a CRLF among LFs.
func (m *Model) drawLineBreak(pen *typeset.Pen, th *theme.Theme, row typeset.Row) {
	shown, ink := " ", theme.Ink("")
	if row.Next == row.End+len("\r\n") && m.LineEnding() == Mixed {
		shown, ink = printable.Line("\r"), th.Control
	}
	switch from, to := m.selected(); {
	case m.focused && from <= row.End && row.End < to:
		ink = th.Selection
	case m.errorAt >= row.End && row.Holds(m.errorAt):
		ink = th.SyntaxError
	}
	if ink != "" {
		pen.Write(ink, shown, 1)
	}
}
