package filetree

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
)

// A glance at a folder reads this many of its files, of at most this size.
const (
	glanceFiles = 128
	glanceBytes = 64 << 10
)

// Exceeds reports whether the collection in dir has more than so many files. It
// stops counting there.
func Exceeds(dir string, files int) bool {
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
		case entry.IsDir() && filenames.Skipped(name):
			return fs.SkipDir
		case files < 0:
			return fs.SkipAll
		case filenames.IsYAML(name):
			files--
		}
		return nil
	})
	return files < 0
}

// Glance returns the path of a request that is likely to be the first in dir, or ""
// if it finds none. It parses nothing, and reads only a few files on the way down.
func Glance(dir string) string {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return ""
	}
	defer root.Close()
	return glanceAt(root, "")
}

func glanceAt(root *os.Root, folder string) string {
	// A listing through the root would examine every file. Reading the whole reports faults.
	entries, _ := os.ReadDir(filepath.Join(root.Name(), folder))
	entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		name := path.Join(folder, entry.Name())
		return filenames.Skipped(name) || !entry.IsDir() && !filenames.IsRequest(name)
	})
	entries = entries[:min(len(entries), glanceFiles)]
	orders := map[string]int{}
	for _, entry := range entries {
		file := path.Join(folder, entry.Name())
		if entry.IsDir() {
			file = path.Join(file, filenames.FolderFile)
		}
		orders[entry.Name()] = writtenOrder(root, file)
	}
	slices.SortStableFunc(entries, func(a, b fs.DirEntry) int { return cmp.Compare(orders[a.Name()], orders[b.Name()]) })
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		if !entry.IsDir() {
			return name
		}
		if _, another := filenames.Find(root, name, filenames.Manifest); another {
			continue
		}
		if first := glanceAt(root, name); first != "" {
			return first
		}
	}
	return ""
}

// writtenOrder finds an order that is written as sigpost writes it; otherwise it is 0.
func writtenOrder(root *os.Root, file string) int {
	data, _ := safefile.ReadIn(root, file, glanceBytes)
	_, rest, _ := strings.Cut("\n"+string(data), "\norder:")
	line, _, _ := strings.Cut(rest, "\n")
	order, _ := strconv.Atoi(strings.TrimSpace(line))
	return order
}
