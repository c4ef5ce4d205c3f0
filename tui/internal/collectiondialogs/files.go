package collectiondialogs

import (
	"path/filepath"
	"strings"

	"sigpost/collections"
	"sigpost/internal/store/filetree"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// FileField is a setting that names a file of the collection.
type FileField struct {
	Title, About string
	// Folder is where an outside file is copied to; "" is the top of the collection.
	Folder string
	// Private is set for a file that holds a private key.
	Private bool
	// Set takes the file's path within the collection.
	Set func(path string)
}

// FileRow is a form's row for such a setting.
func (m *Dialogs) FileRow(field FileField, value string) form.Row {
	return form.Row{
		Label:       field.Title,
		Value:       value,
		Placeholder: "none",
		Help:        field.About,
		Press:       func() { m.AskFile(field, value) },
		Remove:      func() { field.Set("") },
	}
}

// AskFile asks for a file, with completion, and offers to copy in one that is outside.
func (m *Dialogs) AskFile(field FileField, initial string) {
	dialog.AskPath(m.shell, m.ws.Collection.Dir, dialog.Question{
		Title:    field.Title,
		Message:  field.About + ". One from outside the collection can be copied in.",
		Initial:  initial,
		Selected: true,
		Answer:   func(typed string) { m.TakeFile(field, typed) },
	})
}

// TakeFile sets a field to the file at a typed path, once that is in the collection.
// A file that is not there yet may be named, if it is to be inside.
func (m *Dialogs) TakeFile(field FileField, typed string) {
	typed = strings.TrimSpace(typed)
	if typed == "" || strings.Contains(typed, "{{") {
		field.Set(typed)
		return
	}
	dir := m.ws.Collection.Dir
	m.shell.Hold(func() ui.Then {
		file := dialog.PathFrom(dir, typed)
		inside, err := filetree.Locate(dir, file)
		return func() {
			switch {
			case m.shell.Failed(err):
				if file == filepath.Join(dir, typed) && filepath.IsLocal(typed) {
					field.Set(filepath.ToSlash(typed))
				} else {
					m.AskFile(field, typed)
				}
			case inside != "":
				field.Set(inside)
			default:
				m.offerCopy(field, file)
			}
		}
	})
}

func (m *Dialogs) offerCopy(field FileField, file string) {
	message := file + " is outside the collection, and a collection reads only its own files."
	if field.Private {
		message += "\n\nThe copy will hold a private key, so keep it out of version control."
	}
	copyIn := func() {
		m.ws.Change(func(c *collections.Collection) (string, error) { return filetree.CopyIn(c, file, field.Folder) }, func(path string) {
			field.Set(path)
			m.shell.Say(ui.Good, "Copied it to %s", path)
		})
	}
	dialog.Choose(m.shell, dialog.Choice{
		Title:   "Copy " + filepath.Base(file) + " in?",
		Message: message,
		Options: []dialog.Option{{Key: "y", Label: "Copy it into the collection", Run: copyIn}, {Key: "n", Label: "Leave it"}},
	})
}
