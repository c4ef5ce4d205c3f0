// Package table edits rows of names and values in place, as a spreadsheet does.
// Every keystroke reaches the model, so the signature follows the typing.
package table

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/placeholder"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// Row is a name and a value, with whatever else its owner needs to keep with them.
type Row[T any] struct {
	Name, Value string
	Disabled    bool
	Extra       T
}

// Config says what a table holds.
type Config[T any] struct {
	// Noun names a row, as in "add a header".
	Noun string
	// Separator, typed in a name, moves on to the value.
	Separator string
	// Switchable rows can be disabled.
	Switchable bool
	// Known says whether a {{variable}} is defined.
	Known func(name string) bool
	// Conceal says which values to hide; it may be nil.
	Conceal func(Row[T]) bool
	Changed func([]Row[T])
}

// Model is a table. Below its rows is a blank one, which typing makes real.
type Model[T any] struct {
	Config[T]
	shell   *ui.Shell
	rows    []Row[T]
	row     int
	inValue bool
	cell    *editor.Model
	removed []removal[T]
	scroll  ui.Scroll
	// The geometry of the last frame.
	nameWidth, height int
}

type removal[T any] struct {
	at  int
	row Row[T]
}

const margin = 3 // the switch and a space either side

// New returns an empty table.
func New[T any](shell *ui.Shell, config Config[T]) *Model[T] {
	m := &Model[T]{Config: config, shell: shell, cell: shell.NewField()}
	m.cell.Known = config.Known
	return m
}

// SetRows replaces the content.
func (m *Model[T]) SetRows(rows []Row[T]) {
	m.rows, m.removed = rows, nil
	m.goTo(0, false)
}

func (m *Model[T]) goTo(row int, inValue bool) {
	m.row, m.inValue = max(0, min(row, len(m.rows))), inValue
	m.inValue = m.inValue && m.row < len(m.rows)
	m.cell.SetText(*m.text())
}

// text returns the cell under the cursor.
func (m *Model[T]) text() *string {
	switch {
	case m.row == len(m.rows):
		return new(string)
	case m.inValue:
		return &m.rows[m.row].Value
	}
	return &m.rows[m.row].Name
}

// Editor returns the cell under the cursor.
func (m *Model[T]) Editor() *editor.Model { return m.cell }

// InName reports whether the cursor is in the first column.
func (m *Model[T]) InName() bool { return !m.inValue }

// Commit stores the cell's text, after a change made through Editor.
func (m *Model[T]) Commit() {
	if *m.text() == m.cell.Text() {
		return
	}
	if m.row == len(m.rows) {
		m.rows = append(m.rows, Row[T]{})
	}
	*m.text() = m.cell.Text()
	m.changed()
}

func (m *Model[T]) changed() {
	m.Changed(slices.DeleteFunc(slices.Clone(m.rows), func(r Row[T]) bool { return r.Name == "" && r.Value == "" }))
}

// Advance moves from a name to its value, and reports whether it did.
func (m *Model[T]) Advance() bool {
	if m.inValue || m.row == len(m.rows) {
		return false
	}
	m.goTo(m.row, true)
	return true
}

// OnRow reports whether the cursor is on a real row.
func (m *Model[T]) OnRow() bool { return m.row < len(m.rows) }

// CanToggle reports whether the row under the cursor can be switched off.
func (m *Model[T]) CanToggle() bool { return m.Switchable && m.OnRow() }

// Toggle disables or enables the row under the cursor.
func (m *Model[T]) Toggle() {
	m.rows[m.row].Disabled = !m.rows[m.row].Disabled
	m.changed()
}

// Remove deletes the row under the cursor; undo brings it back.
func (m *Model[T]) Remove() {
	m.removed = append(m.removed, removal[T]{m.row, m.rows[m.row]})
	m.rows = slices.Delete(m.rows, m.row, m.row+1)
	m.goTo(m.row, false)
	m.changed()
}

func (m *Model[T]) restore() {
	if len(m.removed) == 0 {
		return
	}
	last := m.removed[len(m.removed)-1]
	m.removed = m.removed[:len(m.removed)-1]
	m.rows = slices.Insert(m.rows, min(last.at, len(m.rows)), last.row)
	m.goTo(last.at, false)
	m.changed()
}

// Key reports whether it used the key. Up on the first row is not used.
func (m *Model[T]) Key(key tea.KeyPressMsg) bool {
	name := key.String()
	_, column := m.cell.Position()
	switch {
	case name == "ctrl+z":
		if !m.cell.Undo() {
			m.restore()
		}
	case name == "enter":
		if !m.Advance() {
			m.goTo(m.row+1, false)
		}
	case name == m.Separator && m.Advance():
	case name == "space" && m.Separator == ":" && m.cell.Text() == "":
		// "Name: value", typed as it is written, has a space that is no part of the value.
	case m.inValue && column == 1 && m.cell.Selection() == "" && (name == "left" || name == "backspace"):
		m.goTo(m.row, false)
	case name == "right" && m.cell.Selection() == "":
		m.right(key, column)
	case m.cell.Update(key):
	default:
		rows, moves := ui.Step(key, m.height, false)
		if !moves || m.row == 0 && rows < 0 {
			return false
		}
		m.goTo(m.row+rows, m.inValue)
	}
	m.Commit()
	return true
}

func (m *Model[T]) right(key tea.KeyPressMsg, from int) {
	m.cell.Update(key)
	if _, column := m.cell.Position(); column == from && m.Advance() {
		m.cell.GoTo(0)
	}
}

// Paste fills the cell. On the blank row, lines of name and value become rows.
func (m *Model[T]) Paste(text string) {
	if m.OnRow() || !strings.Contains(text, m.Separator) {
		m.cell.Paste(text)
		m.Commit()
		return
	}
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' || r == '&' && m.Separator == "=" }) {
		name, value, _ := strings.Cut(line, m.Separator)
		m.rows = append(m.rows, Row[T]{Name: strings.TrimSpace(name), Value: strings.TrimSpace(value)})
	}
	m.goTo(len(m.rows)-1, true)
	m.changed()
}

// Mouse moves the cursor, or switches the row whose mark is clicked.
func (m *Model[T]) Mouse(event ui.Mouse) {
	if event.Wheel != 0 {
		m.goTo(m.row+event.Wheel, m.inValue)
		return
	}
	if event.Click() {
		m.goTo(m.scroll.Top+event.Y, event.X > margin+m.nameWidth)
		if event.X < margin-1 && m.CanToggle() {
			m.Toggle()
		}
	}
	x := margin
	if m.inValue {
		x += m.nameWidth + 2
	}
	ui.PointAt(m.cell, event.Within(x, event.Y))
}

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
		return ui.Frame{Lines: []string{sh.Row(width, ui.In(th.Faint, " + add a "+m.Noun))}}
	}
	row := m.rows[i]
	mark, name, value := ui.In(th.Good, " ● "), []ui.Run{ui.In(th.Key, row.Name)}, m.valueRuns(row.Value)
	concealed := m.Conceal != nil && m.Conceal(row)
	if concealed {
		value = []ui.Run{ui.Plain("••••••")}
	}
	if row.Disabled {
		mark, name[0].Ink = ui.In(th.Muted, " ○ "), th.Faint
		for j := range value {
			value[j].Ink = th.Faint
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
	return ui.Beside(text(mark), cells[0], text(ui.In(th.Faint, m.Separator+" ")), cells[1], text(ui.Plain(" ")))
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
