package keyring

import (
	"context"
	"sync"
)

// Memory returns an empty store that lasts as long as the process.
func Memory() Store { return &memoryStore{secrets: map[Key]Secret{}} }

type memoryStore struct {
	mu      sync.Mutex
	secrets map[Key]Secret
}

func (m *memoryStore) Get(_ context.Context, key Key) (Secret, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	secret, found := m.secrets[key]
	if !found {
		return Secret{}, ErrNotSet
	}
	return secret, nil
}

func (m *memoryStore) Set(_ context.Context, key Key, secret Secret) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.secrets[key] = secret
	return nil
}

func (m *memoryStore) Delete(_ context.Context, key Key) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, found := m.secrets[key]; !found {
		return ErrNotSet
	}
	delete(m.secrets, key)
	return nil
}
