package signing_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/signing"
)

func hmacHex(key, message string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(message))
	return hex.EncodeToString(mac.Sum(nil))
}

func sign(t *testing.T, v vector) *signing.Signed {
	t.Helper()
	signed, err := builtin(t, v.Scheme).Sign(v.unsigned(), v.params())
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

func TestVisaPathAndQuery(t *testing.T) {
	for _, c := range []struct{ target, option, sent, signed, warning string }{
		{"/vdp/helloworld", "", "/vdp/helloworld?apikey=DEMOAPIKEY123", "helloworldapikey=DEMOAPIKEY123", ""},
		{"/vts/a", "", "/vts/a?apiKey=DEMOAPIKEY123", "vts/aapiKey=DEMOAPIKEY123", ""},
		{"/vtis/a", "", "/vtis/a?apikey=DEMOAPIKEY123", "vtis/aapikey=DEMOAPIKEY123", ""},
		{"/vtsx/a", "", "/vtsx/a?apikey=DEMOAPIKEY123", "aapikey=DEMOAPIKEY123", ""},
		{"/vdp/a?apiKey=mine", "", "/vdp/a?apiKey=mine", "aapiKey=mine", ""},
		{"/vdp/a?z=2&Z=%2f&z=1&b", "", "/vdp/a?Z=%2f&apikey=DEMOAPIKEY123&b&z=2&z=1", "aZ=%2f&apikey=DEMOAPIKEY123&b&z=2&z=1", ""},
		{"/vdp/a", "other/path", "/vdp/a?apikey=DEMOAPIKEY123", "other/pathapikey=DEMOAPIKEY123", ""},
		{"/vdp/a/", "", "/vdp/a/?apikey=DEMOAPIKEY123", "a/apikey=DEMOAPIKEY123", "ends in a slash"},
	} {
		v := vectorByID(t, "visa-xpay/helloworld")
		v.Request.URL, v.Options = "https://visa.example"+c.target, map[string]string{"resource_path": c.option}
		signed := sign(t, v)
		if got := signed.Request.URL.Reveal(); got != "https://visa.example"+c.sent {
			t.Errorf("%s is sent as %s", c.target, got)
		}
		want := "xv2:1455716783:" + hmacHex(v.Variables["secret"], "1455716783"+c.signed)
		if got := header(signed.Request, "x-pay-token"); got != want {
			t.Errorf("%s: signed %q", c.target, signed.Trace.Canonical())
		}
		if got := strings.Join(signed.Warnings, ""); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: warnings %q", c.target, got)
		}
	}
}

func TestTypedHeaders(t *testing.T) {
	for _, c := range []struct{ id, name, value, inCanonical, warning string }{
		{"cybersource/post", "Date", "Thu, 18 Jul 2019 00:17:00 GMT", "date: Thu, 18 Jul 2019 00:17:00 GMT", ""},
		{"cybersource/post", "date", "Wed, 17 Jul 2019 00:18:03 GMT", "date: Wed, 17 Jul", "stale (24h0m0s old)"},
		{"cybersource/post", "Date", "yesterday", "date: yesterday", "not in the form"},
		{"cybersource/post", "Digest", "SHA-256=abc", "digest: SHA-256=abc", "calls for"},
		{"cybersource/post", "Host", "other.example", "host: other.example", ""},
		{"cybersource/post", "v-c-merchant-id", "typed", "v-c-merchant-id: typed", ""},
		{"ixopay/doc", "X-Date", "Tue, 21 Jul 2020 13:15:04 GMT", "\nTue, 21 Jul 2020 13:15:04 GMT\n", ""},
		{"ixopay/get", "Content-Type", "text/plain", "\ntext/plain\n", ""},
		{"worldpay-tms/doc-2", "NONCE", "mine", "|MINE|", ""},
	} {
		v := vectorByID(t, c.id)
		v.Request.Headers[c.name] = c.value
		signed := sign(t, v)
		if got := header(signed.Request, c.name); got != c.value {
			t.Errorf("%s: %s became %q", c.id, c.name, got)
		}
		if got := signed.Trace.Canonical().Reveal(); !strings.Contains(got, c.inCanonical) {
			t.Errorf("%s: typed %s, and signed %q", c.id, c.name, got)
		}
		if got := strings.Join(signed.Warnings, ""); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: typed %s: warnings %q", c.id, c.name, got)
		}
	}
}

func TestSigningAgainReplacesTheSignature(t *testing.T) {
	for _, v := range vectors(t) {
		stale := v.unsigned()
		for name, value := range v.Want.Headers {
			if strings.Contains(strings.ToLower(name), "signature") || name == "x-pay-token" {
				value = "stale"
			}
			stale = withHeaders(stale, map[string]string{name: value})
		}
		signed, err := builtin(t, v.Scheme).Sign(stale, v.params())
		if err != nil {
			t.Fatal(v.ID, err)
		}
		for name, want := range v.Want.Headers {
			if got := header(signed.Request, name); got != want {
				t.Errorf("%s: %s is %q", v.ID, name, got)
			}
		}
	}
}

func TestCybersourceOptions(t *testing.T) {
	v := vectorByID(t, "cybersource/get")
	v.Options = map[string]string{"request_target": "(request-target)", "date_header": "v-c-date"}
	signed := sign(t, v)
	want := strings.NewReplacer("request-target", "(request-target)", "date:", "v-c-date:").Replace(v.Want.Canonical)
	if got := signed.Trace.Canonical().Reveal(); got != want {
		t.Errorf("signed %q", got)
	}
	if !strings.Contains(header(signed.Request, "Signature"), `headers="host v-c-date (request-target) v-c-merchant-id"`) ||
		header(signed.Request, "Date") != "" || header(signed.Request, "v-c-date") == "" {
		t.Errorf("headers %v", signed.Added)
	}
}

func TestTokenPayModes(t *testing.T) {
	for _, c := range []struct {
		key, secret, method           string
		unsigned, production, refused bool
	}{
		{key: "tp_test_1", secret: "s", method: "GET"},
		{key: "tp_test_1", method: "POST", unsigned: true},
		{key: "tp_live_1", secret: "s", method: "POST", production: true},
		{key: "tp_live_1", method: "HEAD", unsigned: true, production: true},
		{key: "tp_live_1", method: "PATCH", production: true, refused: true},
		{key: "odd", method: "POST", refused: true},
	} {
		v := vectorByID(t, "tokenpay/post")
		v.Variables, v.Request.Method = map[string]string{"api_key": c.key, "secret": c.secret}, c.method
		signed, err := builtin(t, v.Scheme).Sign(v.unsigned(), v.params())
		var missing *signing.MissingError
		if errors.As(err, &missing) != c.refused || signed.Unsigned != c.unsigned || signed.Production != c.production {
			t.Errorf("%+v: error %v, unsigned %v, production %v", c, err, signed.Unsigned, signed.Production)
		}
		if _, has := signed.Request.Header("X-TokenPay-Signature"); has == c.unsigned || c.unsigned && len(signed.Notes) == 0 {
			t.Errorf("%+v: headers %v, notes %q", c, signed.Added, signed.Notes)
		}
	}
}

func TestMissingSecretStillGivesTheCanonicalString(t *testing.T) {
	for _, v := range vectors(t) {
		secret := v.Variables["secret"]
		delete(v.Variables, "secret")
		signed, err := builtin(t, v.Scheme).Sign(v.unsigned(), v.params())
		if v.ID == "tokenpay/get-query" {
			continue // goes unsigned
		}
		var missing *signing.MissingError
		if !errors.As(err, &missing) || !slices.Equal(missing.Names, []string{"secret"}) {
			t.Fatalf("%s: %v", v.ID, err)
		}
		want := strings.NewReplacer(secret, "‹secret›", strings.ToUpper(secret), "‹secret›").Replace(v.Want.Canonical)
		if got := signed.Trace.Canonical().String(); got != want {
			t.Errorf("%s: canonical %q", v.ID, got)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for want, spoil := range map[string]func(*vector){
		"secret is not Base64":           func(v *vector) { v.Variables["secret"] = "not-base64!" },
		`did you mean "date_header"`:     func(v *vector) { v.Options = map[string]string{"dateheader": "date"} },
		"use one of date, v-c-date":      func(v *vector) { v.Options = map[string]string{"date_header": "x"} },
		"v-c-merchant-id would hold a":   func(v *vector) { v.Variables["merchant_id"] = "a\r\nX: y" },
		"must start with http://":        func(v *vector) { v.Request.URL = "example.com/x" },
		"no value for merchant_id, key_": func(v *vector) { v.Variables = nil },
		"signs the time":                 func(v *vector) { v.Time = time.Time{} },
	} {
		v := vectorByID(t, "cybersource/post")
		spoil(&v)
		if _, err := builtin(t, v.Scheme).Sign(v.unsigned(), v.params()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestWorldpayWarnsOfNonASCII(t *testing.T) {
	for _, spoil := range []func(*vector){
		func(v *vector) { v.Request.Body = "Zoë" },
		func(v *vector) { v.Request.URL += "?name=Zoë" },
	} {
		v := vectorByID(t, "worldpay-tms/doc-1")
		spoil(&v)
		if got := sign(t, v).Warnings; len(got) != 1 || !strings.Contains(got[0], "non-ASCII") {
			t.Errorf("warnings %q", got)
		}
	}
}

func TestNothingPrintedHoldsASecret(t *testing.T) {
	const marker = "TWFya2VyU2VjcmV0VmFsdWU="
	for _, v := range vectors(t) {
		scheme := builtin(t, v.Scheme)
		for _, variable := range scheme.Variables() {
			if variable.Secret {
				v.Variables[variable.Name] = marker
			}
		}
		signed := sign(t, v)
		verified, _ := scheme.Verify(signed.Request, v.params())
		var out bytes.Buffer
		fmt.Fprintf(&out, "%v %+v %#v %q %v", signed, signed, signed, signed.Added, verified)
		fmt.Fprintf(&out, "%+v", struct{ hidden signing.Signed }{*signed})
		slog.New(slog.NewTextHandler(&out, nil)).Info("", "signed", signed)
		if err := json.NewEncoder(&out).Encode(signed); err != nil {
			t.Fatal(err)
		}
		text := out.String()
		for _, run := range regexp.MustCompile(`[A-Za-z0-9+/]{24,}=*`).FindAllString(text, -1) {
			decoded, _ := base64.StdEncoding.DecodeString(run)
			text += string(decoded)
		}
		for _, form := range []string{marker, strings.ToUpper(marker), "MarkerSecretValue"} {
			if strings.Contains(text, form) {
				t.Errorf("%s shows %s", v.ID, form)
			}
		}
	}
}

func TestNonceShapes(t *testing.T) {
	for name, shape := range map[string]string{
		"fiserv":       `^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`,
		"rapyd":        `^[0-9a-f]{16}$`,
		"worldpay-tms": `^[0-9A-Za-z]{16}$`,
	} {
		first, _ := builtin(t, name).Nonce(rand.Reader)
		second, err := builtin(t, name).Nonce(rand.Reader)
		if err != nil || first == second || !regexp.MustCompile(shape).MatchString(first) {
			t.Errorf("%s: %q, %q, %v", name, first, second, err)
		}
	}
}

func TestNoSignatureIsShownWhileItIsUnclearWhetherASecretIsNeeded(t *testing.T) {
	v := vectorByID(t, "tokenpay/post")
	v.Variables = nil
	signed, err := builtin(t, v.Scheme).Sign(v.unsigned(), v.params())
	if got, _ := signed.Request.Header("X-TokenPay-Signature"); got.String() != "‹secret›" || err == nil || err.Error() != "no value for api_key, secret" {
		t.Errorf("signature %v, error %v", got, err)
	}
}
