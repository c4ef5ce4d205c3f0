package collectiondialogs

import (
	"cmp"
	"net/http"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/store/filetree"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// NewRequest asks for a name, and makes a request in a folder.
func (m *Dialogs) NewRequest(folder string, done func(path string)) {
	m.askName("Name of the new request", m.goesIn(folder), "", func(name string) { m.AddRequest(folder, name, done) })
}

// AddRequest makes an empty request in a folder.
func (m *Dialogs) AddRequest(folder, name string, done func(path string)) {
	request := &collections.Request{Name: name, Method: http.MethodGet}
	if _, defined := exchange.Definitions(m.ws.Collection, nil, m.ws.Environment())["base_url"]; defined {
		request.URL = "{{base_url}}/"
	}
	m.ws.Change(func(c *collections.Collection) (string, error) { return workspace.AddRequest(c, folder, request) }, done)
}

func (m *Dialogs) goesIn(folder string) string {
	if f := m.ws.Collection.Folder(folder); f != nil && folder != "" {
		return "It goes in the folder " + f.Name + "."
	}
	return ""
}

// NewFolder asks for a name, and makes a folder in another.
func (m *Dialogs) NewFolder(parent string, done func(path string)) {
	m.askName("Name of the new folder", m.goesIn(parent), "", func(name string) {
		m.ws.Change(func(c *collections.Collection) (string, error) { return filetree.NewFolder(c, parent, name) }, done)
	})
}

func (m *Dialogs) askName(title, message, initial string, answer func(string)) {
	dialog.Ask(m.shell, dialog.Question{
		Title: title, Message: message, Initial: initial, Selected: true, Check: dialog.NotBlank("a name"),
		Answer: func(name string) { answer(phrase.OneLine(name)) },
	})
}

// Rename asks for an item's new name.
func (m *Dialogs) Rename(item, name string, done func(path string)) {
	m.askName("Rename", "", name, func(name string) {
		m.ws.Relocate(item, func(c *collections.Collection) (string, error) { return filetree.Rename(c, item, name) }, done)
	})
}

// Duplicate copies an item. The copy has its unsaved edits too.
func (m *Dialogs) Duplicate(item string, done func(path string)) {
	m.ws.Change(func(c *collections.Collection) (string, error) { return filetree.Duplicate(c, item) }, func(path string) {
		for _, original := range m.ws.Unsaved() {
			if rest, inside := workspace.Within(original.Request.Path, item); inside {
				m.reapply(original.Request, path+rest)
			}
		}
		done(path)
	})
}

// reapply puts an edit in the buffer of another file.
func (m *Dialogs) reapply(edit *collections.Request, path string) {
	if buffer := m.ws.Buffer(path); buffer != nil {
		m.ws.Rewrite(buffer, func(r *collections.Request) {
			file := *r
			*r = *edit.Clone()
			r.Path, r.Name, r.Order, r.Revision = file.Path, file.Name, file.Order, file.Revision
		})
	}
}

// Move asks which folder an item should go to.
func (m *Dialogs) Move(item string, done func(path string)) {
	var entries []dialog.Entry
	var add func(folder *collections.Folder, label string)
	add = func(folder *collections.Folder, label string) {
		if _, inside := workspace.Within(folder.Path, item); inside {
			return
		}
		if folder.Path != workspace.Parent(item) {
			entries = append(entries, dialog.Entry{Label: cmp.Or(label, m.ws.Collection.Name+" (top level)"), Run: func() {
				m.ws.Relocate(item, func(c *collections.Collection) (string, error) { return filetree.Move(c, item, folder.Path) }, done)
			}})
		}
		for _, child := range folder.Items {
			if child.Folder != nil {
				add(child.Folder, strings.TrimPrefix(label+" ▸ "+child.Folder.Name, " ▸ "))
			}
		}
	}
	if add(m.ws.Collection.Root, ""); len(entries) == 0 {
		m.shell.Say(ui.Info, "There is no other folder. To make one, press %s in the list of requests.", m.shell.KeyFor("new-folder"))
		return
	}
	dialog.Pick(m.shell, "Move to", entries)
}

// Reorder moves an item up or down among its siblings.
func (m *Dialogs) Reorder(item string, by int, done func(path string)) {
	m.ws.Change(func(c *collections.Collection) (string, error) { return item, filetree.Reorder(c, item, by) }, done)
}

func (m *Dialogs) revert() {
	buffer := m.ws.Current
	dialog.Choose(m.shell, dialog.Choice{
		Title: "Discard your edits to " + buffer.Request.Name + "?", Danger: true,
		Options: []dialog.Option{{Key: "n", Label: "Keep them"}, {Key: "y", Label: "Discard them", Run: func() { m.ws.Revert(buffer) }}},
	})
}
