package learn

import (
	"context"
	"crypto"
	"crypto/hmac"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/secret/taint"
)

const secret = "c2VjcmV0LW9mLXRoZS1zaG9w"

// call is a request that a vendor signs.
type call struct {
	method, path, query, body, nonce string
	at                               time.Time
}

var (
	post   = call{"POST", "/v1/payments", "", `{"amount": 1000, "currency": "EUR"}`, "9f86d081884c7d65", time.Unix(1700000000, 123e6).UTC()}
	get    = call{"GET", "/v1/orders", "status=open&limit=20", "", "0a1b2c3d4e5f6071", time.Unix(1710000555, 456e6).UTC()}
	unseen = call{"PUT", "/v2/refunds/77", "z=1&a=2", `{"reason": "late", "amount": 5}`, "ffeeddccbbaa9988", time.Unix(1790000999, 789e6).UTC()}
)

func (c call) target() string { return strings.TrimSuffix(c.path+"?"+c.query, "?") }
func (c call) unix() string   { return fmt.Sprint(c.at.Unix()) }
func (c call) millis() string { return fmt.Sprint(c.at.UnixMilli()) }

func (c call) with(headers ...string) explain.Request {
	r := explain.Request{Method: c.method, URL: "https://api.acme.test" + c.target(), Body: c.body}
	for _, line := range headers {
		name, value, _ := strings.Cut(line, ": ")
		r.Headers = append(r.Headers, explain.Header{Name: name, Value: value})
	}
	return r
}

func sum(hash crypto.Hash, text string) []byte {
	h := hash.New()
	h.Write([]byte(text))
	return h.Sum(nil)
}

func mac(hash crypto.Hash, key, text string) []byte {
	h := hmac.New(hash.New, []byte(key))
	h.Write([]byte(text))
	return h.Sum(nil)
}

func b64(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

// vendor signs a call with plain crypto code, and returns the text that it signed.
type vendor func(c call) (signed explain.Request, canonical string)

func searchable() map[string]vendor {
	return map[string]vendor{
		"time and body in one header": func(c call) (explain.Request, string) {
			text := c.unix() + "." + c.body
			return c.with(fmt.Sprintf("Acme-Signature: t=%s,v1=%x", c.unix(), mac(crypto.SHA256, secret, text))), text
		},
		"four parts, a decoded key": func(c call) (explain.Request, string) {
			text := c.millis() + c.method + c.target() + c.body
			return c.with("X-Api-Key: k7Yh2", "X-Time: "+c.millis(), "X-Sign: "+b64(mac(crypto.SHA512, "secret-of-the-shop", text))), text
		},
		"five lines, a body hash": func(c call) (explain.Request, string) {
			date := c.at.Format("2006-01-02T15:04:05Z")
			text := strings.Join([]string{c.method, c.target(), date, c.nonce, hex.EncodeToString(sum(crypto.SHA256, c.body))}, "\n")
			return c.with("X-Date: "+date, "X-Nonce: "+c.nonce, "Authorization: ACME shop42:"+b64(mac(crypto.SHA256, secret, text))), text
		},
		"a plain hash": func(c call) (explain.Request, string) {
			text := c.body + "|" + c.unix() + "|" + secret
			return c.with("X-Timestamp: "+c.unix(), fmt.Sprintf("X-Checksum: %X", sum(crypto.MD5, text))), text
		},
		"a signature in the query": func(c call) (explain.Request, string) {
			c.query = strings.TrimPrefix(c.query+"&timestamp="+c.millis(), "&")
			text := c.query + c.body
			c.query += fmt.Sprintf("&signature=%x", mac(crypto.SHA256, secret, text))
			return c.with(), text
		},
		"listed headers": func(c call) (explain.Request, string) {
			date := c.at.Format("Mon, 02 Jan 2006 15:04:05 GMT")
			text := "(request-target): " + strings.ToLower(c.method) + " " + c.target() + "\ndate: " + date
			return c.with("Date: "+date, `Signature: keyId="shop42",headers="(request-target) date",signature="`+b64(mac(crypto.SHA256, secret, text))+`"`), text
		},
		"a token": func(c call) (explain.Request, string) {
			encode := base64.RawURLEncoding.EncodeToString
			claims := fmt.Sprintf(`{"iss":"shop42","iat":%d,"exp":%d,"jti":"%s"}`, c.at.Unix(), c.at.Unix()+60, c.nonce)
			text := encode([]byte(`{"alg":"HS256"}`)) + "." + encode([]byte(claims))
			return c.with("Authorization: Bearer " + text + "." + encode(mac(crypto.SHA256, secret, text))), text
		},
	}
}

func withFixedText(c call) (explain.Request, string) {
	date := c.at.In(time.FixedZone("", 7*3600)).Format("2006-01-02T15:04:05-07:00")
	text := "ACME-V2\nclient:shop42\n" + c.method + " " + c.target() + "\ntime:" + date
	if c.body != "" {
		text += "\ndigest:" + b64(sum(crypto.SHA256, c.body))
	}
	return c.with("Client-Id: shop42", "Request-Time: "+date, "Signature: HMAC="+b64(mac(crypto.SHA256, secret, text))), text
}

func examplesOf(sign vendor, calls ...call) Input {
	input := Input{Name: "acme", Secret: secret}
	for _, c := range calls {
		request, _ := sign(c)
		input.Examples = append(input.Examples, Example{Name: c.method, Readings: []explain.Request{request}})
	}
	return input
}

// expectSigns checks that a learnt scheme signs a request that it has not seen as the vendor does.
func expectSigns(t *testing.T, result *Result, sign vendor) {
	t.Helper()
	scheme, err := eval.Parse(result.Source)
	if err != nil || strings.Contains(string(result.Source), secret) {
		t.Fatalf("%v in:\n%s", err, result.Source)
	}
	params := eval.Params{Variables: map[string]taint.Text{SecretName: taint.Secret(secret)}, Time: unseen.at, Nonce: unseen.nonce}
	for _, input := range result.Inputs {
		params.Variables[input.Name] = taint.Plain(input.Value)
	}
	signed, err := scheme.Sign(eval.Request{Method: unseen.method, URL: taint.Plain(unseen.with().URL), Body: taint.Plain(unseen.body)}, params)
	if err != nil {
		t.Fatalf("%v in:\n%s", err, result.Source)
	}
	want, _ := sign(unseen)
	if got := signed.Request.URL.Reveal(); got != want.URL {
		t.Errorf("got %s, want %s, from:\n%s", got, want.URL, result.Source)
	}
	for _, h := range want.Headers {
		if got, _ := signed.Request.Header(h.Name); got.Reveal() != h.Value {
			t.Errorf("%s: got %s, want %s, from:\n%s", h.Name, got.Reveal(), h.Value, result.Source)
		}
	}
	if tests := schemetest.Run(scheme); len(tests) != 1 || len(tests[0].Failures) > 0 {
		t.Errorf("its own tests gave %+v", tests)
	}
}

func TestSearchFindsTheUsualForms(t *testing.T) {
	for name, sign := range searchable() {
		t.Run(name, func(t *testing.T) {
			result, err := Learn(t.Context(), examplesOf(sign, post, get))
			if err != nil {
				t.Fatalf("%+v", err)
			}
			t.Log(result.Tried, Outline(result.Parts))
			expectSigns(t, result, sign)
		})
	}
}

func TestTheCanonicalStringShowsFixedTextAndASecondExampleABranch(t *testing.T) {
	for _, calls := range [][]call{{post, get}, {post}} {
		input := examplesOf(withFixedText, calls...)
		_, canonical := withFixedText(post)
		input.Canonical = strings.ReplaceAll(canonical, "\n", "\r\n") + "\r\n" // as an editor saves it
		result, err := Learn(t.Context(), input)
		if err != nil {
			t.Fatalf("%+v", err)
		}
		expectSigns(t, result, withFixedText)
		if hasBranch := strings.Contains(string(result.Source), "when: body"); hasBranch != (len(calls) == 2) {
			t.Errorf("from %d examples:\n%s", len(calls), result.Source)
		}
	}
}

func TestWhatOneExampleCannotTellIsAskedAndASecondSettles(t *testing.T) {
	pathOnly := func(c call) (explain.Request, string) {
		text := c.method + "\n" + c.path + "\n" + c.body
		return c.with(fmt.Sprintf("X-Signature: %x", mac(crypto.SHA256, secret, text))), text
	}
	one, err := Learn(t.Context(), examplesOf(pathOnly, post))
	if err != nil {
		t.Fatal(err)
	}
	want := Question{What: "whether it signs the path and query or the path; the scheme signs the first", Settle: "a request with a query"}
	if len(one.Unsettled) == 0 || one.Unsettled[0] != want {
		t.Errorf("got %+v", one.Unsettled)
	}
	two, err := Learn(t.Context(), examplesOf(pathOnly, post, get))
	if err != nil || len(two.Unsettled) > 0 {
		t.Fatalf("got %+v, %v", two, err)
	}
	expectSigns(t, two, pathOnly)
}

func TestSpacesThatCopyingLeftAfterTheBodyDoNoHarm(t *testing.T) {
	sign := searchable()["four parts, a decoded key"]
	input := examplesOf(sign, post)
	input.Examples[0].Readings[0].Body += "  \n"
	result, err := Learn(t.Context(), input)
	if err != nil {
		t.Fatal(err)
	}
	expectSigns(t, result, sign)
}

func TestWhenNothingFitsItSaysWhatWasTried(t *testing.T) {
	wrongSecret := examplesOf(searchable()["four parts, a decoded key"], post)
	wrongSecret.Secret = "another"
	wrongSecret.MostParts = 2
	wrongText := examplesOf(withFixedText, post)
	wrongText.Canonical = "something else"
	unsigned := examplesOf(func(c call) (explain.Request, string) { return c.with("X-Id: 7"), "" }, post)
	twoHashes := examplesOf(func(c call) (explain.Request, string) {
		inner := b64(mac(crypto.SHA256, secret, c.body))
		return c.with(`Authorization: MAC bodyhash="` + inner + `",mac="` + b64(mac(crypto.SHA256, secret, "v7"+inner)) + `"`), ""
	}, post)
	for want, input := range map[string]Input{
		"has a second hash":      twoHashes,
		"The hash: SHA-512":      wrongSecret,
		"the header Signature":   wrongText,
		"looks like a signature": unsigned,
	} {
		_, err := Learn(t.Context(), input)
		if noFit, ok := errors.AsType[*NoFitError](err); !ok || !strings.Contains(noFit.Reason+strings.Join(noFit.Tried, "\n"), want) {
			t.Errorf("got %#v, want %q", err, want)
		}
	}
}

func TestASearchReportsProgressAndStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	input := examplesOf(withFixedText, post)
	input.Progress = func(p Progress) {
		if p.Tried > 0 && p.Tried < p.Total {
			cancel()
		}
	}
	if _, err := Learn(ctx, input); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkWholeSearch finds nothing, so it is the longest that so many parts can take.
func BenchmarkWholeSearch(b *testing.B) {
	for _, parts := range []int{4, 5, 6} {
		b.Run(fmt.Sprint(parts, "-parts"), func(b *testing.B) {
			input := examplesOf(searchable()["five lines, a body hash"], unseen)
			input.Secret = "0123456789abcdef0123456789abcdef" // wrong, and a key in three ways
			input.MostParts = parts
			for b.Loop() {
				l := &learner{Input: input}
				if _, err := l.crackLead(b.Context()); err == nil {
					b.Fatal("it found something")
				}
				b.ReportMetric(float64(l.tried), "texts")
			}
		})
	}
}

func FuzzInspect(f *testing.F) {
	f.Add("t=1700000000,v1="+strings.Repeat("ab", 32), "a=20240102030405", `{"sign":"x"}`)
	f.Add("ACME k:"+strings.Repeat("A", 43)+"=:2024-01-02T03:04:05+07:00", "", "<a><b>1</b></a>")
	f.Fuzz(func(_ *testing.T, header, query, body string) {
		request := call{method: "POST", path: "/a", query: query, body: body}.with("Authorization: " + header)
		e := (&learner{Input: Input{Secret: secret}}).inspect(0, request)
		if len(e.signatures) > 0 {
			e.guesses()
			e.selections(1)
		}
	})
}
