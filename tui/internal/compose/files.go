package compose

import (
	"path/filepath"
	"strings"

	"sigpost/collections"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// typedFile is a path that is being typed: the body's file, or a multipart part's,
// which stands between "@" and ";type=".
type typedFile struct {
	field               *editor.Model
	before, path, after string
}

func (p *Pane) fileAtCursor() (typedFile, bool) {
	field := p.editor()
	if field == nil || p.zone != inContent {
		return typedFile{}, false
	}
	if p.section() == section(p.forms.file) {
		return typedFile{field: field, path: field.Text()}, true
	}
	_, inValue := p.tables.multipart.ValueOf()
	rest, isFile := strings.CutPrefix(field.Text(), "@")
	if p.section() != section(p.tables.multipart) || !inValue || !isFile {
		return typedFile{}, false
	}
	path, _, _ := strings.Cut(rest, ";type=")
	return typedFile{field: field, before: "@", path: path, after: rest[len(path):]}, true
}

// outside reports whether the path is spelt as one that leaves the collection.
func (f typedFile) outside() bool {
	return f.path != "" && (!filepath.IsLocal(f.path) || strings.ContainsRune(`~'"`, rune(f.path[0])))
}

// suggestFiles opens the list of completions once the directory has been read, if
// nothing more has been typed by then.
func (p *Pane) suggestFiles(file typedFile) {
	if file.after != "" {
		return
	}
	dir := p.ws.Collection.Dir
	p.shell.Go(func() ui.Then {
		paths := dialog.CompletePath(dir, file.path)
		return func() {
			if now, _ := p.fileAtCursor(); now != file || !p.shell.Focused(p) {
				return
			}
			folder, _ := filepath.Split(file.path)
			p.completion = completion{accept: func(name string) {
				file.field.SetText(file.before + folder + name)
			}}
			for _, path := range paths[:min(len(paths), maxSuggestions)] {
				p.completion.names = append(p.completion.names, path[len(folder):])
				p.completion.details = append(p.completion.details, "")
			}
		}
	})
}

// bringIn offers to copy in the outside file that has the cursor, and reports
// whether there is one.
func (p *Pane) bringIn() bool {
	file, found := p.fileAtCursor()
	if !found || !file.outside() {
		return false
	}
	edit := p.later()
	p.dialogs.TakeFile(collectiondialogs.FileField{
		Title:  "File",
		About:  "Its bytes are sent as they are",
		Folder: workspace.Parent(p.request().Path),
		Set:    func(path string) { edit(func(r *collections.Request) { renameFile(&r.Body, file.path, path) }) },
	}, file.path)
	return true
}

func renameFile(body *collections.Body, from, to string) {
	if body.File == from {
		body.File = to
	}
	for i, part := range body.Multipart {
		if part.File == from {
			body.Multipart[i].File = to
		}
	}
}
