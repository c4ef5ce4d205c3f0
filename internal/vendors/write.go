package vendors

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"sigpost/internal/store/safefile"
)

// Write puts the files of a collection into dir, which must be new or empty apart
// from hidden files. It overwrites nothing, and leaves nothing if it fails. The
// files are not synced: that would slow the demo's start, and they can be
// written again.
func Write(dir string, files []File) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write to %q: %w; name a new or empty directory", dir, safefile.Cause(err))
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			return fmt.Errorf("%q already holds %q; name a new or empty directory", dir, entry.Name())
		}
	}
	var written []string
	for _, file := range files {
		name := filepath.Join(dir, filepath.FromSlash(file.Name))
		if err := create(name, file.Data); err != nil {
			undo(dir, written)
			return fmt.Errorf("cannot write to %q: %w", dir, safefile.Cause(err))
		}
		written = append(written, name)
	}
	return nil
}

func create(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	err = errors.Join(err, file.Close())
	if err != nil {
		_ = os.Remove(name) // the first error says more
	}
	return err
}

// undo removes what would stop the next try. A folder goes with its last file.
func undo(dir string, written []string) {
	for _, name := range written {
		_ = os.Remove(name)
		if folder := filepath.Dir(name); folder != filepath.Clean(dir) {
			_ = os.Remove(folder)
		}
	}
}
