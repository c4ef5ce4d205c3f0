package cli

import (
	"cmp"
	"context"
	"errors"
	"time"

	"sigpost/internal/service"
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
	secrets := scope.Secrets(ctx, scope.names)
	failure := storeFailure(secrets)
	if errors.Is(failure, service.ErrLocked) {
		switch err := a.user.Unlock(ctx); {
		case err == nil:
			secrets = scope.Secrets(ctx, scope.names)
			failure = storeFailure(secrets)
		case !errors.Is(err, service.ErrUnattended):
			failure = err
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	listed := []secretJSON{}
	var rows [][]string
	for _, secret := range secrets {
		entry := secretJSON{
			Name:          secret.Name,
			Environment:   scope.environment,
			Set:           secret.Err == nil,
			State:         secretState(secret.Err),
			Where:         cmp.Or(secret.Shadow, string(secret.Place)),
			PreviousUntil: secret.PreviousUntil,
		}
		where := entry.Where
		if !entry.PreviousUntil.IsZero() {
			where += ", with the previous value until " + entry.PreviousUntil.Format(time.RFC3339)
		}
		listed = append(listed, entry)
		rows = append(rows, []string{entry.Name, entry.Environment, entry.State, where})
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

// storeFailure returns why the store could not say what it holds, or nil.
func storeFailure(secrets []service.Secret) error {
	for _, secret := range secrets {
		if secret.Err != nil && !errors.Is(secret.Err, keyring.ErrNotSet) {
			return secret.Err
		}
	}
	return nil
}

func secretState(err error) string {
	switch {
	case err == nil:
		return "set"
	case errors.Is(err, keyring.ErrNotSet):
		return "not set"
	case errors.Is(err, keyring.ErrUnavailable):
		return "keyring unavailable"
	case errors.Is(err, service.ErrLocked):
		return "locked"
	}
	return "unknown"
}
