package tree

import (
	"cmp"
	"strings"

	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// target is what an action applies to: the row under the cursor if the list has
// the focus, and otherwise the request on screen.
func (p *Pane) target() row {
	p.sync()
	if p.shell.Focus == ui.Component(p) || p.ws.Current == nil {
		return p.selected()
	}
	return row{path: p.ws.Current.Request.Path, name: p.ws.Current.Request.Name}
}

// Folder returns the folder that the user is in; "" is the top level.
func (p *Pane) Folder() string {
	r := p.target()
	if r.isFolder {
		return r.path
	}
	return p.beside(r)
}

// beside returns the folder that holds a row.
func (p *Pane) beside(r row) string {
	if folder := workspace.Parent(r.path); p.ws.Collection.Folder(folder) != nil {
		return folder
	}
	return ""
}

// GlobalActions lists those whose keys work in every pane.
func (p *Pane) GlobalActions() []ui.Action {
	r := p.target()
	return []ui.Action{
		{ID: "find-request", Title: "Find a request…", Keys: []string{"ctrl+o", "/"}, Run: p.find},
		{ID: "new-request", Title: "New request…", Keys: []string{"ctrl+n"}, Run: func() {
			p.dialogs.NewRequest(p.Folder(), func(path string) {
				p.show(path)
				p.Opened(true)
			})
		}},
		{ID: "rename", Title: "Rename…", Keys: []string{"f2"}, Run: func() { p.dialogs.Rename(r.path, r.name, p.show) }, Disabled: unusable(r)},
	}
}

func unusable(r row) string {
	if r.problem != nil {
		return "this file cannot be read"
	}
	return ui.Unless(r.path != "", "nothing is selected")
}

// Actions lists what can be done to an item.
func (p *Pane) Actions() []ui.Action {
	r, m := p.target(), p.dialogs
	disabled := unusable(r)
	return []ui.Action{
		{Keys: []string{"enter"}, Hint: map[bool]string{true: "fold", false: "edit"}[r.isFolder], Disabled: disabled},
		ui.Hint(p.shell.KeyFor("new-request"), "new"),
		{
			ID: "delete", Title: "Delete the request or folder", Keys: []string{"d", "delete"}, Hint: "delete",
			Run: func() { m.Delete(r.path, r.name, p.stayAt(p.cursor)) }, Disabled: ui.Unless(r.path != "", "nothing is selected"),
			Repeats: ui.NotWhileHeld,
		},
		{
			ID: "undo-delete", Title: "Undo the last delete", Keys: []string{"u", "ctrl+z"}, Hint: "undo",
			Run: func() { m.Undo(p.show) },
		},
		{ID: "trash", Title: "Trash: restore a deleted request or folder…", Keys: []string{"t"}, Run: func() { m.Trash(p.show) }},
		{
			ID: "edit-file", Title: "Edit the request's file in $EDITOR", Keys: []string{"e"}, Hint: ui.Unless(r.problem == nil, "mend"), Run: func() { m.EditFile(r.path) },
			Disabled: cmp.Or(ui.Unless(r.path != "" && !r.isFolder, "no request is selected"), ui.Unless(!p.shell.Privacy.Presenting, "an editor would mask nothing")),
		},
		{
			ID: "duplicate", Title: "Duplicate", Keys: []string{"c"}, Hint: "duplicate",
			Run: func() { m.Duplicate(r.path, p.show) }, Disabled: disabled, Repeats: ui.NotWhileHeld,
		},
		{ID: "move", Title: "Move to a folder…", Keys: []string{"m"}, Hint: "move", Run: func() { m.Move(r.path, p.show) }, Disabled: disabled},
		{ID: "new-folder", Title: "New folder…", Keys: []string{"f"}, Hint: "folder", Run: func() { m.NewFolder(p.beside(r), p.show) }},
		{Keys: []string{p.shell.KeyFor("rename")}, Hint: "rename", Disabled: disabled},
		{ID: "move-up", Title: "Move up", Keys: []string{"K", "shift+up"}, Run: func() { m.Reorder(r.path, -1, p.show) }, Disabled: disabled},
		{ID: "move-down", Title: "Move down", Keys: []string{"J", "shift+down"}, Run: func() { m.Reorder(r.path, 1, p.show) }, Disabled: disabled},
		{
			ID: "folder-settings", Title: "Folder settings: scheme, auth, variables, headers…", Keys: []string{"s"}, Hint: "settings",
			Run: func() { m.EditDefaults(p.Folder()) },
		},
	}
}

// stayAt has the cursor take whatever comes to be in a deleted row's place.
func (p *Pane) stayAt(i int) func() {
	return func() {
		p.sync()
		p.moveTo(i)
	}
}

func (p *Pane) find() {
	var entries []dialog.Entry
	for _, request := range p.ws.Collection.Requests() {
		var names []string
		for _, folder := range p.ws.Collection.Ancestors(request.Path) {
			names = append(names, folder.Name)
		}
		entries = append(entries, dialog.Entry{
			Tag: methodTag(p.shell, request.Method), Label: strings.Join(append(names, request.Name), " ▸ "), Also: request.URL,
			Current: p.ws.Current != nil && request.Path == p.ws.Current.Request.Path,
			Run: func() {
				p.show(request.Path)
				p.Opened(false)
			},
		})
	}
	dialog.Pick(p.shell, "Find a request", entries)
}
