package service

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"sigpost/internal/exchange"
	"sigpost/keyring"
)

// loginsKeyName has a name that no {{variable}} can have.
const loginsKeyName = "{{logins}}"

// keyPatience bounds the wait for a store when a response is ready to be shown.
const keyPatience = 15 * time.Second

// loginStore keeps cookies and tokens in the state directory, encrypted under a
// key that is itself a stored secret. They change with many a response, which
// would be slow in the keyring or the encrypted file. With no store for the
// key, they stay in memory.
type loginStore struct {
	service *Service

	mu     sync.Mutex
	sealer cipher.AEAD
	// unkept says, by environment, why its logins are in memory.
	unkept map[string]error
	memory exchange.MemoryLogins
}

// Load asks for the key only if there is something to open with it.
func (l *loginStore) Load(ctx context.Context, environment string) (exchange.Logins, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	store, err := l.service.state()
	if err != nil || l.unkept[environment] != nil {
		return l.memory.Load(ctx, environment)
	}
	sealed, err := store.Logins(environment)
	if sealed == nil {
		return exchange.Logins{}, err
	}
	err = l.readKey(ctx)
	if errors.Is(err, keyring.ErrNotSet) {
		return exchange.Logins{}, nil // the key was removed, and they went with it
	}
	if err != nil {
		return exchange.Logins{}, err
	}
	return l.open(sealed), nil
}

// Update falls back on memory for good, so that nothing older takes its place.
func (l *loginStore) Update(ctx context.Context, environment string, change func(exchange.Logins) exchange.Logins) (exchange.Logins, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.unkept[environment] != nil {
		logins, _ := l.memory.Update(ctx, environment, change)
		return logins, l.unkept[environment]
	}
	logins, err := l.updateFile(ctx, environment, change)
	if err == nil {
		return logins, nil
	}
	if errors.Is(err, keyring.ErrNoKeyring) {
		err = errors.New("there is no keyring here; set SIGPOST_PASSPHRASE to use the encrypted file")
	}
	l.unkept[environment] = err
	logins, _ = l.memory.Update(ctx, environment, func(exchange.Logins) exchange.Logins { return change(logins) })
	return logins, err
}

// updateFile returns, beside an error, the logins as they were if it could read them.
func (l *loginStore) updateFile(ctx context.Context, environment string, change func(exchange.Logins) exchange.Logins) (exchange.Logins, error) {
	var before, after exchange.Logins
	store, err := l.service.state()
	if err != nil {
		return before, err
	}
	if err := l.ensureKey(ctx); err != nil {
		return before, err
	}
	err = store.UpdateLogins(environment, func(sealed []byte) []byte {
		before = l.open(sealed)
		after = change(before)
		return l.seal(after)
	})
	if err != nil {
		return before, err
	}
	return after, nil
}

func (l *loginStore) storeKey() keyring.Key {
	return keyring.Key{Collection: l.service.Collection().ID, Name: loginsKeyName}
}

func (l *loginStore) readKey(ctx context.Context) error {
	if l.sealer != nil {
		return nil
	}
	key, err := l.service.user.vault.Get(ctx, l.storeKey())
	if err != nil {
		return err
	}
	sum := sha256.Sum256([]byte(key.Reveal()))
	block, err := aes.NewCipher(sum[:])
	if err != nil {
		return err
	}
	l.sealer, err = cipher.NewGCMWithRandomNonce(block)
	return err
}

func (l *loginStore) ensureKey(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, keyPatience)
	defer cancel()
	err := l.readKey(ctx)
	if errors.Is(err, keyring.ErrNotSet) {
		err = l.service.user.vault.Set(ctx, l.storeKey(), keyring.NewSecret(rand.Text()+rand.Text()))
	}
	if err == nil {
		err = l.readKey(ctx)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return errors.New("the secret store did not answer in time")
	}
	return err
}

func (l *loginStore) seal(logins exchange.Logins) []byte {
	if len(logins.Cookies)+len(logins.Tokens) == 0 {
		return nil
	}
	plain, _ := json.Marshal(logins) // texts, and times within 9999 years, always marshal
	return l.sealer.Seal(nil, nil, plain, nil)
}

// open gives none for what another key sealed. The user then logs in again.
func (l *loginStore) open(sealed []byte) exchange.Logins {
	var logins exchange.Logins
	plain, err := l.sealer.Open(nil, nil, sealed, nil)
	if err != nil || json.Unmarshal(plain, &logins) != nil {
		return exchange.Logins{}
	}
	return logins
}

func (l *loginStore) isKept(environment string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.unkept[environment] == nil
}

// move follows a renamed environment.
func (l *loginStore) move(ctx context.Context, from, to string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if store, err := l.service.state(); err == nil {
		_ = store.MoveLogins(from, to) // at worst the user logs in again
	}
	l.unkept[to] = l.unkept[from]
	delete(l.unkept, from)
	held, _ := l.memory.Load(ctx, from)
	_, _ = l.memory.Update(ctx, to, func(exchange.Logins) exchange.Logins { return held })
}
