package postman

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/tree"
)

// oauth reads the settings of Postman's own OAuth 2.0 auth.
func (r *reader) oauth(source *tree.Node, get func(key string) string) collections.Auth {
	grants := map[string]collections.Grant{
		"client_credentials":           "",
		"password_credentials":         collections.GrantPassword,
		"":                             collections.GrantAuthorizationCode,
		"authorization_code":           collections.GrantAuthorizationCode,
		"authorization_code_with_pkce": collections.GrantAuthorizationCode,
	}
	grant, known := grants[get("grant_type")]
	asBearer := get("addTokenTo") != "queryParams" && slices.Contains([]string{"", "bearer"}, strings.ToLower(strings.TrimSpace(get("headerPrefix"))))
	if !asBearer {
		r.Skip(r.where, "where the OAuth 2.0 token goes; it is sent as Authorization: Bearer")
	}
	if !known || get("accessTokenUrl") == "" || grant == collections.GrantAuthorizationCode && get("authUrl") == "" {
		r.Skip(r.where, "the OAuth 2.0 flow that renews the token; requests send the token as a secret")
		return collections.Auth{Type: collections.AuthBearer, Token: cmp.Or(get("accessToken"), imported.Ref(accessToken))}
	}
	auth := collections.Auth{Type: collections.AuthOAuth2, OAuth: collections.OAuth{
		Grant:        grant,
		TokenURL:     get("accessTokenUrl"),
		ClientID:     get("clientId"),
		ClientSecret: get("clientSecret"),
		ClientInBody: get("client_authentication") == "body",
		Scope:        get("scope"),
	}}
	r.addTokenParameters(&auth, source)
	switch grant {
	case collections.GrantPassword:
		auth.Username = get("username")
		auth.Password = get("password")
	case collections.GrantAuthorizationCode:
		auth.OAuth.AuthURL = get("authUrl")
		auth.OAuth.RedirectURL = r.loopbackRedirect(get("redirect_uri"))
	}
	return auth
}

func (r *reader) addTokenParameters(auth *collections.Auth, source *tree.Node) {
	for _, setting := range source.Items("oauth2") {
		key := setting.Text("key")
		var fields []collections.Field
		switch key {
		case "audience", "resource": // an object, with a made-up key for each value
			for _, value := range setting.Get("value").Entries() {
				fields = append(fields, collections.Field{Name: key, Value: r.Expand(value.Text())})
			}
		case "tokenRequestParams":
			for _, parameter := range setting.Items("value") {
				fields = append(fields, r.field(parameter))
			}
		}
		for _, field := range fields {
			if !field.Disabled && field.Value != "" && !setTokenField(auth, field) {
				r.Skip(r.where, "the parameter %s of the OAuth 2.0 token request", field.Name)
			}
		}
	}
}

func (r *reader) loopbackRedirect(address string) string {
	if strings.HasPrefix(address, "http://localhost") || strings.HasPrefix(address, "http://127.0.0.1") {
		return address
	}
	r.Warn(r.where, "signing in needs a redirect to this machine; register one such as http://127.0.0.1:8400/callback, and set it as redirect_url")
	return ""
}

// oauthSettings is the inverse of [reader.oauth].
func oauthSettings(auth collections.Auth) []collections.Variable {
	grant := "client_credentials"
	switch auth.OAuth.Grant {
	case collections.GrantPassword:
		grant = "password_credentials"
	case collections.GrantAuthorizationCode, collections.GrantRefreshToken:
		grant = "authorization_code_with_pkce"
	}
	place := "header"
	if auth.OAuth.ClientInBody {
		place = "body"
	}
	return []collections.Variable{
		{Name: "grant_type", Value: grant},
		{Name: "accessTokenUrl", Value: auth.OAuth.TokenURL},
		{Name: "authUrl", Value: auth.OAuth.AuthURL},
		{Name: "redirect_uri", Value: auth.OAuth.RedirectURL},
		{Name: "clientId", Value: auth.OAuth.ClientID},
		{Name: "clientSecret", Value: auth.OAuth.ClientSecret},
		{Name: "client_authentication", Value: place},
		{Name: "scope", Value: auth.OAuth.Scope},
		{Name: "username", Value: auth.Username},
		{Name: "password", Value: auth.Password},
		{Name: "addTokenTo", Value: "header"},
	}
}
