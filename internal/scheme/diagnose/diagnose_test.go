package diagnose

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
)

func run(t testing.TB, in Input) *Report {
	t.Helper()
	r, err := Run(context.Background(), in)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func kinds(r *Report) []Kind {
	list := []Kind{}
	for _, c := range r.Causes {
		list = append(list, c.Kind)
	}
	return list
}

func wantKinds(t *testing.T, r *Report, want ...Kind) {
	t.Helper()
	if r.Valid || !slices.Equal(kinds(r), want) {
		t.Fatalf("want the causes %v, got:\n%s", want, r)
	}
}

func wantText(t *testing.T, got string, want ...string) {
	t.Helper()
	for _, text := range want {
		if !strings.Contains(got, text) {
			t.Errorf("want %q in:\n%s", text, got)
		}
	}
}

// wantNoLeak looks for the secrets, and for the signature that right would send.
func wantNoLeak(t *testing.T, r *Report, right *sender) {
	t.Helper()
	encoded, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	headers := right.headers()
	signature := headers[len(headers)-1]
	shown := strings.ToLower(fmt.Sprintf("%s %s %+v", r, encoded, *r))
	for _, hidden := range []string{testSecret[:12], "shared-secret", testPassword, signature[len(signature)-24 : len(signature)-4]} {
		if strings.Contains(shown, strings.ToLower(hidden)) {
			t.Errorf("the report holds %q:\n%s", hidden, shown)
		}
	}
}

func setHeader(r *eval.Request, name, value string) {
	r.Headers = slices.DeleteFunc(r.Headers, func(h eval.Header) bool { return h.Name == name })
	if value != "" {
		r.Headers = append(r.Headers, eval.Header{Name: name, Value: eval.Plain(value)})
	}
}

// commit returns a sender that makes the slips, and one that does not.
func commit(scheme string, made ...slip) (wrong, right *sender) {
	right = newSender(scheme)
	for _, s := range made {
		if s.send != nil {
			s.send(right)
		}
	}
	wrong = new(*right)
	for _, s := range made {
		s.sign(wrong)
	}
	return wrong, right
}

func slipNamed(name string) slip {
	all := slips()
	return all[slices.IndexFunc(all, func(s slip) bool { return s.name == name })]
}

func TestEveryMistakeOnEverySeedScheme(t *testing.T) {
	for _, s := range slips() {
		mattered := false
		for _, scheme := range seeds {
			wrong, right := commit(scheme, s)
			if slices.Equal(wrong.headers(), right.headers()) {
				continue
			}
			mattered = true
			t.Run(scheme+"/"+s.name, func(t *testing.T) {
				if r := run(t, right.input(t)); !r.Valid || len(r.Causes) > 0 {
					t.Fatalf("without the mistake:\n%s", r)
				}
				r := run(t, wrong.input(t))
				if r.Valid || len(r.Causes) == 0 || slices.ContainsFunc(kinds(r), func(k Kind) bool { return k != s.kind }) {
					t.Fatalf("want only %s, got:\n%s", s.kind, r)
				}
				wantText(t, r.Causes[0].Message, s.says)
				wantNoLeak(t, r, right)
			})
		}
		if !mattered {
			t.Errorf("%s changes no signature", s.name)
		}
	}
}

func TestPairs(t *testing.T) {
	names := []string{"compact", "swapped 1", "plus", "read twice", "trailing slash", "decoding", "CRLF between", "mark on the text", "Base64 of hex", "expired"}
	pairs := [][2]string{{"decimals lost", "Latin-1"}, {"left out", "whole URL"}, {"brackets", "swapped"}, {"milliseconds", "empty"}, {"left out 0", "method case"}}
	for i, a := range names {
		for _, b := range names[:i] {
			pairs = append(pairs, [2]string{a, b})
		}
	}
	for _, scheme := range seeds {
		for _, pair := range pairs {
			a, b := slipNamed(pair[0]), slipNamed(pair[1])
			both, right := commit(scheme, a, b)
			onlyA, _ := commit(scheme, a, slip{send: b.send, sign: func(*sender) {}})
			onlyB, _ := commit(scheme, b, slip{send: a.send, sign: func(*sender) {}})
			if slices.Equal(both.headers(), onlyA.headers()) || slices.Equal(both.headers(), onlyB.headers()) {
				continue
			}
			t.Run(scheme+"/"+a.name+"+"+b.name, func(t *testing.T) {
				r := run(t, both.input(t))
				if got := kinds(r); !slices.Equal(got, []Kind{a.kind, b.kind}) && !slices.Equal(got, []Kind{b.kind, a.kind}) {
					t.Fatalf("want %s and %s, got:\n%s", a.kind, b.kind, r)
				}
				wantNoLeak(t, r, right)
			})
		}
	}
}

func TestIndentedWithCRLFIsAPair(t *testing.T) {
	s := newSender("tokenpay")
	s.sent.body, s.signed.body = `{"a":1}`, "{\r\n  \"a\": 1\r\n}"
	wantKinds(t, run(t, s.input(t)), LineEndings, Body)
}

func TestPlusSignInAQueryThatIsEncodedAgain(t *testing.T) {
	scheme, params := builtin(t, "aws-sigv4"), testParams()
	params.Variables["region"], params.Variables["service"] = eval.Plain("r"), eval.Plain("s")
	signed, err := scheme.Sign(eval.Request{Method: "GET", URL: eval.Plain("https://h.test/?a=b%20c")}, params)
	if err != nil {
		t.Fatal(err)
	}
	signed.Request.URL = eval.Plain("https://h.test/?a=b+c")
	wantKinds(t, run(t, Input{Scheme: scheme, Request: signed.Request, Params: params}), Query)
}

func TestSecretDecodedLoosely(t *testing.T) {
	s := newSender("tokenpay")
	s.secret = "abcdef"
	in := s.input(t)
	in.Params.Variables["secret"] = eval.Plain("YW{Jj}ZG#Vm") // "YWJjZGVm" among other marks
	wantKinds(t, run(t, in), Key)
}

func TestOtherValueOfAnOption(t *testing.T) {
	params := testParams()
	params.Options = map[string]string{"date_header": "v-c-date"}
	scheme := builtin(t, "cybersource")
	signed, err := scheme.Sign(unsigned(), params)
	if err != nil {
		t.Fatal(err)
	}
	r := run(t, Input{Scheme: scheme, Request: signed.Request, Params: testParams()})
	wantKinds(t, r, Layout)
	wantText(t, r.Causes[0].Message, "date_header=v-c-date")
}

func TestWrongSecretHasNoCause(t *testing.T) {
	for _, scheme := range seeds {
		wrong, right := commit(scheme, slip{send: clockOff(-time.Hour), sign: func(s *sender) { s.secret = b64([]byte("another one")) }})
		r := run(t, wrong.input(t))
		wantKinds(t, r)
		if len(r.Tried) < 8 || slices.Contains(r.RuledOut, "a clock that is off") || r.Incomplete || r.Secret != "" {
			t.Errorf("%s: %+v", scheme, *r)
		}
		encoded, _ := json.Marshal(r)
		wantText(t, string(encoded), `"valid":false`, `"causes":[]`)
		wantNoLeak(t, r, right)
	}
}

func TestMessageAndDiff(t *testing.T) {
	s := newSender("visa-xpay")
	s.sent = message{method: "GET", path: "/vdp/helloworld", query: "apikey=" + testKeyID, at: now}
	s.signed, s.path = s.sent, func(string) string { return "/vdp/helloworld" }
	const want = `Not valid: the signature does not match.

Why:
  path: Signed path was /vdp/helloworld; Visa expects helloworld. Drop the first segment.

Signed text (- expected, + theirs):
    timestamp  1741944413
  - path       helloworld
  + path       /vdp/helloworld
    query      apikey=a2V5LWlkLTAwMDAx
`
	if got := run(t, s.input(t)).String(); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestLocalTimeIsToldFromAnOldRequest(t *testing.T) {
	for scheme, want := range map[string]string{"ixopay": "local time labelled GMT", "tokenpay": "has expired"} {
		s, _ := commit(scheme, slip{sign: clockOff(-2 * time.Hour)})
		wantText(t, run(t, s.input(t)).String(), want, "the signature is correct")
	}
	s, _ := commit("ixopay", slip{sign: clockOff(2 * time.Hour)})
	in := s.input(t)
	in.Params.Tolerance = 0
	wantText(t, run(t, in).String(), "Valid.", "local time labelled GMT", "the time was not held against")
}

func TestFieldAndSignedLineDisagree(t *testing.T) {
	wrong, right := commit("cybersource", slipNamed("empty"))
	mix := func(stated, signed *sender) Input {
		in := signed.input(t)
		value, _ := stated.request().Header("Digest")
		setHeader(&in.Request, "Digest", value.Reveal())
		return in
	}
	inField := run(t, mix(wrong, right))
	inLine := run(t, mix(right, wrong))
	wantKinds(t, inField, Body)
	wantKinds(t, inLine, Body)
	wantText(t, inField.Causes[0].Message, "In Digest")
	if len(inField.Diff) > 0 || len(inLine.Diff) == 0 {
		t.Errorf("only the signed line should have a diff:\n%s\n%s", inField, inLine)
	}
}

func TestBodyReplacedAfterItsDigest(t *testing.T) {
	s := newSender("cybersource")
	s.sent.body = `{"other":true}`
	r := run(t, s.input(t))
	wantKinds(t, r, Body)
	wantText(t, r.Causes[0].Message, "changed after it was hashed")
}

func TestDigestSignedOnGet(t *testing.T) {
	s := newSender("cybersource")
	s.sent.method, s.sent.body = "GET", ""
	s.signed = s.sent
	s.parts = func(p []string) []string { return slices.Insert(p, 3, "digest: SHA-256="+b64(sum(sha256.New, ""))) }
	r := run(t, s.input(t))
	wantKinds(t, r, Layout)
	wantText(t, r.Causes[0].Message, `"digest" was signed, but has no place`)
}

func TestPreviousSecretAndAcceptedForm(t *testing.T) {
	s := newSender("ixopay")
	useMD5(s)
	rotated := func() Input {
		in := s.input(t)
		in.Params.Variables["secret"], in.Previous = eval.Plain("the new one"), map[string]eval.Text{"secret": eval.Plain(testSecret)}
		return in
	}
	if got := run(t, rotated()).Summary(); got != "Valid. Signed with the previous secret. Form: body_hash=md5." {
		t.Error(got)
	}
	s.signed.query = ""
	r := run(t, rotated())
	wantKinds(t, r, Query)
	if r.Secret != Previous || r.Options["body_hash"] != "md5" {
		t.Errorf("%+v", *r)
	}
}

func TestHeadersAndCredentials(t *testing.T) {
	for _, c := range []struct {
		scheme, header, value string
		kind                  Kind
		says                  string
	}{
		{"visa-xpay", "X-Pay-Token", "", Header, "There is no x-pay-token header"},
		{"visa-xpay", "X-Pay-Token", "x:1:2", Header, "not in the form"},
		{"visa-xpay", "X-Pay-Token", "xv2:soon:2", Time, "Write it like 1741944413"},
		{"tokenpay", "X-TokenPay-Timestamp", "", Header, "TokenPay requires it"},
		{"tokenpay", "Authorization", "Bearer other", Credentials, "expected api_key"},
		{"ixopay", "Authorization", "Basic " + b64([]byte(testKeyID+":guess")), Credentials, "expected password"},
		{"ixopay", "Date", now.Format(time.RFC3339), Time, "Fri, 14 Mar 2025 09:26:53 GMT"},
		{"cybersource", "Digest", "nonsense\x1b[2J", Header, "not in the form"},
	} {
		s := newSender(c.scheme)
		in := s.input(t)
		setHeader(&in.Request, c.header, c.value)
		r := run(t, in)
		wantKinds(t, r, c.kind)
		wantText(t, r.String(), c.says)
		wantNoLeak(t, r, s)
	}
}

func TestSecretsAndControlsInTheRequestAreNotShown(t *testing.T) {
	s := newSender("visa-xpay")
	sending("\x1b[2J" + testSecret + "\n")(s)
	s.sent.path, s.signed.body = "/vdp/"+testSecret, strings.TrimSpace(s.signed.body)
	s.signed.path = s.sent.path + "/"
	r := run(t, s.input(t))
	wantKinds(t, r, Body, Path)
	wantNoLeak(t, r, s)
	if strings.Contains(r.String(), "\x1b") {
		t.Errorf("%q", r)
	}
}

const ownScheme = `
name: acme
title: Acme Pay
variables:
  secret: {secret: true}
steps:
  - name: canonical
    json:
      - verb: method
      - resource: target
      - {label: at, value: now | unix, bare: true}
      - content: body | md5 | hex
  - name: signature
    value: canonical | hmac_sha256(secret | from_hex) | hex
query:
  - {name: sig, value: "{signature}"}
headers:
  - {name: X-At, value: "{now | unix}"}
`

func TestOwnScheme(t *testing.T) {
	scheme, err := eval.Parse([]byte(ownScheme))
	if err != nil {
		t.Fatal(err)
	}
	s := newSender("")
	useMD5(s)
	diagnose := func(key, resource string) *Report {
		text := fmt.Sprintf(`{"verb":"POST","resource":%q,"at":%s,"content":"%x"}`, resource, s.sent.unix(), s.hashOfBody(nil))
		request := eval.Request{Method: "POST", URL: eval.Plain("https://a.test/v1/pay?x=1&sig=" + s.mac(sha256.New, key, text, hex.EncodeToString)), Body: eval.Plain(s.sent.body)}
		setHeader(&request, "X-At", s.sent.unix())
		return run(t, Input{Scheme: scheme, Request: request, Params: eval.Params{Time: now, Variables: map[string]eval.Text{"secret": eval.Plain("6b65792d6f6e65")}}})
	}
	if r := diagnose("key-one", "/v1/pay?x=1"); !r.Valid {
		t.Fatal(r)
	}
	wantKinds(t, diagnose("key-one", "/v1/pay"), Query)
	r := diagnose("6b65792d6f6e65", "/pay?x=1")
	wantKinds(t, r, Path, Key)
	wantText(t, r.String(), "Signed path was /pay; Acme Pay expects /v1/pay.", "decoded from hex")
}

func TestPasteReadings(t *testing.T) {
	for _, c := range []struct {
		name, sent, signed, pasted string
		measured                   bool
		want                       []Kind
	}{
		{"an editor's newline", "{}", "{}", "{}\n", true, nil},
		{"a newline that may have been sent", "{}\n", "{}\n", "{}\n", false, nil},
		{"CRLF lost, and as long with a newline", "a\r\nb", "a\r\nb", "a\nb\n", true, nil},
		{"a newline that was sent and not signed", "{}\n", "{}", "{}\n", true, []Kind{Body}},
		{"a newline that was signed and not sent", "{}", "{}\n", "{}\n", true, []Kind{Body}},
		{"CRLF signed and not sent", "a\nb", "a\r\nb", "a\nb", false, []Kind{LineEndings}},
		{"a mistake and a newline", "{ }\n", "{ }\n", "{ }\n", false, []Kind{Output}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSender("tokenpay")
			s.signed.body = c.signed
			if slices.Contains(c.want, Output) {
				s.encode = b64
			}
			text := "POST " + withQuery(s.sent.path, s.sent.query) + " HTTP/1.1\nHost: " + testHost + "\n"
			for pair := range slices.Chunk(s.headers(), 2) {
				text += pair[0] + ": " + pair[1] + "\n"
			}
			if c.measured {
				text += fmt.Sprintln("Content-Length:", len(c.sent))
			}
			paste, err := paste.Parse([]byte(text+"\n"+c.pasted), nil)
			if err != nil {
				t.Fatal(err)
			}
			r, err := RunPaste(t.Context(), s.input(t), paste)
			if err != nil || r.Valid != (c.want == nil) || !slices.Equal(kinds(r), c.want) {
				t.Errorf("want %v, got %v:\n%s", c.want, err, r)
			}
		})
	}
}

func TestErrors(t *testing.T) {
	in := newSender("visa-xpay").input(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in.Params.Variables["secret"] = eval.Plain("another")
	if _, err := Run(ctx, in); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	delete(in.Params.Variables, "secret")
	_, err := Run(t.Context(), in)
	if _, missing := errors.AsType[*eval.MissingError](err); !missing {
		t.Errorf("with no secret: %v", err)
	}
}
