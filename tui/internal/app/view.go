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
	notice := m.notice(min(4, height-2*lowest))
	frame := ui.Frame{Lines: []string{m.header()}}
	frame.Append(m.drawPanes(height, len(notice)))
	for _, dialog := range sh.Dialogs() {
		m.drawDialog(&frame, dialog, height, len(notice))
	}
	if frame.Cursor != nil && len(frame.Popup) > 0 {
		corner := ui.Point{X: max(0, min(frame.Cursor.X-3, m.width-ansi.StringWidth(frame.Popup[0]))), Y: frame.Cursor.Y + 1}
		if corner.Y+len(frame.Popup) > len(frame.Lines) {
			corner.Y -= len(frame.Popup) + 1
		}
		frame.Cover(corner, frame.Popup)
	}
	frame.Add(notice...)
	frame.Add(foot...)
	return frame
}

// drawPanes leaves some rows of the height free, for a notice.
func (m *Model) drawPanes(height, free int) ui.Frame {
	var places []place
	switch {
	case m.composer != nil:
		places = m.composer.layoutAbove(m.width, height, free)
	case m.welcome != nil:
		places = []place{at(m.welcome, 0, 0, m.width, height-free)}
	default:
		return ui.Empty(m.width, height-free)
	}
	frame := ui.Frame{Lines: make([]string, height-free)}
	for _, p := range places {
		drawn := p.Draw(p.width, p.height)
		if p.over {
			frame.Cover(ui.Point{X: p.x, Y: p.y}, drawn.Lines)
		} else {
			for i, line := range drawn.Lines {
				frame.Lines[p.y+i] += line
			}
		}
		if drawn.Cursor != nil {
			frame.Cursor = &ui.Point{X: p.x + drawn.Cursor.X, Y: p.y + drawn.Cursor.Y}
			frame.Popup = drawn.Popup
		}
		p.y++ // below the header
		m.places = slices.Insert(m.places, 0, p)
	}
	return frame
}

// drawDialog dims what is there, and draws a dialog over it. The dialog moves for a
// notice only if it must.
func (m *Model) drawDialog(frame *ui.Frame, dialog ui.Component, height, free int) {
	drawn := dialog.Draw(m.width, height-free)
	spare := height - len(drawn.Lines)
	if growing, grows := dialog.(interface{ Tallest() int }); grows {
		spare = min(spare, height-growing.Tallest())
	}
	p := at(dialog, (m.width-drawn.Width())/2, 1+max(0, min(spare/3, spare-free)), drawn.Width(), len(drawn.Lines))
	for i := 1; i < len(frame.Lines); i++ {
		frame.Lines[i] = m.shell.Theme.Faint.Paint(ansi.Strip(frame.Lines[i]))
	}
	frame.Cover(ui.Point{X: p.x, Y: p.y}, drawn.Lines)
	frame.Cursor = nil
	if drawn.Cursor != nil {
		frame.Cursor = &ui.Point{X: p.x + drawn.Cursor.X, Y: p.y + drawn.Cursor.Y}
	}
	m.places = append(m.places[:0], p)
}

// notice is drawn between the panes and the footer, in at most so many rows.
func (m *Model) notice(rows int) []string {
	sh, th, notice := m.shell, m.shell.Theme, m.shell.Notice
	if notice.Text == "" {
		notice = m.standingNotice()
	}
	if notice.Text == "" {
		return nil
	}
	mark := [...]ui.Run{ui.Info: ui.In(th.Accent, "i"), ui.Good: ui.In(th.Good, "✓"), ui.Bad: ui.In(th.Bad, "✗")}[notice.Level]
	lines := sh.Bullet(m.width, mark, ui.In(mark.Ink, notice.Text))
	return lines[:min(len(lines), rows)]
}
