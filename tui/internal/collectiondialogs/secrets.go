package collectiondialogs

import (
	"context"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/keyring"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// EnterSecret asks for a secret and stores it.
func (m *Dialogs) EnterSecret(name string) { m.enterSecret(name, nil) }

func (m *Dialogs) enterSecret(name string, done func()) {
	message := "Type or paste this secret" + inEnvironment(m.ws.Environment().Name) + ". It is never written to the collection."
	m.askValue(name, name, message, func(value service.SecretValue) {
		m.StoreSecret(name, value.Secret, func() {
			m.sayFound(name, value)
			if done != nil {
				done()
			}
		})
	})
}

// askValue asks for the value of a named secret, typed or from a file.
func (m *Dialogs) askValue(name, title, message string, answer func(service.SecretValue)) {
	dialog.Ask(m.shell, dialog.Question{
		Title:    title,
		Message:  message,
		Secret:   true,
		Check:    dialog.NotBlank("the value"),
		Answer:   func(typed string) { answer(service.SecretValue{Secret: keyring.NewSecret(typed)}) },
		FromFile: func() { m.askSecretFile(name, "", answer) },
	})
}

// askSecretFile asks again, with what was typed, until a file will do.
func (m *Dialogs) askSecretFile(name, initial string, answer func(service.SecretValue)) {
	dialog.AskPath(m.shell, "", dialog.Question{
		Title:       name + " from a file",
		Message:     "A key or certificate of any kind, or a file that holds only the value. Its content is stored, so the file can go afterwards.",
		Initial:     initial,
		Placeholder: "path of the file",
		Check:       dialog.NotBlank("a path"),
		Answer: func(typed string) {
			edits := m.ws.UnsavedRequests()
			m.shell.Hold(func() ui.Then {
				value, err := m.ws.Service.SecretFromFile(m.ws.Context(), name, dialog.UserPath(typed), edits...)
				return func() {
					if m.shell.Failed(err) {
						m.askSecretFile(name, typed, answer)
						return
					}
					answer(value)
				}
			})
		},
	})
}

// sayFound tells what a file held, or what is amiss with it.
func (m *Dialogs) sayFound(name string, value service.SecretValue) {
	switch {
	case len(value.Warnings) > 0:
		m.shell.Say(ui.Bad, "{{%s}} is kept, but %s", name, value.Warnings[0])
	case value.Found != "":
		m.shell.Say(ui.Good, "{{%s}} is kept: %s", name, value.Found)
	}
}

func (m *Dialogs) askSecret(title, message string, answer func(keyring.Secret)) {
	dialog.Ask(m.shell, dialog.Question{
		Title:   title,
		Message: message,
		Secret:  true,
		Check:   dialog.NotBlank("the value"),
		Answer:  func(value string) { answer(keyring.NewSecret(value)) },
	})
}

// StoreSecret stores a secret for the environment in force, and then calls done,
// which may be nil.
func (m *Dialogs) StoreSecret(name string, value keyring.Secret, done func()) {
	m.shell.Privacy.Learn(value.Reveal())
	m.shell.Say(ui.Info, "Storing %s…", name)
	edits := m.ws.UnsavedRequests()
	asking.Do(m.ws.Context(), m.shell, func(ctx context.Context) ui.Then {
		place, err := m.ws.Service.SetSecret(ctx, name, value, edits...)
		return func() {
			if !asking.Failed(m.shell, err) {
				m.stored(name, place, done)
			}
		}
	})
}

// asSecret finds the secret of a like name that holds a value, or else makes one.
func (m *Dialogs) asSecret(wanted, value string, done func(name string)) {
	m.shell.Privacy.Learn(value)
	var within *collections.Request
	if m.ws.Current != nil {
		within = m.ws.Current.Request.Clone()
	}
	asking.Do(m.ws.Context(), m.shell, func(ctx context.Context) ui.Then {
		name, place, err := m.ws.Service.AsSecret(ctx, wanted, keyring.NewSecret(value), within)
		return func() {
			switch {
			case asking.Failed(m.shell, err):
			case place == "":
				done(name)
			default:
				m.stored(name, place, func() { done(name) })
			}
		}
	})
}

// stored reloads, since sigpost.yaml may have gained the name.
func (m *Dialogs) stored(name string, place service.Place, done func()) {
	m.ws.SecretsChanged()
	m.shell.Say(ui.Good, "{{%s}} is kept %s", name, placeWords(place))
	m.afterReload(done)
}

// afterReload reads what the service has written, and then calls done, which may be nil.
func (m *Dialogs) afterReload(done func()) {
	m.ws.Change(func(*collections.Collection) (string, error) { return "", nil }, func(string) {
		if done != nil {
			done()
		}
	})
}

func placeWords(place service.Place) string {
	if place == service.InMemory {
		return "for this run only"
	}
	return "in the " + string(place)
}

// unlock asks for the passphrase of the encrypted file.
func (m *Dialogs) unlock(done func()) {
	asking.Do(m.ws.Context(), m.shell, func(ctx context.Context) ui.Then {
		err := m.ws.Service.User().Unlock(ctx)
		return func() {
			m.shell.Notice = ui.Notice{}
			if !asking.Failed(m.shell, err) {
				done()
			}
		}
	})
}
