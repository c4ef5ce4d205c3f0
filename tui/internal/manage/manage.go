// Package manage holds the dialogs that change a collection as a whole: its
// items, environments, variables and secrets.
package manage

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/placeholder"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/workspace"
)

// Manager opens the dialogs.
type Manager struct {
	shell *ui.Shell
	ws    *workspace.Workspace
	// deleted is the undo stack of deletions.
	deleted []deletion
}

// New returns a manager for a workspace.
func New(shell *ui.Shell, ws *workspace.Workspace) *Manager { return &Manager{shell: shell, ws: ws} }

// Actions lists what can be done from any pane.
func (m *Manager) Actions() []ui.Action {
	current := m.ws.Current
	return []ui.Action{
		{ID: "environment", Title: "Switch environment…", Keys: []string{"ctrl+e"}, Run: m.PickEnvironment},
		{ID: "edit-environment", Title: "Edit this environment: variables, proxy, TLS…", Run: m.editEnvironment},
		{ID: "new-environment", Title: "New environment…", Run: m.newEnvironment},
		{ID: "secrets", Title: "Secrets…", Keys: []string{"ctrl+g"}, Run: m.Secrets},
		{ID: "collection-settings", Title: "Collection settings: scheme, variables, headers…", Run: func() { m.EditDefaults("") }},
		{ID: "variables", Title: "Variables in scope: values and origins…", Run: m.listVariables, Disabled: ui.Unless(current != nil, "no request is open")},
		{
			ID: "resolve-conflict", Title: "Resolve the conflict with the file…", Run: func() { m.ResolveConflict(current) },
			Disabled: ui.Unless(current != nil && current.Conflict, "there is none"),
		},
		{ID: "other-drafts", Title: "Recover another sigpost's draft…", Run: m.ResolveRival, Disabled: ui.Unless(len(m.ws.Rivals) > 0, "there is none")},
		{ID: "revert", Title: "Discard unsaved edits…", Run: m.revert, Disabled: ui.Unless(current != nil && current.Unsaved(), "nothing is unsaved")},
	}
}

// CanSupply reports whether Supply can cure a problem.
func CanSupply(problem *exchange.Problem) bool {
	return slices.Contains([]exchange.ProblemKind{
		exchange.SecretNotSet, exchange.StoreUnavailable, exchange.StoreLocked, exchange.UnknownVariable,
	}, problem.Kind) && !strings.HasPrefix(problem.Name, "$")
}

// Supply asks for the value whose absence is the problem.
func (m *Manager) Supply(problem *exchange.Problem) {
	switch problem.Kind {
	case exchange.StoreLocked:
		m.unlock(false, m.ws.SecretsChanged)
	case exchange.UnknownVariable:
		preface := Cause(problem)
		for _, input := range m.ws.Preview.Resolved.Inputs {
			if input.From.Name == problem.Name && input.About != "" {
				preface = sentence(input.About)
			}
		}
		m.askVariable(problem.Name, "", preface+" ")
	default:
		m.EnterSecret(problem.Name)
	}
}

// Cause is an error as a sentence, without its cure for the command line.
func Cause(err error) string {
	cause, _, _ := strings.Cut(err.Error(), "; ")
	return sentence(cause)
}

// SetInput asks for the value of one of a scheme's inputs.
func (m *Manager) SetInput(input exchange.Input) {
	from := input.From
	switch {
	case from.Origin == exchange.FromFlag || from.Origin == exchange.FromProcess:
		m.shell.Say(ui.Info, "%s is set by %s %s, which wins over anything typed here", from.Name, from.Origin, from.Owner)
	case from.Problem != nil && from.Problem.Kind == exchange.StoreLocked:
		m.Supply(from.Problem)
	case input.Secret || from.Secret:
		m.EnterSecret(from.Name)
	default:
		m.editVariable(from.Name)
	}
}

// editVariable changes a variable where it is defined, or else defines it.
func (m *Manager) editVariable(name string) {
	request := m.ws.Current.Request
	definition, defined := m.ws.Collection.Scope(request, m.ws.Environment())[name]
	if !defined || definition.Level == collections.LevelEnvironment {
		m.askVariable(name, definition.Value, "")
		return
	}
	buffer := m.ws.Current
	dialog.Ask(m.shell, dialog.Question{
		Title: name, Message: fmt.Sprintf("Defined by the %s %s.", definition.Level, definition.Owner), Initial: definition.Value,
		Answer: func(value string) {
			if definition.Level == collections.LevelRequest {
				m.ws.Rewrite(buffer, func(r *collections.Request) { r.Variables = SetVariable(r.Variables, name, value) })
				return
			}
			folder := ""
			for _, above := range m.ws.Collection.Ancestors(request.Path) {
				if indexOf(above.Variables, name) >= 0 {
					folder = above.Path
				}
			}
			m.ws.EditDefaults(folder, func(d *collections.Defaults) { d.Variables = SetVariable(d.Variables, name, value) })
		},
	})
}

// askVariable sets a variable of the environment, or of a collection that has none.
func (m *Manager) askVariable(name, value, preface string) {
	environment := m.ws.Environment().Name
	dialog.Ask(m.shell, dialog.Question{
		Title: name, Initial: value,
		Message: preface + "Its value" + inEnvironment(environment) + " is saved in sigpost.yaml as plain text.",
		Answer: func(value string) {
			m.ws.EditManifest(func(manifest *collections.Manifest) {
				variables := &manifest.Variables
				if env := findEnvironment(manifest, environment); env != nil {
					variables = &env.Variables
				}
				*variables = SetVariable(*variables, name, value)
			}, nil)
		},
	})
}

func (m *Manager) listVariables() {
	var entries []dialog.Entry
	variables := m.ws.Preview.Resolved.Variables()
	width := 0
	for _, v := range variables {
		width = max(width, min(24, len(v.Name)))
	}
	for _, v := range variables {
		value, origin := Describe(m.shell, v)
		entries = append(entries, dialog.Entry{
			Label: ui.Pad(v.Name, max(width, len(v.Name))) + "  " + value, Detail: origin,
			Run: func() {
				if v.Origin == exchange.FromDynamic || v.Origin == exchange.FromCapture {
					m.shell.Say(ui.Info, "%s is not set by hand; its origin is: %s", v.Name, origin)
					return
				}
				m.SetInput(exchange.Input{From: v})
			},
		})
	}
	dialog.Pick(m.shell, "Variables in scope", entries)
}

// Describe returns a variable's value, as it may be shown, and its origin.
func Describe(shell *ui.Shell, v exchange.Variable) (value, origin string) {
	switch {
	case v.Problem == nil:
	case v.Problem.Kind == exchange.Loading:
		return "", "secret, not read yet"
	case v.Problem.Kind == exchange.StoreLocked:
		return "", "store locked"
	case v.Origin == "":
		return "", "not set"
	}
	return shell.Privacy.ShowNamed(v.Name, v.Value), strings.TrimSpace(string(v.Origin) + " " + v.Owner)
}

// SetVariable returns variables with one changed or added.
func SetVariable(variables []collections.Variable, name, value string) []collections.Variable {
	if i := indexOf(variables, name); i >= 0 {
		variables[i].Value = value
		return variables
	}
	return append(variables, collections.Variable{Name: name, Value: value})
}

// RemoveVariable returns variables without one.
func RemoveVariable(variables []collections.Variable, name string) []collections.Variable {
	return slices.DeleteFunc(variables, func(v collections.Variable) bool { return v.Name == name })
}

func indexOf(variables []collections.Variable, name string) int {
	return slices.IndexFunc(variables, func(v collections.Variable) bool { return v.Name == name })
}

// CheckName refuses what cannot be the name of a variable.
func CheckName(name string) error {
	if !placeholder.IsName(name) {
		return errors.New("a name has only letters, digits, _, - and . in it")
	}
	return nil
}

func inEnvironment(name string) string {
	if name == "" {
		return ""
	}
	return " for the environment " + name
}

// sentence turns an error's text into one.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}
