package viewer

import (
	"fmt"

	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset"
)

const hexOffsetWidth = 8

// hexLayout gives each row the same number of bytes.
type hexLayout struct{ size, perRow int }

// newHexLayout takes 16 bytes a row, or as many as fit. Each needs four columns.
func newHexLayout(size, width int) hexLayout {
	perRow := 16
	for perRow > 1 && hexOffsetWidth+3+4*perRow > width {
		perRow /= 2
	}
	return hexLayout{size, perRow}
}

func (l hexLayout) At(offset int) typeset.Row {
	start := max(0, min(offset, l.size-1)) / l.perRow * l.perRow
	row := typeset.Row{Line: start, Start: start, End: start + l.perRow, Next: start + l.perRow}
	if row.End >= l.size {
		row.End, row.Next = l.size, -1
	}
	return row
}

func (l hexLayout) Move(row typeset.Row, n int) typeset.Row { return l.At(row.Start + n*l.perRow) }

func (l hexLayout) Rows(top typeset.Row, n int) []typeset.Row {
	rows := []typeset.Row{top}
	for len(rows) < n && top.Next >= 0 {
		top = l.At(top.Next)
		rows = append(rows, top)
	}
	return rows
}

func (m *Model) drawHex(pen *typeset.Pen, th *theme.Theme, canvas *typeset.Canvas, row typeset.Row) {
	pen.Write(th.Muted, fmt.Sprintf("%0*x ", hexOffsetWidth, row.Start), hexOffsetWidth+1)
	for at := row.Start; at < row.Start+newHexLayout(0, m.textWidth()).perRow; at++ {
		digits, ink := "  ", theme.Ink("")
		if at < row.End {
			digits, _, ink = m.hexByte(th, canvas, at)
		}
		pen.Write("", " ", 1)
		pen.Write(ink, digits, 2)
	}
	pen.Write("", "  ", 2)
	for at := row.Start; at < row.End; at++ {
		_, character, ink := m.hexByte(th, canvas, at)
		pen.Write(ink, character, 1)
	}
}

func (m *Model) hexByte(th *theme.Theme, canvas *typeset.Canvas, at int) (digits, character string, ink theme.Ink) {
	role, hidden := canvas.At(at)
	if hidden {
		return typeset.Bullet + typeset.Bullet, typeset.Bullet, role.Ink(th)
	}
	c, character := m.doc.text[at], m.doc.text[at:at+1]
	if c < ' ' || c > '~' {
		character, role = ".", max(role, typeset.Control)
	}
	return fmt.Sprintf("%02x", c), character, role.Ink(th)
}
