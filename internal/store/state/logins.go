package state

import (
	"os"
	"path/filepath"
)

type loginsRecord struct {
	header
	Sealed []byte `json:"sealed"`
}

// Logins returns an environment's cookies and tokens as the caller sealed them,
// or nil if there are none.
func (s *Store) Logins(environment string) ([]byte, error) {
	var record loginsRecord
	_, err := load(s.loginsPath(environment), &record)
	if replaceable(err) {
		return record.Sealed, nil
	}
	return nil, err
}

// UpdateLogins replaces them with what change makes of them, while no other
// sigpost can. To return nil is to remove them.
func (s *Store) UpdateLogins(environment string, change func(sealed []byte) []byte) error {
	path := s.loginsPath(environment)
	return s.write(filepath.Dir(path), func() error {
		sealed, err := s.Logins(environment)
		if err != nil {
			return err
		}
		sealed = change(sealed)
		if sealed == nil {
			return os.RemoveAll(path)
		}
		_, err = save(path, loginsRecord{header: currentHeader(), Sealed: sealed})
		return err
	})
}

// MoveLogins gives an environment's logins to its new name, in place of any that it had.
func (s *Store) MoveLogins(from, to string) error {
	if isMissing(s.loginsPath(from)) {
		return os.RemoveAll(s.loginsPath(to))
	}
	return os.Rename(s.loginsPath(from), s.loginsPath(to))
}

func (s *Store) loginsPath(environment string) string {
	return filepath.Join(s.dir, "logins", digest([]byte(environment))+".json")
}
