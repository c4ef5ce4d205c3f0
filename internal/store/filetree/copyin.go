package filetree

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"

	"sigpost/collections"
	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
)

// maxCopied is the largest file that a collection reads.
const maxCopied = 256 << 20

// Locate returns the path within the collection in dir of an ordinary file, or ""
// if the file is outside. A link counts as being where it leads.
func Locate(dir, file string) (string, error) {
	target, err := filepath.EvalSymlinks(file)
	if err != nil {
		return "", fmt.Errorf("%s: %w", file, safefile.Cause(err))
	}
	info, err := os.Stat(target)
	switch {
	case err != nil:
		return "", fmt.Errorf("%s: %w", file, safefile.Cause(err))
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s is not an ordinary file", file)
	case info.Size() > maxCopied:
		return "", fmt.Errorf("%s is larger than %d MiB", file, maxCopied>>20)
	}
	top, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return "", err
	}
	if inside, err := filepath.Rel(top, target); err == nil && filepath.IsLocal(inside) {
		return filepath.ToSlash(inside), nil
	}
	return "", nil
}

// CopyIn copies an outside file into a folder, and returns its path there. It
// overwrites nothing, and the copy has the permissions of the original.
func CopyIn(c *collections.Collection, file, folder string) (string, error) {
	if _, err := Locate(c.Dir, file); err != nil {
		return "", err
	}
	name := filepath.Base(file)
	if filenames.IsYAML(name) {
		name += ".txt" // or it would be read as a request
	}
	target, err := filepath.EvalSymlinks(file)
	if err != nil {
		return "", err
	}
	from, err := os.OpenRoot(filepath.Dir(target))
	if err != nil {
		return "", err
	}
	var copied string
	err = locked(c, func(root *os.Root) error {
		ext := path.Ext(name)
		copied = path.Join(folder, name)
		for n := 2; ; n++ {
			if _, err := root.Lstat(copied); err != nil {
				return copyFile(from, filepath.Base(target), root, copied)
			}
			copied = path.Join(folder, fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, ext), n, ext))
		}
	})
	return copied, errors.Join(err, from.Close())
}
