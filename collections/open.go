package collections

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
)

// Limits, well above real use.
const (
	maxYAMLBytes   = 64 << 20
	maxFileBytes   = 256 << 20
	maxFolderDepth = 64
)

// Open reads the collection in dir. It fails only if sigpost.yaml is missing
// ([ErrNotFound]), broken (a [*FileError]) or too new ([ErrNewerVersion]); other
// broken files are listed in [Collection.Problems].
func Open(dir string) (*Collection, error) { return OpenPath(dir, "") }

// OpenPath is [Open] for one request or folder, whose path is relative to dir.
// It reads only that and the settings above it. It also fails if the target
// cannot be read.
func OpenPath(dir, target string) (*Collection, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if !holdsManifest(dir) {
		return nil, fmt.Errorf("%w in %s", ErrNotFound, dir)
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	c := &Collection{Dir: dir}
	if c.Manifest, err = readManifest(root); err != nil {
		return nil, err
	}
	c.Name = cmp.Or(c.Name, filepath.Base(dir))
	if c.ID == "" {
		c.ID = derivedID(dir)
	}
	c.Root = &Folder{Name: c.Name}
	if target = path.Clean(filepath.ToSlash(target)); target == "." {
		target = ""
	}
	if c.Problems, err = load(root, c.Root, target); err != nil {
		return nil, err
	}
	return c, nil
}

// Locate finds the nearest collection that holds a file or directory. It
// returns the arguments for [OpenPath], or [ErrNotFound].
func Locate(name string) (dir, target string, err error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return "", "", err
	}
	if _, err := os.Lstat(absolute); err != nil {
		return "", "", fmt.Errorf("%s: %w", name, safefile.Cause(err))
	}
	for dir = absolute; !holdsManifest(dir); dir = filepath.Dir(dir) {
		if dir == filepath.Dir(dir) {
			return "", "", fmt.Errorf("%w in or above %s", ErrNotFound, name)
		}
		target = path.Join(filepath.Base(dir), target)
	}
	if filenames.IsYAML(target) && target == filenames.Stem(filenames.Manifest)+path.Ext(target) {
		target = ""
	}
	return dir, target, nil
}

func holdsManifest(dir string) bool {
	return slices.ContainsFunc([]string{filenames.Manifest, filenames.Stem(filenames.Manifest) + ".yml"}, func(name string) bool {
		_, err := os.Lstat(filepath.Join(dir, name))
		return err == nil
	})
}

func readManifest(root *os.Root) (Manifest, error) {
	name, _ := filenames.Find(root, "", filenames.Manifest)
	data, err := safefile.ReadIn(root, name, maxYAMLBytes)
	if err != nil {
		return Manifest{}, fileError(name, err)
	}
	m, err := decodeManifest(data)
	if err != nil {
		return Manifest{}, fileError(name, err)
	}
	return m, nil
}

// derivedID stands in for a missing id, and is the same on every open.
func derivedID(dir string) string {
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		dir = target
	}
	return string(revisionOf([]byte(dir))[:2*idBytes])
}

// ReadFile returns a body, certificate or scheme file by its path in the collection.
func (c *Collection) ReadFile(name string) ([]byte, error) {
	if name == "" {
		return nil, errors.New("no file is named; give its path within the collection")
	}
	root, err := os.OpenRoot(c.Dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	data, err := safefile.ReadIn(root, name, maxFileBytes)
	if err != nil {
		return nil, fileError(name, err)
	}
	return data, nil
}
