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
	// Home is the checkout from which secrets were first stored or used.
	Home exactText   `json:"home,omitempty"`
	Uses []secretUse `json:"uses"`
}

type secretUse struct {
	Environment exactText `json:"environment"`
	Secret      exactText `json:"secret"`
	// Host is a digest, since a host may be a secret itself.
	Host string `json:"host"`
}

func (r hostsRecord) has(use secretUse) bool { return slices.Contains(r.Uses, use) }

func (r hostsRecord) homeless() bool { return r.Home == "" || isMissing(string(r.Home)) }

// KnowsHost reports whether the stored secret of that name has been used for
// host, in any checkout of the collection. It is false with any error. Hosts
// are compared without case or a final dot; a port, if given, must match.
func (s *Store) KnowsHost(environment, secret, host string) (bool, error) {
	record, err := s.hosts()
	return record.has(newUse(environment, secret, host)), err
}

// RecordHost notes that a stored secret has been used for host, and then acts as
// [Store.ClaimSecrets].
func (s *Store) RecordHost(environment, secret, host string) error {
	return s.recordUses(newUse(environment, secret, host))
}

// ClaimSecrets makes this checkout the home of the secrets that are stored under
// its ID, unless they have one that still exists.
func (s *Store) ClaimSecrets() error { return s.recordUses() }

// UsedSecrets names the stored secrets that an environment has ever sent.
func (s *Store) UsedSecrets(environment string) []string {
	record, _ := s.hosts()
	var names []string
	for _, use := range record.Uses {
		if string(use.Environment) == environment && !slices.Contains(names, string(use.Secret)) {
			names = append(names, string(use.Secret))
		}
	}
	return names
}

// CopyHosts gives an environment the hosts that another's secrets have been used for.
func (s *Store) CopyHosts(from, to string) error {
	record, err := s.hosts()
	var copies []secretUse
	for _, use := range record.Uses {
		if string(use.Environment) == from {
			use.Environment = exactText(to)
			copies = append(copies, use)
		}
	}
	if len(copies) == 0 {
		return err
	}
	return s.recordUses(copies...)
}

// OtherHome returns the directory that the stored secrets belong to, or "" if
// that is this checkout or none. Anyone can copy an ID, but not a directory.
func (s *Store) OtherHome() string {
	if record, _ := s.hosts(); !record.homeless() && string(record.Home) != s.checkout {
		return string(record.Home)
	}
	return ""
}

func (s *Store) recordUses(uses ...secretUse) error {
	return s.write(s.sharedDir, func() error {
		record, err := s.hosts()
		if uses = slices.DeleteFunc(uses, record.has); !replaceable(err) || len(uses) == 0 && !record.homeless() {
			return err
		}
		if record.header = currentHeader(); record.homeless() {
			record.Home = exactText(s.checkout)
		}
		record.Uses = append(record.Uses, uses...)
		_, err = save(s.hostsPath(), record)
		return err
	})
}

func (s *Store) hosts() (record hostsRecord, err error) {
	if _, err = load(s.hostsPath(), &record); err != nil {
		record = hostsRecord{}
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return record, err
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
	return secretUse{exactText(environment), exactText(secret), digest(lower)}
}
