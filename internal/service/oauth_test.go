package service_test

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"sigpost/internal/exchange"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
)

const oauthManifest = `secrets: [client_secret]
auth: {type: oauth2, token_url: "%s/token", client_id: shop, client_secret: "{{client_secret}}", scope: pay}`

// issuer is a token endpoint that numbers its tokens.
type issuer struct {
	*recorder
	// life is each token's expires_in.
	life   atomic.Int32
	issued atomic.Int32
}

// withOAuth points the collection's auth at an issuer of its own.
func withOAuth(t *testing.T, more string, files ...string) (*till, *issuer) {
	id := &issuer{recorder: newRecorder(t)}
	id.life.Store(3600)
	id.HandleFunc("POST /token", func(w http.ResponseWriter, r *http.Request) {
		if _, secret, _ := r.BasicAuth(); secret != "s3cret-value" {
			w.WriteHeader(http.StatusUnauthorized)
			_, _ = fmt.Fprintf(w, `{"error":"invalid_client","error_description":"not %s"}`, secret)
			return
		}
		_, _ = fmt.Fprintf(w, `{"access_token":"token-%d","expires_in":%d}`, id.issued.Add(1), id.life.Load())
	})
	k := newTill(t, fmt.Sprintf(oauthManifest, id.url)+"\n"+more, append(files, "pay.yaml", payRequest)...)
	k.store(k.open("test"), "client_secret", "s3cret-value")
	return k, id
}

func TestATokenIsFetchedAtTheSendAndKeptUntilItExpires(t *testing.T) {
	k, id := withOAuth(t, "")
	svc := k.open("")
	preview := k.prepare(svc, "pay.yaml")
	k.same("whether the preview awaits a token", preview.AwaitsToken(), true)
	k.says("the notes", preview.Notes, "will be fetched from "+id.url[7:])
	k.same("what a preview asked for", id.take(), "")

	outcome := svc.Send(t.Context(), preview)
	k.must(outcome.Err)
	k.says("the request that is shown", outcome.Request.Raw(), "Authorization: Bearer "+taint.Mask)
	k.same("the masked echo", outcome.Redactor().Mask("token-1 s3cret-value"), taint.Mask+" "+taint.Mask)
	k.send(svc, "pay.yaml")
	k.send(k.open(""), "pay.yaml")
	k.same("what was sent", k.gateway.take(), "/pay Bearer token-1 | /pay Bearer token-1 | /pay Bearer token-1")

	id.life.Store(0)
	cleared, err := svc.ClearTokens(t.Context(), func(exchange.KeptToken) bool { return true })
	k.same("clearing", []any{cleared, err}, "[1 <nil>]")
	k.send(svc, "pay.yaml")
	k.send(svc, "pay.yaml")
	k.same("what was sent", k.gateway.take(), "/pay Bearer token-2 | /pay Bearer token-3")
}

func TestATokenIsForOneEnvironmentAndOneClient(t *testing.T) {
	k, id := withOAuth(t, "")
	live := k.open("live")
	k.store(live, "client_secret", "s3cret-value")
	k.send(k.open("test"), "pay.yaml")
	k.send(live, "pay.yaml")
	k.pointAt(k.gateway.url, fmt.Sprintf(strings.Replace(oauthManifest, "scope: pay", "scope: refund", 1), id.url))
	k.send(k.open("live"), "pay.yaml")
	k.same("what was sent", k.gateway.take(), "/pay Bearer token-1 | /pay Bearer token-2 | /pay Bearer token-3")
}

func TestA401IsNeverRepeated(t *testing.T) {
	k, _ := withOAuth(t, "", "refused.yaml", "method: POST\nurl: '{{base_url}}/refuse'")
	k.gateway.HandleFunc("/refuse", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusUnauthorized) })
	svc := k.open("")
	k.says("the warnings", k.send(svc, "refused.yaml").Warnings, "was not repeated")
	k.same("what was sent", k.gateway.take(), "/refuse Bearer token-1")
	k.send(svc, "pay.yaml")
	k.same("the next request", k.gateway.take(), "/pay Bearer token-2")
}

func TestTheTokensHostIsApprovedBeforeAnythingGoesThere(t *testing.T) {
	k, id := withOAuth(t, "")
	svc := k.open("")
	k.asker.approve = func(service.SendQuestion) error { return service.ErrDeclined }
	k.send(svc, "pay.yaml")
	k.same("the question", k.asker.asked[0].NewUses,
		fmt.Sprintf("[{[client_secret] [%s]} {[access_token] [%s]}]", id.url[7:], k.gateway.url[7:]))

	other := newRecorder(t)
	k.asker.approve = func(service.SendQuestion) error {
		k.pointAt(k.gateway.url, fmt.Sprintf(oauthManifest, other.url))
		k.reload(svc)
		return nil
	}
	k.says("the error", k.send(svc, "pay.yaml").Err, "changed meanwhile")
	k.same("what was sent", id.take()+other.take()+k.gateway.take(), "")
}

func TestWithNoTokenNothingIsSentAndARunAsksOnce(t *testing.T) {
	k, id := withOAuth(t, "", "again.yaml", payRequest)
	svc := k.open("")
	k.store(svc, "client_secret", "wrong-value")
	report := svc.PlanRun("").Start(t.Context())
	for _, result := range report.Results {
		k.says("the reason", result.Reason, "was not sent, because there is no access token from "+id.url[7:]+": it answered 401 invalid_client (not "+taint.Mask)
	}
	k.same("the number of results", len(report.Results), 2)
	k.same("the number of token requests", strings.Count(id.take(), "/token"), 1)
	k.same("what was sent", k.gateway.take(), "")
}

func TestASchemeSignsOverTheToken(t *testing.T) {
	const scheme = `name: over-token
variables:
  access_token: {secret: true}
steps:
  - name: canonical
    join: ":"
    parts: [method: method, token: access_token, header: "header('Authorization')"]
  - {name: signature, value: "canonical | sha256 | hex"}
headers:
  - {name: X-Signature, value: "{signature}"}
rules:
  - {when: "method | is('POST')", production: This moves money.}
`
	k, _ := withOAuth(t, "signing: over-token", "schemes/over-token.yaml", scheme)
	k.gateway.HandleFunc("/pay", func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.Header.Get("X-Signature")) })
	svc := k.open("")
	k.asker.agreeToAll()
	outcome := k.send(svc, "pay.yaml")
	k.same("whether the question was about production", k.asker.asked[0].Production, true)
	k.same("the signature", outcome.Text, fmt.Sprintf("%x", sha256.Sum256([]byte("POST:token-1:Bearer token-1"))))
	names, err := svc.SecretNames(t.Context())
	k.same("the secrets to set", []any{names, err}, "[[client_secret] <nil>]")
}

func TestSendsThatOverlapShareOneToken(t *testing.T) {
	k, id := withOAuth(t, "")
	svc := k.open("")
	signed := k.prepare(svc, "pay.yaml")
	var senders sync.WaitGroup
	for range 4 {
		senders.Go(func() { k.same("the error", svc.Send(t.Context(), signed).Err, nil) })
	}
	senders.Wait()
	k.same("the number of tokens", id.issued.Load(), 1)
}

func TestBadOAuthSettingsAreNamedInThePreview(t *testing.T) {
	for settings, want := range map[string]string{
		"client_id: a":                                                "needs token_url",
		"client_id: a, token_url: id.test/token":                      "must start with http",
		"token_url: 'https://id.test'":                                "needs client_id",
		"client_id: '{{access_token}}', token_url: 'https://id.test'": "which they are to fetch",
		"grant: password, token_url: 'https://id.test'":               "needs username",
		"grant: authorization_code, client_id: a, token_url: 'https://id.test', auth_url: 'file:///bin/sh'":           "must start with http",
		"grant: authorization_code, client_id: a, token_url: 'https://id.test', auth_url: 'https://id.test/?{{pin}}'": "holds a secret",
	} {
		k := newTill(t, "secrets: [pin]\nvariables: {pin: '1234'}\nauth: {type: oauth2, "+settings+"}", "pay.yaml", payRequest)
		svc := k.open("")
		_, err := svc.Session().Prepare(t.Context(), svc.Collection().Request("pay.yaml"), exchange.TimeAndSeed{})
		k.says("the problem with "+settings, err, want)
	}
}

func TestATokenFromASignInNeedsAPersonAndAnApprovedHost(t *testing.T) {
	id := newRecorder(t)
	id.HandleFunc("/token", func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprintf(w, `{"access_token":"for-%s"}`, r.FormValue("code"))
	})
	id.HandleFunc("/in", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, r.FormValue("redirect_uri")+"?code=me&state="+r.FormValue("state"), http.StatusFound)
	})
	const manifest = "auth: {type: oauth2, grant: authorization_code, client_id: app, auth_url: '%s/in', token_url: '%[1]s/token'}"
	k := newTill(t, fmt.Sprintf(manifest, id.url), "pay.yaml", payRequest)
	k.asker.agreeToAll()
	svc := k.open("")
	k.says("the error with nobody there", k.send(svc, "pay.yaml").Err, "needs a person to sign in")
	k.says("the question", k.asker.asked[0].NewUses, "access_token")

	k.asker.browse = func(address string) error {
		response, err := http.Get(address)
		if err == nil {
			err = response.Body.Close()
		}
		return err
	}
	k.must(k.send(svc, "pay.yaml").Err)
	k.same("what was sent", k.gateway.take(), "/pay Bearer for-me")
}

func TestEveryHostOfASignInIsApproved(t *testing.T) {
	page := newRecorder(t)
	id := newRecorder(t)
	const manifest = "secrets: [app]\n" +
		"auth: {type: oauth2, grant: authorization_code, client_id: '%s', auth_url: '%s/in', token_url: '%s/token'}"
	for clientID, want := range map[string]string{
		"app":     "[{[access_token] [%[2]s]} {[access_token] [%[3]s]}]",
		"{{app}}": "[{[app] [%[1]s]} {[app access_token] [%[2]s]} {[access_token] [%[3]s]}]",
	} {
		k := newTill(t, fmt.Sprintf(manifest, clientID, page.url, id.url), "pay.yaml", payRequest)
		svc := k.open("")
		k.store(svc, "app", "stored-value")
		k.asker.approve = func(service.SendQuestion) error { return service.ErrDeclined }
		k.send(svc, "pay.yaml")
		k.same("the question", k.asker.asked[0].NewUses, fmt.Sprintf(want, page.url[7:], id.url[7:], k.gateway.url[7:]))
	}
}

func TestATokenThatCountsAsStoredCannotBeCapturedAsSent(t *testing.T) {
	const copying = "url: '{{base_url}}/pay'\nvariables: {copy: '{{access_token}}'}\ncapture: {copy: {sent: true}}"
	k, _ := withOAuth(t, "", "copy.yaml", copying)
	outcome := k.send(k.open(""), "copy.yaml")
	k.must(outcome.Err)
	k.same("what was captured", outcome.Captures[0].Value.Reveal(), "")
	k.says("the reason", outcome.Captures[0].Err, "access_token")
}
