package exchange

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/placeholder"
)

// Exportable is a request that is resolved with stand-ins for its secrets, for
// writing it out. It never asks the store.
type Exportable struct {
	// Signer has the scheme, and says which variables hold its inputs.
	Signer
	// Secrets names every secret variable in scope, set or not.
	Secrets []string
	// Aliases names those of them that only refer to another.
	Aliases []string

	state   *state
	request *collections.Request
}

// Exportable loads the files that a request needs. It fails only when ctx ends. A
// credential that is typed into auth becomes a secret variable such as auth_token.
func (s *Session) Exportable(ctx context.Context, request *collections.Request) (*Exportable, error) {
	st := *s.current.Load()
	st.config.Store, st.config.Time, st.config.Nonce = nil, time.Time{}, ""
	st.config.Logins = nil
	st.environment.Proxy, st.environment.TLS = "", collections.TLS{}
	exportable := &Exportable{state: &st, request: request.Clone()}
	if settings, err := st.collection.Settings(request); err == nil { // else resolving reports it
		exportable.request.Headers = slices.Concat(settings.Headers, slices.DeleteFunc(exportable.request.Headers, func(h collections.Field) bool { return !h.Disabled }))
		if settings.Auth.Type != collections.AuthInherit {
			exportable.request.Auth = withoutTypedCredential(settings.Auth)
		}
	}
	exportable.request.Checks, exportable.request.Captures = nil, nil
	session := sessionAt(&st)
	resolved := session.Resolve(exportable.request, TimeAndSeed{})
	for ; len(resolved.Needs) > 0; resolved = session.Resolve(exportable.request, TimeAndSeed{}) {
		if err := session.Load(ctx, resolved.Needs); err != nil {
			return nil, err
		}
	}
	exportable.Signer = resolved.Signer
	exportable.findSecrets(resolved)
	return exportable, nil
}

func sessionAt(st *state) *Session {
	s := &Session{}
	s.current.Store(st)
	return s
}

func (k *Exportable) findSecrets(r *Resolved) {
	names := slices.AppendSeq(r.scope.names(), maps.Keys(r.scope.capturers))
	for _, v := range r.Secrets {
		names = append(names, v.Name)
	}
	// Basic auth with no password carries a key as the user name.
	var asKey []string
	if auth := k.request.Auth; auth.Type == collections.AuthBasic && auth.Password == "" {
		for ref := range placeholder.All(auth.Username) {
			asKey = append(asKey, ref.Name)
		}
	}
	names = append(names, asKey...)
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		found := r.scope.find(name)
		if !found.Secret && !taint.HasSecret(found.Value) && !slices.Contains(asKey, name) {
			continue
		}
		k.Secrets = append(k.Secrets, name)
		if found.expand && found.Secret && IsOneVariable(found.Value.Reveal()) {
			k.Aliases = append(k.Aliases, name)
		}
	}
}

// IsOneVariable reports whether text is a {{name}} that is not dynamic, and nothing else.
func IsOneVariable(text string) bool {
	name := strings.Trim(text, "{} ")
	return placeholder.IsName(name) && replaceRefs(text, func(ref placeholder.Ref) string { return ref.Name }) == name && name != text
}

// withoutTypedCredential keeps a credential only if it is made of variables,
// with at most a word before them, as in "Token {{key}}", and colons between.
func withoutTypedCredential(auth collections.Auth) collections.Auth {
	if auth.Type == collections.AuthOAuth2 { // whoever runs the export brings a token
		return collections.Auth{Type: collections.AuthBearer, Token: credential(auth)}
	}
	if auth.Type == collections.AuthBasic && auth.Password == "" && !IsOneVariable(auth.Username) {
		auth.Username = "{{auth_username}}"
	}
	typed := replaceRefs(credential(auth), func(placeholder.Ref) string { return "\x00" })
	if label, rest, found := strings.Cut(typed, " \x00"); found && auth.Type == collections.AuthAPIKey && !strings.ContainsAny(label, "0123456789") {
		typed = rest
	}
	if strings.Trim(typed, "\x00: ") != "" {
		auth.Password, auth.Token, auth.Value = "{{auth_password}}", "{{auth_token}}", "{{auth_key}}"
	}
	return auth
}

func replaceRefs(text string, replace func(placeholder.Ref) string) string {
	var b strings.Builder
	from := 0
	for ref := range placeholder.All(text) {
		b.WriteString(text[from:ref.Start] + replace(ref))
		from = ref.End
	}
	return b.String() + text[from:]
}

// Sign resolves and signs with values in place of the named variables. If
// dynamic is not nil, it gives the text for each dynamic value, and is called in
// the same order every time.
func (k *Exportable) Sign(values map[string]string, dynamic func(name string) string, seed TimeAndSeed) *Signed {
	st, request := *k.state, k.request.Clone()
	st.config.Vars, st.environ = maps.Collect(maps.All(st.config.Vars)), maps.Clone(st.environ)
	if dynamic != nil {
		replaceDynamic(&st, request, func(text string) string {
			return replaceRefs(text, func(ref placeholder.Ref) string {
				if ref.Name == placeholder.LiteralBraces || !isDynamic(ref.Name) {
					return text[ref.Start:ref.End]
				}
				return dynamic(ref.Name)
			})
		})
	}
	maps.Copy(st.config.Vars, values)
	return sessionAt(&st).Preview(request, seed)
}

// replaceDynamic changes every text that is expanded into the request's bytes.
func replaceDynamic(st *state, request *collections.Request, change func(string) string) {
	for _, values := range []map[string]string{st.config.Vars, st.environ} {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			values[name] = change(values[name])
		}
	}
	defined := Definitions(st.collection, request, st.environment)
	request.Variables = nil
	for _, name := range slices.Sorted(maps.Keys(defined)) {
		request.Variables = append(request.Variables, collections.Variable{Name: name, Value: change(defined[name].Value)})
	}
	auth, body := &request.Auth, &request.Body
	texts := []*string{&request.URL, &body.Text, &auth.Username, &auth.Password, &auth.Token, &auth.Value}
	for _, fields := range [][]collections.Field{request.Query, request.Headers, body.Form} {
		for i := range fields {
			texts = append(texts, &fields[i].Value)
		}
	}
	for i := range body.Multipart {
		texts = append(texts, &body.Multipart[i].Value)
	}
	for _, text := range texts {
		*text = change(*text)
	}
}
