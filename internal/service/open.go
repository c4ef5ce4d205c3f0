package service

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
	"sigpost/keyring"
)

// maxLoneRequest is the limit of a collection's YAML files.
const maxLoneRequest = 64 << 20

// Locate is collections.Locate, with the working directory named in full in an error.
func Locate(name string) (dir, target string, err error) {
	if filepath.Clean(name) == "." {
		if here, err := os.Getwd(); err == nil {
			name = here
		}
	}
	return collections.Locate(name)
}

// ReadCollection reads the whole collection that holds dir.
func ReadCollection(dir string) (*collections.Collection, error) {
	root, _, err := Locate(dir)
	if err != nil {
		return nil, err
	}
	c, err := collections.Open(root)
	return c, FromHere(root, err)
}

// ReadPath reads a collection, or as much of one as a folder or request needs;
// open the result with [User.OpenPart]. target is the place of name in it.
func ReadPath(name string) (c *collections.Collection, target string, err error) {
	dir, target, err := Locate(name)
	if errors.Is(err, collections.ErrNotFound) && filenames.IsYAML(name) {
		if info, statErr := os.Stat(name); statErr == nil && !info.IsDir() {
			return readLoneRequest(name)
		}
	}
	if errors.Is(err, collections.ErrNotFound) {
		return nil, "", fmt.Errorf("%w; name a collection's directory, or make one with `sigpost` or `sigpost import`", err)
	}
	if err != nil {
		return nil, "", fmt.Errorf("%w; check the path", err)
	}
	c, err = collections.OpenPath(dir, target)
	return c, target, FromHere(dir, err)
}

// OpenPart is [User.Open] for a part of a collection. Only the whole shows which
// names are captured as secret, so it reads the rest if the user gave a value
// that nothing in the part accounts for.
func (u *User) OpenPart(c *collections.Collection, settings Settings) (*Service, error) {
	s, err := u.Open(c, settings)
	if err != nil || c == nil || c.ID == "" || len(c.Requests()) == 0 || !s.hasStrayValue() {
		return s, err
	}
	whole, err := collections.Open(c.Dir)
	if err != nil {
		return nil, FromHere(c.Dir, err)
	}
	s.session.SetCollection(whole)
	return s, nil
}

func (s *Service) hasStrayValue() bool {
	c := s.Collection()
	var known []string
	for _, input := range s.session.Resolve(c.Requests()[0], exchange.TimeAndSeed{}).Inputs {
		known = append(known, keyring.EnvName(input.From.Name))
	}
	for _, name := range c.Secrets {
		known = append(known, keyring.EnvName(name))
	}
	for _, v := range slices.Concat(c.Variables, s.Environment().Variables) {
		known = append(known, keyring.EnvName(v.Name))
	}
	given := slices.Clone(s.settings.Environ)
	for name := range s.settings.Vars {
		given = append(given, keyring.EnvName(name))
	}
	return slices.ContainsFunc(given, func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return strings.HasPrefix(name, keyring.EnvName("")) && !slices.Contains(known, name)
	})
}

// readLoneRequest reads a request file that is in no collection. The files that
// it names are confined to its directory, and it has no ID, so no stored secrets.
func readLoneRequest(name string) (c *collections.Collection, target string, err error) {
	content, err := textfile.ReadFile(name, maxLoneRequest)
	if err != nil {
		return nil, "", fmt.Errorf("cannot read %s: %w", name, safefile.Cause(err))
	}
	// Package collections reads only collections, so the file visits one.
	scratch, err := os.MkdirTemp("", "sigpost-")
	if err != nil {
		return nil, "", err
	}
	defer os.RemoveAll(scratch)
	target = filepath.Base(name)
	if err := errors.Join(
		os.WriteFile(filepath.Join(scratch, filenames.Manifest), []byte("version: 1\n"), 0o600),
		os.WriteFile(filepath.Join(scratch, target), content, 0o600),
	); err != nil {
		return nil, "", err
	}
	dir, err := filepath.Abs(filepath.Dir(name))
	if err != nil {
		return nil, "", err
	}
	c, err = collections.OpenPath(scratch, target)
	if err != nil {
		return nil, "", FromHere(dir, err)
	}
	c.Dir = dir
	c.ID = ""
	c.Name = filepath.Base(dir)
	return c, target, nil
}

// FromHere gives an error about a file of the collection in dir the path that an
// editor in the working directory would need.
func FromHere(dir string, err error) error {
	broken, ok := errors.AsType[*collections.FileError](err)
	if !ok {
		return err
	}
	return &collections.FileError{Path: ShortPath(filepath.Join(dir, broken.Path)), Line: broken.Line, Err: broken.Err}
}

// ShortPath returns an absolute path as a relative one, if that is shorter.
func ShortPath(path string) string {
	if here, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(here, path); err == nil && len(relative) < len(path) {
			return relative
		}
	}
	return path
}
