package importer

import (
	"context"
	"errors"
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/text/phrase"
	"sigpost/keyring"
)

var errNoStore = errors.New("there is no secret store")

// storeSecrets stores each secret for each environment that it serves, and
// reports those that the user must still set.
func (j *job) storeSecrets(ctx context.Context, c *collections.Collection, store keyring.Store) {
	keeper := secretKeeper{store: store}
	if store == nil {
		keeper.failure = errNoStore
	}
	captured := imported.Captured(j.Root)
	for _, env := range c.Environments {
		isImported := slices.ContainsFunc(j.Environments, func(e collections.Environment) bool { return e.Name == env.Name })
		for _, name := range j.Secrets {
			value, given := j.secretValue(env.Name, name)
			isWanted := j.needed[name] && !captured[name] || len(j.Root.Items) == 0 && given && isImported
			if value == "" && !isWanted {
				continue
			}
			entry := Secret{Name: name, Environment: env.Name, InSource: value != ""}
			switch keeper.keep(ctx, keyring.Key{Collection: c.ID, Environment: env.Name, Name: name}, value, j.existing == nil) {
			case stored:
				j.report.Stored = append(j.report.Stored, entry)
			case differs:
				j.Skip("environment "+env.Name, "the imported value of the secret %s, since the store has another", name)
			case missing:
				entry.Command = phrase.Shell("sigpost", "secret", "set", name, "--collection", j.report.Dir, "--env", env.Name)
				j.report.Pending = append(j.report.Pending, entry)
			}
		}
	}
	if keeper.failure != nil && slices.ContainsFunc(j.report.Pending, func(s Secret) bool { return s.InSource }) {
		j.Warn("secrets", "values found in the files were not stored, and were written nowhere: %v", keeper.failure)
	}
}

// secretValue returns an environment's own value, or else the shared one.
func (j *job) secretValue(environment, name string) (value string, given bool) {
	for _, s := range j.secrets {
		switch {
		case s.Name != name:
		case s.Environment == environment:
			return s.Value, true
		case s.Environment == "" && value == "":
			value, given = s.Value, true
		}
	}
	return value, given
}

type outcome int

const (
	missing outcome = iota
	stored
	present // the store had a value already, and nothing contradicts it
	differs
)

type secretKeeper struct {
	store keyring.Store
	// failure stops further calls, each of which could wait for its deadline.
	failure error
}

func (k *secretKeeper) keep(ctx context.Context, key keyring.Key, value string, isNew bool) outcome {
	if k.failure != nil {
		return missing
	}
	if !isNew {
		switch old, err := k.store.Get(ctx, key); {
		case err == nil && (value == "" || old.Reveal() == value):
			return present
		case err == nil:
			return differs
		case !errors.Is(err, keyring.ErrNotSet) && !errors.Is(err, keyring.ErrNoKeyring):
			k.failure = err
			return missing
		}
	}
	if value == "" {
		return missing
	}
	err := k.store.Set(ctx, key, keyring.NewSecret(value))
	if err == nil {
		return stored
	}
	if !errors.Is(err, keyring.ErrTooLarge) {
		k.failure = err
	}
	return missing
}
