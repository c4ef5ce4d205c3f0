package manage

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/importer/draft"
	"sigpost/internal/redact"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// PickScheme offers the built-in schemes and the collection's own. The empty
// name stands for inheriting one.
func (m *Manager) PickScheme(current string, picked func(name string)) {
	session, ctx := m.ws.Session, m.ws.Context()
	var entries []dialog.Entry
	add := func(name, label, detail string) {
		entries = append(entries, dialog.Entry{Label: label, Detail: detail, Also: detail, Current: name == current, Run: func() { picked(name) }})
	}
	m.shell.Hold(func() ui.Then {
		if session.Load(ctx, []exchange.Need{exchange.SchemesNeed()}) != nil {
			return nil
		}
		for _, name := range session.SchemeNames() {
			title := "its file has an error"
			if scheme, err := session.Scheme(ctx, name); err == nil {
				title = scheme.Title()
			}
			add(name, name, title)
		}
		add(collections.NoScheme, "none", "do not sign")
		add("", "inherit", "as the folder or collection says")
		return func() { dialog.Pick(m.shell, "Signing scheme", entries) }
	})
}

// SetScheme changes the scheme, and drops the options that were the old one's.
func SetScheme(signing *collections.Signing, name string) {
	if signing.Scheme != name {
		*signing = collections.Signing{Scheme: name}
	}
}

// Conceals reports whether a value that is written under this name must stay off
// the screen. One that only looks like a credential shows while it is edited.
func (m *Manager) Conceals(name, value string, editing bool) bool {
	privacy := &m.shell.Privacy
	switch {
	case privacy.Open(), value == "", strings.Contains(value, "{{"): // a reference gives nothing away
		return false
	case privacy.Presenting && (workspace.NamesCredential(name) || redact.IsCodeField(name)):
		return true
	}
	return slices.Contains(m.ws.Collection.Secrets, name) || !editing && draft.IsSecretName(name)
}
