package sandbox_test

import (
	"bufio"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
)

const otherSecret = "b3RoZXItc2VjcmV0LTEy" // Base64, so that it suits every scheme

const (
	tokenPayTestKey = "tp_test_sandbox_key"
	tokenPayLiveKey = "tp_live_sandbox_key"
)

var gateways = []struct {
	scheme, path string
	status       int
	tolerance    time.Duration
	credential   string
	refusal      string
}{
	{"tokenpay", "/v1/payments", 201, 5 * time.Minute, "api_key", `{"success":false,"error":{"code":"UNAUTHORIZED","message":"Authentication failed"}}`},
	{"visa-xpay", "/cybersource/payments/v1/sales", 201, 8 * time.Minute, "api_key", `{"responseStatus":{"status":401,"code":"9159","severity":"ERROR","message":"Token Validation Failed","info":""}}`},
	{"cybersource", "/pts/v2/payments", 201, sandbox.DefaultTolerance, "key_id", `{"response":{"rmsg":"Authentication Failed"}}`},
	{"cybersource-jwt", "/pts/v2/payments", 201, 2 * time.Minute, "merchant_id", `{"response":{"rmsg":"Authentication Failed"}}`},
	{"worldpay-tms", "/api/tokens", 200, sandbox.DefaultTolerance, "merchant_id", `{"statusCode":"401","message":"Authentication failed"}`},
	{"ixopay", "/api/v3/transaction/k/debit", 200, sandbox.DefaultTolerance, "password", `{"success":false,"errorMessage":"Signature invalid","errorCode":1004}`},
}

func TestEachVendorIsVerified(t *testing.T) {
	for _, g := range gateways {
		t.Run(g.scheme, func(t *testing.T) {
			c := start(t, sandbox.Config{})
			const body = `{"amount":"10.00"}`
			c.expect(c.signed(g.scheme, "POST", g.path, body), g.status)

			if got := c.expect(c.signed(g.scheme, "POST", g.path, body, "secret", otherSecret), 401); got.body != g.refusal {
				t.Errorf("the refusal is %s, want %s", got.body, g.refusal)
			}
			c.expect(c.signed(g.scheme, "POST", g.path, body, g.credential, "tp_test_other"), 401)
			c.expect(c.request("POST", g.path, body), 401)

			altered := c.signed(g.scheme, "POST", g.path, body)
			altered.body = `{"amount":"99.00"}`
			c.expect(altered, 401)

			for offset, status := range map[time.Duration]int{g.tolerance: g.status, g.tolerance + time.Second: 401, -g.tolerance - time.Second: 401} {
				r := c.request("POST", g.path, body)
				r.at = noon.Add(offset)
				signers[g.scheme](r, sandbox.Credentials(g.scheme))
				c.expect(r, status)
			}
		})
	}
}

func TestAnyPathIsVerifiedByItsRawBytes(t *testing.T) {
	c := start(t, sandbox.Config{})
	for _, g := range gateways {
		const path = "/my/a%2fb//./%7Ec|d"
		c.expect(c.signed(g.scheme, "POST", path, "\x00\r\n\tnot JSON"), 200, "scheme", g.scheme)
		r := c.signed(g.scheme, "GET", path, "")
		r.target = strings.Replace(r.target, "%7E", "~", 1)
		c.expect(r, 401)
	}
}

func TestAPathWinsOverAHeader(t *testing.T) {
	c := start(t, sandbox.Config{})
	c.expect(c.signed("tokenpay", "GET", "/vdp/helloworld", ""), 401, "responseStatus.code", "9159")

	r := c.request("GET", "/elsewhere", "")
	wantText(t, c.expect(r, 401).diagnosis(), "--scheme")
	r.headers["Authorization"] = "Basic YTpi"
	wantText(t, c.expect(r, 401).diagnosis(), "--scheme")
}

func TestVisaTellsAWrongKeyFromAWrongToken(t *testing.T) {
	c := start(t, sandbox.Config{})
	wantText(t, c.expect(c.signed("visa-xpay", "GET", "/vdp/helloworld", ""), 200).body, `"message":"helloworld"`)
	c.expect(c.signed("visa-xpay", "GET", "/vdp/helloworld", "", "api_key", "OTHER"), 401, "responseStatus.code", "9201")
}

func TestOnlyAnAuthenticRequestSpendsItsNonce(t *testing.T) {
	for _, scheme := range []string{"worldpay-tms", "cybersource-jwt"} {
		c := start(t, sandbox.Config{})
		r := c.signed(scheme, "POST", "/a/b", "{}")
		forged := *r
		forged.body = "[]"
		c.expect(&forged, 401)

		var accepted atomic.Int32
		var senders sync.WaitGroup
		for range 8 {
			senders.Go(func() {
				if c.send(r).status == 200 {
					accepted.Add(1)
				}
			})
		}
		senders.Wait()
		if accepted.Load() != 1 {
			t.Errorf("%s: %d copies of one request were accepted", scheme, accepted.Load())
		}
		if nonce, found := r.headers["nonce"]; found {
			r.headers["nonce"] = strings.ToLower(nonce) // the signature stays right
		}
		wantText(t, c.expect(r, 401).diagnosis(), "nonce was used before")
	}
}

func TestTokenPayModes(t *testing.T) {
	c := start(t, sandbox.Config{})
	for _, tc := range []struct {
		key, method, path string
		status            int
	}{
		{tokenPayTestKey, "POST", "/v1/payments", 201},
		{tokenPayTestKey, "DELETE", "/v1/customers/1", 200},
		{tokenPayLiveKey, "GET", "/v1/payments", 200},
		{tokenPayLiveKey, "HEAD", "/v1/payments", 200},
		{tokenPayLiveKey, "POST", "/v1/payments", 401},
		{tokenPayLiveKey, "PATCH", "/v1/payments", 401},
		{"tp_test_unknown", "GET", "/v1/payments", 401},
		{"", "GET", "/v1/payments", 401},
	} {
		unsigned := c.request(tc.method, tc.path, "")
		unsigned.headers["Authorization"] = "Bearer " + tc.key
		c.expect(unsigned, tc.status)
		c.expect(c.signed("tokenpay", tc.method, tc.path, "", "api_key", tc.key, "secret", "wrong"), 401)
	}
	c.expect(c.request("GET", "/v1/payments", ""), 401)
	for key, cause := range map[string]string{tokenPayLiveKey: "only a tp_test_ key", "tp_test_unknown": "expected api_key"} {
		unsigned := c.request("POST", "/v1/payments", "")
		unsigned.headers["Authorization"] = "Bearer " + key
		wantText(t, c.expect(unsigned, 401).diagnosis(), cause)
	}
	c.expect(c.signed("tokenpay", "POST", "/v1/payments", "{}", "api_key", tokenPayLiveKey), 201, "data.livemode", "true")
}

func TestRotationWindow(t *testing.T) {
	var elapsed atomic.Int64
	c := start(t, sandbox.Config{
		Previous: sandbox.Previous{Secret: eval.Secret("the old one!"), Expires: noon.Add(time.Minute)},
		Now:      func() time.Time { return noon.Add(time.Duration(elapsed.Load())) },
	})
	old, current := c.signed("tokenpay", "POST", "/v1/payments", "", "secret", "the old one!"), c.signed("tokenpay", "POST", "/v1/payments", "")
	wantText(t, c.expect(old, 201).header.Get(sandbox.NoteHeader), "previous secret")
	if note := c.expect(current, 201).header.Get(sandbox.NoteHeader); note != "" {
		t.Errorf("the current secret drew the note %q", note)
	}
	if got := c.expect(c.signed("cybersource", "GET", "/pts/x", "", "secret", otherSecret), 401); strings.Contains(got.diagnosis(), "cannot be verified") {
		t.Errorf("a previous secret that is not Base64 hid the real cause: %s", got.diagnosis())
	}
	elapsed.Store(int64(time.Minute))
	wantText(t, c.expect(old, 401).diagnosis(), "expired at 2030-05-06T12:01:00Z")
	c.expect(current, 201)
}

func TestAllowlist(t *testing.T) {
	for entry, status := range map[string]int{"203.0.113.7": 403, "127.0.0.0/8": 201, "::ffff:127.0.0.1": 201} {
		prefix, err := sandbox.ParseAllow(entry)
		if err != nil {
			t.Fatal(err)
		}
		c := start(t, sandbox.Config{Allow: []netip.Prefix{prefix}})
		if got := c.expect(c.signed("tokenpay", "POST", "/v1/payments", ""), status); status == 403 {
			wantText(t, got.field("error.code"), "ip_not_allowed")
		}
	}
	if _, err := sandbox.ParseAllow("office"); err == nil {
		t.Error("a name was taken for an address")
	}
}

func TestACallersSecretBringsItsOwnIDs(t *testing.T) {
	for _, g := range gateways {
		variables := map[string]eval.Text{"secret": eval.Secret(otherSecret)}
		c := start(t, sandbox.Config{Variables: variables})
		theirs := []string{"secret", otherSecret, g.credential, "tp_live_theirs"}
		c.expect(c.signed(g.scheme, "POST", g.path, "", theirs...), g.status)
		c.expect(c.signed(g.scheme, "POST", g.path, ""), 401)

		variables[g.credential] = eval.Plain("tp_live_mine")
		c = start(t, sandbox.Config{Variables: variables})
		c.expect(c.signed(g.scheme, "POST", g.path, "", theirs...), 401)
	}
}

func TestAPlainSandboxSaysHowToGiveItYourCredentials(t *testing.T) {
	const advice = "start it with --collection DIR, or with SIGPOST_VAR_SECRET set"
	plain := start(t, sandbox.Config{})
	told := start(t, sandbox.Config{Variables: map[string]eval.Text{"secret": eval.Secret("dG9sZA==")}})
	for _, g := range gateways {
		wantText(t, plain.expect(plain.signed(g.scheme, "POST", g.path, "", "secret", otherSecret), 401).diagnosis(), advice)
		wantText(t, plain.expect(plain.signed(g.scheme, "POST", g.path, "", g.credential, "tp_test_other"), 401).diagnosis(), advice)

		mistaken := plain.signed(g.scheme, "POST", g.path, "")
		mistaken.body = `{"a":1}`
		for _, got := range []response{plain.expect(mistaken, 401), told.expect(told.signed(g.scheme, "POST", g.path, ""), 401)} {
			if strings.Contains(got.diagnosis(), advice) {
				t.Errorf("%s: needless advice in %s", g.scheme, got.diagnosis())
			}
		}
	}
}

func TestARefusalIsDiagnosedAndGivesNothingAway(t *testing.T) {
	for _, g := range gateways {
		c := start(t, sandbox.Config{})
		right := c.signed(g.scheme, "POST", g.path, `{"a":1}`)
		sent := c.signed(g.scheme, "POST", g.path, "")
		sent.body = right.body
		got := c.expect(sent, 401)
		event := <-c.events
		if event.Report == nil || len(event.Report.Causes) == 0 || event.Report.Causes[0].Kind != "body" {
			t.Fatalf("%s: the report is %v, want the body as the cause", g.scheme, event.Report)
		}
		marshalled, _ := json.Marshal(event)
		shown := strings.ToUpper(fmt.Sprint(got, event, event.Report, string(marshalled)))
		with := sandbox.Credentials(g.scheme)
		hidden := []string{with["secret"], with["password"], tokenPayTestKey, b64([]byte(with["username"] + ":" + with["password"]))}
		for _, name := range []string{"X-TokenPay-Signature", "X-Signature", "x-pay-token", "Signature"} {
			value := strings.TrimSuffix(right.headers[name], `"`)
			hidden = append(hidden, value[max(0, len(value)-40):]) // each ends in the signature
		}
		for _, text := range hidden {
			if len(text) > 8 && strings.Contains(shown, strings.ToUpper(text)) {
				t.Errorf("%s: %q is shown in %s", g.scheme, text, shown)
			}
		}
		if got.header.Get("X-Signature") != "" {
			t.Errorf("%s: a stranger was handed a signature", g.scheme)
		}
	}
}

func TestTheDiagnosisHeaderNamesTheMistake(t *testing.T) {
	c := start(t, sandbox.Config{})
	r := c.request("GET", "/vdp/helloworld?apikey=VISADEMOKEY", "")
	stamp := fmt.Sprint(noon.Unix())
	r.headers["x-pay-token"] = fmt.Sprintf("xv2:%s:%x", stamp, mac(sha256.New, "visa-demo-secret", stamp+"/vdp/helloworldapikey=VISADEMOKEY"))
	wantText(t, c.expect(r, 401).diagnosis(), "/vdp/helloworld")
	wantText(t, (<-c.events).String(), "visa-xpay GET /vdp/helloworld 401: ")
}

func BenchmarkAccept(b *testing.B) {
	c := start(b, sandbox.Config{OnEvent: func(sandbox.Event) {}})
	raw := c.signed("tokenpay", "POST", "/v1/payments", `{"amount":"10.00","currency":"AUD"}`).raw()
	conn, err := net.Dial("tcp", c.host)
	if err != nil {
		b.Fatal(err)
	}
	defer conn.Close()
	answers := bufio.NewReader(conn)
	for b.Loop() {
		_, _ = io.WriteString(conn, raw)
		answer, err := http.ReadResponse(answers, nil)
		if err != nil || answer.StatusCode != http.StatusCreated {
			b.Fatal(answer, err)
		}
		_ = answer.Body.Close()
	}
}
