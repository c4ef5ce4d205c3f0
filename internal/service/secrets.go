package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/secret/vault"
	"sigpost/internal/text/placeholder"
	"sigpost/keyring"
)

// RotationGrace is how long verifying accepts the value that a rotation replaced.
const RotationGrace = vault.Grace

// ErrSameValue means that a rotation was given the value that is stored already.
var ErrSameValue = errors.New("the new value is the same as the current one, so nothing was rotated")

// Secret is what is known of one secret in the environment in force.
type Secret struct {
	Name string
	// Shadow is the SIGPOST_VAR_ name that gives it, and so hides any store.
	Shadow string
	// Value and Place are set if a store has it.
	Value keyring.Secret
	Place Place
	// PreviousUntil is when the value that a rotation replaced expires, if there is one.
	PreviousUntil time.Time
	// Err is [keyring.ErrNotSet], or why the store cannot say.
	Err error
}

// Secrets looks up secrets by name. It asks the user nothing, and does not ask
// again a store that has failed.
func (s *Service) Secrets(ctx context.Context, names []string) []Secret {
	secrets := make([]Secret, len(names))
	var failure error
	for i, name := range names {
		secret := Secret{Name: name, Shadow: s.Shadow(name)}
		if secret.Shadow == "" {
			secret = s.lookUp(ctx, name, failure)
		}
		if secret.Err != nil && !errors.Is(secret.Err, keyring.ErrNotSet) {
			failure = secret.Err
		}
		secrets[i] = secret
	}
	return secrets
}

func (s *Service) lookUp(ctx context.Context, name string, failure error) Secret {
	key := s.session.SecretKey(name)
	if _, kept := s.user.vault.Kept(key); failure != nil && !kept {
		return Secret{Name: name, Err: failure}
	}
	value, place, err := s.user.vault.Find(ctx, key)
	if err != nil {
		return Secret{Name: name, Err: err}
	}
	secret := Secret{Name: name, Value: value, Place: placeOf(place)}
	if _, expires, err := s.user.vault.Previous(ctx, key); err == nil {
		secret.PreviousUntil = expires.UTC().Truncate(time.Second)
	}
	return secret
}

// Shadow returns the SIGPOST_VAR_ name that is used before the store, or "".
func (s *Service) Shadow(name string) string {
	envName := keyring.EnvName(name)
	for _, entry := range s.settings.Environ {
		if strings.HasPrefix(entry, envName+"=") {
			return envName
		}
	}
	return ""
}

// SetSecret stores a secret for the environment in force, asking where if the
// keyring cannot take it. It records the collection's directory as the trusted
// one, and lists the name in sigpost.yaml if a request, saved or one of edits,
// could not find it otherwise. If only that fails, there is a place beside the error.
func (s *Service) SetSecret(ctx context.Context, name string, value keyring.Secret, edits ...*collections.Request) (Place, error) {
	c := s.Collection()
	place, err := s.user.storeSecret(ctx, s.session.SecretKey(name), value)
	if err != nil {
		return "", err
	}
	s.user.claimSecrets(c)
	s.session.ForgetSecrets()
	if !s.needsListing(ctx, name, edits) {
		return place, nil
	}
	return place, s.editManifest(func(manifest *collections.Manifest) error {
		if !slices.Contains(manifest.Secrets, name) {
			manifest.Secrets = append(manifest.Secrets, name)
		}
		return nil
	})
}

// RemoveSecret removes a secret, and its previous value, from every store. The
// error is [keyring.ErrNotSet] if none had it.
func (s *Service) RemoveSecret(ctx context.Context, name string) error {
	key := s.session.SecretKey(name)
	defer s.session.ForgetSecrets()
	return s.user.withStore(ctx, func() error { return s.user.vault.Delete(ctx, key) })
}

// RotateSecret replaces a secret, and keeps the old value for [RotationGrace]. It
// calls next for the new value once it knows that there is one to replace. The
// error is [keyring.ErrNotSet] if there is none.
func (s *Service) RotateSecret(ctx context.Context, name string, next func() (keyring.Secret, error)) error {
	key := s.session.SecretKey(name)
	var current keyring.Secret
	err := s.user.withStore(ctx, func() (err error) {
		current, err = s.user.vault.Get(ctx, key)
		return err
	})
	if err != nil {
		return err
	}
	value, err := next()
	if err != nil {
		return err
	}
	if value.Reveal() == current.Reveal() {
		return ErrSameValue
	}
	if err := s.user.vault.Rotate(ctx, key, value); err != nil {
		return fmt.Errorf("%s was not rotated: %w", name, err)
	}
	s.user.claimSecrets(s.Collection())
	s.session.ForgetSecrets()
	return nil
}

// AsSecret returns the name of a secret that holds a value which was typed in
// the open. That is one named like wanted if it has the value, and otherwise a
// new one, whose place is returned too. within may be nil.
func (s *Service) AsSecret(ctx context.Context, wanted string, value keyring.Secret, within *collections.Request) (string, Place, error) {
	if !placeholder.IsName(wanted) {
		wanted = "credential"
	}
	for _, name := range s.Collection().Secrets {
		if !strings.HasPrefix(name, wanted) || s.Shadow(name) != "" {
			continue
		}
		held, err := s.user.vault.Get(ctx, s.session.SecretKey(name))
		if err == nil && held.Reveal() == value.Reveal() {
			return name, "", nil
		}
	}
	signed, _ := s.session.Prepare(ctx, cmp.Or(within, &collections.Request{}), exchange.TimeAndSeed{})
	name := wanted
	for n := 2; signed.Resolved.Known(name); n++ {
		name = fmt.Sprintf("%s_%d", wanted, n)
	}
	place, err := s.SetSecret(ctx, name, value)
	return name, place, err
}
