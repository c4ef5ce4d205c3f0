package soapui

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

// lose reports a part of a request that is left out, and holds the request back.
func (s *scope) lose(r *collections.Request, where, what string) {
	s.Skip(where, "%s", what)
	s.HoldBack(r, "%s was left out", what)
}

func (s *scope) readCredentials(r *collections.Request, credentials *element, where string) {
	kind := credentials.word("authType")
	profileName := credentials.word("selectedAuthProfile")
	s.Conceal("password", s.expand(credentials.text("password"), where))
	if profileName == "Inherit From Parent" {
		profileName = s.inheritedProfile
		kind = ""
	}
	if profile := s.authProfile(profileName); profile != nil {
		credentials = profile
		kind = cmp.Or(profile.word("type"), "OAuth 2.0")
	}
	switch {
	case kind == "No Authorization" || profileName == "No Authorization":
	case kind == "OAuth 2.0":
		r.Auth = s.oauth(credentials, where)
	case slices.ContainsFunc([]string{"NTLM", "Kerberos", "OAuth", "AWS"}, func(word string) bool { return strings.Contains(kind, word) }):
		s.lose(r, where, "the "+kind+" authentication")
	case credentials.text("username") != "":
		r.Auth = collections.Auth{
			Type:     collections.AuthBasic,
			Username: s.expand(credentials.text("username"), where),
			Password: s.expand(credentials.text("password"), where),
		}
	}
}

func (s *scope) authProfile(name string) *element {
	for _, profile := range slices.Concat(s.root.all("oAuth2ProfileContainer", "oAuth2Profile"), s.root.all("authRepository", "authEntries")) {
		if profile.word("name") == name {
			return profile
		}
	}
	return nil
}

// oauth converts a profile. Where its flow cannot be, requests send its saved token.
func (s *scope) oauth(profile *element, where string) collections.Auth {
	setting := func(name string) string { return s.expand(profile.word(name), where) }
	s.Conceal("access_token", profile.word("accessToken"))
	s.Conceal("client_secret", profile.word("clientSecret"))
	s.Conceal("refresh_token", profile.word("refreshToken"))
	s.Conceal("password", profile.word("resourceOwnerPassword"))
	auth := collections.Auth{Type: collections.AuthOAuth2, OAuth: collections.OAuth{
		TokenURL:     setting("accessTokenURI"),
		ClientID:     setting("clientID"),
		ClientSecret: setting("clientSecret"),
		ClientInBody: true, // as SoapUI sends them
		Scope:        setting("scope"),
	}}
	flow := cmp.Or(profile.word("oAuth2Flow"), "AUTHORIZATION_CODE_GRANT")
	inQuery := profile.word("accessTokenPosition") == "QUERY"
	name := "OAuth 2.0 profile " + profile.word("name")
	switch {
	case auth.OAuth.TokenURL == "" || auth.OAuth.ClientID == "" || inQuery:
	case flow == "CLIENT_CREDENTIALS_GRANT":
		return auth
	case flow == "RESOURCE_OWNER_PASSWORD_CREDENTIALS":
		auth.OAuth.Grant = collections.GrantPassword
		auth.Username = setting("resourceOwnerName")
		auth.Password = setting("resourceOwnerPassword")
		return auth
	case flow == "AUTHORIZATION_CODE_GRANT" && setting("refreshToken") != "":
		auth.OAuth.Grant = collections.GrantRefreshToken
		auth.OAuth.RefreshToken = setting("refreshToken")
		return auth
	case flow == "AUTHORIZATION_CODE_GRANT" && setting("authorizationURI") != "":
		auth.OAuth.Grant = collections.GrantAuthorizationCode
		auth.OAuth.AuthURL = setting("authorizationURI")
		if isLoopback(setting("redirectURI")) {
			auth.OAuth.RedirectURL = setting("redirectURI")
		} else {
			s.Warn(name, "signing in now returns to 127.0.0.1; register that address with the provider, and set redirect_url")
		}
		return auth
	}
	s.Skip(name, "the flow that renews the token; requests send the token as a secret")
	token := cmp.Or(setting("accessToken"), imported.Ref("access_token"))
	if inQuery {
		return collections.Auth{Type: collections.AuthAPIKey, Name: "access_token", Value: token, InQuery: true}
	}
	return collections.Auth{Type: collections.AuthBearer, Token: token}
}

func isLoopback(address string) bool {
	u, err := url.Parse(address)
	return err == nil && u.Scheme == "http" && slices.Contains([]string{"localhost", "127.0.0.1", "::1"}, u.Hostname())
}

// useKeyStore gives every environment the client certificate that a request names.
// The file is not copied: a stranger's project could name any path.
func (s *scope) useKeyStore(r *collections.Request, name, where string) {
	baseOf := func(file string) string { return path.Base(strings.ReplaceAll(file, `\`, "/")) }
	file := "certs/" + cmp.Or(strings.Trim(imported.Spell(baseOf(name)), ".-"), "client.p12")
	if s.TLS.PKCS12 != "" {
		if s.TLS.PKCS12 != file {
			s.lose(r, where, "its keystore "+baseOf(name)+", a second one,")
		}
		return
	}
	s.TLS.PKCS12 = file
	project := s.named("Project")
	password := project.unused("keystore_password")
	s.TLS.Password = imported.Ref(password)
	s.MarkSecret(password)
	for _, store := range s.root.all("wssContainer", "crypto") {
		if baseOf(store.word("source")) == baseOf(name) && store.word("type") != "TRUSTSTORE" {
			imported.Define(&project.holder.Variables, password, project.expand(store.text("password"), where))
		}
	}
	s.Skip(where, "the content of the keystore; put it in the collection as %s", file)
}

// concealKeyStores keeps the passwords of all keystores out of what is written.
func (p *project) concealKeyStores() {
	for _, store := range p.root.all("wssContainer", "crypto") {
		p.Conceal("password", store.text("password"))
		p.Conceal("password", store.text("aliasPassword"))
	}
}
