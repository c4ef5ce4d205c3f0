package collectiondialogs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/internal/text/placeholder"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// CanSupply reports whether Supply can cure a problem.
func CanSupply(problem *exchange.Problem) bool {
	return slices.Contains([]exchange.ProblemKind{
		exchange.SecretNotSet, exchange.StoreUnavailable, exchange.StoreLocked, exchange.UnknownVariable,
	}, problem.Kind) && !strings.HasPrefix(problem.Name, "$")
}

// Supply asks for the value whose absence is the problem, and calls done once it
// is stored.
func (m *Dialogs) Supply(problem *exchange.Problem, done func()) {
	switch problem.Kind {
	case exchange.StoreLocked:
		m.unlock(func() {
			m.ws.SecretsChanged()
			done()
		})
	case exchange.UnknownVariable:
		for _, input := range m.ws.Preview.Resolved.Inputs {
			if input.From.Name == problem.Name { // the scheme has said that it is no secret
				m.askVariable(problem.Name, "", asking.Sentence(cmp.Or(input.About, "the scheme needs it"))+" ", done)
				return
			}
		}
		m.define(problem.Name, func() { m.askVariable(problem.Name, "", asking.Cause(problem)+" ", done) }, done)
	default:
		m.enterSecret(problem.Name, done)
	}
}

// define keeps what looks like a credential from going into a file unasked.
// Anything else, and whatever the user says is no secret, goes to plain. stored,
// which may be nil, is called once a secret is.
func (m *Dialogs) define(name string, plain, stored func()) {
	switch {
	case slices.Contains(m.ws.Collection.Secrets, name):
		m.enterSecret(name, stored)
	case service.SoundsSecret(name):
		dialog.Choose(m.shell, dialog.Choice{Title: "Is {{" + name + "}} a secret?", Options: []dialog.Option{
			{Label: "Yes: keep it out of the collection's files", Run: func() { m.enterSecret(name, stored) }},
			{Label: "No: save it as plain text", Run: plain},
		}})
	default:
		plain()
	}
}

// SetNamed asks for the value of a variable of the request on screen.
func (m *Dialogs) SetNamed(name string) {
	variables := m.ws.Preview.Resolved.Variables()
	if i := slices.IndexFunc(variables, func(v exchange.Variable) bool { return v.Name == name }); i >= 0 {
		m.SetInput(exchange.Input{From: variables[i]})
	} else if !m.shell.Failed(CheckName(name)) {
		m.define(name, func() { m.askVariable(name, "", "", nil) }, nil)
	}
}

// SetInput asks for the value of one of a scheme's inputs.
func (m *Dialogs) SetInput(input exchange.Input) {
	from := input.From
	switch {
	case from.Origin == exchange.FromFlag || from.Origin == exchange.FromProcess:
		m.shell.Say(ui.Info, "%s is set by %s %s, which wins over anything typed here", from.Name, from.Origin, from.Owner)
	case from.Origin == exchange.FromDynamic:
		m.shell.Say(ui.Info, "%s is drawn afresh for each request", from.Name)
	case from.Origin == exchange.FromOAuth:
		m.shell.Say(ui.Info, "%s is fetched by OAuth 2 when the request is sent", from.Name)
	case from.Origin == exchange.FromCapture:
		m.shell.Say(ui.Info, "%s was captured from a response, which wins over anything typed here", from.Name)
	case from.Problem != nil && from.Problem.Kind == exchange.StoreLocked:
		m.unlock(m.ws.SecretsChanged)
	case input.Secret || from.Secret:
		m.EnterSecret(from.Name)
	default:
		m.editVariable(from.Name, input.Key != "")
	}
}

// editVariable changes a variable where it is defined, or else defines it.
func (m *Dialogs) editVariable(name string, isKey bool) {
	buffer := m.ws.Current
	if buffer == nil { // its file went while a dialog was open
		return
	}
	request := buffer.Request
	definition, defined := exchange.Definitions(m.ws.Collection, request, m.ws.Environment())[name]
	inEnvironment := !defined || definition.Origin == exchange.FromEnvironment
	set := func(value string) {
		switch {
		case inEnvironment:
			m.setVariable(name, value, nil)
		case definition.Origin == exchange.FromRequest:
			m.ws.Rewrite(buffer, func(r *collections.Request) { r.Variables = SetVariable(r.Variables, name, value) })
		default:
			m.ws.EditDefaults(m.folderOf(name, request), func(d *collections.Defaults) { d.Variables = SetVariable(d.Variables, name, value) })
		}
	}
	switch {
	case isKey || m.describeKey(name, definition.Value) != "":
		m.askPublicKey(name, set)
	case inEnvironment:
		m.askVariable(name, definition.Value, "", nil)
	default:
		dialog.Ask(m.shell, dialog.Question{
			Title:    name,
			Message:  fmt.Sprintf("Defined by the %s %s.", definition.Origin, definition.Owner),
			Initial:  definition.Value,
			Selected: true,
			Answer:   set,
		})
	}
}

// folderOf returns the nearest folder above a request that defines a variable; "" is
// the collection.
func (m *Dialogs) folderOf(name string, request *collections.Request) string {
	folder := ""
	for _, above := range m.ws.Collection.Ancestors(request.Path) {
		if indexOf(above.Variables, name) >= 0 {
			folder = above.Path
		}
	}
	return folder
}

// askVariable sets a variable of the environment, or of a collection that has none.
func (m *Dialogs) askVariable(name, value, preface string, done func()) {
	environment := m.ws.Environment().Name
	dialog.Ask(m.shell, dialog.Question{
		Title: name, Initial: value, Selected: true,
		Message: preface + "Its value" + inEnvironment(environment) + " is saved in sigpost.yaml as plain text.",
		Answer:  func(value string) { m.setVariable(name, value, done) },
	})
}

func (m *Dialogs) setVariable(name, value string, done func()) {
	environment := m.ws.Environment().Name
	m.ws.EditManifest(func(manifest *collections.Manifest) {
		variables := &manifest.Variables
		if env := findEnvironment(manifest, environment); env != nil {
			variables = &env.Variables
		}
		*variables = SetVariable(*variables, name, value)
	}, done)
}

func (m *Dialogs) listVariables() {
	var entries []dialog.Entry
	variables := m.ws.Preview.Resolved.Variables()
	width := 0
	for _, v := range variables {
		width = max(width, min(24, len(v.Name)))
	}
	for _, v := range variables {
		value, origin := m.Describe(v)
		entries = append(entries, dialog.Entry{
			Label: ui.Pad(v.Name, max(width, len(v.Name))) + "  " + value, Detail: origin,
			Run: func() { m.SetInput(exchange.Input{From: v}) },
		})
	}
	dialog.Pick(m.shell, "Variables in scope", entries)
}

// Describe returns a variable's value, as it may be shown, and its origin.
// A key is described, whether or not secrets are revealed.
func (m *Dialogs) Describe(v exchange.Variable) (value, origin string) {
	switch {
	case v.Problem == nil:
	case v.Problem.Kind == exchange.Loading:
		return "", "secret, not read yet"
	case v.Problem.Kind == exchange.StoreLocked:
		return "", "store locked"
	case v.Origin == "":
		return "", "not set"
	}
	origin = strings.TrimSpace(string(v.Origin) + " " + v.Owner)
	if key := m.describeKey(v.Name, v.Value.Reveal()); key != "" {
		return key, origin
	}
	return m.shell.Privacy.ShowNamed(v.Name, v.Value), origin
}

// SetVariable returns variables with one changed or added.
func SetVariable(variables []collections.Variable, name, value string) []collections.Variable {
	if i := indexOf(variables, name); i >= 0 {
		variables[i].Value = value
		return variables
	}
	return append(variables, collections.Variable{Name: name, Value: value})
}

func removeVariable(variables []collections.Variable, name string) []collections.Variable {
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
