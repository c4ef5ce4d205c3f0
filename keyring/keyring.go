// Package keyring keeps secrets out of files that are shared.
//
// A [Store] holds each [Secret] under a [Key]. There are three: [OS] is the
// system's keyring, [File] is one file encrypted with a passphrase, and
// [Memory] lasts as long as the process. None of them writes plain text.
// [FromEnv] reads a value from the process environment, which suits CI.
//
// A secret that is missing ([ErrNotSet]) and a store that cannot be asked
// ([ErrUnavailable]) have different cures, so they are different errors. Test
// for them with [errors.Is].
//
// A store cannot list its secrets, because system keyrings cannot. To list,
// ask for each name that you know of.
package keyring

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// Store holds secrets. A value may have any bytes. The stores of this package
// are safe for concurrent use.
type Store interface {
	// Get returns the secret under key, or ErrNotSet.
	Get(ctx context.Context, key Key) (Secret, error)
	// Set stores a secret in place of any that is under key.
	Set(ctx context.Context, key Key, secret Secret) error
	// Delete removes the secret under key, or returns ErrNotSet.
	Delete(ctx context.Context, key Key) error
}

var (
	// ErrNotSet means that the store works and does not have the secret.
	ErrNotSet = errors.New("secret is not set")
	// ErrUnavailable means that the system's keyring could not be asked. The
	// error that wraps it gives the reason and the cure.
	ErrUnavailable = errors.New("keyring unavailable")
	// ErrNoKeyring is the kind of ErrUnavailable where there is no keyring at
	// all. With any other kind there is one, which is locked, hanging or
	// failing, and may hold the secret.
	ErrNoKeyring = fmt.Errorf("%w: there is none here", ErrUnavailable)
	// ErrTooLarge means that a secret is over the store's size limit.
	ErrTooLarge = errors.New("secret is too large")
	// ErrWrongPassphrase means that a passphrase does not open a file.
	ErrWrongPassphrase = errors.New("wrong passphrase")
)

// Key says which secret is meant.
type Key struct {
	// Collection is the ID of a collection, not its name or directory.
	Collection string
	// Environment is empty for a collection that has no environments.
	Environment string
	Name        string
}

// account returns the name that k is stored under. Different keys have
// different accounts, even on Windows, which ignores case in them.
func (k Key) account() string {
	return escape(k.Collection) + "/" + escape(k.Environment) + "/" + escape(k.Name)
}

func escape(part string) string {
	var b strings.Builder
	for _, c := range []byte(part) {
		switch {
		case 'a' <= c && c <= 'z', '0' <= c && c <= '9', c == '_', c == '-', c == '.':
			b.WriteByte(c)
		case 'A' <= c && c <= 'Z':
			b.WriteByte('^')
			b.WriteByte(c)
		default:
			fmt.Fprintf(&b, "%%%02x", c)
		}
	}
	return b.String()
}
