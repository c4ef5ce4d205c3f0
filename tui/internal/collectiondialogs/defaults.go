package collectiondialogs

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/keyring"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

func (m *Dialogs) textRow(label, value, help string, set func(string)) form.Row {
	if key := m.describeKey(label, value); key != "" {
		return form.Row{Label: label, Value: key, Help: help, Press: func() { m.askPublicKey(label, set) }}
	}
	return form.Row{Label: label, Value: value, Placeholder: "none", Help: help, Masked: m.Conceals(label, value, false), Press: func() {
		dialog.Ask(m.shell, dialog.Question{Title: label, Message: help, Initial: value, Selected: true, Secret: m.Conceals(label, value, true), Answer: set})
	}}
}

// credentialRow holds a reference to a secret. Anything else that is typed becomes
// a new secret, with a name like the one given.
func (m *Dialogs) credentialRow(label, name, value string, set func(string)) form.Row {
	row := form.Row{Label: label, Value: value, Placeholder: "none", Help: "It is kept as a secret", Remove: func() { set("") }}
	row.Masked = !strings.Contains(value, "{{") && !m.shell.Privacy.Open()
	row.Press = func() {
		m.askSecret(label, "Type or paste it, and it is kept as a secret. Or name one, as in {{"+name+"}}.", func(typed keyring.Secret) {
			if strings.Contains(typed.Reveal(), "{{") {
				set(typed.Reveal())
			} else {
				m.asSecret(name, typed.Reveal(), func(name string) { set("{{" + name + "}}") })
			}
		})
	}
	return row
}

// removed says what a row held, so that a slip of the finger loses nothing.
func (m *Dialogs) removed(row form.Row) {
	if row.Masked || row.Value == "" {
		m.shell.Say(ui.Info, "Removed %s", row.Label)
	} else {
		m.shell.Say(ui.Info, "Removed %s, which was: %s", row.Label, row.Value)
	}
}

func (m *Dialogs) variableRows(variables []collections.Variable, change func(func([]collections.Variable) []collections.Variable)) []form.Row {
	set := func(name, value string) {
		change(func(all []collections.Variable) []collections.Variable { return SetVariable(all, name, value) })
	}
	rows := []form.Row{form.Heading(m.shell.Theme, "Variables")}
	for _, v := range variables {
		row := m.textRow(v.Name, v.Value, "", func(value string) { set(v.Name, value) })
		row.Placeholder = "empty"
		row.Remove = func() {
			change(func(all []collections.Variable) []collections.Variable { return removeVariable(all, v.Name) })
			m.removed(row)
		}
		rows = append(rows, row)
	}
	return append(rows, form.Button(m.shell.Theme, "+ Add a variable", func() {
		check := func(name string) error {
			if indexOf(variables, name) >= 0 {
				return errors.New("there is one of that name")
			}
			return CheckName(name)
		}
		dialog.Ask(m.shell, dialog.Question{Title: "Name of the variable", Message: "Requests use it as {{name}}.", Check: check, Answer: func(name string) {
			m.define(name, func() {
				dialog.Ask(m.shell, dialog.Question{Title: "Value of " + name, Message: "It is saved as plain text.", Answer: func(value string) { set(name, value) }})
			}, nil)
		}})
	}))
}

// EditDefaults opens what a folder hands down to its requests; "" is the collection.
func (m *Dialogs) EditDefaults(folder string) {
	title := "Collection settings"
	if f := m.ws.Collection.Folder(folder); f != nil && folder != "" {
		title = "Settings of the folder " + f.Name
	}
	change := func(edit func(*collections.Defaults)) { m.ws.EditDefaults(folder, edit) }
	form.Open(m.shell, title, func() []form.Row {
		th, defaults := m.shell.Theme, m.ws.Collection.Defaults
		switch f := m.ws.Collection.Folder(folder); {
		case f == nil:
			return []form.Row{{Value: "This folder is gone. Press esc."}}
		case folder != "":
			defaults = f.Defaults
		}
		scheme := form.Row{Label: "Scheme", Value: defaults.Signing.Scheme, Placeholder: "not chosen here", Press: func() {
			m.PickScheme(defaults.Signing.Scheme, func(name string) { change(func(d *collections.Defaults) { SetScheme(&d.Signing, name) }) })
		}}
		variables := m.variableRows(defaults.Variables, func(edit func([]collections.Variable) []collections.Variable) {
			change(func(d *collections.Defaults) { d.Variables = edit(d.Variables) })
		})
		rows := []form.Row{scheme}
		if name := defaults.Signing.Scheme; name != "" && name != collections.NoScheme {
			rows = append(rows, m.optionsRow(defaults.Signing, func(option, value string) {
				change(func(d *collections.Defaults) { SetOption(&d.Signing, option, value) })
			}))
		}
		rows = slices.Concat(rows, m.authRows(defaults.Auth, change), []form.Row{{}}, variables,
			[]form.Row{{}, form.Heading(th, "Headers")}, m.headerRows(defaults.Headers, change))
		if folder == "" {
			rows = append(rows, form.Row{}, form.Button(th, "Rename the collection…", func() {
				m.askName("Rename", "", m.ws.Collection.Name, func(name string) {
					m.ws.EditManifest(func(manifest *collections.Manifest) { manifest.Name = name }, nil)
				})
			}))
		}
		return rows
	})
}

func (m *Dialogs) authRows(auth collections.Auth, change func(func(*collections.Defaults))) []form.Row {
	rows := []form.Row{{Label: "Auth", Value: string(auth.Type), Placeholder: "not chosen here", Press: func() {
		var entries []dialog.Entry
		for _, blank := range []collections.Auth{
			{Type: collections.AuthInherit}, {Type: collections.AuthNone}, {Type: collections.AuthBasic},
			{Type: collections.AuthBearer}, {Type: collections.AuthAPIKey, Name: "X-API-Key"}, {Type: collections.AuthOAuth2},
		} {
			entries = append(entries, dialog.Entry{Label: cmp.Or(string(blank.Type), "inherit"), Current: blank.Type == auth.Type, Run: func() {
				if blank.Type != auth.Type {
					change(func(d *collections.Defaults) { d.Auth = blank })
				}
			}})
		}
		dialog.Pick(m.shell, "Auth", entries)
	}}}
	setter := func(field func(*collections.Auth) *string) func(string) {
		return func(value string) { change(func(d *collections.Defaults) { *field(&d.Auth) = value }) }
	}
	switch auth.Type {
	case collections.AuthOAuth2:
		rows = append(rows, m.oauthRows(auth, change)...)
	case collections.AuthBasic:
		rows = append(rows, m.textRow("User", auth.Username, "", setter(func(a *collections.Auth) *string { return &a.Username })),
			m.credentialRow("Password", "password", auth.Password, setter(func(a *collections.Auth) *string { return &a.Password })))
	case collections.AuthBearer:
		rows = append(rows, m.credentialRow("Token", "token", auth.Token, setter(func(a *collections.Auth) *string { return &a.Token })))
	case collections.AuthAPIKey:
		rows = append(rows, m.textRow("Name", auth.Name, "", setter(func(a *collections.Auth) *string { return &a.Name })),
			m.credentialRow("Key", "auth_key", auth.Value, setter(func(a *collections.Auth) *string { return &a.Value })),
			form.Switch("In query", auth.InQuery, func(on bool) { change(func(d *collections.Defaults) { d.Auth.InQuery = on }) }))
	}
	return rows
}

func (m *Dialogs) headerRows(headers []collections.Field, change func(func(*collections.Defaults))) []form.Row {
	var rows []form.Row
	for _, h := range headers {
		row := m.textRow(h.Name, h.Value, "", func(value string) {
			m.withoutCredential(collections.Field{Name: h.Name, Value: value, Disabled: h.Disabled}, func(header collections.Field) {
				change(func(d *collections.Defaults) {
					if i := slices.Index(d.Headers, h); i >= 0 {
						d.Headers[i] = header
					}
				})
			})
		})
		row.Placeholder, row.Note = "empty", ui.Unless(!h.Disabled, "disabled")
		row.Remove = func() {
			change(func(d *collections.Defaults) {
				d.Headers = slices.DeleteFunc(d.Headers, func(other collections.Field) bool { return other == h })
			})
			m.removed(row)
		}
		rows = append(rows, row)
	}
	return append(rows, form.Button(m.shell.Theme, "+ Add a header", func() {
		m.askHeader(func(header collections.Field) {
			change(func(d *collections.Defaults) { d.Headers = append(d.Headers, header) })
		})
	}))
}

func (m *Dialogs) askHeader(answer func(collections.Field)) {
	check := func(name string) error {
		if !service.IsToken(name) {
			return errors.New("a header's name is one word, such as X-Request-Id")
		}
		return nil
	}
	dialog.Ask(m.shell, dialog.Question{Title: "Name of the header", Check: check, Answer: func(name string) {
		dialog.Ask(m.shell, dialog.Question{Title: "Value of " + name, Answer: func(value string) {
			m.withoutCredential(collections.Field{Name: name, Value: value}, answer)
		}})
	}})
}

// withoutCredential calls done once a credential in a header has become a secret.
func (m *Dialogs) withoutCredential(header collections.Field, done func(collections.Field)) {
	literal, found := service.TypedInHeader(&header)
	if !found {
		done(header)
		return
	}
	m.asSecret(literal.Name, literal.Value, func(name string) {
		literal.Replace("{{" + name + "}}")
		done(header)
	})
}
