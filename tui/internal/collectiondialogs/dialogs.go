// Package collectiondialogs holds the dialogs that change a collection as a whole: its
// items, environments, variables and secrets.
package collectiondialogs

import (
	"sigpost/tui/internal/credentials"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Dialogs opens the dialogs.
type Dialogs struct {
	shell *ui.Shell
	ws    *workspace.Workspace
	// deleted is the undo stack of deletions.
	deleted []deletion
}

// New returns a dialogs for a workspace.
func New(shell *ui.Shell, ws *workspace.Workspace) *Dialogs { return &Dialogs{shell: shell, ws: ws} }

// Actions lists what can be done from any pane.
func (m *Dialogs) Actions() []ui.Action {
	current := m.ws.Current
	return append([]ui.Action{
		{ID: "environment", Title: "Switch environment…", Keys: []string{"ctrl+e"}, Run: m.PickEnvironment},
		{ID: "edit-environment", Title: "Edit this environment: variables, proxy, TLS…", Run: m.editEnvironment},
		{ID: "new-environment", Title: "New environment…", Run: m.newEnvironment},
		{ID: "secrets", Title: "Secrets…", Keys: []string{"ctrl+g"}, Run: m.Secrets},
		credentials.Action(m.shell, m.ws),
		{ID: "logins", Title: "Cookies and OAuth tokens…", Run: m.showLogins},
		{ID: "collection-settings", Title: "Collection settings: scheme, auth, variables, headers…", Run: func() { m.EditDefaults("") }},
		{ID: "variables", Title: "Variables in scope: values and origins…", Run: m.listVariables, Disabled: ui.Unless(current != nil, "no request is open")},
		{
			ID: "resolve-conflict", Title: "Resolve the conflict with the file…", Run: func() { m.Save(current) },
			Disabled: ui.Unless(current != nil && current.Conflict, "there is none"),
		},
		{ID: "other-drafts", Title: "Recover another sigpost's draft…", Run: m.ResolveRival, Disabled: ui.Unless(len(m.ws.Rivals) > 0, "there is none")},
		{ID: "revert", Title: "Discard unsaved edits…", Run: m.revert, Disabled: ui.Unless(current != nil && current.Unsaved(), "nothing is unsaved")},
	}, m.schemeActions()...)
}

func inEnvironment(name string) string {
	if name == "" {
		return ""
	}
	return " for the environment " + name
}
