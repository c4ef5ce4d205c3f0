package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/secret/vault"
	"sigpost/internal/service"
	"sigpost/internal/store/filenames"
	"sigpost/keyring"
)

// open starts work on c, which may be nil, with the common flags.
func (a *app) open(c *collections.Collection) (*service.Service, error) {
	settings := service.Settings{
		Environment:   a.environment,
		Vars:          a.vars,
		Environ:       os.Environ(),
		Scheme:        a.scheme,
		SchemeOptions: a.options,
		Time:          a.time,
		Nonce:         a.nonce,
		Timeout:       a.timeout,
	}
	switch {
	case c != nil && c.ID != "":
		settings.Permit = newHostGuard(c).permit
		if here, _, _ := locate("."); here != c.Dir {
			settings.CollectionFlag = shortPath(c.Dir)
		}
	case a.environment != "":
		return nil, errors.New("--env needs a collection to take the environment from; give --collection DIR")
	}
	return a.user.Open(c, settings)
}

func (a *app) newSession(c *collections.Collection) (*exchange.Session, error) {
	svc, err := a.open(c)
	if err != nil {
		return nil, err
	}
	return svc.Session(), nil
}

func (a *app) vault() *vault.Vault { return a.user.Vault() }

// openPartial is open for what openPath read. Only the whole
// collection shows which names are captured as secret, so it reads the rest if
// the user gave a value that nothing here accounts for.
func (a *app) openPartial(c *collections.Collection) (*service.Service, error) {
	svc, err := a.open(c)
	if err != nil || c == nil || c.ID == "" || len(c.Requests()) == 0 {
		return svc, err
	}
	session := svc.Session()
	var known []string
	for _, input := range session.Resolve(c.Requests()[0], exchange.TimeAndSeed{}).Inputs {
		known = append(known, keyring.EnvName(input.From.Name))
	}
	for _, name := range c.Secrets {
		known = append(known, keyring.EnvName(name))
	}
	for _, v := range slices.Concat(c.Variables, session.Environment().Variables) {
		known = append(known, keyring.EnvName(v.Name))
	}
	given := os.Environ()
	for name := range a.vars {
		given = append(given, keyring.EnvName(name))
	}
	if slices.ContainsFunc(given, func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return strings.HasPrefix(name, keyring.EnvName("")) && !slices.Contains(known, name)
	}) {
		whole, err := collections.Open(c.Dir)
		if err != nil {
			return nil, fromHere(c.Dir, err)
		}
		session.SetCollection(whole)
	}
	return svc, nil
}

// locate is collections.Locate, with the working directory named in full in an error.
func locate(name string) (dir, target string, err error) {
	if filepath.Clean(name) == "." {
		if here, err := os.Getwd(); err == nil {
			name = here
		}
	}
	return collections.Locate(name)
}

// openPath reads a collection, or as much of one as a folder or request needs.
// target is the place of name in it.
func openPath(name string) (c *collections.Collection, target string, err error) {
	dir, target, err := locate(name)
	if errors.Is(err, collections.ErrNotFound) {
		if info, statErr := os.Stat(name); statErr == nil && !info.IsDir() && filenames.IsYAML(name) {
			return openLoneRequest(name)
		}
		return nil, "", fmt.Errorf("%w; name a collection's directory, or make one with `sigpost` or `sigpost import`", err)
	}
	if err != nil {
		return nil, "", fmt.Errorf("%w; check the path", err)
	}
	c, err = collections.OpenPath(dir, target)
	return c, target, fromHere(dir, err)
}

// openCollection reads the whole collection that holds dir, or the working directory.
func openCollection(dir string) (*collections.Collection, error) {
	root, _, err := locate(dir)
	if err != nil {
		return nil, fmt.Errorf("%w; give --collection DIR, the directory that holds %s", err, filenames.Manifest)
	}
	c, err := collections.Open(root)
	return c, fromHere(root, err)
}

// openLender reads the collection that --collection names, or returns nil if it
// names none. With only --env, it is the one that holds the working directory.
func (a *app) openLender(dir string) (*collections.Collection, error) {
	if dir == "" && a.environment == "" {
		return nil, nil
	}
	return openCollection(dir)
}

// openNearby is like openCollection, but with no dir it returns nil if the working
// directory is in no collection.
func openNearby(dir string) (*collections.Collection, error) {
	c, err := openCollection(dir)
	if dir == "" && errors.Is(err, collections.ErrNotFound) {
		return nil, nil
	}
	return c, err
}

// openLoneRequest reads a request file that is in no collection. The files that
// it names are confined to its directory, and it has no ID, so no stored secrets.
func openLoneRequest(name string) (c *collections.Collection, target string, err error) {
	content, err := readFile(name)
	if err != nil {
		return nil, "", err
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
	if c, err = collections.OpenPath(scratch, target); err != nil {
		return nil, "", fromHere(dir, err)
	}
	c.Dir, c.ID, c.Name = dir, "", filepath.Base(dir)
	return c, target, nil
}

// fromHere gives an error about a file of the collection in dir the path that an
// editor in the working directory would need.
func fromHere(dir string, err error) error {
	broken, ok := errors.AsType[*collections.FileError](err)
	if !ok {
		return err
	}
	return &collections.FileError{Path: shortPath(filepath.Join(dir, broken.Path)), Line: broken.Line, Err: broken.Err}
}

// shortPath returns an absolute path as a relative one, if that is shorter.
func shortPath(path string) string {
	if here, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(here, path); err == nil && len(relative) < len(path) {
			return relative
		}
	}
	return path
}
