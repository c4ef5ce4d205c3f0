// Package state keeps what belongs to one user and not to a collection: where
// they left off, their drafts, the hosts that their secrets have been used for,
// and their configuration.
//
// Below the root, with directories of mode 0700 and files of mode 0600:
//
//	collections/ID/hosts.json
//	collections/ID/DIR/checkout.json
//	collections/ID/DIR/last-used.json
//	collections/ID/DIR/drafts/*.json
//	collections/ID/DIR/logins/*.json
//	collections/ID/DIR/history/
//	collections/ID/DIR/trash/
//
// ID and DIR are hashes of the collection's ID and of its directory, so that
// neither can steer a path.
package state

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"sigpost/internal/store/safefile"
	"sigpost/internal/store/userdir"
)

const checkoutFile = "checkout.json"

// Root returns the user's state directory, for [Open].
func Root() (string, error) { return userdir.State() }

// Store is the state of one checkout of a collection. It is safe for concurrent
// use, also beside other processes. Its methods wait for the disk.
type Store struct {
	checkout  string // the collection's own directory
	root      string // the user's state directory
	sharedDir string // state of every checkout with this ID
	dir       string // state of this checkout

	mu      sync.Mutex
	owned   map[string]draftRef // by request path
	resumed bool                // Drafts has been called
}

// checkoutRecord says which directory a hash stands for.
type checkoutRecord struct {
	header
	Dir exactText `json:"dir"`
}

// Open returns the state of the collection with the given ID in collectionDir.
// Nothing is created until the first write. If the collection has been moved
// there from another directory, its state follows it.
func Open(root, collectionID, collectionDir string) *Store {
	s := &Store{root: root, checkout: canonical(collectionDir), owned: map[string]draftRef{}}
	s.sharedDir = filepath.Join(root, "collections", digest([]byte(collectionID)))
	s.dir = filepath.Join(s.sharedDir, digest([]byte(s.checkout)))
	if isMissing(s.dir) {
		s.followMove()
	}
	return s
}

// HistoryDir returns the directory for past exchanges. It may not exist yet;
// create it with os.MkdirAll and mode 0700.
func (s *Store) HistoryDir() string { return filepath.Join(s.dir, "history") }

// HistoryKeyFile returns the file of the user's key for the fingerprints in
// history. It lies outside every collection's state, so a copy of that lacks it.
func (s *Store) HistoryKeyFile() string { return filepath.Join(s.root, "history.key") }

// TrashDir is like HistoryDir, for deleted requests and folders.
func (s *Store) TrashDir() string { return filepath.Join(s.dir, "trash") }

// followMove takes over the state of a checkout that is no longer where it was.
// With several of those, there is no telling which one this is.
func (s *Store) followMove() {
	var orphans []string
	entries, _ := os.ReadDir(s.sharedDir)
	for _, entry := range entries {
		dir := filepath.Join(s.sharedDir, entry.Name())
		var record checkoutRecord
		if _, err := load(filepath.Join(dir, checkoutFile), &record); err == nil && isMissing(string(record.Dir)) {
			orphans = append(orphans, dir)
		}
	}
	// On any failure the state stays whole under one name or the other.
	if len(orphans) == 1 && os.Rename(orphans[0], s.dir) == nil {
		_ = s.recordCheckout()
	}
}

func (s *Store) recordCheckout() error {
	_, err := save(filepath.Join(s.dir, checkoutFile), checkoutRecord{currentHeader(), exactText(s.checkout)})
	return err
}

// write runs change with dir created and locked against other writers.
func (s *Store) write(dir string, change func() error) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	unlock, err := safefile.Lock(dir)
	if err != nil {
		return err
	}
	defer unlock()
	if dir != s.sharedDir && isMissing(filepath.Join(s.dir, checkoutFile)) {
		if err := s.recordCheckout(); err != nil {
			return err
		}
	}
	return change()
}

// canonical gives every way to reach a directory the same name.
func canonical(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	return dir
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

func isMissing(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}
