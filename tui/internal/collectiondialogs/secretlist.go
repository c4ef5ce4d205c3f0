package collectiondialogs

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sigpost/collections"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/keyring"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// secretList is the dialog of an environment's secrets.
type secretList struct {
	*Dialogs
	// needed names the secrets of every request, once they have been read.
	needed []string
	found  map[string]service.Secret
}

// Secrets opens the list of the environment's secrets.
func (m *Dialogs) Secrets() {
	list := &secretList{Dialogs: m}
	m.ws.Service.User().RetryKeyring()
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
	return withNew(names, slices.Concat(l.ws.Collection.Secrets, l.needed))
}

func withNew(names, more []string) []string {
	for _, name := range more {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (l *secretList) refresh() {
	svc := l.ws.Service
	shown := l.names()
	edits := l.ws.UnsavedRequests()
	l.shell.Hold(func() ui.Then {
		needed, _ := svc.SecretNames(l.ws.Context(), edits...) // without them, the list has those on screen
		found := map[string]service.Secret{}
		for _, secret := range svc.Secrets(l.ws.Context(), withNew(shown, needed)) {
			found[secret.Name] = secret
		}
		return func() {
			l.needed = needed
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
	switch {
	case !read:
		row.Placeholder = "reading…"
	case found.Shadow != "":
		row.Value = taint.Mask
		row.Note = "from " + found.Shadow
	case found.Err == nil:
		row.Value = l.describeKey(name, found.Value.Reveal())
		if row.Value == "" {
			row.Value = l.shell.Privacy.Show(taint.Secret(found.Value.Reveal()))
		}
		row.Note = placeWords(found.Place)
		row.Remove = func() { l.remove(name) }
		row.Press = func() {
			dialog.Choose(l.shell, dialog.Choice{Title: name, Options: []dialog.Option{
				{Key: "c", Label: "Change it", Run: func() { l.enterSecret(name, l.refresh) }},
				{Key: "r", Label: "Rotate it: verifying takes the old one for 24 hours more", Run: func() { l.rotate(name) }},
				{Key: "d", Label: "Delete it", Run: row.Remove},
			}})
		}
	case errors.Is(found.Err, keyring.ErrNotSet):
		row.Value = "not set"
		row.Note = l.whyNotNeeded(name)
		row.Ink = l.shell.Theme.Warn
		if slices.Contains(l.ws.Collection.Secrets, name) {
			row.Remove = func() { l.unlist(name) }
		}
	case errors.Is(found.Err, service.ErrLocked):
		row.Value = "locked"
		row.Ink = l.shell.Theme.Warn
		row.Press = func() { l.unlock(l.refresh) }
	default:
		row.Value = "keyring unavailable"
		row.Ink = l.shell.Theme.Warn
		row.Help = "Press enter to keep it in an encrypted file, or for this run"
	}
	return row
}

func (l *secretList) unlist(name string) {
	dialog.Choose(l.shell, dialog.Choice{
		Title: fmt.Sprintf("Take %s off the list?", name), Message: "It will no longer be a secret in any environment.", Danger: true,
		Options: []dialog.Option{{Key: "n", Label: "Keep it"}, {Key: "y", Label: "Take it off", Run: func() {
			l.ws.EditManifest(func(manifest *collections.Manifest) {
				manifest.Secrets = slices.DeleteFunc(manifest.Secrets, func(other string) bool { return other == name })
			}, l.refresh)
		}}},
	})
}

func (l *secretList) rotate(name string) {
	l.askValue(name, "New value of "+name, "Requests are signed with it from now on.", func(value service.SecretValue) {
		l.shell.Privacy.Learn(value.Reveal())
		l.apply("Rotated "+name, func(ctx context.Context) error {
			return l.ws.Service.RotateSecret(ctx, name, func() (keyring.Secret, error) { return value.Secret, nil })
		})
	})
}

func (l *secretList) remove(name string) {
	dialog.Choose(l.shell, dialog.Choice{
		Title: fmt.Sprintf("Delete %s?", name), Message: "This cannot be undone.", Danger: true,
		Options: []dialog.Option{{Key: "n", Label: "Keep it"}, {Key: "y", Label: "Delete it", Run: func() {
			l.apply("Deleted "+name, func(ctx context.Context) error { return l.ws.Service.RemoveSecret(ctx, name) })
		}}},
	})
}

func (l *secretList) apply(success string, change func(context.Context) error) {
	asking.Do(l.ws.Context(), l.shell, func(ctx context.Context) ui.Then {
		err := change(ctx)
		return func() {
			l.refresh()
			if !asking.Failed(l.shell, err) {
				l.shell.Say(ui.Good, "%s", success)
			}
		}
	})
}

// whyNotNeeded says why the request on screen can do without a stored secret, if it can.
func (l *secretList) whyNotNeeded(name string) string {
	if l.ws.Preview == nil {
		return ""
	}
	for _, input := range l.ws.Preview.Resolved.Inputs {
		switch {
		case input.From.Name != name:
		case input.From.Problem == nil && input.From.Origin != "":
			return "the " + string(input.From.Origin) + " has a value"
		case input.Optional:
			return "optional"
		}
	}
	return ""
}
