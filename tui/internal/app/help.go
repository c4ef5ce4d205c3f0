package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/text/suggest"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

// group is the actions whose keys work in one place.
type group struct {
	place   string
	actions []ui.Action
}

func (m *Model) groups() []group {
	c := m.composer
	groups := []group{
		{"Anywhere", m.globalActions()}, {"In the editor", c.editor.Actions()}, {"In the response", c.response.Actions()},
		{"In the list of requests", c.tree.Actions()}, {"In the signature", c.live.Actions()}, {"In the walk-through", c.walk.Actions()},
	}
	for i := range groups {
		groups[i].actions = slices.DeleteFunc(groups[i].actions, func(a ui.Action) bool { return a.ID == "" })
	}
	return groups
}

func (m *Model) palette() {
	var enabled, disabled []dialog.Entry
	for _, g := range m.groups() {
		for _, action := range g.actions {
			entry := dialog.Entry{
				Label:    action.Title,
				Detail:   m.shell.Keys.Label(action),
				Also:     action.ID,
				Disabled: action.Disabled,
				Sends:    action.Repeats == ui.NeverRepeats,
				Run:      func() { m.runByID(action.ID) },
			}
			switch {
			case action.ID == "palette":
			case action.Disabled == "":
				enabled = append(enabled, entry)
			default:
				disabled = append(disabled, entry)
			}
		}
	}
	dialog.Pick(m.shell, "Commands", append(enabled, disabled...))
}

// runByID looks the action up afresh: the world moves on while the palette is open.
func (m *Model) runByID(id string) {
	for _, g := range m.groups() {
		if i := slices.IndexFunc(g.actions, func(a ui.Action) bool { return a.ID == id }); i < 0 {
			continue
		} else if action := g.actions[i]; action.Disabled != "" {
			m.refuse(action)
		} else {
			m.run(action)
		}
	}
}

// paletteMark stands between the key of the palette and a command that has no key.
const paletteMark = " › "

// keyFor names an action's key in a sentence. Actions mention one another's keys,
// so it reads from an index and does not build them again.
func (m *Model) keyFor(id string) string {
	action := m.index[id]
	if key := m.shell.Keys.Label(action); key != "" {
		return key
	}
	title, _, _ := strings.Cut(strings.TrimSuffix(action.Title, "…"), " SoapUI")
	return cmp.Or(m.shell.Keys.Label(m.index["palette"]), "commands") + paletteMark + title
}

// indexActions also reports a binding in the user's configuration that names no action.
func (m *Model) indexActions() {
	m.index = map[string]ui.Action{}
	var ids []string
	for _, g := range m.groups() {
		for _, action := range g.actions {
			m.index[action.ID], ids = action, append(ids, action.ID)
		}
	}
	for _, binding := range m.settings.Keys {
		if !slices.Contains(ids, binding.Action) {
			m.shell.Say(ui.Bad, "%s:%d: no action is called %q%s; %s lists them",
				m.settings.Path, binding.Line, binding.Action, suggest.Hint(binding.Action, ids), m.keyFor("help"))
		}
	}
}

const editingKeys = `
In any text
  shift+arrows  Select; ctrl+a selects all
  ctrl+← ctrl+→ Move by words; also alt+b, alt+f
  ctrl+w alt+d  Delete the word before, or after
  ctrl+u ctrl+k Delete to the start, or the end, of the line
  ctrl+z ctrl+y Undo, redo
  {{            Complete the name of a variable
  ↑ ↓           At the edge, move between URL, tabs and content

Every action is also in the palette, which ctrl+b and F12 open too, for a
terminal that keeps ctrl+p. To change a key, list the action's name, given
at the right, under keys: in sigpost/config.yaml in your configuration
directory.
`

// helpWidth is what a page has in 80 columns.
const helpWidth = 76

func (m *Model) help() {
	const keysWidth = 13
	var b strings.Builder
	for _, g := range m.groups() {
		b.WriteString(g.place + "\n")
		for _, action := range g.actions {
			var keys []string
			for _, key := range m.shell.Keys.Keys(action) {
				if label := ui.KeyLabel(key); len(keys) == 0 || len(strings.Join(keys, " ")+label) < keysWidth {
					keys = append(keys, label)
				}
			}
			entry, room := fmt.Sprintf("%-*s %s", keysWidth, strings.Join(keys, " "), strings.TrimSuffix(action.Title, "…")), helpWidth-4-len(action.ID)
			if details := strings.LastIndex(entry, ": "); len(entry) > room && details > 0 {
				entry = entry[:details]
			}
			fmt.Fprintf(&b, "  %-*s  %s\n", room, entry, action.ID)
		}
		b.WriteString("\n")
	}
	dialog.Show(m.shell, dialog.Page{Title: "Help", Text: b.String() + editingKeys[1:], Format: viewer.Plain, FileName: "sigpost-keys.txt"})
}
