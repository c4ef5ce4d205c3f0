package workspace

import (
	"context"
	"fmt"
	"os"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/internal/store/filetree"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/ui"
)

const (
	// manyFiles take longer to read than the first frame does to draw.
	manyFiles = 150
	// headStart is how long the first signature has the processor to itself.
	headStart = 30 * time.Millisecond
)

// Config says what to open.
type Config struct {
	Dir      string
	User     *service.User
	Settings service.Settings
}

// Open reads a collection and its drafts; of a large one, only the request to show.
// It waits for the disk, so call it in the background, and then Start.
func Open(ctx context.Context, shell *ui.Shell, config Config) (*Workspace, error) {
	w := &Workspace{
		ctx:     ctx,
		shell:   shell,
		buffers: map[string]*Buffer{},
		seed:    exchange.NewTimeAndSeed(time.Now()),
		stale:   true,
	}
	if dir, _, err := collections.Locate(config.Dir); err == nil {
		config.Dir = dir
		w.Collection = readFirstRequest(config)
	}
	w.Partial = w.Collection != nil
	var err error
	if !w.Partial {
		read := readWhole(config.Dir)
		w.take(read)
		w.Collection = read.collection
		err = read.err
	}
	if err == nil {
		err = w.load(config)
	}
	if err != nil {
		w.stopWatching()
		return nil, err
	}
	return w, nil
}

// readFirstRequest returns the part of a large collection that holds the request to
// show, or nil if the whole is to be read.
func readFirstRequest(config Config) *collections.Collection {
	if !filetree.Exceeds(config.Dir, manyFiles) {
		return nil
	}
	first := filetree.Glance(config.Dir)
	if first == "" {
		return nil
	}
	part, err := collections.OpenPath(config.Dir, first)
	if err != nil {
		return nil
	}
	if last := config.User.LastRequest(part); last != "" && last != first {
		part, _ = collections.OpenPath(config.Dir, last) // if it is gone, the whole shows why
	}
	return part
}

// reading is a whole collection, and the watcher that follows it from then on.
type reading struct {
	collection    *collections.Collection
	watcher       *filetree.Watcher
	err, watchErr error
}

// readWhole watches first, so that no change falls between reading and watching.
func readWhole(dir string) reading {
	var r reading
	if _, _, err := collections.Locate(dir); err == nil {
		r.watcher, r.watchErr = filetree.Watch(dir)
	}
	r.collection, r.err = collections.Open(dir)
	return r
}

func (w *Workspace) take(read reading) {
	w.watcher = read.watcher
	if read.watchErr != nil {
		w.warnings = append(w.warnings, read.watchErr)
	}
}

func (w *Workspace) stopWatching() {
	if w.watcher != nil {
		_ = w.watcher.Close()
	}
}

func (w *Workspace) load(config Config) (err error) {
	settings := config.Settings
	if !settings.Time.IsZero() {
		w.seed.Time = settings.Time
		w.Frozen = true
		settings.Time = time.Time{}
	}
	open := config.User.Open
	if w.Partial {
		open = config.User.OpenPart
	}
	w.Service, err = open(w.Collection, settings)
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

// Start reads any rest of the collection, begins to follow the disk, and reports
// what opening found.
func (w *Workspace) Start() {
	if w.Partial {
		w.readRest()
	} else {
		w.follow()
	}
}

func (w *Workspace) follow() {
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

// readRest has keys wait for it, as they do for a small collection.
func (w *Workspace) readRest() {
	dir := w.Collection.Dir
	w.shell.InOrder(w.shell.Holding(func() ui.Then {
		time.Sleep(headStart)
		read := readWhole(dir)
		return func() {
			w.take(read)
			if read.err == nil {
				w.reconcile(read.collection)
			} else {
				w.warnings = append(w.warnings, read.err)
			}
			w.follow()
		}
	}))
}
