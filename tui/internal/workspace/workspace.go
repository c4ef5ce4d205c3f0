// Package workspace is the composer's model: the open collection, the user's
// unsaved edits, and the signed preview of the request on screen. It draws
// nothing. Its methods run in Update, and do their I/O in the background.
package workspace

import (
	"context"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/internal/store/filetree"
	"sigpost/internal/store/state"
	"sigpost/tui/internal/ui"
)

// Workspace is an open collection.
type Workspace struct {
	// Collection is a snapshot. A reload replaces it, and never changes it.
	Collection *collections.Collection
	// Partial is set while it holds only the request on screen.
	Partial bool
	Service *service.Service
	Session service.Previewer
	State   *state.Store
	// Current is the request in the editor; nil if none is open.
	Current *Buffer
	// Preview is Current, signed; it is what a send puts on the wire.
	Preview *exchange.Signed
	// Edits counts the user's changes, so that views can tell them from the clock's.
	Edits int
	// Layout counts changes to which requests there are.
	Layout int
	// Secrets counts changes to the store.
	Secrets int
	// Frozen stops the preview's clock.
	Frozen bool
	// Rivals are drafts from another sigpost that the user has yet to rule on.
	Rivals []state.Draft
	// Moved is told when a request or a folder gets a new path.
	Moved func(from, to string)

	ctx      context.Context
	shell    *ui.Shell
	buffers  map[string]*Buffer
	seed     exchange.TimeAndSeed
	stale    bool
	loading  bool
	watcher  *filetree.Watcher
	lastUsed state.LastUsed
	// ticked is set if the clock has moved on since the preview was made.
	ticked bool
	// unfinished is the latest quick preview, and finishing is set while one is
	// being completed in the background.
	unfinished *exchange.Signed
	finishing  bool
	// pendingFlush is set while a write of drafts is scheduled.
	pendingFlush bool
	// warnings were found while opening, for Start to show.
	warnings []error
	// looseScheme is a scheme file named on the command line, and when it last changed.
	looseScheme   string
	schemeChanged time.Time
}

// Close queues the last drafts for writing, and lets go of the collection.
func (w *Workspace) Close() {
	for _, b := range w.Unsaved() {
		b.draftStale = true // a second sigpost may have taken over the draft
	}
	w.flush()
	w.stopWatching()
	w.Service.Close()
}

// Context ends when the program does.
func (w *Workspace) Context() context.Context { return w.ctx }

// Environment returns the environment in force.
func (w *Workspace) Environment() collections.Environment { return w.Session.Environment() }

// SetEnvironment switches environment.
func (w *Workspace) SetEnvironment(name string) {
	if !w.shell.Failed(w.Session.SetEnvironment(name)) {
		w.Invalidate()
		w.scheduleFlush()
	}
}

// Production reports whether a send would reach a live system.
func (w *Workspace) Production() bool {
	return w.Environment().Production || w.Preview != nil && w.Preview.Production
}

// Now is the time that the preview is signed at.
func (w *Workspace) Now() time.Time { return w.seed.Time }

// TimeAndSeed is the time and the random values of the preview.
func (w *Workspace) TimeAndSeed() exchange.TimeAndSeed {
	seed := w.seed
	seed.Frozen = w.Frozen
	return seed
}

// Tick moves the preview's clock, unless it is frozen.
func (w *Workspace) Tick(now time.Time) {
	w.followScheme()
	if !w.Frozen {
		w.seed.Time = now
		w.ticked = true
	}
}

// Freeze stops the clock at a time.
func (w *Workspace) Freeze(at time.Time) {
	w.seed.Time, w.Frozen = at, true
	w.Invalidate()
}

// Reseed takes a new nonce and new dynamic values. Every send must, since it has
// used up the ones on screen.
func (w *Workspace) Reseed() {
	w.seed = exchange.NewTimeAndSeed(w.seed.Time)
	w.Invalidate()
}

// SecretsChanged makes the preview read the store again.
func (w *Workspace) SecretsChanged() {
	w.Secrets++
	w.Session.ForgetSecrets()
	w.Invalidate()
}

// Learn tells the screen which values of a request to mask wherever they appear.
func (w *Workspace) Learn(signed *exchange.Signed) { w.shell.Privacy.LearnFrom(signed) }

// Known reports whether {{name}} means anything in the request on screen.
func (w *Workspace) Known(name string) bool {
	return w.Preview == nil || w.Preview.Resolved.Known(name)
}
