package ui

import (
	"sigpost/tui/internal/editor"
)

// NewField returns a one-line editor that keeps presenter mode.
func (s *Shell) NewField() *editor.Model {
	field := editor.NewLine()
	field.Hide = s.Privacy.HideTyped
	return field
}

// NewEditor returns a multi-line editor that keeps presenter mode.
func (s *Shell) NewEditor() *editor.Model {
	area := editor.New()
	area.Hide = s.Privacy.HideTyped
	return area
}

// DrawEditor draws an editor, with the cursor in it if it is focused.
func (s *Shell) DrawEditor(e *editor.Model, width, height int, focused bool) Frame {
	if width < 1 || height < 1 {
		return Frame{Lines: make([]string, max(0, height))}
	}
	e.SetSize(width, height)
	if focused {
		e.Focus()
	} else {
		e.Blur()
	}
	frame := Frame{Lines: e.View(s.Theme)}
	if x, y := e.Cursor(); focused && x >= 0 {
		frame.Cursor = &Point{x, y}
	}
	return frame
}

// Labelled draws a one-line editor after a label.
func (s *Shell) Labelled(label []Run, e *editor.Model, width int, focused bool) Frame {
	painted, used := s.Paint(width-4, label...)
	return Beside(Frame{Lines: []string{painted}}, s.DrawEditor(e, width-used-1, 1, focused), Frame{Lines: []string{" "}})
}

// PointAt gives an editor a mouse event.
func PointAt(e *editor.Model, event Mouse) {
	switch {
	case event.Wheel != 0:
		e.Scroll(event.Wheel)
	case event.Drag:
		e.Drag(event.X, event.Y)
	default:
		e.Click(event.X, event.Y)
	}
}
