package viewer

import (
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset"
)

// View returns exactly height rows of exactly width cells. The first column is
// for the cursor's mark.
func (m *Model) View(th *theme.Theme) []string {
	rows := m.rows()
	canvas := m.canvas(rows)
	view := make([]string, m.height)
	for y := range view {
		pen := typeset.NewPen(th, m.width)
		if y < len(rows) && m.doc.text != "" {
			m.drawRow(pen, th, canvas, rows[y])
		}
		view[y] = pen.Finish()
	}
	return view
}

func (m *Model) canvas(rows []typeset.Row) *typeset.Canvas {
	from, to := rows[0].Start, rows[len(rows)-1].End
	canvas := typeset.NewCanvas(m.doc.text, from, to)
	m.doc.lexer.Colour(canvas)
	markTokens(canvas, m.doc.tokens, from, to)
	if m.doc.format == Diff || m.doc.format == HTTP {
		for _, row := range rows {
			markLine(canvas, m.doc, row)
		}
	}
	m.search.mark(canvas, from, to)
	canvas.Hide(m.Hide)
	return canvas
}

func (m *Model) drawRow(pen *typeset.Pen, th *theme.Theme, canvas *typeset.Canvas, row typeset.Row) {
	if m.focused && row.Holds(m.cursor) {
		pen.Write(th.Accent, "▌", 1)
	} else {
		pen.Write("", " ", 1)
	}
	if m.doc.format == Hex {
		m.drawHex(pen, th, canvas, row)
	} else {
		canvas.Draw(pen, row.Start, row.End, m.left)
	}
}
