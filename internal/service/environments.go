package service

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sigpost/collections"
	"sigpost/internal/secret/vault"
	"sigpost/internal/store/envname"
	"sigpost/internal/text/placeholder"
	"sigpost/keyring"
)

// CheckEnvironmentName refuses a name that a new or renamed environment cannot have.
func (s *Service) CheckEnvironmentName(name string) error {
	return checkEnvironmentName(&s.Collection().Manifest, name)
}

func checkEnvironmentName(manifest *collections.Manifest, name string) error {
	if indexOfEnvironment(manifest, name) >= 0 {
		return errors.New("there is one of that name")
	}
	if !placeholder.IsName(name) {
		return errors.New("a name has only letters, digits, _, - and . in it")
	}
	return nil
}

func indexOfEnvironment(manifest *collections.Manifest, name string) int {
	return slices.IndexFunc(manifest.Environments, func(e collections.Environment) bool { return e.Name == name })
}

// AddEnvironment saves a new environment, which starts with the variables of the
// one in force and none of its secrets. If its name says production, so does its
// guard. It waits for the disk.
func (s *Service) AddEnvironment(name string) error {
	environment := collections.Environment{
		Name:       name,
		Production: envname.SoundsLive(name),
		Variables:  slices.Clone(s.Environment().Variables),
	}
	return s.editManifest(func(manifest *collections.Manifest) error {
		err := checkEnvironmentName(manifest, name)
		manifest.Environments = append(manifest.Environments, environment)
		return err
	})
}

// RenameEnvironment renames an environment, and returns how many secrets went
// with it: those of every request, saved or one of edits. It copies them,
// renames, and only then deletes the old ones, so a failure at any step loses
// none. If a store cannot say what it holds, nothing is renamed.
func (s *Service) RenameEnvironment(ctx context.Context, from, to string, edits ...*collections.Request) (int, error) {
	c := s.Collection()
	if err := checkEnvironmentName(&c.Manifest, to); err != nil {
		return 0, err
	}
	names, err := s.everySecretName(ctx, from, edits)
	if err != nil {
		return 0, err
	}
	copied, err := s.copySecrets(ctx, names, from, to)
	if err != nil {
		return 0, err
	}
	inForce := s.Environment().Name == from
	err = s.editManifest(func(manifest *collections.Manifest) error {
		i := indexOfEnvironment(manifest, from)
		if i < 0 {
			return fmt.Errorf("the environment %s is gone", from)
		}
		err := checkEnvironmentName(manifest, to)
		renamed := &manifest.Environments[i]
		renamed.Name = to
		renamed.Production = renamed.Production || envname.SoundsLive(to)
		return err
	})
	if err != nil {
		return 0, err
	}
	if inForce {
		err = s.session.SetEnvironment(to)
	}
	if store, err := s.state(); err == nil {
		_ = store.CopyHosts(from, to) // at worst the user is asked about them again
	}
	s.logins.move(ctx, from, to)
	for _, key := range copied {
		_ = s.user.vault.Delete(ctx, key) // at worst a spare copy stays in the store
	}
	s.session.ForgetSecrets()
	return len(copied), err
}

// everySecretName adds those that were once sent, and that nothing uses now.
func (s *Service) everySecretName(ctx context.Context, environment string, edits []*collections.Request) ([]string, error) {
	names, err := secretNames(ctx, s.Collection(), environment, edits)
	if store, err := s.state(); err == nil {
		names = append(names, store.UsedSecrets(environment)...)
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

// copySecrets returns the keys that had a value.
func (s *Service) copySecrets(ctx context.Context, names []string, from, to string) ([]keyring.Key, error) {
	s.user.vault.Retry()
	var copied []keyring.Key
	for _, name := range names {
		key := keyring.Key{Collection: s.Collection().ID, Environment: from, Name: name}
		target := key
		target.Environment = to
		err := s.user.withStore(ctx, func() error { return s.user.vault.Copy(ctx, key, target) })
		switch {
		case err == nil:
			copied = append(copied, key)
		case errors.Is(err, keyring.ErrNotSet), errors.Is(err, keyring.ErrNoKeyring):
		case errors.Is(err, vault.ErrOccupied):
			return nil, fmt.Errorf("not renamed, because an earlier environment called %s left another value of the secret %s; "+
				"choose another name", to, name)
		default:
			return nil, fmt.Errorf("not renamed, because the secret %s cannot go with it: %w", name, err)
		}
	}
	return copied, nil
}

// editManifest changes sigpost.yaml as it now is on disk, and goes on with the result.
func (s *Service) editManifest(change func(*collections.Manifest) error) error {
	c, err := collections.Open(s.Collection().Dir)
	if err != nil {
		return err
	}
	manifest := c.Clone()
	if err := change(&manifest); err != nil {
		return err
	}
	manifest.Revision, err = c.SaveManifest(manifest)
	if err != nil {
		return err
	}
	c.Manifest = manifest
	s.session.SetCollection(c)
	return nil
}
