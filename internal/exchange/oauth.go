package exchange

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/auth"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// TokenVariable stands for the access token in a request whose auth is OAuth 2.
const TokenVariable = "access_token"

// FromOAuth is the origin of the access token.
const FromOAuth Origin = "OAuth 2"

// oauth is how a request gets its access token.
type oauth struct {
	// client is behind a pointer so that fmt cannot reach its secrets.
	client *auth.Client
	key    string
	// tokenURL and authURL are where the client's settings go.
	tokenURL, authURL taint.Text
	scope             string
	// secrets are the secret variables in the client's settings.
	secrets []Variable
	// inSignIn are those of them in the client's id, which the sign-in page is given too.
	inSignIn []Variable
	// kept is the token at hand. If it is not usable, the request awaits one.
	kept    *auth.Token
	awaited bool
}

// accessToken is the variable for the token at hand, or a hole. It fetches nothing.
func (x *expander) accessToken() Variable {
	v := Variable{Name: TokenVariable, Value: taint.Unknown(TokenVariable), Origin: FromOAuth, Secret: true}
	switch {
	case x.standIns != nil:
		v.Value = taint.Plain("made-up-" + TokenVariable)
		return v
	case x.inGrant:
		x.fail(BadAuth, "", "the OAuth 2 settings use {{%s}}, which they are to fetch; take it out of them", TokenVariable)
		return v
	}
	x.oauth = x.grant(x.oauthSettings)
	token := x.logins().token(x.oauth.key)
	x.oauth.awaited = !token.Usable(time.Now())
	if x.justFetched != nil {
		token = *x.justFetched
		x.oauth.awaited = false
	}
	x.oauth.kept = &token
	if !x.oauth.awaited {
		v.Value = taint.Plain(token.Access)
	}
	return v
}

// grant fills in the settings apart from the request, since their secrets go to another host.
func (x *expander) grant(settings collections.Auth) *oauth {
	g := newExpander(x.scope, x.seed)
	g.inGrant = true
	text := func(site, typed string) string { return g.expand("auth "+site, typed).Reveal() }
	o := &oauth{tokenURL: g.oauthURL("token_url", settings.OAuth.TokenURL)}
	scope := g.expand("auth scope", settings.OAuth.Scope)
	o.scope = scope.String()
	o.client = &auth.Client{OAuth: collections.OAuth{
		Grant:        settings.OAuth.Grant,
		TokenURL:     o.tokenURL.Reveal(),
		ClientID:     text("client_id", settings.OAuth.ClientID),
		ClientInBody: settings.OAuth.ClientInBody,
		Scope:        scope.Reveal(),
		Audience:     text("audience", settings.OAuth.Audience),
		Resource:     text("resource", settings.OAuth.Resource),
	}}
	o.client.ClientSecret = text("client_secret", settings.OAuth.ClientSecret)
	switch settings.OAuth.Grant {
	case collections.GrantPassword:
		o.client.Username = text("username", settings.Username)
		o.client.Password = text("password", settings.Password)
	case collections.GrantRefreshToken:
		o.client.RefreshToken = text("refresh_token", settings.OAuth.RefreshToken)
	case collections.GrantAuthorizationCode:
		o.authURL = g.oauthURL("auth_url", settings.OAuth.AuthURL)
		o.client.AuthURL = o.authURL.Reveal()
		o.client.RedirectURL = text("redirect_url", settings.OAuth.RedirectURL)
		g.refuseSecretsInSignIn(settings.OAuth)
		o.inSignIn = g.secretsIn(settings.OAuth.ClientID)
	}
	if err := o.client.Check(); err != nil && len(g.problems) == 0 {
		g.fail(BadAuth, "", "%v", err)
	}
	o.key = o.client.Key()
	o.secrets = g.secrets
	x.absorb(g)
	return o
}

// secretsIn returns the secret variables that one setting uses.
func (x *expander) secretsIn(typed string) []Variable {
	alone := newExpander(x.scope, x.seed)
	alone.inGrant = true
	alone.expand("auth", typed)
	return alone.secrets
}

// refuseSecretsInSignIn keeps secrets out of an address that is shown, and that
// a browser remembers. A client's id is public there, whatever it is here.
func (x *expander) refuseSecretsInSignIn(settings collections.OAuth) {
	for _, typed := range []string{settings.AuthURL, settings.RedirectURL, settings.Scope, settings.Audience, settings.Resource} {
		if taint.HasSecret(x.expand("auth sign-in", typed)) {
			x.fail(BadAuth, "", "%s holds a secret, which would go into the address of the sign-in page; use a plain variable", typed)
		}
	}
}

func (x *expander) absorb(other *expander) {
	for _, need := range other.needs {
		x.require(need)
	}
	for _, problem := range other.problems {
		x.problems.add(problem)
	}
	for _, warning := range other.warnings {
		x.warn("%s", warning)
	}
}

func (x *expander) oauthURL(key, typed string) taint.Text {
	text := x.expand("auth "+key, typed)
	if hasHole(text) {
		return text
	}
	url, err := weburl.Parse(text)
	switch {
	case taint.Len(text) == 0:
		x.fail(BadAuth, "", "OAuth 2 needs %s; give it in the auth settings", key)
	case err != nil:
		x.fail(BadAuth, "", "%s: %v", key, err)
	default:
		return url.Text()
	}
	return text
}

func (o *oauth) usesTLS() bool { return o != nil && strings.HasPrefix(o.client.TokenURL, "https:") }

// AwaitsToken reports whether the request has a hole for an access token, which
// [Session.Send] will fetch.
func (s *Signed) AwaitsToken() bool { return s.Resolved.oauth != nil && s.Resolved.oauth.awaited }

// tokenRequest is a POST to the token URL. It travels as the request does, and is not signed.
func (r *Resolved) tokenRequest(form, authorization string) *Signed {
	request := eval.Request{
		Method: http.MethodPost,
		URL:    r.oauth.tokenURL,
		Headers: []eval.Header{
			plainHeader("Accept", "application/json"),
			plainHeader("Content-Type", "application/x-www-form-urlencoded"),
		},
		Body: taint.Secret(form),
	}
	if authorization != "" {
		request.Headers = append(request.Headers, eval.Header{Name: "Authorization", Value: taint.Secret(authorization)})
	}
	return (&Resolved{Request: request, scope: r.scope, transport: r.transport}).Sign()
}

// planToken adds what the user should know of the token request to the preview.
func (s *Signed) planToken() {
	r := s.Resolved
	if r.oauth == nil || len(r.Problems) > 0 {
		return
	}
	s.tokenRoute = r.tokenRequest("grant", "")
	for _, problem := range s.tokenRoute.Problems {
		s.Problems.add(problem)
	}
	if !r.oauth.awaited {
		return
	}
	s.Notes = append(s.Notes, "the access token will be fetched from "+s.tokenRoute.Host.String()+" when the request is sent")
	for _, warning := range s.tokenRoute.Warnings {
		if !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

// tokenDisclosures says where the client's stored secrets go, and the user's sign-in.
func (s *Signed) tokenDisclosures() []Disclosure {
	if s.tokenRoute == nil {
		return nil
	}
	o := s.Resolved.oauth
	var disclosures []Disclosure
	page, err := weburl.Parse(o.authURL)
	if inSignIn := storedAmong(o.inSignIn); err == nil && len(inSignIn) > 0 {
		disclosures = append(disclosures, Disclosure{Secrets: inSignIn, Readers: []taint.Text{page.Host}})
	}
	secrets := storedAmong(o.secrets)
	if o.client.Grant == collections.GrantAuthorizationCode {
		secrets = append(secrets, TokenVariable) // whoever is given the code can trade it for one
	}
	if len(secrets) > 0 {
		disclosures = append(disclosures, Disclosure{Secrets: secrets, Readers: s.tokenRoute.readers()})
	}
	return disclosures
}

// countsAsStored reports whether the token needs a stored secret's care: it was
// earned with one, or by the user in person.
func (o *oauth) countsAsStored() bool {
	return o != nil && (len(storedAmong(o.secrets)) > 0 || o.client.Grant == collections.GrantAuthorizationCode)
}

func (o *oauth) appendSecretValues(values []string) []string {
	if o == nil {
		return values
	}
	for _, v := range o.secrets {
		values = append(values, v.Value.Reveal())
	}
	c := o.client
	return append(values, c.ClientSecret, c.BasicCredentials(), c.Password, c.RefreshToken, o.kept.Access, o.kept.Refresh)
}
