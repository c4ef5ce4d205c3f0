package collectiondialogs

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"

	"sigpost/collections"
	"sigpost/internal/text/phrase"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// PickEnvironment offers the environments to switch to.
func (m *Dialogs) PickEnvironment() {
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

func (m *Dialogs) newEnvironment() {
	dialog.Ask(m.shell, dialog.Question{
		Title:   "Name of the new environment",
		Message: "It starts with this one's variables, and none of its secrets.",
		Check:   m.ws.Service.CheckEnvironmentName,
		Answer: func(name string) {
			add := func(*collections.Collection) (string, error) { return "", m.ws.Service.AddEnvironment(name) }
			m.ws.Change(add, func(string) {
				m.ws.SetEnvironment(name)
				m.editEnvironment()
			})
		},
	})
}

func (m *Dialogs) renameEnvironment(from string) {
	editor := m.shell.Active()
	dialog.Ask(m.shell, dialog.Question{
		Title:    "Rename",
		Message:  "Your secrets go with it. Others who use this collection must enter theirs again.",
		Initial:  from,
		Selected: true,
		Check:    m.ws.Service.CheckEnvironmentName,
		Answer: func(to string) {
			m.shell.Close(editor)
			m.moveEnvironment(from, to)
		},
	})
}

func (m *Dialogs) moveEnvironment(from, to string) {
	edits := m.ws.UnsavedRequests()
	asking.Do(m.ws.Context(), m.shell, func(ctx context.Context) ui.Then {
		secrets, err := m.ws.Service.RenameEnvironment(ctx, from, to, edits...)
		return func() {
			if asking.Failed(m.shell, err) {
				return
			}
			m.afterReload(func() {
				m.ws.SetEnvironment(to)
				m.ws.SecretsChanged()
				m.shell.Say(ui.Good, "Renamed to %s, with %s", to, phrase.Count(secrets, "secret"))
			})
		}
	})
}

// editEnvironment saves each change as it is made, so there is nothing to lose.
func (m *Dialogs) editEnvironment() {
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
		file := func(label, help string, field func(*collections.Environment) *string) form.Row {
			return m.FileRow(FileField{
				Title:   label,
				About:   help,
				Private: field(env) == &env.TLS.Key || field(env) == &env.TLS.PKCS12,
				Set:     func(path string) { change(func(e *collections.Environment) { *field(e) = path }) },
			}, *field(env))
		}
		verify := form.Switch("Verify TLS", !env.TLS.Insecure, func(on bool) { change(func(e *collections.Environment) { e.TLS.Insecure = !on }) })
		if env.TLS.Insecure {
			verify.Ink, verify.Value = th.Bad+th.Bold, "[ ] NO: anyone on the way can read requests"
		}
		return slices.Concat(
			m.variableRows(env.Variables, func(edit func([]collections.Variable) []collections.Variable) {
				change(func(e *collections.Environment) { e.Variables = edit(e.Variables) })
			}),
			m.inheritedRows(env),
			[]form.Row{
				{}, form.Heading(th, "Connection"),
				form.Switch("Production", env.Production, func(on bool) { change(func(e *collections.Environment) { e.Production = on }) }),
				m.proxyRow(env.Proxy, func(proxy string) { change(func(e *collections.Environment) { e.Proxy = proxy }) }),
				verify,
				form.Switch("Legacy TLS", env.TLS.Legacy, func(on bool) {
					change(func(e *collections.Environment) { e.TLS.Legacy = on })
				}),
				form.Switch("TLS 1.2 only", env.TLS.MaxVersion == "1.2", func(on bool) {
					change(func(e *collections.Environment) {
						e.TLS.MaxVersion = ""
						if on {
							e.TLS.MaxVersion = "1.2"
						}
					})
				}),
				file("Trusted CA", "A PEM file in the collection", func(e *collections.Environment) *string { return &e.TLS.CA }),
				file("Client cert", "A PEM file in the collection", func(e *collections.Environment) *string { return &e.TLS.Cert }),
				file("Client key", "A PEM file in the collection", func(e *collections.Environment) *string { return &e.TLS.Key }),
				file("PKCS#12", "A .p12 or .jks file in the collection", func(e *collections.Environment) *string { return &e.TLS.PKCS12 }),
				m.credentialRow("Its password", "p12_password", env.TLS.Password, func(value string) {
					change(func(e *collections.Environment) { e.TLS.Password = value })
				}),
				{}, form.Button(th, "Rename this environment…", func() { m.renameEnvironment(name) }),
				form.Button(th, "Delete this environment…", func() { m.deleteEnvironment(name) }),
			})
	})
}

// inheritedRows shows the collection's variables that an environment leaves as they are.
func (m *Dialogs) inheritedRows(env *collections.Environment) []form.Row {
	var rows []form.Row
	for _, v := range m.ws.Collection.Variables {
		if indexOf(env.Variables, v.Name) >= 0 {
			continue
		}
		row := m.textRow(v.Name, v.Value, "A new value is for "+env.Name+" only", func(value string) {
			m.ws.EditManifest(func(manifest *collections.Manifest) {
				if own := findEnvironment(manifest, env.Name); own != nil && value != v.Value {
					own.Variables = SetVariable(own.Variables, v.Name, value)
				}
			}, nil)
		})
		row.Placeholder = "empty"
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		return nil
	}
	return append([]form.Row{{}, form.Heading(m.shell.Theme, "From the collection")}, rows...)
}

func (m *Dialogs) proxyRow(proxy string, set func(string)) form.Row {
	const help = "An http, https or socks5 URL; or none, to ignore $HTTPS_PROXY"
	return form.Row{Label: "Proxy", Value: proxy, Placeholder: "the system's, if any", Help: help, Press: func() {
		dialog.Ask(m.shell, dialog.Question{Title: "Proxy", Message: help, Initial: proxy, Selected: true, Answer: set, Check: func(typed string) error {
			// A URL with a {{variable}} before its host does not parse.
			if parsed, err := url.Parse(typed); err == nil {
				if _, has := parsed.User.Password(); has {
					return errors.New("the password would be saved as plain text; put a secret in its place, as in {{proxy_password}}")
				}
			}
			return nil
		}})
	}}
}

func (m *Dialogs) deleteEnvironment(name string) {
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
