package manage

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// PickEnvironment offers the environments to switch to.
func (m *Manager) PickEnvironment() {
	var entries []dialog.Entry
	current := m.ws.Environment().Name
	for _, env := range m.ws.Collection.Environments {
		entry := dialog.Entry{Label: env.Name, Current: env.Name == current, Run: func() { m.ws.SetEnvironment(env.Name) }}
		if env.Production {
			entry.Detail = "production"
		}
		entries = append(entries, entry)
	}
	if current != "" {
		entries = append(entries, dialog.Entry{Label: "Edit " + current + "…", Detail: "variables, proxy, TLS", Run: m.editEnvironment})
	}
	dialog.Pick(m.shell, "Environment", append(entries, dialog.Entry{Label: "New environment…", Run: m.newEnvironment}))
}

func findEnvironment(manifest *collections.Manifest, name string) *collections.Environment {
	for i := range manifest.Environments {
		if manifest.Environments[i].Name == name {
			return &manifest.Environments[i]
		}
	}
	return nil
}

func (m *Manager) newEnvironment() {
	variables := slices.Clone(m.ws.Environment().Variables)
	dialog.Ask(m.shell, dialog.Question{
		Title: "Name of the new environment", Message: "It starts with this one's variables, and none of its secrets.",
		Check: func(name string) error {
			if findEnvironment(&m.ws.Collection.Manifest, name) != nil {
				return errors.New("there is one of that name")
			}
			return CheckName(name)
		},
		Answer: func(name string) {
			m.ws.EditManifest(func(manifest *collections.Manifest) {
				manifest.Environments = append(manifest.Environments, collections.Environment{Name: name, Variables: variables})
			}, func() {
				m.ws.SetEnvironment(name)
				m.editEnvironment()
			})
		},
	})
}

// editEnvironment saves each change as it is made, so there is nothing to lose.
func (m *Manager) editEnvironment() {
	name := m.ws.Environment().Name
	if name == "" {
		m.newEnvironment()
		return
	}
	change := func(edit func(*collections.Environment)) {
		m.ws.EditManifest(func(manifest *collections.Manifest) {
			if env := findEnvironment(manifest, name); env != nil {
				edit(env)
			}
		}, nil)
	}
	form.Open(m.shell, "Environment "+name, func() []form.Row {
		th, env := m.shell.Theme, findEnvironment(&m.ws.Collection.Manifest, name)
		if env == nil {
			return []form.Row{{Value: "This environment is gone. Press esc."}}
		}
		text := func(label, help string, field func(*collections.Environment) *string) form.Row {
			return m.textRow(label, *field(env), help, func(value string) { change(func(e *collections.Environment) { *field(e) = value }) })
		}
		verify := form.Switch("Verify TLS", !env.TLS.Insecure, func(on bool) { change(func(e *collections.Environment) { e.TLS.Insecure = !on }) })
		if env.TLS.Insecure {
			verify.Ink, verify.Value = th.Bad+th.Bold, "[ ] NO: anyone on the way can read and change requests"
		}
		return slices.Concat(
			m.variableRows(env.Variables, func(edit func([]collections.Variable) []collections.Variable) {
				change(func(e *collections.Environment) { e.Variables = edit(e.Variables) })
			}),
			[]form.Row{
				{}, form.Heading(th, "Connection"),
				form.Switch("Production", env.Production, func(on bool) { change(func(e *collections.Environment) { e.Production = on }) }),
				text("Proxy", "An http, https or socks5 URL, or none", func(e *collections.Environment) *string { return &e.Proxy }),
				verify,
				text("Trusted CA", "A PEM file in the collection", func(e *collections.Environment) *string { return &e.TLS.CA }),
				text("Client cert", "A PEM file in the collection", func(e *collections.Environment) *string { return &e.TLS.Cert }),
				text("Client key", "A PEM file in the collection", func(e *collections.Environment) *string { return &e.TLS.Key }),
				text("PKCS#12", "A .p12 file in the collection", func(e *collections.Environment) *string { return &e.TLS.PKCS12 }),
				text("Its password", "Name a secret, as in {{p12_password}}", func(e *collections.Environment) *string { return &e.TLS.Password }),
				{}, form.Button(th, "Delete this environment…", func() { m.deleteEnvironment(name) }),
			})
	})
}

func (m *Manager) deleteEnvironment(name string) {
	dialog.Choose(m.shell, dialog.Choice{
		Title: fmt.Sprintf("Delete %s?", name), Danger: true,
		Message: "Its variables go with it. Its secrets stay in the store, for a new environment of the same name.",
		Options: []dialog.Option{{Key: "n", Label: "Keep it"}, {Key: "y", Label: "Delete it", Run: func() {
			m.shell.Close(m.shell.Active())
			m.ws.EditManifest(func(manifest *collections.Manifest) {
				manifest.Environments = slices.DeleteFunc(manifest.Environments, func(e collections.Environment) bool { return e.Name == name })
			}, nil)
		}}},
	})
}

func (m *Manager) textRow(label, value, help string, set func(string)) form.Row {
	return form.Row{Label: label, Value: value, Placeholder: "none", Help: help, Press: func() {
		dialog.Ask(m.shell, dialog.Question{Title: label, Message: help, Initial: value, Answer: set})
	}}
}

func (m *Manager) variableRows(variables []collections.Variable, change func(func([]collections.Variable) []collections.Variable)) []form.Row {
	set := func(name, value string) {
		change(func(all []collections.Variable) []collections.Variable { return SetVariable(all, name, value) })
	}
	rows := []form.Row{form.Heading(m.shell.Theme, "Variables")}
	for _, v := range variables {
		row := m.textRow(v.Name, v.Value, "", func(value string) { set(v.Name, value) })
		row.Placeholder, row.Masked = "empty", m.Conceals(v.Name)
		row.Remove = func() {
			change(func(all []collections.Variable) []collections.Variable { return RemoveVariable(all, v.Name) })
			m.shell.Say(ui.Info, "Removed %s, which was: %s", v.Name, v.Value)
		}
		rows = append(rows, row)
	}
	return append(rows, form.Button(m.shell.Theme, "+ Add a variable", func() { m.askPair("variable", CheckName, set) }))
}

func (m *Manager) askPair(noun string, check func(string) error, set func(name, value string)) {
	dialog.Ask(m.shell, dialog.Question{Title: "Name of the " + noun, Check: check, Answer: func(name string) {
		dialog.Ask(m.shell, dialog.Question{
			Title: "Value of " + name, Message: "It is saved as plain text. For a credential, use a secret.",
			Answer: func(value string) { set(name, value) },
		})
	}})
}

// EditDefaults opens what a folder hands down to its requests; "" is the collection.
func (m *Manager) EditDefaults(folder string) {
	title := "Collection settings"
	if folder != "" {
		title = "Settings of the folder " + folder
	}
	change := func(edit func(*collections.Defaults)) { m.ws.EditDefaults(folder, edit) }
	form.Open(m.shell, title, func() []form.Row {
		th, defaults := m.shell.Theme, m.ws.Collection.Defaults
		if f := m.ws.Collection.Folder(folder); f != nil && folder != "" {
			defaults = f.Defaults
		}
		scheme := form.Row{Label: "Scheme", Value: defaults.Signing.Scheme, Placeholder: "not chosen here", Press: func() {
			m.PickScheme(defaults.Signing.Scheme, func(name string) { change(func(d *collections.Defaults) { SetScheme(&d.Signing, name) }) })
		}}
		variables := m.variableRows(defaults.Variables, func(edit func([]collections.Variable) []collections.Variable) {
			change(func(d *collections.Defaults) { d.Variables = edit(d.Variables) })
		})
		return slices.Concat([]form.Row{scheme, {}}, variables, []form.Row{{}, form.Heading(th, "Headers")}, m.headerRows(defaults.Headers, change))
	})
}

func (m *Manager) headerRows(headers []collections.Field, change func(func(*collections.Defaults))) []form.Row {
	var rows []form.Row
	for _, h := range headers {
		row := m.textRow(h.Name, h.Value, "", func(value string) {
			change(func(d *collections.Defaults) {
				if i := slices.Index(d.Headers, h); i >= 0 {
					d.Headers[i].Value = value
				}
			})
		})
		row.Masked = m.Conceals(h.Name)
		row.Remove = func() {
			change(func(d *collections.Defaults) {
				d.Headers = slices.DeleteFunc(d.Headers, func(other collections.Field) bool { return other == h })
			})
		}
		rows = append(rows, row)
	}
	return append(rows, form.Button(m.shell.Theme, "+ Add a header", func() {
		m.askPair("header", dialog.NotBlank("a name"), func(name, value string) {
			change(func(d *collections.Defaults) {
				d.Headers = append(d.Headers, collections.Field{Name: strings.TrimSpace(name), Value: value})
			})
		})
	}))
}
