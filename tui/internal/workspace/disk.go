package workspace

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/tui/internal/ui"
)

// Reload reads the collection again, and brings the buffers in line with it.
func (w *Workspace) Reload() { w.Change(nil, nil) }

// ReloadFirst is Reload for when the user has brought the change about. The next
// keys wait for it, and the first request opens if none is open.
func (w *Workspace) ReloadFirst() {
	w.Change(func(*collections.Collection) (string, error) { return "", nil }, func(string) {
		if w.Current == nil {
			w.selectFirst()
		}
	})
}

// Change runs an operation on the files, reloads, and calls done with the path
// that the operation returned. The operation sees the collection as it is on
// disk at that moment. Either function may be nil.
func (w *Workspace) Change(operation func(*collections.Collection) (string, error), done func(path string)) {
	w.change("", operation, done)
}

// Relocate is Change for an operation that gives the item at from a new path.
// Unsaved edits and drafts go with it.
func (w *Workspace) Relocate(from string, operation func(*collections.Collection) (string, error), done func(path string)) {
	w.flush()
	w.change(from, operation, done)
}

func (w *Workspace) change(from string, operation func(*collections.Collection) (string, error), done func(string)) {
	dir, store := w.Collection.Dir, w.State
	job := func() ui.Then {
		collection, err := collections.Open(dir)
		var path string
		var failure error
		if err == nil && operation != nil {
			path, failure = operation(collection)
			collection, err = collections.Open(dir)
		}
		if err != nil {
			return w.report(fmt.Errorf("%w; the collection stays as it was last read", err))
		}
		moved := failure == nil && from != "" && path != from
		if moved {
			failure = store.RenameDrafts(from, path)
		}
		return func() {
			if moved {
				w.rekey(from, path)
			}
			w.reconcile(collection)
			if !w.shell.Failed(failure) && done != nil {
				done(path)
			}
		}
	}
	if operation != nil {
		job = w.shell.Holding(job)
	}
	w.shell.InOrder(job)
}

// followScheme notices a change to a scheme file that may be outside the
// collection, where the watcher does not look.
func (w *Workspace) followScheme() {
	if w.looseScheme == "" {
		return
	}
	w.shell.Go(func() ui.Then {
		info, err := os.Stat(w.looseScheme)
		return func() {
			if err == nil && !info.ModTime().Equal(w.schemeChanged) {
				w.schemeChanged = info.ModTime()
				w.Session.ForgetFiles()
				w.Invalidate()
			}
		}
	})
}

// Within returns an item's path below another, and whether it is that or in it.
func Within(item, container string) (rest string, inside bool) {
	rest, inside = strings.CutPrefix(item, container)
	return rest, inside && (rest == "" || rest[0] == '/')
}

func (w *Workspace) rekey(from, to string) {
	for path, b := range maps.Clone(w.buffers) {
		rest, inside := Within(path, from)
		if !inside {
			continue
		}
		delete(w.buffers, path)
		w.buffers[to+rest], b.Request.Path = b, to+rest
		if b.base != nil {
			b.base = b.base.Clone()
			b.base.Path = to + rest
		}
	}
	if w.Moved != nil {
		w.Moved(from, to)
	}
}

func (w *Workspace) reconcile(collection *collections.Collection) {
	before := w.Collection.Problems
	environment := w.Environment().Name
	w.Collection = collection
	w.Partial = false
	w.Session.SetCollection(collection)
	w.Session.ForgetFiles()
	w.Layout++
	w.Invalidate()
	for path, b := range maps.Clone(w.buffers) {
		w.reconcileBuffer(b, collection.Request(path))
	}
	if now := w.Environment().Name; now != environment && environment != "" {
		w.shell.Say(ui.Bad, "The environment %s is gone, so requests now use %s", environment, cmp.Or(now, "none"))
	}
	for _, problem := range collection.Problems {
		if !slices.ContainsFunc(before, func(old *collections.FileError) bool { return old.Error() == problem.Error() }) {
			w.shell.Failed(problem)
		}
	}
}

// reconcileBuffer takes the file's side only where nothing of the user's is lost.
func (w *Workspace) reconcileBuffer(b *Buffer, saved *collections.Request) {
	if b.saving {
		return // this snapshot may be from before the save, which reloads again
	}
	if saved == nil && !b.Missing && b == w.Current {
		w.shell.Say(ui.Info, "%s is no longer on disk", b.Request.Path)
	}
	b.Missing = saved == nil
	switch {
	case b.Missing && b.Unsaved():
		b.Conflict = true
	case b.Missing && b != w.Current:
		w.drop(b)
	case b.Missing:
	case saved.Revision == b.Request.Revision:
		if b.Conflict { // the file is back as it was
			b.base, b.Conflict = saved, false
		}
	case saved.Equal(b.Request):
		b.base, b.Request.Revision, b.Conflict = saved, saved.Revision, false
		w.touch(b)
	case onlyRearranged(b.base, saved):
		b.Request.Name, b.Request.Order, b.Request.Revision = saved.Name, saved.Order, saved.Revision
		b.base, b.Conflict = saved, false
		w.touch(b)
	case !b.Unsaved():
		w.adopt(b, saved)
		if b == w.Current {
			w.shell.Say(ui.Info, "%s changed on disk, and was reloaded", saved.Path)
		}
	default:
		b.Conflict = true
	}
}

// Fault returns why the file at a path cannot be read, or nil.
func (w *Workspace) Fault(path string) *collections.FileError {
	for _, problem := range w.Collection.Problems {
		if problem.Path == path {
			return problem
		}
	}
	return nil
}

// Unsendable says why the open request is not to be sent, or is empty. An edit of
// the user's may be, whatever has become of its file.
func (w *Workspace) Unsendable() string {
	switch b := w.Current; {
	case b == nil || !b.Missing || b.Conflict:
		return ""
	case w.Fault(b.Request.Path) != nil:
		return "the request's file cannot be read; mend it first"
	}
	return "the request's file is gone; " + w.shell.KeyFor("save") + " can make it again"
}

// onlyRearranged reports whether a file differs from base only in what the editor
// does not edit: its name, its order or its comments.
func onlyRearranged(base, saved *collections.Request) bool {
	if base == nil {
		return false
	}
	base = base.Clone()
	base.Name, base.Order = saved.Name, saved.Order
	return base.Equal(saved)
}

// EditManifest changes sigpost.yaml as it now is on disk, and then calls done,
// which may be nil.
func (w *Workspace) EditManifest(change func(*collections.Manifest), done func()) {
	w.Change(func(c *collections.Collection) (string, error) {
		manifest := c.Clone()
		change(&manifest)
		_, err := c.SaveManifest(manifest)
		return "", err
	}, func(string) {
		if done != nil {
			done()
		}
	})
}

// EditDefaults changes what a folder hands down; "" is the collection itself.
func (w *Workspace) EditDefaults(folder string, change func(*collections.Defaults)) {
	if folder == "" {
		w.EditManifest(func(m *collections.Manifest) { change(&m.Defaults) }, nil)
		return
	}
	w.Change(func(c *collections.Collection) (string, error) {
		f := c.Folder(folder) // of a snapshot that only this job has
		if f == nil {
			return "", fmt.Errorf("the folder %s is gone", folder)
		}
		change(&f.Defaults)
		_, err := c.SaveFolder(f)
		return "", err
	}, nil)
}
