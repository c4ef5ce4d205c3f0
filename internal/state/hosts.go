package state

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

type hostsRecord struct {
	header
	Uses []secretUse `json:"uses"`
}

type secretUse struct {
	Environment exactText `json:"environment"`
	Secret      exactText `json:"secret"`
	Host        exactText `json:"host"`
}

// KnowsHost reports whether the stored secret of that name has been used for
// host, in any checkout of the collection. It is false with any error. Hosts
// are compared without case or a final dot; a port, if given, must match.
func (s *Store) KnowsHost(environment, secret, host string) (bool, error) {
	uses, err := s.uses()
	return slices.Contains(uses, newUse(environment, secret, host)), err
}

// RecordHost notes that a stored secret has been used for host.
func (s *Store) RecordHost(environment, secret, host string) error {
	use := newUse(environment, secret, host)
	return s.write(s.sharedDir, func() error {
		uses, err := s.uses()
		if !replaceable(err) || slices.Contains(uses, use) {
			return err
		}
		_, err = save(s.hostsPath(), hostsRecord{currentHeader(), append(uses, use)})
		return err
	})
}

func (s *Store) uses() ([]secretUse, error) {
	var record hostsRecord
	if _, err := load(s.hostsPath(), &record); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return record.Uses, nil
}

func (s *Store) hostsPath() string { return filepath.Join(s.sharedDir, "hosts.json") }

func newUse(environment, secret, host string) secretUse {
	// ASCII only: strings.ToLower turns İ into i, which is another domain.
	lower := []byte(strings.TrimSuffix(host, "."))
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] = c - 'A' + 'a'
		}
	}
	return secretUse{exactText(environment), exactText(secret), exactText(lower)}
}
