package state

import (
	"errors"
	"io/fs"
	"path/filepath"
)

// LastUsed is where the user left off. Either may no longer exist.
type LastUsed struct {
	Environment string
	// Request is a path relative to the collection.
	Request string
}

type lastUsedRecord struct {
	header
	Environment exactText `json:"environment"`
	Request     exactText `json:"request"`
}

// LastUsed returns the zero value if nothing was recorded, and with any error.
func (s *Store) LastUsed() (LastUsed, error) {
	var record lastUsedRecord
	if _, err := load(s.lastUsedPath(), &record); errors.Is(err, fs.ErrNotExist) {
		return LastUsed{}, nil
	} else if err != nil {
		return LastUsed{}, err
	}
	return LastUsed{Environment: string(record.Environment), Request: string(record.Request)}, nil
}

// SetLastUsed records where the user is.
func (s *Store) SetLastUsed(last LastUsed) error {
	return s.write(s.dir, func() error {
		if _, err := s.LastUsed(); !replaceable(err) {
			return err
		}
		_, err := save(s.lastUsedPath(), lastUsedRecord{currentHeader(), exactText(last.Environment), exactText(last.Request)})
		return err
	})
}

func (s *Store) lastUsedPath() string { return filepath.Join(s.dir, "last-used.json") }
