// Package safefile reads and writes files so that a crash, a full disk or a
// second writer never leaves half of one, and a special file never hangs a caller.
package safefile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const maxLinks = 8

// Write replaces the file at path with data, all at once or not at all. A new
// file gets mode; an existing one keeps its own. A symbolic link is followed.
// The directory must exist.
func Write(path string, data []byte, mode fs.FileMode) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return inParent(path, func(root *os.Root, name string) error { return WriteIn(root, name, data, mode) })
}

// Create is [Write] for a file that must not exist yet. If anything has that
// name, the error is [fs.ErrExist].
func Create(path string, data []byte, mode fs.FileMode) error {
	return inParent(path, func(root *os.Root, name string) error { return CreateIn(root, name, data, mode) })
}

func inParent(path string, do func(root *os.Root, name string) error) error {
	root, err := os.OpenRoot(filepath.Dir(path))
	if err == nil {
		defer root.Close()
		err = do(root, filepath.Base(path))
	}
	return failure("write", path, err)
}

// WriteIn is [Write] confined to root.
func WriteIn(root *os.Root, name string, data []byte, mode fs.FileMode) error {
	target, existing, err := resolve(root, name)
	if err != nil {
		return failure("write", name, err)
	}
	if existing != nil {
		mode = existing.Mode().Perm()
	}
	return failure("write", name, stage(root, target, bytes.NewReader(data), mode, func(temp string) error {
		if existing != nil {
			_ = root.Chmod(temp, mode) // undoes the umask; some file systems have no modes
		}
		return root.Rename(temp, target)
	}))
}

// CreateIn is [Create] confined to root.
func CreateIn(root *os.Root, name string, data []byte, mode fs.FileMode) error {
	return CopyIn(root, name, bytes.NewReader(data), mode)
}

// CopyIn is [CreateIn] for content of any size.
func CopyIn(root *os.Root, name string, content io.Reader, mode fs.FileMode) error {
	return failure("write", name, stage(root, name, content, mode, func(temp string) error {
		err := root.Link(temp, name)
		if err == nil || errors.Is(err, fs.ErrExist) {
			return err
		}
		// The file system has no hard links: claim the name, then fill it.
		claim, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		if err != nil {
			return err
		}
		_ = claim.Close() // nothing was written
		if err = root.Rename(temp, name); err != nil {
			_ = root.Remove(name)
		}
		return err
	}))
}

// resolve follows links to the regular file that name stands for. The
// information is nil if there is no such file yet.
func resolve(root *os.Root, name string) (string, fs.FileInfo, error) {
	for range maxLinks {
		info, err := root.Lstat(name)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return name, nil, nil
		case err != nil:
			return "", nil, err
		case info.Mode().IsRegular():
			return name, info, nil
		case info.Mode()&fs.ModeSymlink == 0:
			return "", nil, errNotRegular
		}
		target, err := root.Readlink(name)
		if err != nil {
			return "", nil, err
		}
		if filepath.IsAbs(target) {
			return "", nil, errOutside
		}
		dir, _ := filepath.Split(name)
		name = dir + target // not Join: ".." after a linked directory is not lexical
	}
	return "", nil, errors.New("too many symbolic links")
}

// stage puts content on disk in a hidden file beside name, for publish to move into place.
func stage(root *os.Root, name string, content io.Reader, mode fs.FileMode, publish func(temp string) error) error {
	dir, _ := filepath.Split(name)
	temp := dir + ".sigpost-" + rand.Text()[:12] + ".tmp"
	file, err := root.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer func() { _ = root.Remove(temp) }() // already gone after a rename
	if _, err = io.Copy(file, content); err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = publish(temp)
	}
	if err != nil {
		return err
	}
	if parent, err := root.Open(dir + "."); err == nil {
		_ = parent.Sync() // not every system can flush a directory
		_ = parent.Close()
	}
	return nil
}
