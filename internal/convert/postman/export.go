package postman

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/scheme/eval"
)

// File is one document of an export.
type File struct {
	// Name is a file name that is safe on every system.
	Name string
	Data []byte
}

// Exported is a collection in Postman's formats.
type Exported struct {
	// Collection also holds the first environment's variables, so that it works alone.
	Collection   File
	Environments []File
	// Notes lists what Postman has no way to do.
	Notes []imported.Note
}

type exporter struct {
	*collections.Collection
	secrets map[string]bool
	schemes map[string]bool
	// local holds the variables of folders and requests, and dynamics the
	// dynamic values that a script must make.
	local, dynamics map[string]bool
	// uncaptured holds those of the captured variables whose capture is left out.
	captured, uncaptured map[string]bool
	notes                []imported.Note
	where                string
}

// Export converts a collection to Postman's format 2.1. It reads no secret
// store, and leaves the value of every secret empty.
func Export(c *collections.Collection) (*Exported, error) {
	e := &exporter{
		Collection: c,
		secrets:    map[string]bool{},
		schemes:    map[string]bool{},
		local:      map[string]bool{},
		dynamics:   map[string]bool{},
		captured:   imported.Captured(c.Root),
		uncaptured: uncaptured(c),
	}
	if err := e.findSecrets(); err != nil {
		return nil, err
	}
	for _, problem := range c.Problems {
		e.notes = append(e.notes, imported.Note{Where: c.Name, What: problem.Error()})
	}
	exported := &Exported{}
	names := map[string]bool{}
	for _, env := range c.Environments {
		name := imported.Unique(strings.ToLower(imported.Spell(env.Name)), "-", names)
		exported.Environments = append(exported.Environments, encode(name+".postman_environment.json", e.environment(env)))
	}
	exported.Collection = encode(imported.Spell(c.Name)+".postman_collection.json", e.collection())
	exported.Notes = e.notes
	return exported, nil
}

func (e *exporter) collection() collectionJSON {
	e.where = e.Name
	variables := slices.Clone(e.Variables)
	for _, v := range e.firstVariables() {
		imported.Define(&variables, v.Name, v.Value)
	}
	document := collectionJSON{
		Info: infoJSON{Name: e.Name, Schema: schemaURL},
		Auth: e.auth(e.Auth),
		// The format has no secret type for a collection's variables.
		Variable: e.variables(variables, "string", "string"),
	}
	document.Item = e.items(e.Root)
	document.Event = event("prerequest", e.opening())
	document.Behavior.DisableCookies = !e.Cookies
	document.Behavior.DisabledSystemHeaders = map[string]bool{"accept": true, "accept-encoding": true}
	document.Extension = e.extension(document.Event, nil)
	document.Extension.Secrets = slices.Sorted(maps.Keys(e.secrets))
	if len(e.schemes) > 0 {
		document.Info.Description = fmt.Sprintf("These requests must be signed (%s), which Postman does not do by itself. "+
			"Each request's description says what it needs.", strings.Join(slices.Sorted(maps.Keys(e.schemes)), ", "))
		e.notes = append(e.notes, imported.Note{Where: e.Name, What: "signing, which needs a pre-request script in Postman"})
	}
	return document
}

func (e *exporter) firstVariables() []collections.Variable {
	if len(e.Environments) == 0 {
		return nil
	}
	return e.Environments[0].Variables
}

func uncaptured(c *collections.Collection) map[string]bool {
	names := map[string]bool{}
	for _, r := range c.Requests() {
		for _, capture := range r.Captures {
			_, kept := captureCode(capture)
			names[capture.Name] = names[capture.Name] || !kept
		}
	}
	return names
}

func encode[T collectionJSON | environmentJSON](name string, document T) File {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "\t")
	_ = encoder.Encode(document) // these types always encode
	return File{strings.TrimLeft(name, "."), b.Bytes()}
}

func (e *exporter) skip(format string, args ...any) {
	if note := (imported.Note{Where: e.where, What: fmt.Sprintf(format, args...)}); !slices.Contains(e.notes, note) {
		e.notes = append(e.notes, note)
	}
}

// findSecrets gathers the names that the collection or a scheme calls secret.
func (e *exporter) findSecrets() error {
	for _, name := range e.Secrets {
		e.secrets[name] = true
	}
	for _, r := range e.Requests() {
		settings, err := e.Settings(r)
		if err != nil {
			return err
		}
		for _, input := range e.inputs(settings.Signing) {
			if input.Secret {
				e.secrets[input.Name] = true
			}
		}
	}
	return nil
}

// inputs returns the variables that a request's scheme reads, by their names here.
func (e *exporter) inputs(chosen collections.Signing) []eval.Variable {
	if chosen.Scheme == "" || chosen.Scheme == collections.NoScheme {
		return nil
	}
	scheme, err := eval.Builtin(chosen.Scheme)
	if source, missing := e.ReadFile("schemes/" + chosen.Scheme + ".yaml"); missing == nil {
		scheme, err = eval.Parse(source)
	}
	inputs := []eval.Variable{{Name: "secret", Secret: true}}
	if err == nil {
		inputs = slices.Clone(scheme.Variables())
	}
	for i, input := range inputs {
		if name, ok := imported.Lookup(chosen.With, input.Name); ok {
			inputs[i].Name = name
		}
	}
	return inputs
}

// variables lists the plain ones, and then every secret without a value.
func (e *exporter) variables(list []collections.Variable, plainType, secretType string) []pairJSON {
	var pairs []pairJSON
	for _, v := range list {
		if !e.secrets[v.Name] {
			pairs = append(pairs, pairJSON{Key: v.Name, Value: e.text(v.Value), Type: plainType})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(e.secrets)) {
		pairs = append(pairs, pairJSON{Key: name, Type: secretType})
	}
	return pairs
}

func (e *exporter) environment(env collections.Environment) environmentJSON {
	e.where = "environment " + env.Name
	document := environmentJSON{Name: env.Name, Values: []valueJSON{}, Scope: "environment"}
	document.Extension.Production = env.Production
	// The collection holds the first environment's values, which must not show through.
	variables := slices.Clone(env.Variables)
	for _, v := range e.firstVariables() {
		if _, own := imported.Lookup(variables, v.Name); own || e.secrets[v.Name] {
			continue
		}
		value, shared := imported.Lookup(e.Variables, v.Name)
		if !shared {
			e.skip("that %s has no value here; it is empty", v.Name)
		}
		imported.Define(&variables, v.Name, value)
	}
	for _, pair := range e.variables(variables, "default", "secret") {
		document.Values = append(document.Values, valueJSON{pair, true})
	}
	if env.Proxy != "" || env.TLS != (collections.TLS{}) {
		e.skip("the proxy and TLS settings, which Postman keeps in its own preferences")
	}
	return document
}

// text rewrites the dynamic variables that Postman spells differently.
func (e *exporter) text(text string) string {
	return imported.Rewrite(text, imported.Same, func(name string) string {
		switch name {
		case "$uuid":
			return imported.Ref("$guid")
		case "$guid", "$randomUUID", "$timestamp", "$isoTimestamp", "$randomInt":
		default:
			if dynamicCode(name) != "" {
				e.dynamics[name] = true
			} else if strings.HasPrefix(name, "$") {
				e.skip("{{%s}}, which Postman sends as it is written", name)
			}
		}
		return imported.Ref(name)
	})
}

func (e *exporter) items(folder *collections.Folder) []itemJSON {
	items := []itemJSON{}
	for _, item := range folder.Items {
		e.where = item.Path()
		if f := item.Folder; f != nil {
			exported := itemJSON{Name: f.Name, Auth: e.auth(f.Auth), Event: event("prerequest", e.assignments(f.Variables, nil))}
			exported.Extension = e.extension(exported.Event, f.Variables)
			exported.Item = e.items(f)
			items = append(items, exported)
		} else {
			items = append(items, e.request(item.Request))
		}
	}
	return items
}

func (e *exporter) auth(auth collections.Auth) *authJSON {
	pair := func(key, value string) pairJSON { return pairJSON{Key: key, Value: e.text(value), Type: "string"} }
	for _, credential := range []*string{&auth.Password, &auth.Token, &auth.Value, &auth.OAuth.ClientSecret} {
		if value, _ := imported.Literal(*credential); value != "" {
			*credential = ""
			e.skip("a credential that is written out in auth; make it a secret")
		}
	}
	switch auth.Type {
	case collections.AuthNone:
		return &authJSON{Type: "noauth"}
	case collections.AuthBasic:
		return &authJSON{Type: "basic", Basic: []pairJSON{pair("username", auth.Username), pair("password", auth.Password)}}
	case collections.AuthBearer:
		return &authJSON{Type: "bearer", Bearer: []pairJSON{pair("token", auth.Token)}}
	case collections.AuthOAuth2:
		e.skip("fetching the OAuth 2 token at each send; in Postman, choose Get New Access Token")
		exported := &authJSON{Type: "oauth2"}
		for _, setting := range oauthSettings(auth) {
			if setting.Value != "" {
				exported.OAuth2 = append(exported.OAuth2, pair(setting.Name, setting.Value))
			}
		}
		if auth.OAuth.Audience+auth.OAuth.Resource != "" || auth.OAuth.Grant == collections.GrantRefreshToken {
			e.skip("the audience, resource or refresh token of OAuth 2")
		}
		return exported
	case collections.AuthAPIKey:
		in := "header"
		if auth.InQuery {
			in = "query"
		}
		return &authJSON{Type: "apikey", APIKey: []pairJSON{pair("key", auth.Name), pair("value", auth.Value), pair("in", in)}}
	}
	return nil
}
