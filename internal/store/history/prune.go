package history

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// budget is how much history is kept.
type budget struct {
	entries int
	bytes   int64
}

type storedFile struct {
	path, name string
	size       int64
}

// filesBelow lists the files it can read in and below dir, newest first. What an
// interrupted write left behind sorts last, and so is pruned first.
func filesBelow(dir string) (files []storedFile) {
	_ = filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			if info, err := d.Info(); err == nil {
				files = append(files, storedFile{path, d.Name(), info.Size()})
			}
		}
		return nil
	})
	slices.SortFunc(files, func(a, b storedFile) int { return strings.Compare(b.name, a.name) })
	return files
}

// prune removes the oldest files below dir that are over a budget. The one just
// added stays, even if the clock was put back.
func (s *Store) prune(dir string, left budget, added string) error {
	for _, file := range filesBelow(dir) {
		left.entries--
		left.bytes -= file.size
		if left.entries >= 0 && left.bytes >= 0 || file.path == added {
			continue
		}
		if err := os.Remove(file.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		s.removeEmptyParents(file.path)
	}
	return nil
}

func (s *Store) removeEmptyParents(path string) {
	for dir := filepath.Dir(path); dir != filepath.Clean(s.dir) && os.Remove(dir) == nil; {
		dir = filepath.Dir(dir)
	}
}
