package workspace

import (
	"fmt"
	"slices"
	"time"

	"sigpost/collections"
	"sigpost/internal/store/state"
	"sigpost/tui/internal/ui"
)

// draftDelay is the most typing that a crash can lose. It gathers the keystrokes
// of a burst into one write.
const draftDelay = 100 * time.Millisecond

func (w *Workspace) scheduleFlush() {
	if !w.pendingFlush {
		w.pendingFlush = true
		w.shell.After(draftDelay, w.flush)
	}
}

// flush writes the drafts that are behind, and where the user is.
func (w *Workspace) flush() {
	w.pendingFlush = false
	store := w.State
	for path, b := range w.buffers {
		if !b.draftStale {
			continue
		}
		b.draftStale = false
		request, unsaved := b.edit(b.Request).ForDraft(), b.Unsaved()
		w.shell.InOrder(func() ui.Then {
			if !unsaved {
				return w.report(store.RemoveDraft(path))
			}
			err := store.PutDraft(path, request.Revision, state.EncodeRequest(request))
			if b.draftFault.Store(&err); err == nil {
				return nil
			}
			return func() {
				b.draftLost = true
				w.shell.Failed(fmt.Errorf("your edit cannot be kept as a draft, so save it before you quit: %w", err))
			}
		})
		b.draftLost = false
	}
	here := state.LastUsed{Environment: w.Environment().Name}
	if w.Current != nil {
		here.Request = w.Current.Request.Path
	}
	if here != w.lastUsed {
		w.lastUsed = here
		w.shell.InOrder(func() ui.Then {
			_ = store.SetLastUsed(here) // only a convenience, and a draft would report the same fault
			return nil
		})
	}
}

func (w *Workspace) resumeDrafts() {
	drafts, problems := w.State.Drafts()
	w.warnings = append(w.warnings, problems...)
	for _, draft := range drafts {
		request, err := DraftRequest(draft)
		if err != nil {
			w.warnings = append(w.warnings, err)
			continue
		}
		if draft.Rival {
			w.Rivals = append(w.Rivals, draft)
			continue
		}
		b := &Buffer{Request: request}
		switch saved := w.Collection.Request(draft.Path); {
		case saved != nil && (saved.Revision == draft.Base || saved.Equal(request)):
			b.base, request.Revision = saved, saved.Revision
			b.draftStale = !b.Unsaved() // left alone, it would conflict with the file's next change
		default:
			b.Conflict = true
			b.Missing = saved == nil
		}
		w.buffers[draft.Path] = b
	}
}

// DraftRequest returns the request that a draft holds.
func DraftRequest(draft state.Draft) (*collections.Request, error) {
	request, err := state.DecodeRequest(draft.Content)
	if err != nil {
		return nil, fmt.Errorf("the draft of %s cannot be read: %w", draft.Path, err)
	}
	request.Path, request.Revision = draft.Path, draft.Base
	return request, nil
}

// DiscardRival deletes another sigpost's draft.
func (w *Workspace) DiscardRival(draft state.Draft) {
	w.Rivals = slices.DeleteFunc(w.Rivals, func(d state.Draft) bool { return d.Path == draft.Path && d.Saved.Equal(draft.Saved) })
	store := w.State
	w.shell.InOrder(func() ui.Then { return w.report(store.DiscardDraft(draft)) })
}

// DraftFault returns why the last draft of an unsaved edit was not written, or nil.
// It holds even after the program has ended, when no notice can be shown.
func (w *Workspace) DraftFault() error {
	for _, b := range w.Unsaved() {
		if fault := b.draftFault.Load(); fault != nil && *fault != nil {
			return *fault
		}
	}
	return nil
}
