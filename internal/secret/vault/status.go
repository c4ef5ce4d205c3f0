package vault

import (
	"context"
	"errors"

	"sigpost/keyring"
)

// State is where secrets come from, or why they do not.
type State int

// The states of a vault.
const (
	NotAsked    State = iota // no secret has been needed yet
	Keyring                  // the system's keyring
	File                     // the encrypted file
	Memory                   // this run only
	Locked                   // the encrypted file needs its passphrase
	Unavailable              // no store could be used
)

// String returns a word or two for a status line.
func (s State) String() string {
	return [...]string{"not asked yet", "keyring", "file", "memory", "locked", "unavailable"}[s]
}

// Status is the outcome of the latest use of a vault.
type Status struct {
	State State
	// Reason names the cause and the cure when State is Locked or Unavailable.
	Reason error
}

// Status never blocks, whatever the stores are doing.
func (v *Vault) Status() Status {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.status
}

// report records the outcome of asking a store.
func (v *Vault) report(place State, err error) {
	switch {
	case err == nil, errors.Is(err, keyring.ErrNotSet):
		v.setStatus(Status{State: place})
	case errors.Is(err, ErrLocked):
		v.setStatus(Status{State: Locked, Reason: err})
	case errors.Is(err, context.Canceled), errors.Is(err, keyring.ErrTooLarge):
		// These say nothing about the store's health.
	default:
		v.setStatus(Status{State: Unavailable, Reason: err})
	}
}

func (v *Vault) setStatus(status Status) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.status = status
}
