package filetree

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/fsnotify/fsnotify"
)

// A burst of changes is reported when it pauses, or has gone on for too long.
const (
	quietPeriod  = 80 * time.Millisecond
	longestBurst = time.Second
)

// Watcher reports changes to the files in and below a directory.
type Watcher struct {
	dir     string
	source  *fsnotify.Watcher
	stop    func() error
	changes chan struct{}
}

// Watch starts watching dir, apart from hidden names and node_modules. It walks
// the directories before it returns. The caller's own writes are reported too.
func Watch(dir string) (*Watcher, error) {
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, err
	}
	if runtime.GOOS == "windows" {
		return poll(dir, time.Second), nil
	}
	source, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, fmt.Errorf("changes on disk will not be noticed: %w", err)
	}
	w := &Watcher{dir: dir, source: source, stop: source.Close, changes: make(chan struct{}, 1)}
	w.cover()
	go w.run()
	return w, nil
}

// Changes receives a value after something changed; unread ones merge into
// one. It is closed by [Watcher.Close].
func (w *Watcher) Changes() <-chan struct{} { return w.changes }

// Close stops the watcher.
func (w *Watcher) Close() error { return w.stop() }

func ignored(name string) bool {
	name = filepath.Base(name)
	return strings.HasPrefix(name, ".") || name == "node_modules"
}

// cover makes the watches match the directories that are there now.
func (w *Watcher) cover() {
	for _, name := range w.source.WatchList() {
		if _, err := os.Lstat(name); err != nil {
			_ = w.source.Remove(name) // it may have gone with its directory
		}
	}
	_ = filepath.WalkDir(w.dir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			if name != w.dir && ignored(name) {
				return fs.SkipDir
			}
			_ = w.source.Add(name) // past the system's limit a change goes unseen, and a save still finds the conflict
		}
		return nil
	})
}

func (w *Watcher) run() {
	defer close(w.changes)
	var quiet, overdue <-chan time.Time // nil while idle
	for {
		due := false
		select {
		case event, open := <-w.source.Events:
			if !open {
				return
			}
			if event.Op == fsnotify.Chmod || ignored(event.Name) {
				continue
			}
		case _, open := <-w.source.Errors: // events were lost, so assume a change
			if !open {
				return
			}
		case <-quiet:
			due = true
		case <-overdue:
			due = true
		}
		if due {
			quiet, overdue = nil, nil
			// New directories are watched first, so that whatever is written in them
			// is either seen by the reload or reported again.
			w.cover()
			w.announce()
			continue
		}
		quiet = time.After(quietPeriod)
		if overdue == nil {
			overdue = time.After(longestBurst)
		}
	}
}

func (w *Watcher) announce() {
	select {
	case w.changes <- struct{}{}:
	default:
	}
}
