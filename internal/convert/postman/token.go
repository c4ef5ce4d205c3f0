package postman

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
	"sigpost/internal/text/weburl"
)

// accessToken is the variable that holds the token in a request with OAuth 2.
const accessToken = "access_token"

// adoptTokenScripts turns each pre-request script at or below n that only fetches
// an OAuth 2 token into auth settings.
func (r *reader) adoptTokenScripts(n *node) {
	for _, event := range n.events() {
		text := scriptOf(event)
		if event.Text("listen") != "prerequest" || isDisabled(event) || !strings.Contains(text, "sendRequest") {
			continue
		}
		if fetch, ok := readTokenFetch(script.Parse(text, script.JavaScript, r)); ok {
			n.accounted = append(n.accounted, event)
			r.useToken(n, fetch)
		}
	}
	for _, child := range n.children {
		r.adoptTokenScripts(child)
	}
}

// tokenFetch is what a script that fetches a token comes to.
type tokenFetch struct {
	auth collections.Auth
	// variable is where the script leaves the token, if anywhere.
	variable string
	// setsHeader is set if the script itself adds Authorization.
	setsHeader bool
}

func (r *reader) useToken(n *node, fetch tokenFetch) {
	for _, value := range r.Values()[fetch.variable] {
		r.Conceal(accessToken, value)
	}
	r.Undefine(func(v collections.Variable) bool { return v.Name == fetch.variable })
	imported.RenameIn(n.item, fetch.variable, accessToken)
	bearer := collections.Auth{Type: collections.AuthBearer, Token: imported.Ref(accessToken)}
	for level := range imported.Levels(n.item) {
		if level.Auth == bearer {
			level.Auth = fetch.auth
		}
		if level.Request == nil {
			continue
		}
		header := imported.Header(level.Request, "Authorization")
		if fetch.setsHeader || slices.Contains(level.Sends(), accessToken) || n.inheritsBearer(level, fetch.variable) {
			level.Auth = fetch.auth
		}
		if header != nil && (fetch.setsHeader || header.Value == "Bearer "+bearer.Token) {
			level.Headers = slices.DeleteFunc(level.Headers, func(h collections.Field) bool { return strings.EqualFold(h.Name, "Authorization") })
		}
	}
	r.lose(n, fetch.variable, "the token script of "+cmp.Or(n.where, "the collection"))
}

// inheritsBearer reports whether a request below n takes a Bearer token from above n.
func (n *node) inheritsBearer(level imported.Level, variable string) bool {
	inherits := level.Auth.Type == collections.AuthInherit &&
		!slices.ContainsFunc(level.Above, func(f *collections.Folder) bool { return f.Auth.Type != collections.AuthInherit })
	for above := n.parent; inherits && above != nil; above = above.parent {
		if auth := above.item.Folder.Auth; auth.Type != collections.AuthInherit {
			return auth.Type == collections.AuthBearer && auth.Token == imported.Ref(variable)
		}
	}
	return false
}

// readTokenFetch accepts a script with one pm.sendRequest, whose other effects
// are only to keep the token and its expiry.
func readTokenFetch(code *script.Script) (fetch tokenFetch, ok bool) {
	requests := 0
	for call := range code.Calls() {
		name, value, isSetting := code.Setting(call)
		header, _, isHeader := script.HeaderSetting(call)
		switch {
		case call.Path() == "pm.sendRequest":
			requests++
			fetch.auth, ok = readTokenRequest(code, call.Last().Arg(0))
		case isSetting && isToken(code, value):
			fetch.variable = name
		case isHeader && strings.EqualFold(header, "Authorization"):
			fetch.setsHeader = true
		case isSetting && !isBookkeeping(name), isHeader, strings.HasPrefix(call.Path(), "pm.request."):
			return fetch, false
		}
	}
	return fetch, ok && requests == 1 && (fetch.variable != "" || fetch.setsHeader) && !code.Steers()
}

func isToken(code *script.Script, value script.Expr) bool {
	return code.Resolve(value).Last().Name == accessToken
}

func isBookkeeping(name string) bool {
	return slices.ContainsFunc([]string{"expir", "time", "refresh", "valid", "issued", "ttl", "date"},
		func(word string) bool { return strings.Contains(strings.ToLower(name), word) })
}

// readTokenRequest reads the argument of pm.sendRequest, if OAuth 2 would send the same.
func readTokenRequest(code *script.Script, e script.Expr) (auth collections.Auth, ok bool) {
	request := code.Object(e)
	method, _ := code.Value(request["method"])
	address, hasURL := code.Value(request["url"])
	form, hasForm := readTokenForm(code, code.Object(request["body"]))
	headers, hasHeaders := readPairs(code, slices.Concat(request["header"], request["headers"]))
	if !strings.EqualFold(method, "POST") || !hasURL || !hasForm || !hasHeaders {
		return auth, false
	}
	auth = collections.Auth{Type: collections.AuthOAuth2, OAuth: collections.OAuth{TokenURL: address}}
	for _, field := range form {
		if !setTokenField(&auth, field) {
			return auth, false
		}
	}
	for _, header := range headers {
		switch strings.ToLower(header.name) {
		case "content-type", "accept", "cache-control":
		case "authorization":
			auth.OAuth.ClientID, auth.OAuth.ClientSecret, ok = readBasic(code, header.value)
			auth.OAuth.ClientInBody = false
			if !ok {
				return auth, false
			}
		default:
			return auth, false
		}
	}
	if settings := code.Object(request["auth"]); settings != nil && !readClientAuth(code, settings, &auth.OAuth) {
		return auth, false
	}
	return auth, slices.ContainsFunc(form, func(f collections.Field) bool { return f.Name == "grant_type" })
}

func setTokenField(auth *collections.Auth, field collections.Field) bool {
	oauth := &auth.OAuth
	if field.Name == "grant_type" {
		grant := collections.Grant(field.Value)
		if grant != collections.GrantClientCredentials {
			oauth.Grant = grant
		}
		return grant == collections.GrantClientCredentials || grant == collections.GrantPassword || grant == collections.GrantRefreshToken
	}
	target := map[string]*string{
		"client_id":     &oauth.ClientID,
		"client_secret": &oauth.ClientSecret,
		"scope":         &oauth.Scope,
		"audience":      &oauth.Audience,
		"resource":      &oauth.Resource,
		"refresh_token": &oauth.RefreshToken,
		"username":      &auth.Username,
		"password":      &auth.Password,
	}[field.Name]
	if target == nil {
		return false
	}
	*target = field.Value
	oauth.ClientInBody = oauth.ClientInBody || field.Name == "client_id"
	return true
}

func readTokenForm(code *script.Script, body map[string]script.Expr) (form []collections.Field, ok bool) {
	mode, _ := code.Value(body["mode"])
	if text, isText := code.Value(body[mode]); isText {
		for field := range strings.SplitSeq(text, "&") {
			name, value, _ := strings.Cut(field, "=")
			form = append(form, collections.Field{Name: name, Value: weburl.Unescape(strings.ReplaceAll(value, "+", " "))})
		}
		return form, true
	}
	fields, ok := readPairs(code, body["urlencoded"])
	for _, field := range fields {
		value, known := code.Value(field.value)
		form = append(form, collections.Field{Name: field.name, Value: value})
		ok = ok && known
	}
	return form, ok && mode == "urlencoded"
}

type pair struct {
	name  string
	value script.Expr
}

// readPairs reads a list of {key, value}, an object, or one "Name: value".
func readPairs(code *script.Script, e script.Expr) (pairs []pair, ok bool) {
	if line, isText := e.Text(); isText {
		name, _, _ := strings.Cut(line, ":")
		return []pair{{name: strings.TrimSpace(name)}}, true
	}
	if object := code.Object(e); object != nil {
		for name, value := range object {
			pairs = append(pairs, pair{name, value})
		}
		return pairs, true
	}
	items, ok := code.List(e)
	for _, item := range items {
		members := code.Object(item)
		name, named := members["key"].Text()
		if members["disabled"].String() != "true" {
			pairs = append(pairs, pair{name, members["value"]})
		}
		ok = ok && named
	}
	return pairs, ok || len(e) == 0
}

// readBasic reads "Basic " followed by the Base64 of id:secret.
func readBasic(code *script.Script, e script.Expr) (id, secret string, ok bool) {
	terms := code.Terms(e)
	if len(terms) != 2 {
		return "", "", false
	}
	prefix, _ := code.Value(terms[0])
	chain := code.Held(terms[1]).Chain()
	var plain script.Expr
	switch chain.Path() {
	case "btoa":
		plain = chain[0].Arg(0)
	case "Buffer.from.toString":
		plain = chain[1].Arg(0)
	case "CryptoJS.enc.Base64.stringify":
		plain = code.Held(chain.Last().Arg(0)).Chain().Last().Arg(0)
	}
	both, known := code.Value(plain)
	id, secret, split := strings.Cut(both, ":")
	return id, secret, prefix == "Basic " && known && split
}

func readClientAuth(code *script.Script, settings map[string]script.Expr, oauth *collections.OAuth) bool {
	kind, _ := code.Value(settings["type"])
	pairs, ok := readPairs(code, settings["basic"])
	for _, p := range pairs {
		value, known := code.Value(p.value)
		ok = ok && known
		if p.name == "username" {
			oauth.ClientID = value
		} else {
			oauth.ClientSecret = value
		}
	}
	oauth.ClientInBody = false
	return ok && kind == "basic"
}
