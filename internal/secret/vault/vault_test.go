package vault

import (
	"context"
	"errors"
	"os"
	"strings"
	"sync"
	"testing"

	"sigpost/keyring"
)

func TestKeyringIsUsedLazily(t *testing.T) {
	r := newRig(t)
	v := r.start()
	r.inState(v, NotAsked)
	if r.keyring.calls != 0 {
		t.Fatal("the keyring was asked before a secret was needed")
	}
	r.is(r.getError(v), keyring.ErrNotSet)
	r.inState(v, Keyring)
	r.is(r.set(v, "one"), nil)
	r.holds(r.keyring, "one")
	r.wroteNothing()
}

func TestOrderOfStores(t *testing.T) {
	r := newRig(t)
	r.createFile()
	t.Setenv("SIGPOST_PASSPHRASE", "pw")
	v := r.start()
	for _, step := range []struct {
		store keyring.Store
		place State
	}{{r.file, File}, {r.keyring, Keyring}, {v.memory, Memory}} {
		r.is(r.set(step.store, step.place.String()), nil)
		if got, place, err := v.Find(t.Context(), key); err != nil || place != step.place || got.Reveal() != place.String() {
			t.Fatalf("got %q from %v, %v; want it from %v", got.Reveal(), place, err, step.place)
		}
	}
	r.is(r.set(v, "stored over the one kept for this run"), nil)
	r.holds(v, "stored over the one kept for this run")

	v.Keep(key, keyring.NewSecret("kept"))
	r.is(v.Delete(t.Context(), key), nil)
	r.is(r.getError(v), keyring.ErrNotSet)
	r.is(v.Delete(t.Context(), key), keyring.ErrNotSet)
}

func TestWhatAMissingSecretIsCalled(t *testing.T) {
	for name, c := range map[string]struct {
		keyring    error
		file       bool
		passphrase string
		want       error
		state      State
	}{
		"keyring works":              {nil, false, "", keyring.ErrNotSet, Keyring},
		"keyring works, file locked": {nil, true, "", ErrLocked, Locked},
		"keyring works, file open":   {nil, true, "pw", keyring.ErrNotSet, Keyring},
		"no keyring":                 {keyring.ErrNoKeyring, false, "", keyring.ErrUnavailable, Unavailable},
		"no keyring, file to come":   {keyring.ErrNoKeyring, false, "pw", keyring.ErrNotSet, File},
		"no keyring, file open":      {keyring.ErrNoKeyring, true, "pw", keyring.ErrNotSet, File},
		"no keyring, bad passphrase": {keyring.ErrNoKeyring, true, "typo", ErrLocked, Locked},
		"keyring hangs, file open":   {errHanging, true, "pw", keyring.ErrUnavailable, Unavailable},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.keyring.failWith(c.keyring)
			t.Setenv("SIGPOST_PASSPHRASE", c.passphrase)
			if c.file {
				r.createFile()
			}
			v := r.start()
			for _, err := range []error{r.getError(v), v.Delete(t.Context(), key)} {
				for _, kind := range []error{keyring.ErrNotSet, keyring.ErrUnavailable, ErrLocked} {
					if errors.Is(err, kind) != errors.Is(c.want, kind) {
						t.Errorf("got %v, want only %v", err, c.want)
					}
				}
			}
			r.inState(v, c.state)
		})
	}
}

func TestWithNoKeyringTheUserChooses(t *testing.T) {
	r := newRig(t)
	r.keyring.failWith(keyring.ErrNoKeyring)
	v := r.start()
	r.offersFile(r.set(v, "one"), false)
	r.is(r.set(v, "one"), keyring.ErrUnavailable)
	v.Keep(key, keyring.NewSecret("one"))
	r.holds(v, "one")
	r.inState(v, Memory)
	r.wroteNothing()

	r.createFile()
	v = r.start()
	r.offersFile(r.set(v, "two"), true)
	r.is(v.Unlock(t.Context(), keyring.NewSecret("typo")), keyring.ErrWrongPassphrase)
	r.is(r.getError(v), ErrLocked)
	r.is(v.Unlock(t.Context(), keyring.NewSecret("pw")), nil)
	r.is(r.set(v, "two"), nil)
	r.holds(r.file, "two")
	r.inState(v, File)
}

func TestRealFile(t *testing.T) {
	r := newRig(t)
	r.keyring.failWith(keyring.ErrNoKeyring)
	v := New(Options{Keyring: r.keyring})
	r.is(v.Unlock(t.Context(), keyring.Secret{}), keyring.ErrWrongPassphrase)
	r.is(v.Unlock(t.Context(), keyring.NewSecret("pw")), nil)
	r.wroteNothing()

	sealed, err := os.ReadFile("../../../keyring/testdata/v1.age")
	r.is(err, nil)
	r.createFile()
	r.is(os.WriteFile(v.FilePath(), sealed, 0o600), nil)
	r.is(v.Unlock(t.Context(), keyring.NewSecret("pw")), keyring.ErrWrongPassphrase)
	t.Setenv("SIGPOST_PASSPHRASE", "fixture passphrase")
	stored := keyring.Key{Collection: "5b0c1f6e", Environment: "test", Name: "api_key"}
	if got, err := New(Options{Keyring: r.keyring}).Get(t.Context(), stored); err != nil || got.Reveal() != "made-up-key" || !v.FileExists() {
		t.Fatalf("got %q, %v", got.Reveal(), err)
	}
}

func TestWrongPassphraseIsTriedOnce(t *testing.T) {
	r := newRig(t)
	r.createFile()
	t.Setenv("SIGPOST_PASSPHRASE", "typo")
	v := r.start()
	r.is(r.getError(v), keyring.ErrWrongPassphrase)
	r.is(r.getError(v), keyring.ErrWrongPassphrase)
	if r.wrong.calls != 1 {
		t.Errorf("tried %d times", r.wrong.calls)
	}
	r.is(v.Unlock(t.Context(), keyring.NewSecret("pw")), nil)
	r.is(r.getError(v), keyring.ErrNotSet)
}

func TestForcedStores(t *testing.T) {
	r := newRig(t)
	t.Setenv("SIGPOST_STORE", "File")
	r.is(r.getError(r.start()), keyring.ErrNotSet)
	r.offersFile(r.set(r.start(), "one"), false)
	r.createFile()
	t.Setenv("SIGPOST_PASSPHRASE", "pw")
	r.is(r.set(r.start(), "one"), nil)
	r.holds(r.start(), "one")
	if r.keyring.calls != 0 {
		t.Error("the keyring was asked")
	}

	t.Setenv("SIGPOST_STORE", "keyring")
	r.is(r.getError(r.start()), keyring.ErrNotSet)
	r.keyring.failWith(keyring.ErrNoKeyring)
	r.is(r.set(r.start(), "two"), keyring.ErrNoKeyring)
	r.holds(r.file, "one")

	t.Setenv("SIGPOST_STORE", "plain")
	if err := r.set(r.start(), "two"); err == nil || !strings.Contains(err.Error(), `SIGPOST_STORE is "plain"`) {
		t.Errorf("got %v", err)
	}
}

func TestSecretTooLargeForTheKeyringGoesToTheFile(t *testing.T) {
	r := newRig(t)
	v := r.start()
	r.is(r.set(v, "small"), nil)
	r.keyring.before = func(operation string, _ keyring.Key) error {
		if operation == "set" {
			return keyring.ErrTooLarge
		}
		return nil
	}
	r.offersFile(r.set(v, "large"), false)
	r.holds(v, "small")
	r.createFile()
	r.is(v.Unlock(t.Context(), keyring.NewSecret("pw")), nil)
	r.is(r.set(v, "large"), nil)
	r.holds(v, "large")
}

func TestHangingKeyringIsWaitedForOnce(t *testing.T) {
	r := newRig(t)
	entered, release := make(chan struct{}, 8), make(chan struct{})
	r.keyring.before = func(string, keyring.Key) error {
		entered <- struct{}{}
		<-release
		return errHanging
	}
	v := r.start()
	var lookups sync.WaitGroup
	for range cap(entered) {
		lookups.Go(func() {
			if _, err := v.Get(t.Context(), keyring.Key{Name: "other"}); !errors.Is(err, errHanging) {
				t.Errorf("got %v", err)
			}
		})
	}
	<-entered
	// None of these may wait for the keyring.
	r.inState(v, NotAsked)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	r.is(v.Delete(cancelled, key), context.Canceled)
	v.Keep(key, keyring.NewSecret("kept"))
	r.holds(v, "kept")

	close(release)
	lookups.Wait()
	r.inState(v, Unavailable)
	if r.keyring.calls != 1 {
		t.Errorf("waited %d times", r.keyring.calls)
	}
	r.keyring.failWith(nil)
	r.offersFile(r.set(v, "one"), false)
	v.Retry()
	r.is(r.set(v, "one"), nil)
	r.inState(v, Keyring)
}

func TestMemoryVaultIgnoresTheMachine(t *testing.T) {
	r := newRig(t)
	t.Setenv("SIGPOST_STORE", "file")
	t.Setenv("SIGPOST_PASSPHRASE", "pw")
	v := NewMemory()
	r.is(r.getError(v), keyring.ErrNotSet)
	r.is(r.set(v, "one"), nil)
	r.is(v.Rotate(t.Context(), key, keyring.NewSecret("two")), nil)
	r.holds(v, "two")
	r.is(v.Delete(t.Context(), key), nil)
	r.inState(v, Memory)
	r.wroteNothing()
}
