// Package workspace is the composer's model: the open collection, the user's
// unsaved edits, and the signed preview of the request on screen. It draws
// nothing. Its methods run in Update, and do their I/O in the background.
package workspace

import (
	"context"
	"fmt"
	"os"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/secret/vault"
	"sigpost/internal/service"
	"sigpost/internal/store/filetree"
	"sigpost/internal/store/state"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/ui"
)

// Config says what to open.
type Config struct {
	Dir      string
	User     *service.User
	Settings service.Settings
}

// Workspace is an open collection.
type Workspace struct {
	// Collection is a snapshot. A reload replaces it, and never changes it.
	Collection *collections.Collection
	Service    *service.Service
	Session    *exchange.Session
	Vault      *vault.Vault
	State      *state.Store
	// Current is the request in the editor; nil if the collection has none.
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
	// pendingFlush is set while a write of drafts is scheduled.
	pendingFlush bool
	// warnings were found while opening, for Start to show.
	warnings []error
	// looseScheme is a scheme file named on the command line, and when it last changed.
	looseScheme   string
	schemeChanged time.Time
}

// Open reads a collection and its drafts. It waits for the disk, so call it in
// the background, and then Start.
func Open(ctx context.Context, shell *ui.Shell, config Config) (*Workspace, error) {
	// Watch first, so that no change falls between reading and watching.
	var watcher *filetree.Watcher
	var watchErr error
	if dir, _, err := collections.Locate(config.Dir); err == nil {
		config.Dir = dir
		watcher, watchErr = filetree.Watch(dir)
	}
	w := &Workspace{
		Vault: config.User.Vault(), ctx: ctx, shell: shell, watcher: watcher,
		buffers: map[string]*Buffer{}, seed: exchange.NewTimeAndSeed(time.Now()), stale: true,
	}
	if err := w.load(config); err != nil {
		if watcher != nil {
			_ = watcher.Close()
		}
		return nil, err
	}
	if watchErr != nil {
		w.warnings = append(w.warnings, watchErr)
	}
	return w, nil
}

func (w *Workspace) load(config Config) (err error) {
	if w.Collection, err = collections.Open(config.Dir); err != nil {
		return err
	}
	settings := config.Settings
	if !settings.Time.IsZero() {
		w.seed.Time = settings.Time
		w.Frozen = true
		settings.Time = time.Time{}
	}
	w.Service, err = config.User.Open(w.Collection, settings)
	if err != nil {
		return err
	}
	w.Session = w.Service.Session()
	w.State, err = w.Service.State()
	if err != nil {
		return err
	}
	w.lastUsed, _ = w.State.LastUsed() // with an error, start at the beginning
	if settings.Environment == "" {
		_ = w.Session.SetEnvironment(w.lastUsed.Environment) // if it is gone, the first stays
	}
	if info, err := os.Stat(settings.Scheme); err == nil && info.Mode().IsRegular() {
		w.looseScheme = settings.Scheme
		w.schemeChanged = info.ModTime()
	}
	w.resumeDrafts()
	w.Current = w.Buffer(w.lastUsed.Request)
	if w.Current == nil {
		w.selectFirst()
		if last := w.lastUsed.Request; last != "" && w.Fault(last) == nil {
			w.warnings = append(w.warnings, fmt.Errorf("%s, which was open last time, is gone", last))
		}
	}
	return nil
}

// Start begins to follow the disk, and reports what opening found.
func (w *Workspace) Start() {
	for _, problem := range w.Collection.Problems {
		w.warnings = append(w.warnings, problem)
	}
	if len(w.warnings) > 0 {
		w.shell.Failed(w.warnings[0])
	} else if n := len(w.Unsaved()); n > 0 {
		w.shell.Say(ui.Info, "Restored unsaved edits to %s", phrase.Count(n, "request"))
	}
	if w.watcher != nil {
		go func() {
			for range w.watcher.Changes() {
				w.shell.Post(w.Reload)
			}
		}()
	}
}

// Close queues the last drafts for writing, and lets go of the collection.
func (w *Workspace) Close() {
	for _, b := range w.Unsaved() {
		b.draftStale = true // a second sigpost may have taken over the draft
	}
	w.flush()
	if w.watcher != nil {
		_ = w.watcher.Close()
	}
	w.Session.Close()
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
		w.Invalidate()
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

// Invalidate has the next Refresh sign again.
func (w *Workspace) Invalidate() { w.stale = true }

// Refresh brings the preview up to date. The root model calls it after every
// message, so a frame never shows an old signature beside a new request.
func (w *Workspace) Refresh() {
	if !w.stale {
		return
	}
	if w.stale, w.Preview = false, nil; w.Current == nil {
		return
	}
	w.Preview = w.Session.Preview(w.Current.Request, w.TimeAndSeed())
	w.shell.Privacy.Follow(w.Preview)
	if needs := w.Preview.Needs; len(needs) > 0 && !w.loading {
		w.loading = true
		w.shell.Go(func() ui.Then {
			if w.Session.Load(w.ctx, needs) != nil {
				return nil // the program is ending
			}
			return func() { w.loading, w.stale = false, true }
		})
	}
}

// Learn tells the screen which values of a request to mask wherever they appear.
func (w *Workspace) Learn(signed *exchange.Signed) { w.shell.Privacy.LearnFrom(signed) }

// Known reports whether {{name}} means anything in the request on screen.
func (w *Workspace) Known(name string) bool {
	return w.Preview == nil || w.Preview.Resolved.Known(name)
}
