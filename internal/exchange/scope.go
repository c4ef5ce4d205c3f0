package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/secret/taint"
	"sigpost/internal/secret/vault"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/suggest"
	"sigpost/internal/vendors"
	"sigpost/keyring"
)

// Variable is a name and what it stands for in one request.
type Variable struct {
	Name string
	// Value prints with its secrets masked, and has holes where it is not known.
	Value taint.Text
	// Origin is empty if the variable has no value.
	Origin Origin
	// Owner names the request, folder, environment or collection that gave the
	// value, or the SIGPOST_VAR_ name.
	Owner  string
	Secret bool
	// Problem says why there is no value.
	Problem *Problem
}

// secrecy is how a variable came to be secret.
type secrecy int

const (
	public secrecy = iota
	// A credential is built from it. The store is only its last resort.
	ingredient
	// The collection or the scheme says so. The store comes before the files.
	declared
)

// scope finds the variables of one request. It is not changed once built.
type scope struct {
	*state
	defined map[string]Definition
	secrecy map[string]secrecy
	// redrawn names what the request captures as it is sent, and so works out afresh.
	redrawn []string
	// wary is set while the scheme is not at hand to say what is secret.
	wary bool
	// oauthSettings are the request's auth, if that is OAuth 2.
	oauthSettings collections.Auth
	// standIns are by variable. They are nil outside a simulation.
	standIns map[string]vendors.StandIn
}

// conceal makes a variable secret, with those it is built from.
func (sc *scope) conceal(name string, level secrecy) {
	known := sc.secrecy[name]
	sc.secrecy[name] = max(known, level)
	if known == public {
		sc.concealIn(sc.defined[name].Value)
	}
}

func (sc *scope) concealIn(text string) {
	for ref := range placeholder.All(text) {
		if !strings.HasPrefix(ref.Name, "$") {
			sc.conceal(ref.Name, ingredient)
		}
	}
}

// secretInProcess compares as the process environment does, where {{API-KEY}}
// reads the same entry as {{api_key}}.
func (sc *scope) secretInProcess(envName string) bool {
	for name := range sc.secrecy {
		if keyring.EnvName(name) == envName {
			return true
		}
	}
	return false
}

// source is where a variable was found, before any expansion.
type source struct {
	Variable
	// expand is set if Value may refer to other variables.
	expand bool
	// pending is set if the store has yet to be asked.
	pending bool
	// absent is set if it is certain that nothing gives a value.
	absent bool
	// warning says that a capture and a stored secret have the same name.
	warning string
}

func (sc *scope) findGiven(name string) source {
	capturer, capturable := sc.capturers[name]
	s := source{Variable: Variable{Name: name, Secret: sc.secrecy[name] != public || capturer.secret}}
	give := func(origin Origin, owner, value string, expand bool) source {
		s.Origin, s.Owner, s.Value, s.expand = origin, owner, taint.Plain(value), expand
		return s
	}
	if value, found := sc.config.Vars[name]; found {
		s.Secret = s.Secret || sc.wary
		return give(FromFlag, "", value, !s.Secret)
	}
	envName := keyring.EnvName(name)
	if value, found := sc.environ[envName]; found {
		s.Secret = s.Secret || sc.wary || sc.secretInProcess(envName)
		return give(FromProcess, envName, value, !s.Secret)
	}
	if value, found := sc.row[name]; found {
		return give(FromRow, "", value, false)
	}
	if name == TokenVariable && sc.oauthSettings.Type == collections.AuthOAuth2 {
		return give(FromOAuth, "", "", false) // the expander has its value
	}
	if capture, found := sc.captures[sc.environment.Name][name]; found && !slices.Contains(sc.redrawn, name) {
		return sc.findCaptured(s, capture)
	}
	definition, defined := sc.defined[name]
	if sc.secrecy[name] == declared || s.Secret && !defined && !capturable {
		if s = sc.findStored(s); !s.absent || !defined {
			return s
		}
		s.absent, s.Problem = false, nil
	}
	if capturable && sc.mayBeStored(name) && sc.secrecy[name] == ingredient {
		if stored := sc.findStored(s); stored.pending || stored.Origin == FromStore {
			return stored
		}
	}
	if !defined {
		s.absent = true
		return s
	}
	return give(definition.Origin, definition.Owner, definition.Value, true)
}

// mayBeStored reports whether the store would give a name its value, were nothing to capture it.
func (sc *scope) mayBeStored(name string) bool {
	_, defined := sc.defined[name]
	return sc.secrecy[name] == declared || sc.secrecy[name] == ingredient && !defined
}

// findCaptured lets a response take a stored secret's place only if the capture
// is marked as secret, and never in silence.
func (sc *scope) findCaptured(s source, capture Capture) source {
	if sc.mayBeStored(s.Name) {
		stored := sc.findStored(s)
		// A store that cannot answer stands in the way only of what is listed as being there.
		held := stored.Origin == FromStore || !stored.absent && sc.secrecy[s.Name] == declared
		switch {
		case stored.pending:
			return stored
		case stored.Origin == FromStore && capture.replaces:
			s.warning = fmt.Sprintf("{{%s}} is what %q captured, and not the stored secret of that name; "+
				"if that is not meant, rename the capture", s.Name, capture.request)
		case held && !capture.replaces:
			stored.warning = fmt.Sprintf("{{%s}} is the stored secret, and not what %q captured under that name; "+
				"rename the capture, or give it secret: true to let it take the secret's place", s.Name, capture.request)
			return stored
		}
	}
	if capture.Err != nil {
		s.Problem = newProblem(CaptureFailed, s.Name, "%s was not captured by %q: %v; send that request again first",
			s.Name, capture.request, capture.Err)
		return s
	}
	s.Origin = FromCapture
	s.Owner = capture.request
	s.Value = capture.Value
	s.Secret = s.Secret || capture.Secret
	return s
}

func (sc *scope) secretNeed(name string) Need { return Need{kind: needSecret, key: sc.secretKey(name)} }

func (sc *scope) findStored(s source) source {
	name, envName := s.Name, keyring.EnvName(s.Name)
	notSet := func(cure string) *Problem {
		hint := ""
		if sc.secrecy[name] == ingredient { // nothing declares it, so it may be a slip
			hint = sc.hint(name)
		}
		return newProblem(SecretNotSet, name, "the secret %s is not set%s; %sset %s", name, hint, cure, envName)
	}
	if sc.config.Store == nil || sc.bare() {
		s.absent, s.Problem = true, notSet("")
		return s
	}
	switch entry := sc.cached(sc.secretNeed(name)); {
	case entry == nil:
		s.pending, s.Problem = true, newProblem(Loading, name, "reading the secret %s", name)
	case entry.err == nil:
		s.Origin, s.Value = FromStore, entry.secret
	case errors.Is(entry.err, keyring.ErrNotSet):
		command := phrase.Shell("sigpost", "secret", "set", name)
		if dir := sc.config.CollectionFlag; dir != "" {
			command += " --collection " + phrase.Shell(dir)
		}
		if sc.environment.Name != "" {
			command += " --env " + phrase.Shell(sc.environment.Name)
		}
		s.absent, s.Problem = true, notSet("run `"+command+"`, or ")
	default:
		kind := StoreUnavailable
		if errors.Is(entry.err, vault.ErrLocked) || errors.Is(entry.err, keyring.ErrWrongPassphrase) {
			kind = StoreLocked
		}
		// Any store but a missing one may hold the secret.
		s.absent = errors.Is(entry.err, keyring.ErrNoKeyring)
		s.Problem = newProblem(kind, name, "cannot read the secret %s (%s would supply it): %v", name, envName, entry.err)
	}
	return s
}

// names returns every name in scope, sorted, but for the dynamic ones.
func (sc *scope) names() []string {
	names := slices.Collect(maps.Keys(sc.defined))
	names = slices.AppendSeq(names, maps.Keys(sc.config.Vars))
	names = slices.AppendSeq(names, maps.Keys(sc.row))
	names = slices.AppendSeq(names, maps.Keys(sc.captures[sc.environment.Name]))
	names = slices.AppendSeq(names, maps.Keys(sc.secrecy))
	unclaimed := maps.Clone(sc.environ)
	for _, name := range names {
		delete(unclaimed, keyring.EnvName(name))
	}
	for envName := range unclaimed {
		if name, found := strings.CutPrefix(envName, keyring.EnvName("")); found && keyring.EnvName(name) == envName {
			names = append(names, strings.ToLower(name))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (sc *scope) hint(name string) string {
	return suggest.Hint(name, slices.DeleteFunc(sc.names(), func(other string) bool { return other == name }))
}

func (sc *scope) unknown(name string) *Problem {
	if usage := dynamic.Usage(name); usage != "" {
		return newProblem(UnknownVariable, name, "{{%s}} cannot be read; write it as in %s", name, usage)
	}
	if strings.HasPrefix(name, "$") {
		return newProblem(UnknownVariable, name, "unknown dynamic variable %q%s; there are %s",
			name, suggest.Hint(name, dynamic.Names()), strings.Join(dynamic.Names(), ", "))
	}
	cure := "define it, or give --var " + name + "=VALUE"
	if from, captured := sc.capturers[name]; captured {
		cure = `send "` + from.request + `" first, which captures it`
	}
	return newProblem(UnknownVariable, name, "unknown variable %q%s; %s", name, sc.hint(name), cure)
}

// capturer is the first request of a collection that captures some variable.
type capturer struct {
	request string
	// secret is set if any request captures it as a secret.
	secret bool
}

func capturers(c *collections.Collection) map[string]capturer {
	all := map[string]capturer{}
	for _, request := range c.Requests() {
		for _, capture := range request.Captures {
			earlier := all[capture.Name]
			all[capture.Name] = capturer{cmp.Or(earlier.request, request.Name, request.Path), earlier.secret || capture.Secret}
		}
	}
	return all
}

// Known reports whether {{name}} is a variable of this request. A secret is
// known even while it is not set.
func (r *Resolved) Known(name string) bool {
	if strings.HasPrefix(name, "$") {
		return isDynamic(name)
	}
	return r.scope.secrecy[name] != public || r.scope.find(name).Origin != ""
}

// Variables lists the variables in scope, sorted by name, and then the dynamic
// ones with a sample value. A stored secret that the request does not use has
// not been read, and has a [Loading] problem.
func (r *Resolved) Variables() []Variable {
	x := newExpander(r.scope, r.TimeAndSeed)
	var variables []Variable
	for _, name := range r.scope.names() {
		v := x.variable(name)
		if _, defined := r.scope.defined[name]; !defined && (v.Origin == FromFlag || v.Origin == FromProcess) {
			// It may be the secret of another request's scheme.
			v.Value = taint.Conceal(v.Value)
		}
		variables = append(variables, v)
	}
	for _, name := range dynamic.Names() {
		variables = append(variables, Variable{Name: name, Value: x.expand("sample", "{{"+name+"}}"), Origin: FromDynamic})
	}
	return variables
}
