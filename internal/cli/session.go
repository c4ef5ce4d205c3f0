package cli

import (
	"errors"
	"fmt"
	"os"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/internal/store/filenames"
)

// open starts work on c, which may be nil, with the common flags.
func (a *app) open(c *collections.Collection) (*service.Service, error) {
	settings, err := a.settings(c)
	if err != nil {
		return nil, err
	}
	return a.user.Open(c, settings)
}

// openPartial is open for what [service.ReadPath] read.
func (a *app) openPartial(c *collections.Collection) (*service.Service, error) {
	settings, err := a.settings(c)
	if err != nil {
		return nil, err
	}
	return a.user.OpenPart(c, settings)
}

func (a *app) settings(c *collections.Collection) (service.Settings, error) {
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
		if here, _, _ := service.Locate("."); here != c.Dir {
			settings.CollectionFlag = service.ShortPath(c.Dir)
		}
	case a.environment != "":
		return settings, errors.New("--env needs a collection to take the environment from; give --collection DIR")
	}
	return settings, nil
}

// openCollection reads the whole collection that holds dir, or the working directory.
func openCollection(dir string) (*collections.Collection, error) {
	if _, _, err := service.Locate(dir); err != nil {
		return nil, fmt.Errorf("%w; give --collection DIR, the directory that holds %s", err, filenames.Manifest)
	}
	return service.ReadCollection(dir)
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
