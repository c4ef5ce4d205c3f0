package filetree

import (
	"fmt"
	"hash/fnv"
	"io/fs"
	"path/filepath"
	"sync"
	"time"
)

// rearranging is held while files are moved, and while a poll has a directory open.
var rearranging sync.Mutex

// poll watches dir by listing it now and then. It is for Windows, where a
// directory cannot be renamed or moved while one below it is open, and fsnotify
// keeps each one that it watches open.
func poll(dir string, interval time.Duration) *Watcher {
	stopped := make(chan struct{})
	w := &Watcher{dir: dir, changes: make(chan struct{}, 1)}
	w.stop = sync.OnceValue(func() error {
		close(stopped)
		return nil
	})
	last, took := fingerprint(dir)
	go func() {
		defer close(w.changes)
		for {
			const restPerWork = 100 // so that a large collection costs a hundredth of a core
			select {
			case <-stopped:
				return
			case <-time.After(max(interval, took*restPerWork)):
			}
			var now uint64
			now, took = fingerprint(dir)
			if now != last {
				last = now
				w.announce()
			}
		}
	}()
	return w
}

// fingerprint digests the name, size and time of every file that is watched.
func fingerprint(dir string) (sum uint64, took time.Duration) {
	rearranging.Lock()
	defer rearranging.Unlock()
	start := time.Now()
	digest := fnv.New64a()
	_ = filepath.WalkDir(dir, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil: // it has just gone, which the digest shows
		case name != dir && ignored(name) && entry.IsDir():
			return fs.SkipDir
		case entry.IsDir():
			fmt.Fprintln(digest, name)
		case !ignored(name):
			if info, err := entry.Info(); err == nil {
				fmt.Fprintln(digest, name, info.Size(), info.ModTime().UnixNano())
			}
		}
		return nil
	})
	return digest.Sum64(), time.Since(start)
}
