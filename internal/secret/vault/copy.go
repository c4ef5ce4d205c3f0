package vault

import (
	"context"
	"errors"

	"sigpost/keyring"
)

// ErrOccupied means that [Vault.Copy] would have replaced another value.
var ErrOccupied = errors.New("another value is stored there already")

// Copy stores a secret, and the one that it replaced, under a second key in the
// store that holds it. It fails as Get does if there is no secret to copy.
func (v *Vault) Copy(ctx context.Context, from, to keyring.Key) error {
	return v.withCurrent(ctx, from, func(store keyring.Store, current keyring.Secret) error {
		there, _, err := v.find(ctx, to)
		if err == nil && there.Reveal() != current.Reveal() {
			return ErrOccupied
		}
		previous, err := store.Get(ctx, previousKey(from))
		if err == nil {
			err = store.Set(ctx, previousKey(to), previous)
		}
		if err != nil && !errors.Is(err, keyring.ErrNotSet) {
			return err
		}
		return store.Set(ctx, to, current)
	})
}
