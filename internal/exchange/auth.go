package exchange

import (
	"encoding/base64"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// credential returns the secret part of auth, before expansion.
func credential(auth collections.Auth) string {
	switch auth.Type {
	case collections.AuthBasic:
		return auth.Password
	case collections.AuthBearer:
		return auth.Token
	case collections.AuthAPIKey:
		return auth.Value
	case collections.AuthOAuth2:
		return "{{" + TokenVariable + "}}"
	}
	return ""
}

// Credential is a secret part of auth settings.
type Credential struct {
	// Name is a fitting one for a secret that holds it.
	Name string
	Text *string
}

// Credentials returns the secret parts that auth's type uses, to read or to change.
func Credentials(auth *collections.Auth) []Credential {
	password := Credential{Name: "password", Text: &auth.Password}
	clientSecret := Credential{Name: "client_secret", Text: &auth.OAuth.ClientSecret}
	switch {
	case auth.Type == collections.AuthBasic:
		return []Credential{password}
	case auth.Type == collections.AuthBearer:
		return []Credential{{Name: "token", Text: &auth.Token}}
	case auth.Type == collections.AuthAPIKey:
		return []Credential{{Name: "auth_key", Text: &auth.Value}}
	case auth.Type != collections.AuthOAuth2:
		return nil
	case auth.OAuth.Grant == collections.GrantPassword:
		return []Credential{clientSecret, password}
	case auth.OAuth.Grant == collections.GrantRefreshToken:
		return []Credential{clientSecret, {Name: "refresh_token", Text: &auth.OAuth.RefreshToken}}
	}
	return []Credential{clientSecret}
}

// concealAuth makes secret whatever a credential is built from.
func (sc *scope) concealAuth(auth collections.Auth) {
	for _, credential := range Credentials(&auth) {
		sc.concealIn(*credential.Text)
	}
	if auth.Type == collections.AuthOAuth2 {
		sc.oauthSettings = auth
		sc.conceal(TokenVariable, ingredient)
	}
}

// authenticate adds credentials unless the request already has that header or
// parameter. It returns their secret part.
func (x *expander) authenticate(auth collections.Auth, request *eval.Request, url *weburl.URL) taint.Text {
	name, inQuery := "Authorization", auth.Type == collections.AuthAPIKey && auth.InQuery
	if auth.Type == collections.AuthAPIKey {
		name = auth.Name
	}
	typed := indexOf(request.Headers, name) >= 0
	if inQuery {
		typed = slices.ContainsFunc(weburl.Params(url.Query), func(p weburl.Param) bool { return p.Is(name) })
	}
	if auth.Type == collections.AuthInherit || typed {
		return taint.Text{}
	}
	secret := taint.Conceal(x.expand("auth", credential(auth)))
	value := secret
	switch {
	case name == "":
		x.fail(BadAuth, "", "the API key has no name; give the header or parameter that carries it")
		return taint.Text{}
	case inQuery:
		addParam(url, weburl.Encode(x.expand("auth name", name)), weburl.Encode(secret))
		return secret
	case auth.Type == collections.AuthBasic:
		value = x.basic(x.expand("auth user", auth.Username), secret)
	case auth.Type == collections.AuthBearer, auth.Type == collections.AuthOAuth2:
		value = taint.Concat(taint.Plain("Bearer "), secret)
	}
	request.Headers = append(request.Headers, x.header(name, value))
	return secret
}

func (x *expander) basic(user, password taint.Text) taint.Text {
	if strings.Contains(user.Reveal(), ":") {
		x.fail(BadAuth, "", "the user name holds a colon, which Basic auth cannot carry; put what follows it in the password")
	}
	pair := taint.Concat(user, taint.Plain(":"), password)
	encoded := taint.Derive(pair, base64.StdEncoding.EncodeToString([]byte(pair.Reveal())))
	return taint.Concat(taint.Plain("Basic "), taint.Conceal(encoded))
}
