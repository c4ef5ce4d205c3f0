package app

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/tour"
	"sigpost/tui/internal/ui"
)

// wheelRows is how far one notch of the wheel scrolls.
const wheelRows = 3

// drain handles the input that is waiting, for as long as nothing holds it.
func (m *Model) drain() {
	for len(m.waiting) > 0 && (!m.shell.Held() || m.keyring.waiting.Load()) {
		in := m.waiting[0]
		ruling := m.rule(in, m.waiting[1:])
		if ruling == postpone {
			m.shell.After(repeatInterval, func() {})
			return
		}
		m.waiting = m.waiting[1:]
		if ruling == accept {
			m.handle(in.msg)
			m.sync()
		}
	}
}

func (m *Model) handle(msg tea.Msg) {
	active := m.shell.Active()
	edits := m.edits()
	switch msg.(type) {
	case tea.KeyPressMsg, tea.MouseClickMsg:
		m.last = receiver{active: active, dialog: m.topDialog()}
	}
	switch msg := msg.(type) {
	case tea.KeyPressMsg:
		m.shell.Notice = ui.Notice{}
		m.key(msg)
	case tea.PasteMsg:
		m.shell.Notice = ui.Notice{}
		if active != nil {
			active.Paste(msg.Content)
		}
	case tea.MouseMsg:
		m.mouse(msg)
	}
	if m.edits() != edits {
		m.tour.Saw(tour.Typed)
	}
}

func (m *Model) edits() int {
	if m.composer == nil {
		return 0
	}
	return m.composer.ws.Edits
}

// key offers a key to the component in front, and then to the program. Text goes
// to the component first, so that no binding can swallow what the user types.
func (m *Model) key(key tea.KeyPressMsg) {
	if key.Code == tea.KeyEscape && m.stopWaiting() {
		return
	}
	active := m.shell.Active()
	if first, can := active.(interface{ Intercept(tea.KeyPressMsg) bool }); can && first.Intercept(key) {
		return
	}
	if m.typing() && key.Text != "" && active.Key(key) {
		return
	}
	action, bound := m.bound(key)
	switch {
	case bound && action.Disabled == "":
		m.run(action)
	case active != nil && active.Key(key):
	case bound && key.String() != "esc":
		m.refuse(action)
	}
}

// typing reports whether the editor has the keyboard.
func (m *Model) typing() bool { return m.composer != nil && m.shell.Focused(m.composer.editor) }

// bound returns the action that a key stands for where the user is.
func (m *Model) bound(key tea.KeyPressMsg) (ui.Action, bool) {
	var own []ui.Action
	if active := m.shell.Active(); active != nil {
		own = active.Actions()
	}
	global := m.globalActions()
	if dialog := m.topDialog(); dialog != nil {
		global = slices.DeleteFunc(global, func(a ui.Action) bool { return a.ID != "quit" })
		global = append(global, ui.Action{Keys: []string{"esc"}, Run: func() { m.shell.Close(dialog) }})
	}
	return m.shell.Keys.Find(slices.Concat(own, global), key.String())
}

func (m *Model) run(action ui.Action) {
	action.Run()
	m.tour.Saw(action.ID)
}

func (m *Model) refuse(action ui.Action) {
	title, _, _ := strings.Cut(strings.TrimSuffix(action.Title, "…"), ":")
	if title == "" {
		title = "Cannot " + action.Hint
	}
	m.shell.Say(ui.Bad, "%s: %s", title, action.Disabled)
}

func (m *Model) mouse(msg tea.MouseMsg) {
	raw := msg.Mouse()
	event := ui.Mouse{Point: ui.Point{X: raw.X, Y: raw.Y}}
	target := place{}
	if i := slices.IndexFunc(m.places, func(p place) bool { return p.holds(event.Point) }); i >= 0 {
		target = m.places[i]
	}
	switch msg.(type) {
	case tea.MouseWheelMsg:
		event.Wheel = map[tea.MouseButton]int{tea.MouseWheelUp: -wheelRows, tea.MouseWheelDown: wheelRows}[raw.Button]
		if event.Wheel == 0 {
			return
		}
	case tea.MouseMotionMsg:
		event.Drag = true
		target = m.dragged
	case tea.MouseClickMsg:
		if raw.Button != tea.MouseLeft {
			return
		}
		m.dragged = target
		m.shell.Notice = ui.Notice{}
		if target.Component != nil && len(m.shell.Dialogs()) == 0 {
			m.shell.Focus = target.Component
		}
	default:
		m.dragged = place{}
		return
	}
	// The last frame may be behind: a dialog can have opened or closed since.
	if target.Component != nil && (m.shell.Focused(target.Component) || len(m.shell.Dialogs()) == 0 && event.Wheel != 0) {
		target.Mouse(event.Within(target.x, target.y))
	}
}
