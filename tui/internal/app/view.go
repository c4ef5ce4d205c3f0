package app

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"sigpost/tui/internal/ui"
)

const minWidth, minHeight = 44, 12

// View draws the screen.
func (m *Model) View() tea.View {
	defer m.discountWork(m.now())
	frame := m.draw()
	view := tea.NewView(strings.Join(frame.Lines, "\n"))
	view.AltScreen = true
	view.KeyboardEnhancements.ReportEventTypes = true
	if m.settings.Mouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	if frame.Cursor != nil {
		view.Cursor = tea.NewCursor(frame.Cursor.X, frame.Cursor.Y)
		view.Cursor.Shape = tea.CursorBar
	}
	return view
}

func (m *Model) draw() ui.Frame {
	sh := m.shell
	m.places = m.places[:0]
	if m.width < minWidth || m.height < minHeight {
		frame := ui.Empty(m.width, m.height)
		copy(frame.Lines, sh.Wrap(m.width, ui.Run{}, ui.Plain("The window is too small for sigpost. Make it 80×24 or more.")))
		return frame
	}
	foot := []string{m.footer()}
	if m.tour.Showing() {
		escape, _ := sh.Keys.Find(slices.Concat(sh.Active().Actions(), m.screenActions()), "esc")
		foot = []string{m.tour.Draw(sh, m.width, escape.ID == "hide-tour"), foot[0]}
	}
	height := m.height - 1 - len(foot)
	frame := ui.Frame{Lines: []string{m.header()}}
	frame.Append(m.drawPanes(height))
	for _, dialog := range sh.Dialogs() {
		m.drawDialog(&frame, dialog, height)
	}
	if frame.Cursor != nil && len(frame.Popup) > 0 {
		corner := ui.Point{X: max(0, min(frame.Cursor.X-3, m.width-ansi.StringWidth(frame.Popup[0]))), Y: frame.Cursor.Y + 1}
		if corner.Y+len(frame.Popup) > len(frame.Lines) {
			corner.Y -= len(frame.Popup) + 1
		}
		frame.Cover(corner, frame.Popup)
	}
	notice := m.notice()
	copy(frame.Lines[len(frame.Lines)-len(notice):], notice)
	frame.Add(foot...)
	return frame
}

func (m *Model) drawPanes(height int) ui.Frame {
	var places []place
	switch {
	case m.composer != nil:
		places = m.composer.layout(m.width, height)
	case m.welcome != nil:
		places = []place{{m.welcome, 0, 0, m.width, height}}
	default:
		return ui.Empty(m.width, height)
	}
	frame := ui.Frame{Lines: make([]string, height)}
	for _, p := range places {
		drawn := p.Draw(p.width, p.height)
		for i, line := range drawn.Lines {
			frame.Lines[p.y+i] += line
		}
		if drawn.Cursor != nil {
			frame.Cursor, frame.Popup = &ui.Point{X: p.x + drawn.Cursor.X, Y: p.y + drawn.Cursor.Y}, drawn.Popup
		}
		p.y++ // below the header
		m.places = append(m.places, p)
	}
	return frame
}

// drawDialog dims what is there, and draws a dialog over it.
func (m *Model) drawDialog(frame *ui.Frame, dialog ui.Component, height int) {
	drawn := dialog.Draw(m.width, height)
	p := place{Component: dialog, width: drawn.Width(), height: len(drawn.Lines)}
	p.x, p.y = (m.width-p.width)/2, 1+(height-p.height)/3
	for i := 1; i < len(frame.Lines); i++ {
		frame.Lines[i] = m.shell.Theme.Faint.Paint(ansi.Strip(frame.Lines[i]))
	}
	frame.Cover(ui.Point{X: p.x, Y: p.y}, drawn.Lines)
	if frame.Cursor = nil; drawn.Cursor != nil {
		frame.Cursor = &ui.Point{X: p.x + drawn.Cursor.X, Y: p.y + drawn.Cursor.Y}
	}
	m.places = append(m.places[:0], p)
}

// notice is drawn over the last rows of the panes, so that nothing moves for it.
func (m *Model) notice() []string {
	sh, th, notice := m.shell, m.shell.Theme, m.shell.Notice
	if notice.Text == "" {
		return nil
	}
	mark := [...]ui.Run{ui.Info: ui.In(th.Accent, "i"), ui.Good: ui.In(th.Good, "✓"), ui.Bad: ui.In(th.Bad, "✗")}[notice.Level]
	lines := sh.Bullet(m.width, mark, ui.In(mark.Ink, notice.Text))
	return lines[:min(len(lines), 4)]
}
