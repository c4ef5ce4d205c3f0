// Package filenames knows what the file names in a collection mean, and which new
// ones are safe on every operating system.
package filenames

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"

	"sigpost/internal/store/safefile"
)

// Names with a fixed meaning. Either file may end in .yml instead.
const (
	Manifest   = "sigpost.yaml"
	FolderFile = "_folder.yaml"
	Schemes    = "schemes"
)

// IsYAML reports whether name ends in .yaml or .yml.
func IsYAML(name string) bool {
	ext := strings.ToLower(path.Ext(name))
	return ext == ".yaml" || ext == ".yml"
}

// Stem returns a file's name without its directory and extension.
func Stem(file string) string { return strings.TrimSuffix(path.Base(file), path.Ext(file)) }

// Parent returns the folder that holds file; "" is the top of the collection.
func Parent(file string) string { return file[:max(strings.LastIndexByte(file, '/'), 0)] }

// Skipped reports whether a collection ignores the entry at this path.
func Skipped(entry string) bool {
	name := path.Base(entry)
	return strings.HasPrefix(name, ".") || name == "node_modules" || strings.EqualFold(entry, Schemes)
}

// IsFolder reports whether a folder can have this path.
func IsFolder(dir string) bool {
	if dir == "" {
		return true
	}
	return fs.ValidPath(strings.ToValidUTF8(dir, "?")) && !Skipped(dir) && IsFolder(Parent(dir))
}

// IsRequest reports whether a request can have this path.
func IsRequest(file string) bool {
	stem := strings.ToLower(Stem(file))
	return IsYAML(file) && IsFolder(file) && stem != Stem(Manifest) && stem != Stem(FolderFile)
}

// Find returns the path of the file called name in dir, or of its .yml twin,
// and whether either is there.
func Find(root *os.Root, dir, name string) (string, bool) {
	for _, candidate := range []string{name, Stem(name) + ".yml"} {
		if _, err := root.Lstat(path.Join(dir, candidate)); err == nil {
			return path.Join(dir, candidate), true
		}
	}
	return path.Join(dir, name), false
}

// List returns the entries of dir, in no order.
func List(root *os.Root, dir string) ([]fs.DirEntry, error) {
	return readDir(root, dir, (*os.File).ReadDir)
}

func readDir[T any](root *os.Root, dir string, read func(*os.File, int) ([]T, error)) ([]T, error) {
	file, err := root.OpenFile(path.Join(".", dir), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return read(file, -1)
}

// SchemeFiles returns the sorted paths of the scheme files of the collection at top.
func SchemeFiles(top string) ([]string, error) {
	root, err := os.OpenRoot(top)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	entries, err := List(root, Schemes)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", Schemes, safefile.Cause(err))
	}
	var names []string
	for _, entry := range entries {
		if name := path.Join(Schemes, entry.Name()); IsYAML(name) && !Skipped(name) && !entry.IsDir() {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, nil
}
