package collectiondialogs

import (
	"cmp"
	"strings"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/internal/store/filenames"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// SchemeEntries lists schemes for a picker, grouped by vendor. Typing finds one by its
// name, its vendor or any word of its description.
func SchemeEntries(schemes []service.SchemeEntry, current string, picked func(name string)) []dialog.Entry {
	var entries []dialog.Entry
	for _, scheme := range schemes {
		detail := strings.TrimLeft(strings.TrimPrefix(scheme.Title, scheme.Vendor), " :,")
		entries = append(entries, dialog.Entry{
			Group:   scheme.Vendor,
			Label:   scheme.Name,
			Detail:  cmp.Or(detail, ui.Unless(!scheme.Callback, "callbacks")),
			About:   scheme.About,
			Also:    scheme.Vendor + " " + scheme.Title + " " + scheme.About,
			Current: scheme.Name == current,
			Run:     func() { picked(scheme.Name) },
		})
	}
	return entries
}

// PickScheme offers the collection's own schemes and the built-in ones. The empty
// name stands for inheriting one.
func (m *Dialogs) PickScheme(current string, picked func(name string)) {
	ctx := m.ws.Context()
	m.shell.Hold(func() ui.Then {
		schemes, err := m.ws.Service.Schemes(ctx)
		if err != nil {
			schemes = service.BuiltinSchemes()
		}
		return func() {
			m.shell.Failed(err)
			entries := []dialog.Entry{
				{Label: "inherit", About: "Sign as the folder or the collection says.", Current: current == "", Run: func() { picked("") }},
				{Label: "none", About: "Do not sign.", Current: current == collections.NoScheme, Run: func() { picked(collections.NoScheme) }},
				{Label: "New scheme…", About: "Write one for a vendor that is not listed.", Run: func() { m.NewScheme(picked) }},
			}
			dialog.Pick(m.shell, "Signing scheme", append(entries, SchemeEntries(schemes, current, picked)...))
		}
	})
}

// NewScheme asks for a name and a scheme to start from, writes the file, and gives
// its name to use.
func (m *Dialogs) NewScheme(use func(name string)) {
	dialog.Ask(m.shell, dialog.Question{
		Title:       "Name of the new scheme",
		Message:     "It is kept in the collection's " + filenames.Schemes + " folder.",
		Placeholder: "acme-pay",
		Check:       service.CheckSchemeName,
		Answer: func(name string) {
			create := func(from string) { m.createScheme(name, from, use) }
			m.shell.Hold(func() ui.Then {
				plain := dialog.Entry{Label: "a plain HMAC", About: "Method, path, time and body, with comments on what to change.", Run: func() { create("") }}
				entries := append([]dialog.Entry{plain}, SchemeEntries(service.BuiltinSchemes(), "", create)...)
				return func() { dialog.Pick(m.shell, "Start "+name+" from", entries) }
			})
		},
	})
}

func (m *Dialogs) createScheme(name, from string, use func(name string)) {
	m.ws.Change(func(c *collections.Collection) (string, error) { return service.NewScheme(c, name, from) }, func(file string) {
		use(name)
		if m.shell.Privacy.Presenting {
			m.shell.Say(ui.Good, "Made %s", file)
			return
		}
		dialog.Choose(m.shell, dialog.Choice{
			Title:   "Made " + file,
			Message: "Edit it in any editor. The signature on screen follows each save.",
			Options: []dialog.Option{
				{Key: "e", Label: "Open it in $EDITOR now", Run: func() { m.EditFile(file) }},
				{Key: "l", Label: "Later"},
			},
		})
	})
}

// schemeActions are for the scheme of the request on screen.
func (m *Dialogs) schemeActions() []ui.Action {
	buffer := m.ws.Current
	use := func(name string) {
		if buffer != nil {
			m.ws.Rewrite(buffer, func(r *collections.Request) { SetScheme(&r.Signing, name) })
		}
	}
	unsigned := ui.Unless(m.ws.Preview != nil && m.ws.Preview.Resolved.SchemeName != "", "the request is not signed")
	return []ui.Action{
		{ID: "new-scheme", Title: "New scheme…", Run: func() { m.NewScheme(use) }},
		{
			ID: "edit-scheme", Title: "Edit the scheme's file in $EDITOR", Run: m.editScheme,
			Disabled: cmp.Or(unsigned, ui.Unless(!m.shell.Privacy.Presenting, "an editor would mask nothing")),
		},
	}
}

func (m *Dialogs) editScheme() {
	name := m.ws.Preview.Resolved.SchemeName
	dir := m.ws.Collection.Dir
	m.shell.Hold(func() ui.Then {
		files, err := filenames.SchemeFiles(dir)
		return func() {
			for _, file := range files {
				if file == name || filenames.Stem(file) == name {
					m.EditFile(file)
					return
				}
			}
			if !m.shell.Failed(err) {
				m.shell.Say(ui.Info, "%s has no file in this collection. %s makes a copy to edit.", name, m.shell.KeyFor("new-scheme"))
			}
		}
	})
}
