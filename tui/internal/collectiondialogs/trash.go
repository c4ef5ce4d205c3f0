package collectiondialogs

import (
	"fmt"
	"slices"

	"sigpost/collections"
	"sigpost/internal/store/filetree"
	"sigpost/internal/store/state"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// deletion is one made since the program started. Its edits are whole, whereas
// those in the trash lack any credential that was typed into them.
type deletion struct {
	files   filetree.Deleted
	unsaved []*collections.Request
}

// Delete moves an item to the trash. For a folder it asks first.
func (m *Dialogs) Delete(item, name string, done func()) {
	folder := m.ws.Collection.Folder(item)
	buffer := m.ws.Opened(item)
	switch {
	case folder != nil:
		contents := phrase.Count(len(folder.Requests()), "request")
		remove := func() { m.moveToTrash(item, name+" and the "+contents+" in it", done) }
		dialog.Choose(m.shell, dialog.Choice{
			Title:   "Delete the folder " + name + "?",
			Message: fmt.Sprintf("It goes to the trash, with its %s and any other files in it.", contents),
			Danger:  true,
			Options: []dialog.Option{{Key: "n", Label: "Keep it"}, {Key: "y", Label: "Delete it", Run: remove}},
		})
	case buffer != nil && buffer.Missing && m.ws.Fault(item) == nil:
		m.Save(buffer) // there is no file, so ask what is to become of the request
	default:
		m.moveToTrash(item, name, done)
	}
}

func (m *Dialogs) moveToTrash(item, name string, done func()) {
	var removed deletion
	var drafts [][]byte
	for _, buffer := range m.ws.Unsaved() {
		if _, inside := workspace.Within(buffer.Request.Path, item); inside {
			removed.unsaved = append(removed.unsaved, buffer.Request)
			drafts = append(drafts, buffer.Draft())
		}
	}
	trash := m.ws.State.TrashDir()
	m.ws.Change(func(c *collections.Collection) (_ string, err error) {
		removed.files, err = filetree.Delete(c, item, trash, drafts...)
		return "", err
	}, func(string) {
		m.ws.Forget(item)
		m.deleted = append(m.deleted, removed)
		done()
		m.shell.Say(ui.Info, "Deleted %s. To undo, press %s in the list of requests.", name, m.shell.KeyFor("undo-delete"))
	})
}

// Undo brings back what was last deleted. If that was before the program started,
// it shows the trash.
func (m *Dialogs) Undo(done func(path string)) {
	if len(m.deleted) == 0 {
		m.Trash(done)
		return
	}
	m.restore(m.deleted[len(m.deleted)-1].files, done)
}

// Trash offers to restore what has been deleted.
func (m *Dialogs) Trash(done func(path string)) {
	trash := m.ws.State.TrashDir()
	m.shell.InOrder(m.shell.Holding(func() ui.Then {
		items := filetree.Trash(trash)
		return func() {
			if len(items) == 0 {
				m.shell.Say(ui.Info, "The trash is empty")
				return
			}
			var entries []dialog.Entry
			for _, item := range items {
				entries = append(entries, m.trashEntry(item, done))
			}
			dialog.Pick(m.shell, "Restore from the trash", entries)
		}
	}))
}

func (m *Dialogs) trashEntry(item filetree.Deleted, done func(path string)) dialog.Entry {
	entry := dialog.Entry{
		Tag:    ui.In(m.shell.Theme.Muted, item.Time.Local().Format("_2 Jan 15:04  ")),
		Label:  item.Name,
		Detail: item.Path,
		Also:   item.Path,
		Run:    func() { m.restore(item, done) },
	}
	if item.IsFolder {
		entry.Detail += "/"
	}
	return entry
}

func (m *Dialogs) restore(item filetree.Deleted, done func(path string)) {
	var unsaved []*collections.Request
	m.ws.Change(func(c *collections.Collection) (string, error) {
		for _, draft := range item.Edits() {
			edit, err := state.DecodeRequest(draft)
			if err != nil {
				return "", fmt.Errorf("%s stays in %s, since its unsaved edits cannot be read: %w", item.Path, item.Dir, err)
			}
			unsaved = append(unsaved, edit)
		}
		return filetree.Restore(c, item)
	}, func(path string) {
		if i := slices.IndexFunc(m.deleted, func(d deletion) bool { return d.files.Dir == item.Dir }); i >= 0 {
			unsaved = m.deleted[i].unsaved
			m.deleted = slices.Delete(m.deleted, i, i+1)
		}
		for _, edit := range unsaved {
			rest, _ := workspace.Within(edit.Path, item.Path)
			m.reapply(edit, path+rest)
		}
		m.shell.Say(ui.Good, "Restored %s", path)
		done(path)
	})
}
