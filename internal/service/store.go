package service

import (
	"context"
	"errors"
	"fmt"

	"sigpost/internal/secret/vault"
	"sigpost/keyring"
)

// ErrLocked means that the encrypted file is needed, and its passphrase is not known.
var ErrLocked = vault.ErrLocked

// passphraseTries is how often one operation asks for the passphrase.
const passphraseTries = 3

// StoreStatus is the outcome of the latest use of the stores. At most one field is set.
type StoreStatus struct {
	Place       Place
	Locked      bool
	Unavailable bool
}

// StoreStatus says where secrets come from, or why they do not.
func (u *User) StoreStatus() StoreStatus {
	state := u.vault.Status().State
	return StoreStatus{Place: placeOf(state), Locked: state == vault.Locked, Unavailable: state == vault.Unavailable}
}

func placeOf(state vault.State) Place {
	switch state {
	case vault.Keyring:
		return InKeyring
	case vault.File:
		return InFile
	case vault.Memory:
		return InMemory
	}
	return ""
}

// RetryKeyring has the next operation ask a keyring that was unavailable.
func (u *User) RetryKeyring() { u.vault.Retry() }

// Unlock asks for the passphrase of the encrypted file, or for a new one if
// there is no file yet.
func (u *User) Unlock(ctx context.Context) error {
	question := PassphraseQuestion{File: u.vault.FilePath(), New: !u.vault.FileExists()}
	for try := 1; ; try++ {
		passphrase, err := u.asker.Passphrase(ctx, question)
		if err != nil {
			return err
		}
		err = u.vault.Unlock(ctx, passphrase)
		if !errors.Is(err, keyring.ErrWrongPassphrase) || try == passphraseTries {
			return err
		}
		question.Wrong = true
	}
}

// withStore does something with the vault. If the encrypted file is locked, it
// asks for the passphrase and does it again.
func (u *User) withStore(ctx context.Context, do func() error) error {
	locked := do()
	if !errors.Is(locked, ErrLocked) {
		return locked
	}
	err := u.Unlock(ctx)
	switch {
	case errors.Is(err, ErrUnattended):
		return locked
	case err != nil:
		return err
	}
	return do()
}

// storeSecret asks where to keep a secret if the keyring cannot take it.
func (u *User) storeSecret(ctx context.Context, key keyring.Key, value keyring.Secret) (Place, error) {
	u.vault.Retry()
	err := u.vault.Set(ctx, key, value)
	if fallback, ok := errors.AsType[*vault.FallbackError](err); ok {
		return u.storeElsewhere(ctx, key, value, fallback.Cause)
	}
	return u.StoreStatus().Place, err
}

func (u *User) storeElsewhere(ctx context.Context, key keyring.Key, value keyring.Secret, cause error) (Place, error) {
	question := StoreQuestion{Name: key.Name, Cause: cause, Locked: errors.Is(cause, ErrLocked)}
	place, err := u.asker.ChooseStore(ctx, question)
	switch {
	case errors.Is(err, ErrUnattended) && question.Locked:
		return "", cause
	case errors.Is(err, ErrUnattended):
		return "", fmt.Errorf("%w (set SIGPOST_PASSPHRASE to use the encrypted file)", cause)
	case err != nil:
		return "", err
	case place == InMemory:
		u.vault.Keep(key, value)
		return InMemory, nil
	}
	if err := u.Unlock(ctx); err != nil {
		return "", err
	}
	err = u.vault.Set(ctx, key, value)
	return u.StoreStatus().Place, err
}

// WaitingNotice is what to tell someone for whom the keyring is waited for.
const WaitingNotice = vault.WaitingNotice

// Attend gives a person time at the keyring's unlock prompt. notify is told, from
// any goroutine, when a wait begins and when it ends. It must not block.
func (u *User) Attend(notify func(waiting bool)) { u.vault.Attend(notify) }

// StopWaiting gives up on the keyring, if it is being waited for.
func (u *User) StopWaiting() { u.vault.StopWaiting() }
