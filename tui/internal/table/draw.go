package table

import (
	"sigpost/internal/text/placeholder"
	"sigpost/tui/internal/ui"
)

// Draw returns at most height rows.
func (m *Model[T]) Draw(width, height int, focused bool) ui.Frame {
	m.height, m.nameWidth = height, 8
	for _, row := range m.rows {
		m.nameWidth = max(m.nameWidth, ui.Width(ui.Plain(row.Name))+1)
	}
	m.nameWidth = min(m.nameWidth, (width-margin)*45/100)
	m.scroll.Follow(m.row, len(m.rows)+1, height)
	var frame ui.Frame
	for i := m.scroll.Top; i < min(len(m.rows)+1, m.scroll.Top+height); i++ {
		frame.Append(m.drawRow(i, width, focused && i == m.row))
	}
	return frame
}

func (m *Model[T]) drawRow(i, width int, current bool) ui.Frame {
	sh, th := m.shell, m.shell.Theme
	if i == len(m.rows) {
		m.cell.Placeholder, m.cell.Masked = "add a "+m.Noun, false
		if current {
			return sh.Labelled([]ui.Run{ui.In(th.Accent, " + ")}, m.cell, width, true)
		}
		return ui.Frame{Lines: []string{sh.Row(width, ui.In(th.Muted, " + add a "+m.Noun))}}
	}
	row := m.rows[i]
	mark, name, value := ui.In(th.Good, " ● "), []ui.Run{ui.In(th.Key, row.Name)}, m.valueRuns(row.Value)
	concealed := m.Conceal != nil && m.Conceal(row, current && m.inValue)
	if concealed {
		value = []ui.Run{ui.Plain("••••••")}
	}
	if row.Disabled {
		mark, name[0].Ink = ui.In(th.Muted, " ○ "), th.Muted
		for j := range value {
			value[j].Ink = th.Muted
		}
	} else if !m.Switchable {
		mark = ui.In(th.Faint, " · ")
	}
	valueWidth := width - margin - m.nameWidth - 3
	cells := []ui.Frame{{Lines: []string{sh.Row(m.nameWidth, name...)}}, {Lines: []string{sh.Row(valueWidth, value...)}}}
	if current && m.inValue {
		m.cell.Placeholder, m.cell.Masked = "value", concealed
		cells[1] = sh.DrawEditor(m.cell, valueWidth, 1, true)
	} else if current {
		m.cell.Placeholder, m.cell.Masked = "name", false
		cells[0] = sh.DrawEditor(m.cell, m.nameWidth, 1, true)
	}
	text := func(run ui.Run) ui.Frame { return ui.Frame{Lines: []string{run.Ink.Paint(run.Text)}} }
	return ui.Beside(text(mark), cells[0], text(ui.In(th.Muted, m.Separator+" ")), cells[1], text(ui.Plain(" ")))
}

func (m *Model[T]) valueRuns(value string) []ui.Run {
	th := m.shell.Theme
	value = value[:min(len(value), 2048)]
	var runs []ui.Run
	from := 0
	for ref := range placeholder.All(value) {
		ink := th.Variable
		if !m.Known(ref.Name) {
			ink = th.UnknownVariable
		}
		runs, from = append(runs, ui.Plain(value[from:ref.Start]), ui.In(ink, value[ref.Start:ref.End])), ref.End
	}
	return append(runs, ui.Plain(value[from:]))
}
