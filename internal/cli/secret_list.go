package cli

import (
	"cmp"
	"context"
	"errors"
	"time"

	"sigpost/internal/secret/vault"
	"sigpost/keyring"
)

type secretJSON struct {
	Name        string `json:"name"`
	Environment string `json:"environment"`
	Set         bool   `json:"set"`
	// State is "set", "not set", or why that is not known.
	State         string    `json:"state"`
	Where         string    `json:"where,omitempty"`
	PreviousUntil time.Time `json:"previous_until,omitzero"`
}

func (a *app) listSecrets(ctx context.Context, scope secretScope, _ string) error {
	listed, rows := []secretJSON{}, [][]string{}
	var failure error
	for _, name := range scope.names {
		entry := secretJSON{Name: name, Environment: scope.environment}
		if _, entry.Set = keyring.FromEnv(name); entry.Set {
			entry.Where = keyring.EnvName(name)
		} else if failure == nil { // a store that has failed is not asked again
			failure = a.lookUpSecret(ctx, scope.key(name), &entry)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		entry.State = secretState(entry.Set, failure)
		where := entry.Where
		if !entry.PreviousUntil.IsZero() {
			where += ", with the previous value until " + entry.PreviousUntil.Format(time.RFC3339)
		}
		listed, rows = append(listed, entry), append(rows, []string{name, scope.environment, entry.State, where})
	}
	if errors.Is(failure, keyring.ErrNoKeyring) {
		a.warn(failure.Error())
		failure = nil
	}
	switch {
	case a.json:
		return cmp.Or(a.out.json(listed), failure)
	case len(rows) == 0:
		a.note("this collection has no secrets yet; add one with `sigpost secret set NAME`")
	default:
		a.out.table([]string{"NAME", "ENVIRONMENT", "STATE", "WHERE"}, rows)
	}
	return failure
}

// lookUpSecret fills in what the store knows. It fails if the store cannot say.
func (a *app) lookUpSecret(ctx context.Context, key keyring.Key, entry *secretJSON) error {
	_, place, err := a.findSecret(ctx, key)
	if errors.Is(err, keyring.ErrNotSet) {
		return nil
	}
	if err != nil {
		return err
	}
	entry.Set, entry.Where = true, placeName(place)
	if _, expires, err := a.vault().Previous(ctx, key); err == nil {
		entry.PreviousUntil = expires.UTC().Truncate(time.Second)
	}
	return nil
}

func secretState(set bool, failure error) string {
	switch {
	case set:
		return "set"
	case failure == nil:
		return "not set"
	case errors.Is(failure, keyring.ErrUnavailable):
		return "keyring unavailable"
	case errors.Is(failure, vault.ErrLocked):
		return "locked"
	}
	return "unknown"
}
