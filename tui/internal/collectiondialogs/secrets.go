package collectiondialogs

import (
	"errors"
	"slices"

	"sigpost/collections"
	"sigpost/internal/secret/vault"
	"sigpost/keyring"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// EnterSecret asks for a secret and stores it.
func (m *Dialogs) EnterSecret(name string) { m.enterSecret(name, nil) }

func (m *Dialogs) enterSecret(name string, done func()) {
	key := m.ws.Session.SecretKey(name)
	m.askSecret(name, "Type or paste this secret"+inEnvironment(key.Environment)+". It is never written to the collection.",
		func(value keyring.Secret) { m.StoreSecret(key, value, done) })
}

func (m *Dialogs) askSecret(title, message string, answer func(keyring.Secret)) {
	dialog.Ask(m.shell, dialog.Question{
		Title: title, Message: message, Secret: true, Check: dialog.NotBlank("the value"),
		Answer: func(value string) { answer(keyring.NewSecret(value)) },
	})
}

// StoreSecret puts a secret in the store, asking where if there is no keyring,
// and then calls done, which may be nil.
func (m *Dialogs) StoreSecret(key keyring.Key, value keyring.Secret, done func()) {
	m.shell.Privacy.Learn(value.Reveal())
	store, ctx := m.ws.Vault, m.ws.Context()
	store.Retry()
	m.shell.Say(ui.Info, "Storing %s…", key.Name)
	m.shell.Hold(func() ui.Then {
		err := store.Set(ctx, key, value)
		return func() {
			var fallback *vault.FallbackError
			switch {
			case errors.As(err, &fallback):
				m.shell.Notice = ui.Notice{}
				m.offerFallback(fallback, key, value, done)
			case !m.shell.Failed(err):
				m.stored(key, store.Status().State, done)
			}
		}
	})
}

func (m *Dialogs) offerFallback(fallback *vault.FallbackError, key keyring.Key, value keyring.Secret, done func()) {
	message := Cause(fallback.Cause)
	if errors.Is(fallback.Cause, vault.ErrLocked) {
		message = "The encrypted file needs a passphrase."
	}
	dialog.Choose(m.shell, dialog.Choice{
		Title: "Where should the secret be kept?", Message: message + "\n{{" + key.Name + "}} can be kept:",
		Options: []dialog.Option{
			{Key: "f", Label: "In a file, encrypted with a passphrase", Run: func() {
				m.unlock(!fallback.FileExists, func() { m.StoreSecret(key, value, done) })
			}},
			{Key: "r", Label: "For this run only", Run: func() {
				m.ws.Vault.Keep(key, value)
				m.stored(key, vault.Memory, done)
			}},
		},
	})
}

// stored also lists the name in sigpost.yaml, which is what makes it a secret in
// a request that no scheme asks it for.
func (m *Dialogs) stored(key keyring.Key, place vault.State, done func()) {
	m.ws.SecretsChanged()
	m.shell.Say(ui.Good, "{{%s}} is kept %s", key.Name, placeWords(place))
	if !slices.Contains(m.ws.Collection.Secrets, key.Name) {
		m.ws.EditManifest(func(manifest *collections.Manifest) {
			if !slices.Contains(manifest.Secrets, key.Name) {
				manifest.Secrets = append(manifest.Secrets, key.Name)
			}
		}, done)
	} else if done != nil {
		done()
	}
}

func placeWords(place vault.State) string {
	switch place {
	case vault.Keyring:
		return "in the keyring"
	case vault.File:
		return "in the encrypted file"
	}
	return "for this run only"
}

// unlock asks for the passphrase of the encrypted file; twice, if it is new.
func (m *Dialogs) unlock(isNew bool, done func()) {
	store, ctx := m.ws.Vault, m.ws.Context()
	try := func(passphrase keyring.Secret) {
		m.shell.Say(ui.Info, "Unlocking…")
		m.shell.Hold(func() ui.Then {
			err := store.Unlock(ctx, passphrase)
			return func() {
				m.shell.Notice = ui.Notice{}
				if !m.shell.Failed(err) {
					done()
				} else if errors.Is(err, keyring.ErrWrongPassphrase) {
					m.unlock(false, done)
				}
			}
		})
	}
	if !isNew {
		m.askSecret("Passphrase", "It opens the encrypted file of secrets.", try)
		return
	}
	m.askSecret("New passphrase", "It will encrypt the file of secrets. If you lose it, nothing can open that file.", func(first keyring.Secret) {
		dialog.Ask(m.shell, dialog.Question{
			Title: "New passphrase, again", Secret: true, Answer: func(string) { try(first) },
			Check: func(second string) error {
				if second != first.Reveal() {
					return errors.New("this is not the same passphrase; try again, or press esc")
				}
				return nil
			},
		})
	})
}
