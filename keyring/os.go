package keyring

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"time"

	system "github.com/zalando/go-keyring"
)

const (
	service       = "sigpost"
	encodedPrefix = "sigpost-base64:"
	// maxStored is where Secret Services become slow; they set no limit.
	maxStored = 100_000
)

var errDamagedEntry = errors.New("the secret's entry in the system keyring is damaged; set it again")

// OS returns the system's keyring: the Secret Service on Linux, the Keychain
// on macOS and the Credential Manager on Windows.
//
// Nothing is touched until the first call. A call that has no answer within
// five seconds, or by its context's deadline, returns [ErrUnavailable]; a write
// that was given up on may still take effect. A secret may have 100,000 bytes,
// or about three quarters of that if it is not printable ASCII. On macOS and
// Windows, one over 2,560 bytes takes several entries.
func OS() Store { return OSWithTimeout(5 * time.Second) }

// OSWithTimeout is [OS] with another limit on each call, such as one that gives a
// person time to answer an unlock prompt.
func OSWithTimeout(timeout time.Duration) Store {
	return osStore{provider: splitting{systemProvider{}, entrySize}, timeout: timeout}
}

type osStore struct {
	provider provider
	timeout  time.Duration
}

// provider is the part of go-keyring that is used. Its calls may never return.
type provider interface {
	get(account string) (string, error)
	set(account, value string) error
	remove(account string) error
}

func (s osStore) Get(ctx context.Context, key Key) (Secret, error) {
	stored, err := s.call(ctx, func() (string, error) { return s.provider.get(key.account()) })
	if err != nil {
		return Secret{}, err
	}
	return decode(stored)
}

func (s osStore) Set(ctx context.Context, key Key, secret Secret) error {
	stored := encode(secret.Reveal())
	if len(stored) > maxStored {
		return fmt.Errorf("%w for the system keyring: it needs %d bytes and the limit is %d",
			ErrTooLarge, len(stored), maxStored)
	}
	// Some keyrings report success and store nothing, so read it back.
	kept, err := s.call(ctx, func() (string, error) {
		if err := s.provider.set(key.account(), stored); err != nil {
			return "", err
		}
		return s.provider.get(key.account())
	})
	if errors.Is(err, ErrNotSet) || err == nil && kept != stored {
		return fmt.Errorf("%w: it took the secret but did not keep it; unlock it and try again", ErrUnavailable)
	}
	return err
}

func (s osStore) Delete(ctx context.Context, key Key) error {
	_, err := s.call(ctx, func() (string, error) { return "", s.provider.remove(key.account()) })
	return err
}

// call gives operation a deadline. go-keyring cannot be interrupted, so an
// operation that is late is left running.
func (s osStore) call(ctx context.Context, operation func() (string, error)) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	type result struct {
		value string
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := operation()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		if errors.Is(ctx.Err(), context.Canceled) {
			return "", ctx.Err()
		}
		return "", fmt.Errorf("%w: it did not answer in time and may be locked; unlock it and try again", ErrUnavailable)
	}
}

// encode leaves an ordinary value readable in the system's keyring manager,
// and protects any other from keyrings that accept only text.
func encode(value string) string {
	unusual := func(r rune) bool { return (r < ' ' || r > '~') && r != '\n' }
	if value != "" && !strings.ContainsFunc(value, unusual) && !strings.HasPrefix(value, encodedPrefix) {
		return value
	}
	return encodedPrefix + base64.StdEncoding.EncodeToString([]byte(value))
}

func decode(stored string) (Secret, error) {
	encoded, found := strings.CutPrefix(stored, encodedPrefix)
	if !found {
		return NewSecret(stored), nil
	}
	value, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return Secret{}, errDamagedEntry
	}
	return NewSecret(string(value)), nil
}

type systemProvider struct{}

func (systemProvider) get(account string) (value string, err error) {
	err = attempt(func() error {
		value, err = system.Get(service, account)
		return err
	})
	return value, err
}

func (systemProvider) set(account, value string) error {
	return attempt(func() error { return system.Set(service, account, value) })
}

func (systemProvider) remove(account string) error {
	return attempt(func() error { return system.Delete(service, account) })
}

// attempt makes a call to go-keyring if there is a keyring to call, and turns
// its errors into this package's.
func attempt(call func() error) (err error) {
	// go-keyring panics if the bus closes while it waits for an unlock prompt.
	defer func() {
		if recover() != nil {
			err = fmt.Errorf("%w: it broke off its answer; try again", ErrUnavailable)
		}
	}()
	if err := probe(); err != nil {
		return err
	}
	switch err := call(); {
	case err == nil:
		return nil
	case errors.Is(err, system.ErrNotFound):
		return ErrNotSet
	case errors.Is(err, system.ErrSetDataTooBig):
		return fmt.Errorf("%w for the system keyring, where it and its name may have about %d bytes", ErrTooLarge, entrySize)
	case errors.Is(err, system.ErrUnsupportedPlatform):
		return absent("this system is not supported")
	default:
		if reason := whyAbsent(); reason != "" {
			return absent(reason)
		}
		return fmt.Errorf("%w: it is locked or refused access (%w); unlock it and try again", ErrUnavailable, err)
	}
}

func absent(reason string) error {
	return fmt.Errorf("%w (%s); use the encrypted file or SIGPOST_VAR_<NAME>", ErrNoKeyring, reason)
}
