package filenames

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const maxStemBytes = 64

// NewRequestPath returns an unused path for a request with any display name, in
// a folder of the collection at top.
func NewRequestPath(top, folder, name string) (string, error) {
	return newPath(top, folder, name, ".yaml")
}

// NewFolderPath is [NewRequestPath] for a sub-folder.
func NewFolderPath(top, parent, name string) (string, error) { return newPath(top, parent, name, "") }

func newPath(top, folder, name, ext string) (string, error) {
	if !IsFolder(folder) {
		return "", fmt.Errorf("%q cannot be a folder of the collection", folder)
	}
	root, err := os.OpenRoot(top)
	if err != nil {
		return "", err
	}
	defer root.Close()
	return FreePath(root, folder, name, ext, "")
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
