package filetree

import (
	"crypto/rand"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"syscall"
	"time"

	"sigpost/collections"
	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
)

const (
	// stampLayout starts the name of each entry in the trash, in UTC.
	stampLayout = "20060102-150405-"
	keptFor     = 30 * 24 * time.Hour
)

// Deleted is an item in the trash.
type Deleted struct {
	// Path is where it was in the collection, and Name what it was called there.
	Path, Name string
	IsFolder   bool
	Time       time.Time
	// Dir is its own directory in the trash, which holds it under its old name.
	Dir string
}

// Delete moves a request, or a folder with all its files, into the directory
// trash, which is made if need be. It stays there until it is restored, or
// until a deletion more than 30 days later. The path may also be that of a
// request file that does not parse. Unsaved edits to it are kept beside it.
func Delete(c *collections.Collection, itemPath, trash string, edits ...[]byte) (Deleted, error) {
	deleted := Deleted{Path: itemPath, Name: path.Base(itemPath), Time: time.Now().UTC()}
	item, err := find(c, itemPath)
	if err == nil {
		deleted.Name = nameOf(item)
		deleted.IsFolder = item.Folder != nil
	} else if !filenames.IsRequest(itemPath) {
		return Deleted{}, err
	}
	if err := os.MkdirAll(trash, 0o700); err != nil {
		return Deleted{}, err
	}
	deleted.Dir, err = os.MkdirTemp(trash, deleted.Time.Format(stampLayout))
	if err != nil {
		return Deleted{}, err
	}
	err = locked(c, func(root *os.Root) error {
		if err := writeLabel(deleted, edits); err != nil {
			return err
		}
		bin, err := os.OpenRoot(deleted.Dir)
		if err != nil {
			return err
		}
		defer bin.Close()
		return transfer(root, itemPath, bin, path.Base(itemPath))
	})
	if err != nil {
		if !removeIfEmpty(deleted.Dir) { // the copy is whole, the removal was not
			err = fmt.Errorf("%w; a full copy is in %s", err, deleted.Dir)
		}
		return Deleted{}, fmt.Errorf("cannot delete %s: %w", itemPath, err)
	}
	dropExpired(trash)
	return deleted, nil
}

// removeIfEmpty removes a directory of the trash, and then its label.
func removeIfEmpty(dir string) bool {
	if os.Remove(dir) != nil {
		return false
	}
	_ = os.Remove(dir + labelSuffix) // one that stays is not listed, and expires
	return true
}

// dropExpired removes only what [Delete] named. What it cannot remove waits for
// the next time.
func dropExpired(trash string) {
	entries, _ := os.ReadDir(trash)
	for _, entry := range entries {
		if at, named := deletionTime(entry.Name()); named && time.Since(at) > keptFor {
			_ = os.RemoveAll(filepath.Join(trash, entry.Name()))
		}
	}
}

// Restore undoes [Delete] and returns the item's path, which is a new one if
// something else has taken the old.
func Restore(c *collections.Collection, deleted Deleted) (string, error) {
	bin, err := os.OpenRoot(deleted.Dir)
	if err != nil {
		return "", fmt.Errorf("%s is no longer in the trash: %w", deleted.Path, err)
	}
	defer removeIfEmpty(deleted.Dir)
	defer bin.Close()
	var ext, restored string
	if filenames.IsYAML(deleted.Path) {
		ext = path.Ext(deleted.Path)
	}
	err = locked(c, func(root *os.Root) (err error) {
		if err = root.MkdirAll(path.Dir(deleted.Path), 0o755); err != nil {
			return err
		}
		if restored, err = vacancy(root, deleted.Path, ext); err != nil {
			return err
		}
		return transfer(bin, path.Base(deleted.Path), root, restored)
	})
	if err != nil {
		return "", fmt.Errorf("cannot restore %s, which is still in %s: %w", deleted.Path, deleted.Dir, err)
	}
	return restored, nil
}

// transfer moves a file or tree to a free name. Between file systems, the
// source is removed only once the copy is on disk.
func transfer(from *os.Root, source string, to *os.Root, target string) error {
	// A rename cannot span two roots, so first prove that both ends are inside theirs.
	if _, err := from.Lstat(source); err != nil {
		return err
	}
	if _, err := to.Stat(path.Dir(target)); err != nil {
		return err
	}
	if os.Rename(filepath.Join(from.Name(), source), filepath.Join(to.Name(), target)) == nil {
		return nil
	}
	if err := copyTree(from, source, to, target); err != nil {
		return err
	}
	return from.RemoveAll(source)
}

// copyTree copies a directory, file or link, all at once or not at all.
func copyTree(from *os.Root, source string, to *os.Root, target string) error {
	temp := path.Join(path.Dir(target), ".sigpost-"+rand.Text()[:12]+".tmp")
	defer to.RemoveAll(temp) //nolint:errcheck // a leftover is hidden and harmless
	if err := copyEntry(from, source, to, temp); err != nil {
		return err
	}
	return to.Rename(temp, target)
}

func copyEntry(from *os.Root, source string, to *os.Root, target string) error {
	info, err := from.Lstat(source)
	switch {
	case err != nil:
		return err
	case info.Mode().IsRegular():
		return copyFile(from, source, to, target)
	case info.Mode()&fs.ModeSymlink != 0:
		link, err := from.Readlink(source)
		if err != nil {
			return err
		}
		return to.Symlink(link, target)
	case !info.IsDir():
		return nil // a pipe or socket holds no data
	}
	entries, err := filenames.List(from, source)
	if err != nil {
		return err
	}
	if err := to.Mkdir(target, info.Mode().Perm()|0o700); err != nil {
		return err
	}
	for _, entry := range entries {
		if err := copyEntry(from, path.Join(source, entry.Name()), to, path.Join(target, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

func copyFile(from *os.Root, source string, to *os.Root, target string) error {
	in, err := from.OpenFile(source, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return err
	}
	defer in.Close()
	info, err := in.Stat()
	if err != nil {
		return err
	}
	return safefile.CopyIn(to, target, io.LimitReader(in, info.Size()), info.Mode().Perm())
}
