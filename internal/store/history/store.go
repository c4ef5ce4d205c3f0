package history

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/internal/store/safefile"
)

const (
	version      = 1
	extension    = ".json"
	maxEntryFile = 32 << 20
)

// Store is the history of one collection. It is safe for concurrent use, also
// beside other processes. Its methods wait for the disk.
//
// An entry is a file named for its time. Its directories mirror the request's
// path with each segment hashed, so that no name can steer a path.
type Store struct {
	dir, keyFile        string
	perRequest, overall budget
}

type entryFile struct {
	Version int `json:"version"`
	Entry
}

// Open returns the history kept in dir, with the user's key for fingerprints in
// keyFile. The first Add creates both.
func Open(dir, keyFile string) *Store {
	return &Store{
		dir:        dir,
		keyFile:    keyFile,
		perRequest: budget{entries: 50, bytes: 8 << 20},
		overall:    budget{entries: 2000, bytes: 64 << 20},
	}
}

func (s *Store) dirOf(path string) string {
	dir := s.dir
	for segment := range strings.SplitSeq(path, "/") {
		sum := sha256.Sum256([]byte(segment))
		dir = filepath.Join(dir, hex.EncodeToString(sum[:8]))
	}
	return dir
}

// Add keeps an exchange under its request's path, and drops the oldest entries
// that are over the limits. It returns the entry even if it could not be kept.
func (s *Store) Add(e *exchange.Exchange) (Entry, error) {
	entry := record(e, ensureKey(s.keyFile))
	return entry, s.put(e.Request.Resolved.Path, entry)
}

func (s *Store) put(path string, entry Entry) error {
	data, err := json.Marshal(entryFile{version, entry})
	if err != nil {
		return err
	}
	dir := s.dirOf(path)
	name := filepath.Join(dir, fmt.Sprintf("%020d-%s%s", entry.Time.UnixNano(), rand.Text()[:8], extension))
	return s.change(func() error {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
		if err := safefile.Write(name, data, 0o600); err != nil {
			return err
		}
		return errors.Join(s.prune(dir, s.perRequest, name), s.prune(s.dir, s.overall, name))
	})
}

// change keeps other writers out while work runs.
func (s *Store) change(work func() error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("cannot write the history in %s: %w", s.dir, safefile.Cause(err))
		}
	}()
	if err := os.MkdirAll(s.dir, 0o700); err != nil {
		return err
	}
	unlock, err := safefile.Lock(s.dir)
	if err != nil {
		return err
	}
	defer unlock()
	return work()
}

// List returns a request's entries, newest first. It passes over those that are
// damaged or in a newer format.
func (s *Store) List(path string) ([]Entry, error) {
	root, err := os.OpenRoot(s.dirOf(path))
	var files []fs.DirEntry
	if err == nil {
		defer root.Close()
		files, err = fs.ReadDir(root.FS(), ".")
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the history in %s: %w", s.dir, safefile.Cause(err))
	}
	var entries []Entry
	k := readKey(s.keyFile)
	for _, file := range slices.Backward(files) {
		if !strings.HasSuffix(file.Name(), extension) {
			continue
		}
		var stored entryFile
		data, err := safefile.ReadIn(root, file.Name(), maxEntryFile)
		if err == nil && json.Unmarshal(data, &stored) == nil && stored.Version == version && !stored.Time.IsZero() {
			stored.key = k
			entries = append(entries, stored.Entry)
		}
	}
	return entries, nil
}

// Rename makes history follow a request, or a folder of them, that has been
// renamed or moved. It joins any that is there already.
func (s *Store) Rename(from, to string) error {
	source, target := s.dirOf(from), s.dirOf(to)
	if _, err := os.Stat(source); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return s.change(func() error {
		for _, file := range filesBelow(source) {
			moved := target + strings.TrimPrefix(file.path, source)
			if err := os.MkdirAll(filepath.Dir(moved), 0o700); err != nil {
				return err
			}
			if err := os.Rename(file.path, moved); err != nil {
				return err
			}
			s.removeEmptyParents(file.path)
		}
		return nil
	})
}

// Clear forgets the history of a request, or of a folder of them.
func (s *Store) Clear(path string) error {
	return s.change(func() error { return os.RemoveAll(s.dirOf(path)) })
}
