package collections

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
	"sigpost/internal/store/yamledit"
)

const (
	idBytes  = 8
	fileMode = 0o644
	dirMode  = 0o755
)

// Create makes dir a collection, with a new ID unless m has one, and opens it.
// If it is one already, the error is [fs.ErrExist].
func Create(dir string, m Manifest) (*Collection, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if holdsManifest(dir) {
		return nil, fmt.Errorf("%s is a collection already; choose another directory (%w)", dir, fs.ErrExist)
	}
	if err := os.MkdirAll(dir, dirMode); err != nil {
		return nil, err
	}
	id := make([]byte, idBytes)
	_, _ = rand.Read(id) // never fails
	m.ID, m.Revision = cmp.Or(m.ID, hex.EncodeToString(id)), ""
	if _, err := (&Collection{Dir: dir}).SaveManifest(m); err != nil {
		return nil, err
	}
	return Open(dir)
}

// SaveRequest writes r to r.Path, making folders as needed, and returns the
// file's new revision. The error is [ErrConflict] unless the file is still at
// r.Revision; the empty revision means that there must be no file.
//
// The write is atomic, and changes only what differs: comments and layout stay,
// and a file that already says the same is not touched. The method is saved in
// upper case, and an empty method or name as its default.
func (c *Collection) SaveRequest(r *Request) (Revision, error) {
	if !filenames.IsRequest(r.Path) {
		return "", fmt.Errorf("cannot save a request as %q; use a *.yaml name inside the collection", r.Path)
	}
	return c.locked(func(root *os.Root) (Revision, error) {
		return requestFormat(r.Path).save(root, r.Path, r.Revision, r)
	})
}

// SaveFolder makes the directory f.Path and writes its _folder.yaml, as
// [Collection.SaveRequest] does. It ignores f.Items. A folder with no settings
// gets no file, and keeps the empty revision.
func (c *Collection) SaveFolder(f *Folder) (Revision, error) {
	if f.Path == "" || !filenames.IsFolder(f.Path) {
		return "", fmt.Errorf("cannot save a folder as %q; use a sub-directory of the collection", f.Path)
	}
	return c.locked(func(root *os.Root) (Revision, error) {
		name, found := filenames.Find(root, f.Path, filenames.FolderFile)
		if !found && f.Revision == "" && f.Order == 0 && f.equal(Defaults{}) && (f.Name == "" || f.Name == filepath.Base(f.Path)) {
			if err := root.MkdirAll(f.Path, dirMode); err != nil {
				return "", fileError(f.Path, err)
			}
			return "", nil
		}
		return folderFormat(f.Path).save(root, name, f.Revision, f)
	})
}

// SaveManifest writes sigpost.yaml, as [Collection.SaveRequest] does. A file
// without an id gains the one that [Open] gave it.
func (c *Collection) SaveManifest(m Manifest) (Revision, error) {
	m.ID = cmp.Or(m.ID, c.ID)
	return c.locked(func(root *os.Root) (Revision, error) {
		name, _ := filenames.Find(root, "", filenames.Manifest)
		return manifestFormat(c.Dir).save(root, name, m.Revision, &m)
	})
}

// locked runs write while no other sigpost can, unless a newer one has
// converted the collection since it was opened.
func (c *Collection) locked(write func(*os.Root) (Revision, error)) (Revision, error) {
	root, err := os.OpenRoot(c.Dir)
	if err != nil {
		return "", err
	}
	defer root.Close()
	unlock, err := safefile.Lock(c.Dir)
	if err != nil {
		return "", err
	}
	defer unlock()
	if _, err := readManifest(root); errors.Is(err, ErrNewerVersion) {
		return "", err
	}
	return write(root)
}

// format is how one kind of file is written and read.
type format[T any] struct {
	encode func(spelling, *T) *yaml.Node
	decode func([]byte) (*T, error)
}

func requestFormat(path string) format[Request] {
	return format[Request]{spelling.request, func(data []byte) (*Request, error) { return decodeRequest(path, data) }}
}

func folderFormat(path string) format[Folder] {
	return format[Folder]{spelling.folder, func(data []byte) (*Folder, error) { return decodeFolder(path, data) }}
}

func manifestFormat(dir string) format[Manifest] {
	return format[Manifest]{spelling.manifest, func(data []byte) (*Manifest, error) {
		m, err := decodeManifest(data)
		m.Name = cmp.Or(m.Name, filepath.Base(dir))
		return &m, err
	}}
}

func (f format[T]) save(root *os.Root, name string, read Revision, value *T) (Revision, error) {
	old, err := safefile.ReadIn(root, name, maxYAMLBytes)
	exists := !errors.Is(err, fs.ErrNotExist)
	switch {
	case exists && err != nil:
		return "", fileError(name, err)
	case exists && revisionOf(old) != read, !exists && read != "":
		return "", fileError(name, ErrConflict)
	}
	data, err := f.content(old, value)
	switch {
	case err != nil:
	case len(data) > maxYAMLBytes:
		err = fmt.Errorf("larger than the limit of %d MiB; put the body in a body_file", maxYAMLBytes>>20)
	case !exists:
		err = createFile(root, name, data)
	case revisionOf(data) != read:
		err = safefile.WriteIn(root, name, data, fileMode)
	}
	if err != nil {
		// A line number would point into text that was never written.
		return "", &FileError{Path: name, Err: fmt.Errorf("not saved: %w", fileError(name, err).Err)}
	}
	return revisionOf(data), nil
}

func createFile(root *os.Root, name string, data []byte) error {
	if err := root.MkdirAll(filepath.Dir(name), dirMode); err != nil {
		return err
	}
	err := safefile.CreateIn(root, name, data, fileMode)
	if errors.Is(err, fs.ErrExist) {
		return ErrConflict
	}
	return err
}

// content returns old, edited to say value. Value first goes through the
// decoder, so that nothing is saved which would not open.
func (f format[T]) content(old []byte, value *T) ([]byte, error) {
	s := spellingOf(old)
	fresh, err := yamledit.Render(f.encode(s, value))
	if err != nil {
		return nil, err
	}
	if value, err = f.decode(fresh); err != nil {
		return nil, err
	}
	after := f.encode(s, value)
	if len(old) == 0 {
		return yamledit.Render(after)
	}
	current, err := f.decode(old)
	if err != nil {
		return nil, err
	}
	before := f.encode(s, current)
	if yamledit.Equal(before, after) {
		return old, nil
	}
	return yamledit.Update(old, before, after, func(data []byte) bool {
		read, err := f.decode(data)
		return err == nil && yamledit.Equal(f.encode(s, read), after)
	})
}
