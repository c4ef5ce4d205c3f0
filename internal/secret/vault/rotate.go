package vault

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"sigpost/keyring"
)

// Grace is how long Rotate keeps the secret that it replaces.
const Grace = 24 * time.Hour

// retired is a replaced secret. The entry under previousKey is a JSON list of
// them, newest first. It has two only while a rotation is unfinished, so that
// the older one outlives a rotation that fails.
type retired struct {
	Value   []byte    `json:"value"`
	Expires time.Time `json:"expires"`
}

// previousKey has a name that no {{variable}} can have.
func previousKey(key keyring.Key) keyring.Key {
	key.Name = "{{previous}}" + key.Name
	return key
}

// Rotate replaces a secret in the store that holds it, and keeps the old one
// there for [Grace]. It fails as Get does if there is no secret to replace.
// Whichever write fails, no value is lost.
func (v *Vault) Rotate(ctx context.Context, key keyring.Key, next keyring.Secret) error {
	return v.withCurrent(ctx, key, func(store keyring.Store, current keyring.Secret) error {
		if current.Reveal() == next.Reveal() {
			return errors.New("the new secret is the same as the current one, so nothing was rotated")
		}
		list := []retired{{Value: []byte(current.Reveal()), Expires: v.now().Add(Grace).UTC().Truncate(time.Second)}}
		if earlier, err := v.previous(ctx, store, key, current); err == nil {
			list = append(list, earlier)
		} else if !errors.Is(err, keyring.ErrNotSet) {
			return err
		}
		if err := writeRetired(ctx, store, key, list); err != nil {
			return fmt.Errorf("cannot keep the current secret, so it was not replaced: %w", err)
		}
		if err := store.Set(ctx, key, next); err != nil {
			return err
		}
		if len(list) > 1 {
			// If this fails, the older secret is ignored and goes at expiry.
			_ = writeRetired(ctx, store, key, list[:1])
		}
		return nil
	})
}

// Previous returns the secret that Rotate replaced, and when it expires. If
// there is none, or it has expired and so is now deleted, the error is
// [keyring.ErrNotSet].
func (v *Vault) Previous(ctx context.Context, key keyring.Key) (secret keyring.Secret, expires time.Time, err error) {
	err = v.withCurrent(ctx, key, func(store keyring.Store, current keyring.Secret) error {
		old, err := v.previous(ctx, store, key, current)
		secret, expires = keyring.NewSecret(string(old.Value)), old.Expires
		return err
	})
	return secret, expires, err
}

func (v *Vault) withCurrent(ctx context.Context, key keyring.Key, use func(keyring.Store, keyring.Secret) error) error {
	return v.exclusively(ctx, func() error {
		current, place, err := v.find(ctx, key)
		v.report(place, err)
		if err != nil {
			return err
		}
		return use(v.store(place), current)
	})
}

func (v *Vault) previous(ctx context.Context, store keyring.Store, key keyring.Key, current keyring.Secret) (retired, error) {
	entry, err := store.Get(ctx, previousKey(key))
	if err != nil {
		return retired{}, err
	}
	var list []retired
	if json.Unmarshal([]byte(entry.Reveal()), &list) != nil {
		return retired{}, keyring.ErrNotSet // the next rotation replaces it
	}
	list = slices.DeleteFunc(list, func(r retired) bool { return !v.now().Before(r.Expires) })
	if len(list) == 0 {
		_ = store.Delete(ctx, previousKey(key)) // tried again on the next call
	}
	for _, r := range list {
		// One that equals the current secret is from a rotation that failed.
		if string(r.Value) != current.Reveal() {
			return r, nil
		}
	}
	return retired{}, keyring.ErrNotSet
}

func writeRetired(ctx context.Context, store keyring.Store, key keyring.Key, list []retired) error {
	entry, err := json.Marshal(list)
	if err != nil {
		return err
	}
	return store.Set(ctx, previousKey(key), keyring.NewSecret(string(entry)))
}
