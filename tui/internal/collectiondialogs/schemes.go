package collectiondialogs

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// SetScheme changes the scheme, and drops the options that were the old one's.
func SetScheme(signing *collections.Signing, name string) {
	if signing.Scheme != name {
		*signing = collections.Signing{Scheme: name}
	}
}

// SetOption changes one of a scheme's options; the empty value takes it away.
func SetOption(signing *collections.Signing, name, value string) {
	if value == "" {
		signing.Options = removeVariable(signing.Options, name)
	} else {
		signing.Options = SetVariable(signing.Options, name, value)
	}
}

// optionsRow leads to the options of the scheme that a folder or collection chose.
func (m *Dialogs) optionsRow(chosen collections.Signing, set func(option, value string)) form.Row {
	var pairs []string
	for _, option := range chosen.Options {
		pairs = append(pairs, option.Name+"="+option.Value)
	}
	session, ctx := m.ws.Session, m.ws.Context()
	return form.Row{Label: "Options", Value: strings.Join(pairs, ", "), Placeholder: "the scheme's defaults", Press: func() {
		m.shell.Hold(func() ui.Then {
			scheme, err := session.Scheme(ctx, chosen.Scheme)
			return func() {
				if !m.shell.Failed(err) {
					m.pickOption(scheme, set)
				}
			}
		})
	}}
}

func (m *Dialogs) pickOption(scheme *eval.Scheme, set func(option, value string)) {
	var entries []dialog.Entry
	for _, option := range scheme.Options() {
		for _, value := range option.Values {
			entries = append(entries, dialog.Entry{
				Label: option.Name + "=" + value, Detail: ui.Unless(value != option.Default, "default"), Run: func() { set(option.Name, value) },
			})
		}
		if len(option.Values) == 0 {
			entries = append(entries, dialog.Entry{Label: option.Name + "…", Run: func() {
				dialog.Ask(m.shell, dialog.Question{Title: option.Name, Message: option.About, Answer: func(value string) { set(option.Name, value) }})
			}})
		}
	}
	if len(entries) == 0 {
		m.shell.Say(ui.Info, "%s has no options", scheme.Title())
		return
	}
	dialog.Pick(m.shell, "Options of "+scheme.Title(), entries)
}

// Conceals reports whether a value that is written under this name must stay off
// the screen. One that only looks like a credential shows while it is edited.
func (m *Dialogs) Conceals(name, value string, editing bool) bool {
	privacy := &m.shell.Privacy
	switch {
	case privacy.Open(), value == "", strings.Contains(value, "{{"): // a reference gives nothing away
		return false
	case privacy.Presenting && redact.NamesCredential(name, value):
		return true
	}
	return slices.Contains(m.ws.Collection.Secrets, name) || !editing && service.SoundsSecret(name)
}
