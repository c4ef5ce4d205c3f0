//go:build outside

package service_test

import (
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"os/exec"
	"testing"
)

// outsideServers starts the npm packages oidc-provider and @node-oauth/oauth2-server.
func outsideServers(t *testing.T) (provider, server string) {
	t.Helper()
	node := exec.CommandContext(t.Context(), "node", "testdata/oauth-servers.js")
	node.Stderr = os.Stderr
	out, err := node.StdoutPipe()
	if err == nil {
		err = node.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = node.Wait() })
	if _, err := fmt.Fscanln(out, &provider, &server); err != nil {
		t.Fatal(err)
	}
	return provider, server
}

// signInToProvider does what a person does at oidc-provider's pages, and counts the times.
func signInToProvider(count *int) func(string) error {
	return func(address string) error {
		*count++
		jar, _ := cookiejar.New(nil)
		browser := &http.Client{Jar: jar}
		page, err := browser.Get(address)
		for _, prompt := range []string{"login", "consent"} {
			if err != nil {
				return err
			}
			page.Body.Close()
			page, err = browser.PostForm(page.Request.URL.String(), url.Values{"prompt": {prompt}, "login": {"alice"}})
		}
		if err != nil {
			return err
		}
		return page.Body.Close()
	}
}

func TestOutsideEveryGrantEarnsATokenAndRenewsIt(t *testing.T) {
	provider, server := outsideServers(t)
	const (
		machine = "client_secret: 'a+b/c= %41:d', scope: pay, "
		till    = "client_id: till, client_secret: till-secret, "
	)
	for name, c := range map[string]struct {
		host, settings, whose string
		signIns               int
	}{
		"client credentials":     {host: provider, settings: machine + "client_id: in-header", whose: "in-header pay"},
		"the client in the body": {host: provider, settings: machine + "client_id: in-body, client_auth: body", whose: "in-body pay"},
		"an authorisation code": {
			host:     provider,
			settings: "grant: authorization_code, client_id: native, scope: [openid, offline_access], auth_url: '{{base_url}}/auth?prompt=consent'",
			whose:    "alice openid offline_access",
			signIns:  1,
		},
		"a password":      {host: server, settings: till + "grant: password, username: bob, password: 'pa ss&wörd'", whose: "bob"},
		"a refresh token": {host: server, settings: till + "grant: refresh_token, refresh_token: given", whose: "carol"},
	} {
		t.Run(name, func(t *testing.T) {
			k := newTill(t, "", "me.yaml", "url: '{{base_url}}/api'", "revoke.yaml", "url: '{{base_url}}/api/revoke'")
			k.pointAt(c.host, "auth: {type: oauth2, token_url: '{{base_url}}/token', "+c.settings+"}")
			signIns := 0
			k.asker.browse = signInToProvider(&signIns)
			// Both servers take a refresh token once only, and each send here is a new start.
			for range 3 {
				outcome := k.send(k.open(""), "revoke.yaml")
				k.must(outcome.Err)
				k.same("whose token it is", outcome.Text, c.whose)
				k.same("the status with the revoked token", k.send(k.open(""), "me.yaml").Response.Status, http.StatusUnauthorized)
			}
			k.same("the number of sign-ins", signIns, c.signIns)
		})
	}
}

func TestOutsideRefusalsAreExplained(t *testing.T) {
	provider, server := outsideServers(t)
	for settings, want := range map[string]string{
		"token_url: '" + provider + "/token', client_id: in-header, client_secret: wrong-secret": "401 invalid_client",
		"token_url: '" + provider + "/tokens', client_id: in-header":                             "check token_url",
		"token_url: '" + server + "/token', client_id: till, client_secret: till-secret":         "400 unauthorized_client",
	} {
		k := newTill(t, "auth: {type: oauth2, "+settings+"}", "pay.yaml", payRequest)
		k.says("the error", k.send(k.open(""), "pay.yaml").Err, want)
	}
}

// oidc-provider ties its pages together with signed cookies on several paths,
// which it sets and clears in redirects.
func TestOutsideTheJarCarriesALoginThroughRedirects(t *testing.T) {
	provider, _ := outsideServers(t)
	const (
		follow  = "follow_redirects: true\n"
		capture = `capture: {form: {regex: 'action="([^"]+)"'}}`
		start   = "url: '{{base_url}}/auth?client_id=native&response_type=code&scope=openid&redirect_uri=http://127.0.0.1/callback" +
			"&code_challenge=E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM&code_challenge_method=S256'\n"
		login = "method: POST\nurl: '{{form}}'\nform: {prompt: login, login: alice}\nexpect: [{body: consent}]\n"
	)
	for manifest, code := range map[string]int{"cookies: true": 0, "": 1} {
		k := newTill(t, "", "a.yaml", start+follow+capture, "b.yaml", login+follow)
		k.pointAt(provider, manifest)
		k.same("the exit code with "+manifest, k.open("").PlanRun("").Start(t.Context()).ExitCode(), code)
	}
}
