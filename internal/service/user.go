package service

import (
	"sync"

	"sigpost/collections"
	"sigpost/internal/secret/vault"
	"sigpost/internal/store/state"
	"sigpost/keyring"
)

// UserOptions replace parts of a [User]. The zero value gives the real stores,
// and nobody to ask.
type UserOptions struct {
	Asker Asker
	// Keyring stands in for the system's.
	Keyring keyring.Store
	// Vault stands in for every store, as in the demo.
	Vault *vault.Vault
	// StateRoot stands in for the user's state directory.
	StateRoot string
}

// User is whoever sigpost acts for: their secrets, their state, and the way to
// ask them. Making one touches nothing.
type User struct {
	asker     Asker
	vault     *vault.Vault
	stateRoot func() (string, error)
}

// NewUser returns the user of this process.
func NewUser(options UserOptions) *User {
	u := &User{
		asker:     options.Asker,
		vault:     options.Vault,
		stateRoot: sync.OnceValues(state.Root),
	}
	if u.asker == nil {
		u.asker = Unattended{}
	}
	if u.vault == nil {
		u.vault = vault.New(vault.Options{Keyring: options.Keyring})
	}
	if options.StateRoot != "" {
		u.stateRoot = func() (string, error) { return options.StateRoot, nil }
	}
	return u
}

// openState waits for the disk. It fails if the user has no state directory.
func (u *User) openState(c *collections.Collection) (*state.Store, error) {
	root, err := u.stateRoot()
	if err != nil {
		return nil, err
	}
	return state.Open(root, c.ID, c.Dir), nil
}

// claimSecrets records c's directory as the one that its stored secrets belong
// to. Whatever stores a secret must call it.
func (u *User) claimSecrets(c *collections.Collection) {
	store, err := u.openState(c)
	if err == nil {
		_ = store.ClaimSecrets() // if this fails, the first send claims them
	}
}

// LastRequest returns the path of the request that was last open in c, or "". It
// waits for the disk.
func (u *User) LastRequest(c *collections.Collection) string {
	store, err := u.openState(c)
	if err != nil {
		return ""
	}
	last, _ := store.LastUsed() // with an error there is none
	return last.Request
}
