package workspace

import (
	"errors"
	"maps"
	"path"
	"slices"
	"strings"
	"sync/atomic"

	"sigpost/collections"
	"sigpost/internal/store/filetree"
	"sigpost/internal/store/state"
	"sigpost/tui/internal/ui"
)

// Buffer is a request as the user has it.
type Buffer struct {
	// Request is edited in place, so clone it for the background. Its Revision is
	// that of the file that the edit began from.
	Request *collections.Request
	// Epoch changes when something other than the editor changes Request.
	Epoch int
	// Conflict is set when the file changed, or went, under an unsaved edit.
	Conflict bool
	// Missing is set while the file is gone or cannot be read. The request stays
	// open all the same: only the user changes which one is.
	Missing bool
	// Pasted is set once the body has come from a curl command, so that it is
	// searched for credentials too. One that is typed is the user's own test data.
	Pasted bool

	// base is the file that the edit began from; nil if that is not known.
	base *collections.Request
	// draftStale is set when the draft on disk is behind, and draftLost when it
	// could not be written.
	draftStale, draftLost bool
	draftFault            atomic.Pointer[error]
	saving, saveNext      bool
}

// Unsaved reports whether saving would change the file.
func (b *Buffer) Unsaved() bool { return b.Conflict || !b.Request.Equal(b.base) }

// Draft returns the edit as it may be written to disk.
func (b *Buffer) Draft() []byte { return state.EncodeRequest(b.edit(b.Request).ForDraft()) }

// Buffer returns the request at a path as the user has it, or nil.
func (w *Workspace) Buffer(path string) *Buffer {
	if b := w.buffers[path]; b != nil {
		return b
	}
	saved := w.Collection.Request(path)
	if saved == nil {
		return nil
	}
	w.buffers[path] = &Buffer{Request: saved.Clone(), base: saved}
	return w.buffers[path]
}

// Opened returns the buffer of a request that has been in the editor, or nil.
func (w *Workspace) Opened(path string) *Buffer { return w.buffers[path] }

// Unsaved lists the buffers that have unsaved edits, by path.
func (w *Workspace) Unsaved() []*Buffer {
	var unsaved []*Buffer
	for _, path := range slices.Sorted(maps.Keys(w.buffers)) {
		if b := w.buffers[path]; b.Unsaved() {
			unsaved = append(unsaved, b)
		}
	}
	return unsaved
}

// UnsavedRequests returns a copy of each request that has unsaved edits.
func (w *Workspace) UnsavedRequests() []*collections.Request {
	var requests []*collections.Request
	for _, b := range w.Unsaved() {
		requests = append(requests, b.Request.Clone())
	}
	return requests
}

// Select puts a request in the editor.
func (w *Workspace) Select(path string) {
	if b := w.Buffer(path); b != nil && b != w.Current {
		left := w.Current
		w.Current = b
		if left != nil && left.Missing && !left.Unsaved() {
			w.drop(left)
		}
		w.Invalidate()
		w.scheduleFlush()
	}
}

func (w *Workspace) selectFirst() {
	w.Current = nil
	if requests := w.Collection.Requests(); len(requests) > 0 {
		w.Current = w.Buffer(requests[0].Path)
	} else if unsaved := w.Unsaved(); len(unsaved) > 0 {
		w.Current = unsaved[0]
	}
	w.Invalidate()
}

// Edit changes the current request on the editor's behalf.
func (w *Workspace) Edit(change func(*collections.Request)) {
	if w.Current == nil {
		return
	}
	change(w.Current.Request)
	w.Edits++
	w.touch(w.Current)
}

// Rewrite is Edit for a change that the editor has yet to show.
func (w *Workspace) Rewrite(b *Buffer, change func(*collections.Request)) {
	change(b.Request)
	b.Epoch++
	w.Edits++
	w.touch(b)
}

func (w *Workspace) touch(b *Buffer) {
	b.Conflict = b.Conflict || b.Missing
	b.draftStale = true
	w.Invalidate()
	w.scheduleFlush()
}

// Save writes a buffer to its file. If the file has changed meanwhile it writes
// nothing, and the buffer comes to be in conflict.
func (w *Workspace) Save(b *Buffer) {
	if b.saving {
		b.saveNext = true
		return
	}
	b.saving = true
	collection, request := w.Collection, b.Request.Clone()
	w.shell.InOrder(w.shell.Holding(func() ui.Then {
		revision, err := collection.SaveRequest(request)
		return func() { w.saved(b, request, revision, err) }
	}))
}

func (w *Workspace) saved(b *Buffer, request *collections.Request, revision collections.Revision, err error) {
	again := b.saveNext
	b.saving, b.saveNext = false, false
	if err != nil {
		cause := strings.Replace(err.Error(), ": not saved: ", ": ", 1)
		if errors.Is(err, collections.ErrConflict) {
			cause = request.Path + " changed on disk; " + w.shell.KeyFor("save") + " lets you choose"
			w.ReloadFirst()
		}
		w.shell.Say(ui.Bad, "not saved, and your edit is kept: %s", cause)
		return
	}
	request.Revision, b.Request.Revision = revision, revision
	b.base = request
	b.Conflict = false
	b.Missing = false
	w.touch(b)
	w.shell.Say(ui.Good, "Saved %s", request.Path)
	if again {
		w.Save(b)
	} else {
		w.Reload()
	}
}

// KeepMine settles a conflict by writing the edit over the file as the user saw
// it, which is nil if there was none. A later change is a conflict again.
func (w *Workspace) KeepMine(b *Buffer, theirs *collections.Request) {
	b.Request.Revision = ""
	if theirs != nil {
		b.Request.Revision = theirs.Revision
	}
	w.Save(b)
}

// Revert drops a buffer's edit in favour of the file.
func (w *Workspace) Revert(b *Buffer) {
	if saved := w.Collection.Request(b.Request.Path); saved != nil {
		w.adopt(b, saved)
	} else {
		w.drop(b)
	}
}

// SaveCopy saves a request under a new name beside its file, and then calls done.
func (w *Workspace) SaveCopy(request *collections.Request, name string, done func()) {
	request = request.Clone()
	request.Name = name
	folder := Parent(request.Path)
	if w.Collection.Folder(folder) == nil {
		folder = ""
	}
	w.Change(func(c *collections.Collection) (string, error) { return AddRequest(c, folder, request) }, func(path string) {
		done()
		w.Select(path)
		w.shell.Say(ui.Good, "Saved %s", path)
	})
}

// AddRequest saves a new request in a folder, as an operation for Change.
func AddRequest(c *collections.Collection, folder string, request *collections.Request) (string, error) {
	saved, err := filetree.NewRequest(c, folder, request)
	if err != nil {
		return "", err
	}
	return saved.Path, nil
}

// Parent returns the folder that holds an item; "" is the collection itself.
func Parent(item string) string {
	if dir := path.Dir(item); dir != "." {
		return dir
	}
	return ""
}

func (w *Workspace) adopt(b *Buffer, saved *collections.Request) {
	b.Request = saved.Clone()
	b.base = saved
	b.Conflict = false
	b.Missing = false
	b.Epoch++
	w.touch(b)
}

func (w *Workspace) drop(b *Buffer) {
	path, store := b.Request.Path, w.State
	delete(w.buffers, path)
	w.Layout++
	w.shell.InOrder(func() ui.Then { return w.report(store.RemoveDraft(path)) })
	if w.Current == b {
		w.Current = nil
		w.Invalidate()
	}
}

// Forget closes the requests in an item that the user has deleted, edits and all.
func (w *Workspace) Forget(item string) {
	for path, b := range maps.Clone(w.buffers) {
		if _, inside := Within(path, item); inside {
			w.drop(b)
		}
	}
}

// report is the end of a job that has nothing to say but its error.
func (w *Workspace) report(err error) ui.Then {
	if err == nil {
		return nil
	}
	return func() { w.shell.Failed(err) }
}
