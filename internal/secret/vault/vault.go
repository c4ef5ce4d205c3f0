// Package vault decides which store a secret is read from and written to.
//
// It reads secrets kept for this run, then the system's keyring, then the
// encrypted file if there is one. It touches nothing until it is asked, and it
// never prompts: [ErrLocked] and [FallbackError] tell the caller what to ask.
// SIGPOST_VAR_<NAME> is not read here, because captures come between it and
// the stores; see [keyring.FromEnv].
package vault

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"sigpost/keyring"
)

// Options replace parts of a vault. The zero value gives the real ones.
type Options struct {
	Keyring keyring.Store
	Now     func() time.Time
}

// Vault is a [keyring.Store] over all the others, safe for concurrent use.
// Values from the keyring are not cached, and each costs some milliseconds.
type Vault struct {
	only    State // the one store to use, or NotAsked for any
	invalid error // why SIGPOST_STORE cannot be followed
	now     func() time.Time

	memory  keyring.Store
	keyring *guardedKeyring
	file    *lockedFile

	// turn admits one operation, so that only the first waits for a keyring
	// that hangs, and a rotation is never seen half done.
	turn chan struct{}

	mu     sync.Mutex
	status Status
}

// New returns the user's vault, as SIGPOST_STORE and SIGPOST_PASSPHRASE set it up.
func New(options Options) *Vault {
	if options.Keyring == nil {
		options.Keyring = keyring.OSWithTimeout(attendedWait)
	}
	v := newVault(options)
	v.file = userFile()
	switch choice := os.Getenv("SIGPOST_STORE"); strings.ToLower(strings.TrimSpace(choice)) {
	case "":
	case "keyring":
		v.only = Keyring
	case "file":
		v.only = File
	default:
		v.invalid = fmt.Errorf("SIGPOST_STORE is %q; set it to keyring or file, or unset it", choice)
	}
	return v
}

// NewMemory returns an empty vault that touches nothing outside the process.
func NewMemory() *Vault {
	v := newVault(Options{})
	v.only, v.status.State = Memory, Memory
	return v
}

func newVault(options Options) *Vault {
	if options.Now == nil {
		options.Now = time.Now
	}
	return &Vault{
		now:     options.Now,
		memory:  keyring.Memory(),
		keyring: &guardedKeyring{store: options.Keyring},
		file:    &lockedFile{noPath: errors.New("secrets are kept in memory only")},
		turn:    make(chan struct{}, 1),
	}
}

// Get returns a secret. Callers should expect [keyring.ErrNotSet],
// [keyring.ErrUnavailable] and [ErrLocked], which never match one another.
func (v *Vault) Get(ctx context.Context, key keyring.Key) (keyring.Secret, error) {
	secret, _, err := v.Find(ctx, key)
	return secret, err
}

// Find is Get that also says where the secret is: Memory, Keyring or File.
func (v *Vault) Find(ctx context.Context, key keyring.Key) (secret keyring.Secret, place State, err error) {
	// Before taking a turn, so as not to wait behind a keyring that hangs.
	if secret, err := v.memory.Get(ctx, key); err == nil {
		return secret, Memory, nil
	}
	err = v.exclusively(ctx, func() error {
		secret, place, err = v.find(ctx, key)
		v.report(place, err)
		return err
	})
	return secret, place, err
}

// find returns the place that answered, even if its answer is ErrNotSet.
func (v *Vault) find(ctx context.Context, key keyring.Key) (keyring.Secret, State, error) {
	if secret, err := v.memory.Get(ctx, key); err == nil {
		return secret, Memory, nil
	}
	if v.only != NotAsked {
		secret, err := v.store(v.only).Get(ctx, key)
		return secret, v.only, err
	}
	secret, keyringErr := v.keyring.Get(ctx, key)
	missing := errors.Is(keyringErr, keyring.ErrNotSet) || errors.Is(keyringErr, keyring.ErrUnavailable)
	if !missing || !v.file.inUse() {
		return secret, Keyring, keyringErr
	}
	secret, err := v.file.Get(ctx, key)
	if errors.Is(err, keyring.ErrNotSet) && !errors.Is(keyringErr, keyring.ErrNoKeyring) {
		// A keyring that did not answer may have it, so "not set" could be untrue.
		return secret, Keyring, keyringErr
	}
	return secret, File, err
}

// Retry makes the next call ask the keyring again. Until then, a keyring that
// was unavailable once gives the same error at once. It does not block.
func (v *Vault) Retry() {
	v.keyring.retry()
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.status.State == Unavailable {
		v.status = Status{}
	}
}

func (v *Vault) store(place State) keyring.Store {
	switch place {
	case Keyring:
		return v.keyring
	case File:
		return v.file
	default:
		return v.memory
	}
}

func (v *Vault) exclusively(ctx context.Context, operation func() error) error {
	if v.invalid != nil {
		v.setStatus(Status{State: Unavailable, Reason: v.invalid})
		return v.invalid
	}
	select {
	case v.turn <- struct{}{}:
		defer func() { <-v.turn }()
		return operation()
	case <-ctx.Done():
		return ctx.Err()
	}
}
