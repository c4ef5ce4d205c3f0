package collections

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/yamldoc"
	"sigpost/internal/store/yamledit"
)

var (
	// oauthKeys are those that every grant has.
	oauthKeys = []string{"type", "grant", "token_url", "client_id", "client_secret", "client_auth", "scope", "audience", "resource"}
	authKeys  = []string{
		"type", "username", "password", "token", "name", "value", "in",
		"grant", "token_url", "client_id", "client_secret", "client_auth", "scope", "audience", "resource",
		"refresh_token", "auth_url", "redirect_url",
	}
)

// grantOfKey returns the one grant that has a key, or "".
func grantOfKey(key string) Grant {
	switch key {
	case "username", "password":
		return GrantPassword
	case "refresh_token":
		return GrantRefreshToken
	case "auth_url", "redirect_url":
		return GrantAuthorizationCode
	}
	return ""
}

func decodeAuth(v yamldoc.Value) Auth {
	if !v.IsMap() {
		if v.Present() && !strings.EqualFold(v.Text(), string(AuthNone)) {
			v.Fail("auth must be none, or a mapping such as {type: bearer, token: \"{{token}}\"}")
		}
		return Auth{Type: AuthType(strings.ToLower(v.Text()))}
	}
	auth := v.Object(authKeys...)
	switch kind := AuthType(auth.Need("type").OneOf("basic", "bearer", "api-key", "oauth2", "none")); kind {
	case AuthBasic:
		v.Object("type", "username", "password")
		return Auth{Type: kind, Username: auth.Get("username").Text(), Password: auth.Get("password").Text()}
	case AuthBearer:
		v.Object("type", "token")
		return Auth{Type: kind, Token: auth.Get("token").Text()}
	case AuthAPIKey:
		v.Object("type", "name", "value", "in")
		inQuery := auth.Get("in").OneOf("header", "query") == "query"
		return Auth{Type: kind, Name: auth.Get("name").Text(), Value: auth.Get("value").Text(), InQuery: inQuery}
	case AuthOAuth2:
		return decodeOAuth(auth)
	default:
		return Auth{Type: kind}
	}
}

func decodeOAuth(auth yamldoc.Object) Auth {
	grant := Grant(auth.Get("grant").OneOf("client_credentials", "password", "refresh_token", "authorization_code"))
	allowed := slices.Clone(oauthKeys)
	for _, entry := range auth.Entries() {
		switch owner := grantOfKey(entry.Key); owner {
		case "":
		case grant:
			allowed = append(allowed, entry.Key)
		default:
			entry.Fail("%s needs `grant: %s`", entry.Key, owner)
		}
	}
	auth.Object(allowed...)
	return Auth{
		Type:     AuthOAuth2,
		Username: auth.Get("username").Text(),
		Password: auth.Get("password").Text(),
		OAuth: OAuth{
			Grant:        grant,
			TokenURL:     auth.Get("token_url").Text(),
			ClientID:     auth.Get("client_id").Text(),
			ClientSecret: auth.Get("client_secret").Text(),
			ClientInBody: auth.Get("client_auth").OneOf("basic", "body") == "body",
			Scope:        strings.Join(auth.Get("scope").Texts(), " "),
			Audience:     auth.Get("audience").Text(),
			Resource:     auth.Get("resource").Text(),
			RefreshToken: auth.Get("refresh_token").Text(),
			AuthURL:      auth.Get("auth_url").Text(),
			RedirectURL:  auth.Get("redirect_url").Text(),
		},
	}
}

func encodeAuth(a Auth) *yaml.Node {
	if a.Type == AuthNone {
		return yamledit.Text(string(AuthNone))
	}
	row := newRow()
	if a.Type == AuthOAuth2 {
		row = newObject() // too long for one line
	}
	row.text("type", string(a.Type))
	row.text("grant", string(a.OAuth.Grant))
	row.text("auth_url", a.OAuth.AuthURL)
	row.text("redirect_url", a.OAuth.RedirectURL)
	row.text("token_url", a.OAuth.TokenURL)
	row.text("client_id", a.OAuth.ClientID)
	row.text("client_secret", a.OAuth.ClientSecret)
	if a.OAuth.ClientInBody {
		row.text("client_auth", "body")
	}
	row.text("username", a.Username)
	row.text("password", a.Password)
	row.text("refresh_token", a.OAuth.RefreshToken)
	row.text("scope", a.OAuth.Scope)
	row.text("audience", a.OAuth.Audience)
	row.text("resource", a.OAuth.Resource)
	row.text("token", a.Token)
	row.text("name", a.Name)
	row.text("value", a.Value)
	if a.InQuery {
		row.text("in", "query")
	}
	return row.Node
}

// selected clears the fields that the type does not use.
func (a Auth) selected() Auth {
	switch a.Type {
	case AuthBasic:
		return Auth{Type: a.Type, Username: a.Username, Password: a.Password}
	case AuthBearer:
		return Auth{Type: a.Type, Token: a.Token}
	case AuthAPIKey:
		return Auth{Type: a.Type, Name: a.Name, Value: a.Value, InQuery: a.InQuery}
	case AuthOAuth2:
		return a.selectedByGrant()
	default:
		return Auth{Type: a.Type}
	}
}

func (a Auth) selectedByGrant() Auth {
	kept := Auth{Type: a.Type, OAuth: a.OAuth}
	if a.OAuth.Grant == GrantPassword {
		kept.Username = a.Username
		kept.Password = a.Password
	}
	if a.OAuth.Grant != GrantRefreshToken {
		kept.OAuth.RefreshToken = ""
	}
	if a.OAuth.Grant != GrantAuthorizationCode {
		kept.OAuth.AuthURL = ""
		kept.OAuth.RedirectURL = ""
	}
	return kept
}
