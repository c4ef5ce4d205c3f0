package sandbox_test

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

var bodiesThatSchemesInsistOn = map[string]string{
	"adyen-notification": `{"notificationItems":[{"NotificationRequestItem":{"pspReference":"1"}}]}`,
	"alipay-rsa2":        "biz_content=1",
	"redsys":             `{"DS_MERCHANT_ORDER":"1234"}`,
	"trustly":            `{"method":"Balance","params":{"Data":{}}}`,
	"wsse-usernametoken": `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body/></s:Envelope>`,
}

// This is a test of the credentials and of recognition, so the engine may sign.
func TestEveryBuiltinSchemeIsRecognised(t *testing.T) {
	c := start(t, sandbox.Config{})
	for _, name := range eval.BuiltinNames() {
		params := eval.Params{Variables: map[string]eval.Text{}, Time: noon}
		for input, value := range vendors.GatewayValues(builtin(t, name)) {
			params.Variables[input] = eval.Plain(value)
		}
		example := eval.Request{Method: "POST", Body: eval.Plain(cmp.Or(bodiesThatSchemesInsistOn[name], `{"encCard":{"a":"1"}}`))}
		example.Headers = []eval.Header{{Name: "Idempotency-Key", Value: eval.Plain("1")}}
		paths := []string{"/some/path?a=1"}
		if name == "rapyd" {
			paths = append(paths, "/v1/payments") // which is TokenPay's too
		}
		for _, path := range paths {
			params.Nonce, _ = builtin(t, name).Nonce(rand.Reader) // that reader never fails
			example.URL = eval.Plain("http://" + c.host + path)
			signed, err := builtin(t, name).Sign(example, params)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			r := c.request("POST", strings.TrimPrefix(signed.Request.URL.Reveal(), "http://"+c.host), signed.Request.Body.Reveal())
			for _, h := range signed.Request.Headers {
				r.headers[h.Name] = h.Value.Reveal()
			}
			c.expect(r, 200)
			if event := <-c.events; event.Scheme != name {
				t.Errorf("%s was taken for %s", name, event.Scheme)
			}
		}
	}
}

func TestTheManualHasTheFiveVendorsCredentials(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/sandbox.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, g := range gateways {
		for input, value := range sandbox.Credentials(g.scheme) {
			wantText(t, string(manual), "`"+input+"="+value+"`")
		}
	}
}

func TestAChosenSchemeVerifiesEveryPath(t *testing.T) {
	c := start(t, sandbox.Config{Scheme: builtin(t, "ixopay")})
	c.expect(c.signed("ixopay", "POST", "/v1/payments", "{}"), 200, "scheme", "ixopay")
	c.expect(c.signed("tokenpay", "POST", "/v1/payments", "{}"), 401, "success", "false")
}

const ownScheme = `
name: acme
variables:
  signing_key: {secret: true}
steps:
  - {name: canonical, join: ":", parts: [{time: now | unix}, {nonce: nonce}, {body: body}]}
  - {name: signature, value: canonical | hmac_sha256(signing_key) | hex}
query:
  - {name: t, value: "{now | unix}"}
  - {name: n, value: "{nonce}"}
  - {name: sig, value: "{signature}"}
`

func TestAUsersOwnScheme(t *testing.T) {
	scheme, err := eval.Parse([]byte(ownScheme))
	if err != nil {
		t.Fatal(err)
	}
	_, err = sandbox.Start(sandbox.Config{Scheme: scheme})
	if missing, ok := errors.AsType[*eval.MissingError](err); !ok || missing.Names[0] != "signing_key" {
		t.Errorf("with no secret the error is %v", err)
	}
	c := start(t, sandbox.Config{
		Scheme:    scheme,
		Variables: map[string]eval.Text{"signing_key": eval.Secret("new")},
		Previous:  sandbox.Previous{Secret: eval.Secret("old")},
	})
	for _, tc := range []struct {
		key, nonce string
		status     int
	}{{"other", "1", 401}, {"new", "1", 200}, {"new", "1", 401}, {"old", "2", 200}} {
		signature := mac(sha256.New, tc.key, fmt.Sprintf("%d:%s:hello", noon.Unix(), tc.nonce))
		c.expect(c.request("PUT", fmt.Sprintf("/x?t=%d&n=%s&sig=%x", noon.Unix(), tc.nonce, signature), "hello"), tc.status)
	}
}

func TestBadSettingsAreNamedAtTheStart(t *testing.T) {
	taken := start(t, sandbox.Config{}).host
	notBase64 := eval.Secret("not Base64!")
	for want, config := range map[string]sandbox.Config{
		"HOST:PORT":       {Addr: "8080"},
		"another address": {Addr: taken},
		`"colour"`:        {Options: map[string]string{"colour": "red"}},
		"sha512":          {Options: map[string]string{"body_hash": "crc"}},
		"Base64":          {Scheme: builtin(t, "cybersource"), Variables: map[string]eval.Text{"secret": notBase64}},
		"previous secret": {Scheme: builtin(t, "cybersource"), Previous: sandbox.Previous{Secret: notBase64}},
	} {
		server, err := sandbox.Start(config)
		if err == nil {
			server.Close()
		}
		wantText(t, fmt.Sprint(err), want)
	}
}

func TestAPortAloneMeansLoopback(t *testing.T) {
	wantText(t, start(t, sandbox.Config{Addr: ":0"}).host, "127.0.0.1:")
}

func TestOddRequests(t *testing.T) {
	c := start(t, sandbox.Config{})
	wantText(t, c.expect(c.request("POST", "/v1/payments", strings.Repeat("x", receiver.MaxBody+1)), 413).diagnosis(), "16 MiB")
	c.expect(c.request("OPTIONS", "*", ""), 401)

	proxied := c.signed("tokenpay", "GET", "/a%2fb?x", "")
	proxied.target = "http://" + c.host + proxied.target
	c.expect(proxied, 200)

	hostile := c.signed("cybersource", "POST", "/pts/\xc2\x9b2J", "{}")
	hostile.headers["Digest"] = "\xc2\x9b2J\u202e"
	for len(c.events) > 0 {
		<-c.events
	}
	if line := c.expect(hostile, 401).diagnosis() + (<-c.events).String(); strings.ContainsAny(line, "\u009b\u202e") {
		t.Errorf("control characters got through: %q", line)
	}
}
