package vault

import (
	"context"
	"errors"

	"sigpost/keyring"
)

// FallbackError is what Set returns when the user has to choose. For the
// encrypted file, call Unlock and then Set again; for this run only, call Keep.
type FallbackError struct {
	// Cause is keyring.ErrUnavailable, keyring.ErrTooLarge or ErrLocked.
	Cause error
	// FileExists is false if the passphrase will be a new one: ask twice.
	FileExists bool
}

func (e *FallbackError) Error() string { return e.Cause.Error() }

func (e *FallbackError) Unwrap() error { return e.Cause }

// Set stores a secret in the keyring. If the keyring cannot take it, Set uses
// the file if the passphrase is known, and otherwise returns a *[FallbackError].
// After a success, Status says which it was.
func (v *Vault) Set(ctx context.Context, key keyring.Key, secret keyring.Secret) error {
	return v.exclusively(ctx, func() error {
		place, err := v.set(ctx, key, secret)
		if err == nil && place != Memory {
			_ = v.memory.Delete(ctx, key) // it would hide the new value
		}
		v.report(place, err)
		return err
	})
}

func (v *Vault) set(ctx context.Context, key keyring.Key, secret keyring.Secret) (State, error) {
	if v.only == File {
		return File, v.setInFile(ctx, key, secret)
	}
	if v.only != NotAsked {
		return v.only, v.store(v.only).Set(ctx, key, secret)
	}
	refusal := v.keyring.Set(ctx, key, secret)
	tooLarge := errors.Is(refusal, keyring.ErrTooLarge)
	if !tooLarge && !errors.Is(refusal, keyring.ErrUnavailable) {
		return Keyring, refusal
	}
	if !v.file.hasPassphrase() {
		return Keyring, &FallbackError{Cause: refusal, FileExists: v.file.exists()}
	}
	if err := v.setInFile(ctx, key, secret); err != nil || !tooLarge {
		return File, err
	}
	// An older value in the keyring would hide the new one.
	err := v.keyring.Delete(ctx, key)
	if errors.Is(err, keyring.ErrNotSet) || errors.Is(err, keyring.ErrNoKeyring) {
		return File, nil
	}
	return File, err
}

func (v *Vault) setInFile(ctx context.Context, key keyring.Key, secret keyring.Secret) error {
	err := v.file.Set(ctx, key, secret)
	if errors.Is(err, ErrLocked) {
		return &FallbackError{Cause: err, FileExists: v.file.exists()}
	}
	return err
}

// Keep holds a secret for this run only, in front of any that is stored. It
// does not block.
func (v *Vault) Keep(key keyring.Key, secret keyring.Secret) {
	_ = v.memory.Set(context.Background(), key, secret) // memory cannot fail
	v.report(Memory, nil)
}

// Kept returns a secret that is held for this run only. It does not block.
func (v *Vault) Kept(key keyring.Key) (keyring.Secret, bool) {
	secret, err := v.memory.Get(context.Background(), key)
	return secret, err == nil
}

// Delete removes a secret, and the one before it, from every store. It returns
// [keyring.ErrNotSet] if none had it, [ErrLocked] before it removes anything,
// and [keyring.ErrUnavailable] if a copy may remain in the keyring.
func (v *Vault) Delete(ctx context.Context, key keyring.Key) error {
	return v.exclusively(ctx, func() error {
		var removed bool
		var failure, noKeyring error
		for _, place := range v.placesToClear() {
			err := deleteWithPrevious(ctx, v.store(place), key)
			switch {
			case err == nil:
				removed = true
			case errors.Is(err, ErrLocked):
				v.report(place, err)
				return err
			case errors.Is(err, keyring.ErrNoKeyring):
				noKeyring = err
			case !errors.Is(err, keyring.ErrNotSet):
				failure = err
			}
		}
		if removed || failure != nil {
			return failure
		}
		if noKeyring != nil && (v.only == Keyring || !v.file.inUse()) {
			return noKeyring
		}
		return keyring.ErrNotSet
	})
}

func deleteWithPrevious(ctx context.Context, store keyring.Store, key keyring.Key) error {
	if err := store.Delete(ctx, previousKey(key)); err != nil && !errors.Is(err, keyring.ErrNotSet) {
		return err
	}
	return store.Delete(ctx, key)
}

// placesToClear has the file first, since it may turn out to be locked.
func (v *Vault) placesToClear() []State {
	switch {
	case v.only == Memory:
		return []State{Memory}
	case v.only != NotAsked:
		return []State{v.only, Memory}
	case v.file.exists():
		return []State{File, Keyring, Memory}
	default:
		return []State{Keyring, Memory}
	}
}
