package keyring

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"

	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
)

const maxFileSize = 16 << 20

// File returns a store in one file, encrypted with a passphrase in the age
// format (age-encryption.org). A call returns [ErrWrongPassphrase] if the file
// was made with another.
//
// The first Set creates the file, with mode 0600. Writes are atomic, and
// processes that share the file take turns. Each write and the first read take
// some tenths of a second, by design; the file is decrypted again only if it
// has changed.
func File(path string, passphrase Secret) Store {
	return &fileStore{path: path, cipher: cipher{passphrase: passphrase, cost: scryptCost}}
}

type fileStore struct {
	path   string
	cipher cipher

	mu      sync.Mutex
	sealed  []byte // the file's bytes when secrets was read from it
	secrets accounts
}

// accounts holds secrets by [Key.account].
type accounts map[string]Secret

func (f *fileStore) Get(ctx context.Context, key Key) (Secret, error) {
	if err := ctx.Err(); err != nil {
		return Secret{}, err
	}
	secrets, err := f.load()
	if err != nil {
		return Secret{}, err
	}
	secret, found := secrets[key.account()]
	if !found {
		return Secret{}, ErrNotSet
	}
	return secret, nil
}

func (f *fileStore) Set(ctx context.Context, key Key, secret Secret) error {
	return f.update(ctx, func(secrets accounts) { secrets[key.account()] = secret })
}

func (f *fileStore) Delete(ctx context.Context, key Key) error {
	if _, err := f.Get(ctx, key); err != nil {
		return err
	}
	return f.update(ctx, func(secrets accounts) { delete(secrets, key.account()) })
}

// load returns what the file holds now. Callers must not change it.
func (f *fileStore) load() (accounts, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	sealed, err := textfile.ReadFile(f.path, maxFileSize)
	if errors.Is(err, fs.ErrNotExist) {
		return accounts{}, nil
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", f.path, safefile.Cause(err))
	}
	if f.secrets == nil || !bytes.Equal(sealed, f.sealed) {
		secrets, err := f.cipher.open(sealed)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.path, err)
		}
		f.sealed, f.secrets = sealed, secrets
	}
	return f.secrets, nil
}

func (f *fileStore) update(ctx context.Context, change func(accounts)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	dir := filepath.Dir(f.path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	unlock, err := safefile.Lock(dir)
	if err != nil {
		return err
	}
	defer unlock()
	secrets, err := f.load()
	if err != nil {
		return err
	}
	secrets = maps.Clone(secrets)
	change(secrets)
	sealed, err := f.cipher.seal(secrets)
	if err != nil {
		return err
	}
	if len(sealed) > maxFileSize {
		return fmt.Errorf("%w: %s may hold %d MiB in all", ErrTooLarge, f.path, maxFileSize>>20)
	}
	if err := safefile.Write(f.path, sealed, 0o600); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.sealed, f.secrets = sealed, secrets
	return nil
}
