// Package credentials is the one form that asks for all that a scheme needs.
package credentials

import (
	"context"
	"slices"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Action opens the form for the request that is open.
func Action(shell *ui.Shell, ws *workspace.Workspace) ui.Action {
	signed := ws.Current != nil && ws.Preview != nil && ws.Preview.Resolved.Scheme != nil
	return ui.Action{
		ID:    "credentials",
		Title: "Enter the vendor's credentials…",
		Run: func() {
			if wanted := needed(ws); len(wanted.Fields) > 0 {
				open(shell, ws, wanted)
			} else {
				shell.Say(ui.Info, "This request needs no credentials from you.")
			}
		},
		Disabled: ui.Unless(signed, "no signed request is open"),
	}
}

// Offer opens the form if the open request lacks any credential.
func Offer(shell *ui.Shell, ws *workspace.Workspace) {
	if wanted := needed(ws); wanted != nil && len(wanted.Missing()) > 0 {
		open(shell, ws, wanted)
	}
}

// Cure opens the form if it is the best way to mend a problem, and reports whether
// it did. In a collection of the user's own, a value or two are asked for singly.
func Cure(shell *ui.Shell, ws *workspace.Workspace, problem *exchange.Problem) bool {
	wanted := needed(ws)
	if wanted == nil || problem.Kind == exchange.StoreLocked {
		return false
	}
	missing := wanted.Missing()
	at := slices.IndexFunc(missing, func(field service.Credential) bool { return field.Variable == problem.Name })
	if at < 0 || len(missing) <= 2 && !missing[at].Key && !hasSimulation(ws) {
		return false
	}
	open(shell, ws, wanted)
	return true
}

func needed(ws *workspace.Workspace) *service.Credentials {
	if ws.Current == nil || ws.Preview == nil {
		return nil
	}
	return ws.Service.Credentials(ws.Preview, ws.Current.Request.Clone())
}

func hasSimulation(ws *workspace.Workspace) bool {
	return slices.ContainsFunc(ws.Collection.Environments, func(e collections.Environment) bool {
		return e.Name == service.SimulationEnvironment
	})
}

func open(shell *ui.Shell, ws *workspace.Workspace, wanted *service.Credentials) *form {
	f := newForm(shell, wanted)
	f.buttons = []button{{
		label: "Save",
		help:  "Ids go to sigpost.yaml, and secrets to your keyring or an encrypted file. Nothing is sent yet.",
		press: func() { f.checkAll(func() { save(ws, f) }) },
	}}
	if hasSimulation(ws) && wanted.Environment != service.SimulationEnvironment {
		f.buttons = append(f.buttons, button{
			label: "Try the simulation instead",
			help:  "sigpost answers the requests itself, with no network. It needs no credentials.",
			press: func() { simulate(ws, f) },
		})
	}
	shell.Open(f)
	return f
}

// simulate switches to the simulation. A key that was given goes along, so that it
// can be tried there before the vendor is called.
func simulate(ws *workspace.Workspace, from *form) {
	shell := from.shell
	shell.Close(from)
	ws.SetEnvironment(service.SimulationEnvironment)
	ws.Refresh()
	wanted := needed(ws)
	gaveKey := slices.ContainsFunc(from.fields, func(x *field) bool { return x.Key && x.Secret && x.text() != "" })
	if !gaveKey || wanted == nil || len(wanted.Fields) == 0 {
		shell.Say(ui.Good, "This is the simulation. Press %s to send.", shell.KeyFor("send"))
		return
	}
	to := open(shell, ws, wanted)
	for _, x := range to.fields {
		if i := slices.IndexFunc(from.fields, func(y *field) bool { return y.Variable == x.Variable }); i >= 0 {
			x.editor = from.fields[i].editor
			x.pasted = from.fields[i].pasted
		}
	}
	to.cursor = len(to.fields)
	to.checkAll(func() {})
}

// save closes the form while the service asks where secrets go, and brings it
// back as it was if they were not kept.
func save(ws *workspace.Workspace, f *form) {
	shell := f.shell
	values := f.values()
	shell.Close(f)
	shell.Say(ui.Info, "Storing the credentials…")
	asking.Do(ws.Context(), shell, func(ctx context.Context) ui.Then {
		f.resolvePaths(values)
		place, err := ws.Service.SetCredentials(ctx, f.wanted, values)
		return func() {
			ws.SecretsChanged()
			if asking.Failed(shell, err) {
				ws.Reload()
				shell.Open(f)
				return
			}
			reread := func(*collections.Collection) (string, error) { return "", nil }
			ws.Change(reread, func(string) {
				shell.Say(ui.Good, "Saved%s. Press %s to send.", whereKept(place), shell.KeyFor("send"))
			})
		}
	})
}

func whereKept(place service.Place) string {
	switch place {
	case "":
		return ""
	case service.InMemory:
		return ", with the secrets kept for this run only"
	}
	return ", with the secrets in the " + string(place)
}
