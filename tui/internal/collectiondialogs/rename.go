package collectiondialogs

import (
	"context"
	"errors"
	"fmt"

	"sigpost/collections"
	"sigpost/internal/secret/vault"
	"sigpost/internal/text/phrase"
	"sigpost/keyring"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

func (m *Dialogs) renameEnvironment(from string) {
	editor := m.shell.Active()
	dialog.Ask(m.shell, dialog.Question{
		Title: "Rename", Message: "Your secrets go with it. Others who use this collection must enter theirs again.",
		Initial: from, Selected: true, Check: m.checkEnvironmentName,
		Answer: func(to string) {
			m.shell.Close(editor)
			m.moveEnvironment(from, to)
		},
	})
}

// moveEnvironment copies the secrets, renames, and only then deletes the old ones,
// so that a failure at any step loses none.
func (m *Dialogs) moveEnvironment(from, to string) {
	var keys []keyring.Key
	for _, name := range m.secretNames() {
		keys = append(keys, m.ws.Session.SecretKey(name))
	}
	store, ctx := m.ws.Vault, m.ws.Context()
	m.shell.Hold(func() ui.Then {
		copied, err := copySecrets(ctx, store, keys, to)
		return func() {
			if errors.Is(err, vault.ErrLocked) {
				m.unlock(false, func() { m.moveEnvironment(from, to) })
			} else if !m.shell.Failed(err) {
				m.ws.EditManifest(func(manifest *collections.Manifest) {
					if env := findEnvironment(manifest, from); env != nil {
						env.Name = to
					}
				}, func() { m.renamed(to, copied) })
			}
		}
	})
}

func (m *Dialogs) renamed(name string, old []keyring.Key) {
	m.ws.SetEnvironment(name)
	m.ws.SecretsChanged()
	store, ctx := m.ws.Vault, m.ws.Context()
	m.shell.Hold(func() ui.Then {
		for _, key := range old {
			_ = store.Delete(ctx, key) // at worst a spare copy stays in the store
		}
		return func() { m.shell.Say(ui.Good, "Renamed to %s, with %s", name, phrase.Count(len(old), "secret")) }
	})
}

// copySecrets returns the keys that had a value. Where there is no keyring, those
// that are in no other store count as not set.
func copySecrets(ctx context.Context, store *vault.Vault, keys []keyring.Key, environment string) (copied []keyring.Key, _ error) {
	for _, key := range keys {
		target := key
		target.Environment = environment
		value, place, err := store.Find(ctx, key)
		switch {
		case errors.Is(err, keyring.ErrNotSet), errors.Is(err, keyring.ErrUnavailable):
			continue
		case err == nil && place == vault.Memory:
			store.Keep(target, value)
		case err == nil:
			err = store.Set(ctx, target, value)
		}
		if err != nil {
			return nil, fmt.Errorf("not renamed, because the secret %s cannot go with it: %w", key.Name, err)
		}
		copied = append(copied, key)
	}
	return copied, nil
}
