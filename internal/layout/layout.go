// Package layout knows what the file names in a collection mean, and which new
// ones are safe on every operating system.
package layout

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Names with a fixed meaning. Either file may end in .yml instead.
const (
	Manifest   = "sigpost.yaml"
	FolderFile = "_folder.yaml"
	Schemes    = "schemes"
)

const maxStemBytes = 64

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

// FreePath returns a path in dir, ending in ext, for something called name.
// Nothing but self has it, even where case does not count.
func FreePath(root *os.Root, dir, name, ext, self string) (string, error) {
	entries, err := readDir(root, dir, (*os.File).Readdirnames)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	taken := make(map[string]bool, len(entries))
	for _, other := range entries {
		if path.Join(dir, other) == self {
			continue
		}
		if IsYAML(other) {
			other = Stem(other)
		}
		taken[strings.ToLower(norm.NFC.String(other))] = true
	}
	stem := slug(name)
	free := stem
	for n := 2; taken[free] || reserved(free); n++ {
		free = stem + "-" + strconv.Itoa(n)
	}
	return path.Join(dir, free+ext), nil
}

// slug keeps the letters and digits of any script, with a hyphen between words.
func slug(name string) string {
	words := strings.FieldsFunc(strings.ToLower(norm.NFC.String(name)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
	})
	stem := strings.Join(words, "-")
	if len(stem) > maxStemBytes {
		stem = strings.TrimRight(strings.ToValidUTF8(stem[:maxStemBytes], ""), "-")
	}
	if stem == "" {
		return "untitled"
	}
	return stem
}

// reserved covers sigpost's own names and Windows' devices.
func reserved(stem string) bool {
	port := len(stem) == 4 && (stem[:3] == "com" || stem[:3] == "lpt") && unicode.IsDigit(rune(stem[3]))
	return port || slices.Contains([]string{Stem(Manifest), Schemes, "con", "prn", "aux", "nul"}, stem)
}
