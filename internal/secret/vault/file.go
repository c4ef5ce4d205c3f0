package vault

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"sigpost/internal/store/userdir"
	"sigpost/keyring"
)

// ErrLocked means that the encrypted file is needed and its passphrase is not
// known. Ask the user, call Unlock and try again.
var ErrLocked = errors.New("the encrypted secrets file is locked")

// FilePath returns where the encrypted file is or would be, or "" if nowhere.
func (v *Vault) FilePath() string { return v.file.path }

// FileExists reports whether the encrypted file has been created.
func (v *Vault) FileExists() bool { return v.file.exists() }

// Unlock gives the vault the passphrase of the encrypted file, or returns
// [keyring.ErrWrongPassphrase]. If there is no file yet, any passphrase but an
// empty one is taken, for the Set that creates it.
func (v *Vault) Unlock(ctx context.Context, passphrase keyring.Secret) error {
	return v.exclusively(ctx, func() error {
		if err := v.file.unlock(ctx, passphrase); err != nil {
			return err
		}
		v.report(File, nil)
		return nil
	})
}

// lockedFile is the encrypted file, with or without its passphrase. Only path
// and exists may be used outside the vault's turn.
type lockedFile struct {
	path   string
	noPath error // why path is empty
	open   func(path string, passphrase keyring.Secret) keyring.Store

	store    keyring.Store // nil until there is a passphrase
	rejected bool          // the passphrase was tried and is wrong
}

func userFile() *lockedFile {
	dir, err := userdir.Data()
	if err != nil {
		return &lockedFile{noPath: fmt.Errorf("cannot place the encrypted secrets file: %w", err)}
	}
	f := &lockedFile{path: filepath.Join(dir, "secrets.age"), open: keyring.File}
	if passphrase := os.Getenv("SIGPOST_PASSPHRASE"); passphrase != "" {
		f.store = f.open(f.path, keyring.NewSecret(passphrase))
	}
	return f
}

// exists is true of a file that cannot be examined, so that reading it says why.
func (f *lockedFile) exists() bool {
	_, err := os.Stat(f.path)
	return f.path != "" && !errors.Is(err, fs.ErrNotExist)
}

func (f *lockedFile) hasPassphrase() bool { return f.store != nil }

// inUse reports whether the user has chosen to keep secrets in the file.
func (f *lockedFile) inUse() bool { return f.hasPassphrase() || f.exists() }

func (f *lockedFile) unlock(ctx context.Context, passphrase keyring.Secret) error {
	if f.noPath != nil {
		return f.noPath
	}
	if passphrase.Reveal() == "" {
		return fmt.Errorf("%w: type at least one character", keyring.ErrWrongPassphrase)
	}
	store := f.open(f.path, passphrase)
	if _, err := store.Get(ctx, keyring.Key{}); err != nil && !errors.Is(err, keyring.ErrNotSet) {
		return err
	}
	f.store, f.rejected = store, false
	return nil
}

func (f *lockedFile) Get(ctx context.Context, key keyring.Key) (secret keyring.Secret, err error) {
	if !f.exists() {
		return secret, keyring.ErrNotSet
	}
	err = f.use(func() error {
		secret, err = f.store.Get(ctx, key)
		return err
	})
	return secret, err
}

func (f *lockedFile) Set(ctx context.Context, key keyring.Key, secret keyring.Secret) error {
	return f.use(func() error { return f.store.Set(ctx, key, secret) })
}

func (f *lockedFile) Delete(ctx context.Context, key keyring.Key) error {
	if !f.exists() {
		return keyring.ErrNotSet
	}
	return f.use(func() error { return f.store.Delete(ctx, key) })
}

// use makes a call to the store if it may succeed. A wrong passphrase is tried
// once, since each try is slow.
func (f *lockedFile) use(call func() error) error {
	if f.noPath != nil {
		return f.noPath
	}
	if !f.hasPassphrase() {
		return fmt.Errorf("%w; enter its passphrase or set SIGPOST_PASSPHRASE", ErrLocked)
	}
	if !f.rejected {
		if err := call(); !errors.Is(err, keyring.ErrWrongPassphrase) {
			return err
		}
		f.rejected = true
	}
	return fmt.Errorf("%w: %w for %s; check SIGPOST_PASSPHRASE", ErrLocked, keyring.ErrWrongPassphrase, f.path)
}
