package export

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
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

func TestWorksheetNeedsNoSecretAndNeverChanges(t *testing.T) {
	for _, name := range append(eval.BuiltinNames(), "testdata/everything.yaml", "testdata/binary.yaml") {
		request := post("https://api.test/v1/pay", `{"id":"{{$uuid}}","at":{{$timestamp}}}`)
		page := render(t, session(t, exchange.Config{Scheme: name}), request, Options{Format: "markdown"})
		other := exchange.Config{Scheme: name, Nonce: "n", UserAgent: "sigpost/2", Vars: map[string]string{"secret": "bWluZQ=="}}
		if again := render(t, session(t, other), request, Options{Format: "markdown", Draw: exchange.NewTimeAndSeed(time.Now())}); again != page {
			t.Errorf("%s changed from\n%s\nto\n%s", name, page, again)
		}
		if absent(t, page, "•", "‹"); !strings.Contains(page, ": signature\n") {
			t.Errorf("%s has no signature:\n%s", name, page)
		}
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
