package vault

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"sigpost/keyring"
)

var (
	key        = keyring.Key{Collection: "c1", Name: "secret"}
	errHanging = fmt.Errorf("%w: no answer", keyring.ErrUnavailable)
)

// fakeStore fails with whatever before returns.
type fakeStore struct {
	keyring.Store
	calls  int
	before func(operation string, key keyring.Key) error
}

func (f *fakeStore) failWith(err error) { f.before = func(string, keyring.Key) error { return err } }

func (f *fakeStore) begin(operation string, key keyring.Key) error {
	f.calls++
	if f.before == nil {
		return nil
	}
	return f.before(operation, key)
}

func (f *fakeStore) Get(ctx context.Context, key keyring.Key) (keyring.Secret, error) {
	if err := f.begin("get", key); err != nil {
		return keyring.Secret{}, err
	}
	return f.Store.Get(ctx, key)
}

func (f *fakeStore) Set(ctx context.Context, key keyring.Key, secret keyring.Secret) error {
	if err := f.begin("set", key); err != nil {
		return err
	}
	return f.Store.Set(ctx, key, secret)
}

func (f *fakeStore) Delete(ctx context.Context, key keyring.Key) error {
	if err := f.begin("delete", key); err != nil {
		return err
	}
	return f.Store.Delete(ctx, key)
}

// rig is a machine with a keyring, and room for a file whose passphrase is "pw".
type rig struct {
	*testing.T
	keyring *fakeStore
	file    keyring.Store
	wrong   *fakeStore // the file, under any other passphrase
	dataDir string
	now     time.Time
}

func newRig(t *testing.T) *rig {
	r := &rig{
		T: t, keyring: &fakeStore{Store: keyring.Memory()}, file: keyring.Memory(), wrong: &fakeStore{},
		dataDir: t.TempDir(), now: time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC),
	}
	r.wrong.failWith(keyring.ErrWrongPassphrase)
	t.Setenv("XDG_DATA_HOME", r.dataDir)
	t.Setenv("SIGPOST_STORE", "")
	t.Setenv("SIGPOST_PASSPHRASE", "")
	return r
}

// start returns the vault of a new run, without the cost of real encryption.
func (r *rig) start() *Vault {
	v := New(Options{Keyring: r.keyring, Now: func() time.Time { return r.now }})
	v.file.open = func(_ string, passphrase keyring.Secret) keyring.Store {
		if passphrase.Reveal() != "pw" {
			return r.wrong
		}
		return r.file
	}
	if v.file.hasPassphrase() {
		v.file.store = v.file.open("", keyring.NewSecret(os.Getenv("SIGPOST_PASSPHRASE")))
	}
	return v
}

func (r *rig) createFile() {
	r.is(os.MkdirAll(filepath.Join(r.dataDir, "sigpost"), 0o700), nil)
	r.is(os.WriteFile(filepath.Join(r.dataDir, "sigpost", "secrets.age"), nil, 0o600), nil)
}

func (r *rig) set(store keyring.Store, value string) error {
	return store.Set(r.Context(), key, keyring.NewSecret(value))
}

func (r *rig) getError(store keyring.Store) error {
	_, err := store.Get(r.Context(), key)
	return err
}

func (r *rig) is(err, want error) {
	r.Helper()
	if !errors.Is(err, want) {
		r.Fatalf("got error %v, want %v", err, want)
	}
}

func (r *rig) holds(store keyring.Store, want string) {
	r.Helper()
	if got, err := store.Get(r.Context(), key); err != nil || got.Reveal() != want {
		r.Fatalf("got %q, %v; want %q", got.Reveal(), err, want)
	}
}

func (r *rig) inState(v *Vault, want State) {
	r.Helper()
	if got := v.Status(); got.State != want || (got.Reason != nil) != (want == Locked || want == Unavailable) {
		r.Fatalf("got status %v, want %v", got, want)
	}
}

func (r *rig) offersFile(err error, exists bool) {
	r.Helper()
	if offer, ok := errors.AsType[*FallbackError](err); !ok || offer.FileExists != exists {
		r.Fatalf("got %#v; want a FallbackError with FileExists %v", err, exists)
	}
}

func (r *rig) wroteNothing() {
	r.Helper()
	if entries, err := os.ReadDir(r.dataDir); err != nil || len(entries) > 0 {
		r.Fatalf("found %v, %v", entries, err)
	}
}
