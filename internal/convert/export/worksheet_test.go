package export

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

func TestWorksheetValues(t *testing.T) {
	request := post("https://api.test/pay?k={{token}}", `{"a":1}`, "Date", "Mon, 01 Jan 2001 00:00:00 GMT", "v-c-merchant-id", "typedMarker")
	config := exchange.Config{
		Collection: collection(t, "signing: {scheme: cybersource}\nsecrets: [token]"), Time: time.Now(),
		Vars: map[string]string{"secret": "TWFya2Vy", "token": "tokenMarker", "key_id": "idMarker"},
	}
	page := render(t, session(t, config), request, Options{Format: "markdown", Reveal: true})
	absent(t, page, "Marker", "TWFya2Vy", "2001")

	key := []byte("example-secret-0123456789abcdefg")
	digest := sha256.Sum256([]byte(`{"a":1}`))
	canonical := "host: api.test\ndate: Tue, 02 Jan 2024 03:04:05 GMT\nrequest-target: post /pay?k=example-token\n" +
		"digest: SHA-256=" + base64.StdEncoding.EncodeToString(digest[:]) + "\nv-c-merchant-id: example-merchant-id"
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(canonical))
	for _, want := range []string{
		"| `secret` | `" + base64.StdEncoding.EncodeToString(key) + "` |",
		fmt.Sprintf("length %d:\n\n```text\n%s\n```", len(canonical), strings.ReplaceAll(canonical, "\n", "\\n\n")),
		fmt.Sprintf("is binary, of length 32. In hex:\n\n```text\n%x\n```", mac.Sum(nil)),
		`signature="` + base64.StdEncoding.EncodeToString(mac.Sum(nil)) + `"`,
	} {
		if !strings.Contains(page, want) {
			t.Errorf("%s\nis not in\n%s", want, page)
		}
	}
}

// ownExample is a request from the scheme's own tests, since some schemes need a certain body.
func ownExample(name string) (*collections.Request, syntax.Test) {
	scheme, _ := eval.Builtin(name)
	def := scheme.Definition()
	tests := slices.DeleteFunc(slices.Concat(def.Tests, def.OtherTests), func(test syntax.Test) bool {
		return test.Response || test.Callback && def.CallbackSide != nil
	})
	request := post(tests[0].URL, tests[0].Body)
	request.Method = tests[0].Method
	for _, h := range tests[0].Headers {
		request.Headers = append(request.Headers, collections.Field{Name: h.Name, Value: h.Value})
	}
	if def.Encrypt != nil {
		request = post(tests[0].URL, `{"encCard":{"number":"4111"}}`)
	}
	return request, tests[0]
}

func TestWorksheetNeedsNoSecretAndNeverChanges(t *testing.T) {
	for _, name := range eval.BuiltinNames() {
		request, _ := ownExample(name)
		page := render(t, session(t, exchange.Config{Scheme: name}), request, Options{Format: "markdown"})
		absent(t, page, "•", "‹")
		if !strings.Contains(page, ": signature\n") {
			t.Errorf("%s has no signature:\n%s", name, page)
		}
		if strings.Contains(page, "each time") {
			continue
		}
		other := exchange.Config{Scheme: name, Nonce: "n", UserAgent: "sigpost/2", Vars: map[string]string{"secret": "bWluZQ=="}}
		again := render(t, session(t, other), request, Options{Format: "markdown", Draw: exchange.NewTimeAndSeed(time.Now())})
		if again != page {
			t.Errorf("%s changed from\n%s\nto\n%s", name, page, again)
		}
	}
}

// A reader who decrypts and signs the page's own ciphertext must get the page's values.
func TestWorksheetOfAnEncryptedBodyHoldsTogether(t *testing.T) {
	config := exchange.Config{Scheme: "visa-mle", Vars: map[string]string{"private_key": "keyMarker", "key_id": "idMarker"}}
	page := render(t, session(t, config), post("https://api.test/vdp/pay", `{"amount":"1"}`), Options{Format: "markdown"})
	absent(t, page, "Marker")
	plain := strings.Index(page, ": plain body\n")
	encrypted := strings.Index(page, ": encrypted body\n")
	if plain < 0 || plain > encrypted || encrypted > strings.Index(page, ": canonical\n") {
		t.Fatalf("the stages are out of order:\n%s", page)
	}
	bodies := slices.Compact(regexp.MustCompile(`\{"encData":"([^"]+)"\}`).FindAllString(page, -1))
	if len(bodies) != 1 {
		t.Fatalf("the page has %d different ciphertexts", len(bodies))
	}
	mac := hmac.New(sha256.New, []byte("example-secret"))
	mac.Write([]byte("1704164645payapikey=example-api-key" + bodies[0]))
	if want := fmt.Sprintf("x-pay-token: xv2:1704164645:%x", mac.Sum(nil)); !strings.Contains(page, want) {
		t.Errorf("%s is not in\n%s", want, page)
	}
	_, shown, _ := strings.Cut(page, "`server_cert` is a published key")
	block, _ := pem.Decode([]byte(shown))
	key, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
	token, err := jose.ParseEncryptedCompact(strings.Split(bodies[0], `"`)[3], []jose.KeyAlgorithm{jose.RSA_OAEP_256}, []jose.ContentEncryption{jose.A128GCM})
	if err != nil {
		t.Fatal(err)
	}
	if opened, err := token.Decrypt(key); string(opened) != `{"amount":"1"}` {
		t.Errorf("it opens to %q: %v", opened, err)
	}
}

func TestWorksheetKeepsTextAsText(t *testing.T) {
	const scheme = `
name: odd
title: "<script>x</script>"
about: "# [link](https://x.test) ![i](y)"
variables: {secret: {secret: true, about: "a | b"}}
steps:
  - {name: canonical, about: "1. *one*", parts: [{"<b>|": body}]}
  - {name: signature, value: canonical | hmac_sha256(secret | trim_prefix('whsec_') | from_hex) | hex}
headers: [{name: X-Sig, value: "{signature}"}]
`
	page := render(t, session(t, exchange.Config{Scheme: schemeFile(t, scheme)}), post("https://api.test/", "a|\\n\n```\n<i> "), Options{Format: "markdown"})
	absent(t, page, "<script", "<b>", "\n# [", "\n1. ")
	for _, want := range []string{
		"| `whsec_6578616d", `a \| b`, "````text\na|\\\\n\\n\n```\\n\n<i>\\x20\n````", "| ```` a\\|\\\\n\\n```\\n<i>\\x20 ```` |",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("%s\nis not in\n%s", want, page)
		}
	}
}
