// Package form is a list of labelled values, some to type in and some to press.
// Its owner builds the rows afresh from the model, so they cannot fall behind it.
package form

import (
	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/ui"
)

// Row is a line of a form. One with neither Set nor Press is only read.
type Row struct {
	Label, Value string
	// Placeholder stands in for an empty Value.
	Placeholder string
	Ink         theme.Ink
	// Note is shown at the right, and Help while the row has the cursor.
	Note, Help string
	// Masked hides a value that is typed.
	Masked bool
	// Set takes the value as it is typed.
	Set func(string)
	// Press answers enter, and Remove the delete key.
	Press, Remove func()
}

// Heading returns a row that starts a section.
func Heading(th *theme.Theme, text string) Row { return Row{Value: text, Ink: th.Muted + th.Bold} }

// Button returns a row that does something.
func Button(th *theme.Theme, text string, press func()) Row {
	return Row{Value: text, Ink: th.Accent, Press: press}
}

// Switch returns a row that enter turns on and off.
func Switch(label string, on bool, set func(bool)) Row {
	row := Row{Label: label, Value: "[ ] no", Press: func() { set(!on) }}
	if on {
		row.Value = "[x] yes"
	}
	return row
}

func (r Row) active() bool { return r.Set != nil || r.Press != nil }

// Model is a form.
type Model struct {
	// Known says whether a {{variable}} is defined. If nil, all are.
	Known func(name string) bool

	shell    *ui.Shell
	rows     func() []Row
	cursor   int
	scroll   ui.Scroll
	field    *editor.Model
	fieldRow int
	// loaded is the field's version before any typing in it.
	loaded     int
	labelWidth int
	height     int
}

// New returns a form over the rows that a function builds.
func New(shell *ui.Shell, rows func() []Row) *Model {
	return &Model{shell: shell, rows: rows, field: shell.NewField(), fieldRow: -1}
}

// Len returns the number of rows.
func (m *Model) Len() int { return len(m.rows()) }

// current puts the cursor on an active row, and its value in the field.
func (m *Model) current() ([]Row, Row) {
	rows := m.rows()
	m.cursor = max(0, min(m.cursor, len(rows)-1))
	if len(rows) == 0 || !rows[m.cursor].active() && !m.move(rows, 1) && !m.move(rows, -1) {
		return rows, Row{}
	}
	row := rows[m.cursor]
	if row.Set != nil && (m.fieldRow != m.cursor || m.field.Text() != row.Value) {
		m.field.SetText(row.Value)
		m.fieldRow, m.loaded = m.cursor, m.field.Version()
	}
	m.field.Placeholder, m.field.Masked, m.field.Known = row.Placeholder, row.Masked, m.Known
	return rows, row
}

// move goes to the next active row in a direction, if there is one.
func (m *Model) move(rows []Row, direction int) bool {
	for i := m.cursor + direction; i >= 0 && i < len(rows); i += direction {
		if rows[i].active() {
			m.cursor = i
			return true
		}
	}
	return false
}

func (m *Model) moveBy(rows []Row, n int) (moved bool) {
	direction := max(-1, min(n, 1))
	for ; n != 0 && m.move(rows, direction); n -= direction {
		moved = true
	}
	return moved
}

// Editor returns the field under the cursor, or nil.
func (m *Model) Editor() *editor.Model {
	if _, row := m.current(); row.Set != nil {
		return m.field
	}
	return nil
}

// Commit hands the field's text to its row, after a change made through Editor.
func (m *Model) Commit() {
	if rows := m.rows(); m.cursor < len(rows) && rows[m.cursor].Set != nil && rows[m.cursor].Value != m.field.Text() {
		rows[m.cursor].Set(m.field.Text())
	}
}

// Tab moves on from a value that was just typed, and reports whether it did.
func (m *Model) Tab() bool {
	rows, row := m.current()
	return row.Set != nil && m.field.Version() != m.loaded && m.move(rows, 1)
}

// Help returns the words for the row under the cursor.
func (m *Model) Help() string {
	_, row := m.current()
	return row.Help
}

// Hints lists the keys that apply to the row under the cursor.
func (m *Model) Hints() []ui.Action {
	var hints []ui.Action
	_, row := m.current()
	if row.Press != nil && row.Label == "" && row.Remove == nil {
		hints = append(hints, ui.Hint("enter", "choose"))
	} else if row.Press != nil {
		hints = append(hints, ui.Hint("enter", "change"))
	}
	if row.Remove != nil {
		hints = append(hints, ui.Hint("del", "remove"))
	}
	return hints
}

// Key reports whether it used the key. Up on the first row is not used.
func (m *Model) Key(key tea.KeyPressMsg) bool {
	rows, row := m.current()
	if row.Set != nil && m.field.Update(key) {
		m.Commit()
		return true
	}
	switch name := key.String(); {
	case (name == "enter" || name == "space") && row.Press != nil:
		row.Press()
	case name == "enter":
		m.move(rows, 1)
	case (name == "delete" || name == "backspace") && row.Remove != nil:
		row.Remove()
	default:
		n, _ := ui.Step(key, m.height, false)
		return m.moveBy(rows, n)
	}
	return true
}

// Paste puts text in the field under the cursor.
func (m *Model) Paste(text string) {
	if field := m.Editor(); field != nil {
		field.Paste(text)
		m.Commit()
	}
}

// Mouse moves the cursor, and presses the row that is clicked.
func (m *Model) Mouse(event ui.Mouse) {
	rows, _ := m.current()
	i := m.scroll.Top + event.Y
	if m.moveBy(rows, event.Wheel) || event.Wheel != 0 || event.Y < 0 || i >= len(rows) || !rows[i].active() {
		return
	}
	m.cursor = i
	if _, row := m.current(); row.Set != nil {
		ui.PointAt(m.field, event.Within(m.labelWidth+3, event.Y))
	} else if event.Click() {
		row.Press()
	}
}

// Draw returns at most height rows.
func (m *Model) Draw(width, height int, focused bool) ui.Frame {
	sh, th := m.shell, m.shell.Theme
	rows, _ := m.current()
	m.height, m.labelWidth = height, 0
	for _, row := range rows {
		m.labelWidth = max(m.labelWidth, min(ui.Width(ui.Plain(row.Label)), width*2/5))
	}
	// Keep the rows next to the cursor in view, such as a heading.
	m.scroll.Follow(max(0, m.cursor-1), len(rows), height)
	m.scroll.Follow(min(m.cursor+1, len(rows)-1), len(rows), height)
	m.scroll.Follow(m.cursor, len(rows), height)
	var frame ui.Frame
	for i := m.scroll.Top; i < min(len(rows), m.scroll.Top+height); i++ {
		row, selected := rows[i], focused && i == m.cursor && rows[i].active()
		label := ui.In(th.Muted, " ")
		if row.Label != "" {
			label.Text += ui.Pad(row.Label, m.labelWidth) + "  "
		}
		if selected && row.Set != nil {
			frame.Append(sh.Labelled([]ui.Run{ui.In(th.Accent+th.Bold, label.Text)}, m.field, width, true))
			continue
		}
		value := ui.In(row.Ink, row.Value)
		if row.Value == "" {
			value = ui.In(th.Muted, row.Placeholder)
		} else if row.Masked {
			value.Text = "••••••"
		}
		note := ui.In(th.Muted, " "+row.Note+" ")
		if ui.Width(label, note)+min(ui.Width(value), 12) > width || row.Note == "" {
			note.Text = " "
		}
		frame.Add(sh.Item(width, selected, true, []ui.Run{label, value}, []ui.Run{note}))
	}
	return frame
}
