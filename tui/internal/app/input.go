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

func (m *Model) handle(input tea.Msg) {
	active, edits := m.shell.Active(), m.edits()
	switch input := input.(type) {
	case tea.KeyPressMsg:
		m.shell.Notice = ui.Notice{}
		m.key(input)
	case tea.PasteMsg:
		if m.shell.Notice = (ui.Notice{}); active != nil {
			active.Paste(input.Content)
		}
	case tea.MouseMsg:
		m.mouse(input)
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
	sh, name := m.shell, key.String()
	active, inDialog := sh.Active(), len(sh.Dialogs()) > 0
	var own []ui.Action
	if active != nil {
		if first, can := active.(interface{ Intercept(tea.KeyPressMsg) bool }); can && first.Intercept(key) {
			return
		}
		own = active.Actions()
	}
	global := m.globalActions()
	if inDialog {
		global = slices.DeleteFunc(global, func(a ui.Action) bool { return a.ID != "quit" })
		global = append(global, ui.Action{Keys: []string{"esc"}, Run: func() { sh.Close(active) }})
	}
	typing := m.composer != nil && active == ui.Component(m.composer.editor)
	if typing && key.Text != "" && active.Key(key) {
		return
	}
	action, bound := sh.Keys.Find(slices.Concat(own, global), name)
	switch {
	case bound && action.Disabled == "":
		m.run(action)
	case active != nil && active.Key(key):
	case bound && name != "esc":
		m.refuse(action)
	}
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
		event.Drag, target = true, m.dragged
	case tea.MouseClickMsg:
		if raw.Button != tea.MouseLeft {
			return
		}
		if m.dragged, m.shell.Notice = target, (ui.Notice{}); target.Component != nil && len(m.shell.Dialogs()) == 0 {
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
