package postman

import (
	"cmp"
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
)

// awsAuth is the one type of auth that becomes a scheme.
const awsAuth = "awsv4"

// authSettings reads both forms: v2.0 has an object of settings, and v2.1 a list.
func authSettings(source *tree.Node) []collections.Variable {
	kind := source.Text("type")
	var settings []collections.Variable
	for key, value := range source.Get(kind).Entries() {
		settings = append(settings, collections.Variable{Name: key, Value: value.Text()})
	}
	if source.Get(kind).Kind() == tree.List {
		for _, setting := range source.Items(kind) {
			settings = append(settings, collections.Variable{Name: setting.Text("key"), Value: setting.Text("value")})
		}
	}
	return settings
}

func (r *reader) auth(source *tree.Node) collections.Auth {
	kind := source.Text("type")
	settings := authSettings(source)
	get := func(key string) string {
		value, _ := imported.Lookup(settings, key)
		return r.Expand(value)
	}
	for _, setting := range settings {
		r.Conceal(setting.Name, setting.Value)
	}
	switch kind {
	case "", "inherit":
		return collections.Auth{}
	case "basic":
		return collections.Auth{Type: collections.AuthBasic, Username: get("username"), Password: get("password")}
	case "bearer":
		return collections.Auth{Type: collections.AuthBearer, Token: get("token")}
	case "apikey":
		return collections.Auth{Type: collections.AuthAPIKey, Name: cmp.Or(get("key"), "X-API-Key"), Value: get("value"), InQuery: get("in") == "query"}
	case "oauth2":
		return r.oauth(source, get)
	}
	if !slices.Contains([]string{"noauth", "none", awsAuth}, kind) {
		r.Skip(r.where, "the %s authentication", kind)
	}
	return collections.Auth{Type: collections.AuthNone}
}

// signAsAuth gives a request the scheme that its auth stands for, if there is one.
func (r *reader) signAsAuth(request *collections.Request, source *tree.Node) {
	if source.Text("type") != awsAuth {
		return
	}
	request.Signing.Scheme = "aws-sigv4"
	for _, input := range []struct{ name, setting, usual string }{
		{"key_id", "accessKey", ""}, {"secret", "secretKey", ""}, {"session_token", "sessionToken", ""},
		{"region", "region", "us-east-1"}, {"service", "service", "execute-api"},
	} {
		value, _ := imported.Lookup(authSettings(source), input.setting)
		value = cmp.Or(r.Expand(value), input.usual)
		name, isRef := imported.OnlyRef(value)
		if !isRef && value == "" {
			continue
		}
		if !isRef {
			name = r.Name("aws " + input.name)
			imported.Define(&request.Variables, name, value)
		}
		imported.Define(&request.Signing.With, input.name, name)
	}
}
