// Package ui is what the composer's panes and dialogs have in common: how they
// take input, offer actions, draw text and start background work.
package ui

import (
	"slices"

	tea "charm.land/bubbletea/v2"
)

// Component is a pane or a dialog.
type Component interface {
	// Actions lists what the component can do, whether or not it can just now.
	Actions() []Action
	// Key handles a key that no action took, and reports whether it used it.
	Key(key tea.KeyPressMsg) bool
	Paste(text string)
	// Mouse takes an event in the coordinates of the component's last frame.
	Mouse(event Mouse)
	// Draw returns a pane at exactly this size, or a dialog at no more than it.
	Draw(width, height int) Frame
}

// Confirmer is a dialog in which some keys send or confirm. Their repeats never
// reach it.
type Confirmer interface {
	Confirms(key tea.KeyPressMsg) bool
}

// Inert gives a component that takes no input of some kind its empty methods.
type Inert struct{}

// Actions lists none.
func (Inert) Actions() []Action { return nil }

// Key uses no key.
func (Inert) Key(tea.KeyPressMsg) bool { return false }

// Paste ignores the text.
func (Inert) Paste(string) {}

// Mouse ignores the event.
func (Inert) Mouse(Mouse) {}

// Point is a cell, counted from 0 at the top left.
type Point struct{ X, Y int }

// Mouse is a click, a drag, or a turn of the wheel.
type Mouse struct {
	Point
	Drag bool
	// Wheel is the number of rows to scroll down; 0 if it did not turn.
	Wheel int
}

// Click reports whether the button has just gone down.
func (m Mouse) Click() bool { return !m.Drag && m.Wheel == 0 }

// Within returns the event as a part whose corner is at x, y sees it.
func (m Mouse) Within(x, y int) Mouse {
	m.X, m.Y = m.X-x, m.Y-y
	return m
}

// Frame is a drawn rectangle. Its lines are printable and of one width.
type Frame struct {
	Lines []string
	// Cursor is where typing goes, or nil.
	Cursor *Point
	// Popup is drawn beside the cursor, over whatever is there.
	Popup []string
}

// Append puts another frame below this one.
func (f *Frame) Append(below Frame) {
	f.adopt(below, 0, len(f.Lines))
	f.Lines = append(f.Lines, below.Lines...)
}

// Add puts lines below the frame.
func (f *Frame) Add(lines ...string) { f.Lines = append(f.Lines, lines...) }

func (f *Frame) adopt(part Frame, x, y int) {
	if part.Cursor != nil {
		f.Cursor, f.Popup = &Point{part.Cursor.X + x, part.Cursor.Y + y}, part.Popup
	}
}

// Scroll is the position of a window on a list.
type Scroll struct{ Top int }

// Clamp keeps the window on a list of this many rows.
func (s *Scroll) Clamp(rows, height int) { s.Top = max(0, min(s.Top, rows-max(0, height))) }

// Follow moves the window as little as will show a row.
func (s *Scroll) Follow(row, rows, height int) {
	s.Top = max(min(s.Top, row), row-height+1)
	s.Clamp(rows, height)
}

// Window returns the lines that are in view.
func (s *Scroll) Window(lines []string, height int) []string {
	s.Clamp(len(lines), height)
	return lines[s.Top:min(len(lines), s.Top+max(0, height))]
}

// Mark tells which way there is more to see.
func (s *Scroll) Mark(rows, height int) string {
	mark := ""
	if s.Top > 0 {
		mark = "↑"
	}
	if s.Top+height < rows {
		mark += "↓"
	}
	return mark
}

// Step returns how far a movement key goes in a list shown page rows at a time.
// The letters j, k, g and G count only if letters is set.
func Step(key tea.KeyPressMsg, page int, letters bool) (rows int, moves bool) {
	const far = 1 << 30
	name := key.String()
	if arrow, found := map[string]string{"j": "down", "k": "up", "g": "home", "G": "end"}[name]; found && letters {
		name = arrow
	}
	rows, moves = map[string]int{"up": -1, "down": 1, "pgup": -page, "pgdown": page, "home": -far, "end": far}[name]
	return rows, moves
}

// Empty returns a blank frame.
func Empty(width, height int) Frame {
	return Frame{Lines: slices.Repeat([]string{Blank(width)}, max(0, height))}
}
