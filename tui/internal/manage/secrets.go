package manage

import (
	"errors"
	"fmt"
	"slices"

	"sigpost/collections"
	"sigpost/internal/taint"
	"sigpost/internal/vault"
	"sigpost/keyring"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// EnterSecret asks for a secret and stores it.
func (m *Manager) EnterSecret(name string) { m.enterSecret(name, nil) }

func (m *Manager) enterSecret(name string, done func()) {
	key := m.ws.Session.SecretKey(name)
	m.askSecret(name, "Type or paste this secret"+inEnvironment(key.Environment)+". It is never written to the collection.",
		func(value keyring.Secret) { m.StoreSecret(key, value, done) })
}

func (m *Manager) askSecret(title, message string, answer func(keyring.Secret)) {
	dialog.Ask(m.shell, dialog.Question{
		Title: title, Message: message, Secret: true, Check: dialog.NotBlank("the value"),
		Answer: func(value string) { answer(keyring.NewSecret(value)) },
	})
}

// StoreSecret puts a secret in the store, asking where if there is no keyring,
// and then calls done, which may be nil.
func (m *Manager) StoreSecret(key keyring.Key, value keyring.Secret, done func()) {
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

func (m *Manager) offerFallback(fallback *vault.FallbackError, key keyring.Key, value keyring.Secret, done func()) {
	message := Cause(fallback.Cause)
	if errors.Is(fallback.Cause, vault.ErrLocked) {
		message = "The encrypted file needs a passphrase."
	}
	dialog.Choose(m.shell, dialog.Choice{
		Title: "Where should the secret be kept?", Message: message,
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
func (m *Manager) stored(key keyring.Key, place vault.State, done func()) {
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
func (m *Manager) unlock(isNew bool, done func()) {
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
					return errors.New("this is not the same passphrase")
				}
				return nil
			},
		})
	})
}

// secretList is the dialog of an environment's secrets.
type secretList struct {
	*Manager
	found map[string]lookup
}

type lookup struct {
	value keyring.Secret
	place vault.State
	err   error
}

// Secrets opens the list of the environment's secrets.
func (m *Manager) Secrets() {
	list := &secretList{Manager: m}
	m.ws.Vault.Retry()
	list.refresh()
	form.Open(m.shell, "Secrets"+inEnvironment(m.ws.Environment().Name), list.rows)
}

// names puts those of the request on screen first.
func (l *secretList) names() []string {
	var names []string
	if l.ws.Preview != nil {
		for _, input := range l.ws.Preview.Resolved.Inputs {
			if input.Secret {
				names = append(names, input.From.Name)
			}
		}
	}
	for _, name := range l.ws.Collection.Secrets {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (l *secretList) refresh() {
	var keys []keyring.Key
	for _, name := range l.names() {
		keys = append(keys, l.ws.Session.SecretKey(name))
	}
	store, ctx := l.ws.Vault, l.ws.Context()
	l.shell.Go(func() ui.Then {
		found := map[string]lookup{}
		for _, key := range keys {
			value, place, err := store.Find(ctx, key)
			found[key.Name] = lookup{value, place, err}
		}
		return func() {
			l.found = found
			l.ws.SecretsChanged()
		}
	})
}

func (l *secretList) rows() []form.Row {
	var rows []form.Row
	for _, name := range l.names() {
		rows = append(rows, l.row(name))
	}
	return append(rows, form.Button(l.shell.Theme, "+ Add a secret", func() {
		dialog.Ask(l.shell, dialog.Question{
			Title: "Name of the secret", Message: "Requests use it as {{name}}.", Check: CheckName,
			Answer: func(name string) { l.enterSecret(name, l.refresh) },
		})
	}))
}

func (l *secretList) row(name string) form.Row {
	row := form.Row{Label: name, Press: func() { l.enterSecret(name, l.refresh) }}
	found, read := l.found[name]
	switch _, overridden := keyring.FromEnv(name); {
	case overridden:
		row.Value, row.Note = taint.Mask, "from "+keyring.EnvName(name)
	case !read:
		row.Placeholder = "reading…"
	case found.err == nil:
		row.Value, row.Note = l.shell.Privacy.Show(taint.Secret(found.value.Reveal())), placeWords(found.place)
		row.Remove = func() { l.remove(name) }
		row.Press = func() {
			dialog.Choose(l.shell, dialog.Choice{Title: name, Options: []dialog.Option{
				{Key: "c", Label: "Change it", Run: func() { l.enterSecret(name, l.refresh) }},
				{Key: "r", Label: "Rotate it: verifying takes the old one for 24 hours more", Run: func() { l.rotate(name) }},
				{Key: "d", Label: "Delete it", Run: row.Remove},
			}})
		}
	case errors.Is(found.err, keyring.ErrNotSet):
		row.Value, row.Ink = "not set", l.shell.Theme.Warn
	case errors.Is(found.err, vault.ErrLocked):
		row.Value, row.Ink, row.Press = "locked", l.shell.Theme.Warn, func() { l.unlock(false, l.refresh) }
	default:
		row.Value, row.Ink, row.Help = "keyring unavailable", l.shell.Theme.Warn, found.err.Error()
	}
	return row
}

func (l *secretList) rotate(name string) {
	key, store, ctx := l.ws.Session.SecretKey(name), l.ws.Vault, l.ws.Context()
	l.askSecret("New value of "+name, "", func(value keyring.Secret) {
		l.apply("Rotated "+name, func() error { return store.Rotate(ctx, key, value) })
	})
}

func (l *secretList) remove(name string) {
	key, store, ctx := l.ws.Session.SecretKey(name), l.ws.Vault, l.ws.Context()
	dialog.Choose(l.shell, dialog.Choice{
		Title: fmt.Sprintf("Delete %s?", name), Message: "This cannot be undone.", Danger: true,
		Options: []dialog.Option{{Key: "n", Label: "Keep it"}, {Key: "y", Label: "Delete it", Run: func() {
			l.apply("Deleted "+name, func() error { return store.Delete(ctx, key) })
		}}},
	})
}

func (l *secretList) apply(success string, change func() error) {
	l.shell.Go(func() ui.Then {
		err := change()
		return func() {
			if l.refresh(); !l.shell.Failed(err) {
				l.shell.Say(ui.Good, "%s", success)
			}
		}
	})
}
