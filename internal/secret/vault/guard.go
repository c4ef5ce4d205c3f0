package vault

import (
	"context"
	"errors"
	"sync/atomic"

	"sigpost/keyring"
)

// guardedKeyring remembers that the keyring is unavailable, so that a keyring
// that hangs costs one wait and not one for each secret.
type guardedKeyring struct {
	store   keyring.Store
	failure atomic.Pointer[error]
	wait    waiter
}

func (g *guardedKeyring) Get(ctx context.Context, key keyring.Key) (secret keyring.Secret, err error) {
	err = g.guard(ctx, func(ctx context.Context) error {
		secret, err = g.store.Get(ctx, key)
		return err
	})
	return secret, err
}

func (g *guardedKeyring) Set(ctx context.Context, key keyring.Key, secret keyring.Secret) error {
	return g.guard(ctx, func(ctx context.Context) error { return g.store.Set(ctx, key, secret) })
}

func (g *guardedKeyring) Delete(ctx context.Context, key keyring.Key) error {
	return g.guard(ctx, func(ctx context.Context) error { return g.store.Delete(ctx, key) })
}

func (g *guardedKeyring) retry() { g.failure.Store(nil) }

func (g *guardedKeyring) guard(ctx context.Context, call func(context.Context) error) error {
	if failure := g.failure.Load(); failure != nil {
		return *failure
	}
	err := g.wait.run(ctx, call)
	if errors.Is(err, keyring.ErrUnavailable) {
		g.failure.Store(&err)
	}
	return err
}
