// Package table edits rows of names and values in place, as a spreadsheet does.
// Every keystroke reaches the model, so the signature follows the typing.
package table

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

// Row is a name and a value, with whatever else its owner needs to keep with them.
type Row[T comparable] struct {
	Name, Value string
	Disabled    bool
	Extra       T
}

// Config says what a table holds.
type Config[T comparable] struct {
	// Noun names a row, as in "add a header".
	Noun string
	// Separator, typed in a name, moves on to the value.
	Separator string
	// Switchable rows can be disabled.
	Switchable bool
	// Known says whether a {{variable}} is defined.
	Known func(name string) bool
	// Conceal says which values to hide; it may be nil.
	Conceal func(row Row[T], editing bool) bool
	Changed func([]Row[T])
}

// Model is a table. Below its rows is a blank one, which typing makes real.
type Model[T comparable] struct {
	Config[T]
	shell   *ui.Shell
	rows    []Row[T]
	row     int
	inValue bool
	cell    *editor.Model
	// typed is set once the cell under the cursor has been changed.
	typed        bool
	done, undone []snapshot[T]
	scroll       ui.Scroll
	// The geometry of the last frame.
	nameWidth, height int
}

const margin = 3 // the switch and a space either side

// New returns an empty table.
func New[T comparable](shell *ui.Shell, config Config[T]) *Model[T] {
	m := &Model[T]{Config: config, shell: shell, cell: shell.NewField()}
	m.cell.Known = config.Known
	return m
}

// Reset replaces the content, and starts from the top.
func (m *Model[T]) Reset(rows []Row[T]) {
	m.rows, m.done, m.undone = rows, nil, nil
	m.goTo(0, false)
}

// SetRows follows a change that was made elsewhere. The cursor keeps its place.
func (m *Model[T]) SetRows(rows []Row[T]) {
	if !slices.Equal(rows, m.filled()) {
		row, inValue := m.row, m.inValue
		m.Reset(rows)
		m.goTo(row, inValue)
	}
}

func (m *Model[T]) goTo(row int, inValue bool) {
	m.row, m.inValue = max(0, min(row, len(m.rows))), inValue
	m.inValue, m.typed = m.inValue && m.row < len(m.rows), false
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

// ValueOf returns the name of the row whose value has the cursor, if one has.
func (m *Model[T]) ValueOf() (name string, inValue bool) {
	if !m.inValue {
		return "", false
	}
	return m.rows[m.row].Name, true
}

// Commit stores the cell's text, after a change made through Editor.
func (m *Model[T]) Commit() {
	if *m.text() == m.cell.Text() {
		return
	}
	if !m.typed {
		m.remember()
		m.typed = true
	}
	if m.row == len(m.rows) {
		m.rows = append(m.rows, Row[T]{})
	}
	*m.text() = m.cell.Text()
	m.changed()
}

func (m *Model[T]) changed() { m.Changed(m.filled()) }

func (m *Model[T]) filled() []Row[T] { return withoutBlanks(m.rows) }

func withoutBlanks[T comparable](rows []Row[T]) []Row[T] {
	return slices.DeleteFunc(slices.Clone(rows), func(r Row[T]) bool { return r.Name == "" && r.Value == "" })
}

// Tab moves from a name to its value, and from a value that was just typed to the
// next row. Otherwise it reports false, and the key may leave the table.
func (m *Model[T]) Tab() bool {
	if m.inValue && m.typed {
		m.goTo(m.row+1, false)
		return true
	}
	return m.Advance()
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
	m.remember()
	m.goTo(m.row, m.inValue)
	m.rows[m.row].Disabled = !m.rows[m.row].Disabled
	m.changed()
}

// Remove deletes the row under the cursor; undo brings it back.
func (m *Model[T]) Remove() {
	m.remember()
	m.rows = slices.Delete(m.rows, m.row, m.row+1)
	m.goTo(m.row, false)
	m.changed()
}

// Key reports whether it used the key. Up on the first row is not used.
func (m *Model[T]) Key(key tea.KeyPressMsg) bool {
	name := key.String()
	_, column := m.cell.Position()
	switch {
	case name == "ctrl+z":
		if !m.cell.Undo() {
			m.travel(&m.done, &m.undone)
		}
	case name == "ctrl+y":
		if !m.cell.Redo() {
			m.travel(&m.undone, &m.done)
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

// Shift moves the row among the others: their order can be part of a signature.
func (m *Model[T]) Shift(by int) {
	if to := m.row + by; m.OnRow() && to >= 0 && to < len(m.rows) {
		m.remember()
		m.rows[m.row], m.rows[to] = m.rows[to], m.rows[m.row]
		m.goTo(to, m.inValue)
		m.changed()
	}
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
	m.remember()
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
