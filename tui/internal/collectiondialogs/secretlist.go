package collectiondialogs

import (
	"errors"
	"fmt"
	"slices"

	"sigpost/collections"
	"sigpost/internal/secret/taint"
	"sigpost/internal/secret/vault"
	"sigpost/keyring"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// secretList is the dialog of an environment's secrets.
type secretList struct {
	*Dialogs
	found map[string]lookup
}

type lookup struct {
	value keyring.Secret
	place vault.State
	err   error
}

// Secrets opens the list of the environment's secrets.
func (m *Dialogs) Secrets() {
	list := &secretList{Dialogs: m}
	m.ws.Vault.Retry()
	list.refresh()
	form.Open(m.shell, "Secrets"+inEnvironment(m.ws.Environment().Name), list.rows)
}

// secretNames puts those of the request on screen first.
func (m *Dialogs) secretNames() []string {
	var names []string
	if m.ws.Preview != nil {
		for _, input := range m.ws.Preview.Resolved.Inputs {
			if input.Secret {
				names = append(names, input.From.Name)
			}
		}
	}
	for _, name := range m.ws.Collection.Secrets {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (l *secretList) refresh() {
	var keys []keyring.Key
	for _, name := range l.secretNames() {
		keys = append(keys, l.ws.Session.SecretKey(name))
	}
	store, ctx := l.ws.Vault, l.ws.Context()
	l.shell.Hold(func() ui.Then {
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
	for _, name := range l.secretNames() {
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
		if slices.Contains(l.ws.Collection.Secrets, name) {
			row.Remove = func() { l.unlist(name) }
		}
	case errors.Is(found.err, vault.ErrLocked):
		row.Value, row.Ink, row.Press = "locked", l.shell.Theme.Warn, func() { l.unlock(false, l.refresh) }
	default:
		row.Value, row.Ink, row.Help = "keyring unavailable", l.shell.Theme.Warn, "Press enter to keep it in an encrypted file, or for this run"
	}
	return row
}

func (l *secretList) unlist(name string) {
	dialog.Choose(l.shell, dialog.Choice{
		Title: fmt.Sprintf("Take %s off the list?", name), Message: "It will no longer be a secret in any environment.", Danger: true,
		Options: []dialog.Option{{Key: "n", Label: "Keep it"}, {Key: "y", Label: "Take it off", Run: func() {
			l.ws.EditManifest(func(manifest *collections.Manifest) {
				manifest.Secrets = slices.DeleteFunc(manifest.Secrets, func(other string) bool { return other == name })
			}, nil)
		}}},
	})
}

func (l *secretList) rotate(name string) {
	key, store, ctx := l.ws.Session.SecretKey(name), l.ws.Vault, l.ws.Context()
	l.askSecret("New value of "+name, "Requests are signed with it from now on.", func(value keyring.Secret) {
		l.shell.Privacy.Learn(value.Reveal())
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
	l.shell.Hold(func() ui.Then {
		err := change()
		return func() {
			if l.refresh(); !l.shell.Failed(err) {
				l.shell.Say(ui.Good, "%s", success)
			}
		}
	})
}
