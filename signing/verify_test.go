package signing_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/signing"
)

func TestVerifyNamesTheFault(t *testing.T) {
	type headers = map[string]string
	for _, c := range []struct {
		id      string
		headers headers
		body    string
		later   time.Duration
		want    signing.Fault
	}{
		{id: "tokenpay/post", body: "{}", want: signing.FaultSignature},
		{id: "tokenpay/post", later: 5 * time.Minute},
		{id: "tokenpay/post", later: 5*time.Minute + time.Second, want: signing.FaultTime},
		{id: "tokenpay/post", later: -6 * time.Minute, want: signing.FaultTime},
		{id: "tokenpay/post", headers: headers{"X-TokenPay-Signature": ""}, want: signing.FaultUnsigned},
		{id: "tokenpay/post", headers: headers{"X-TokenPay-Timestamp": ""}, want: signing.FaultMissing},
		{id: "tokenpay/post", headers: headers{"Authorization": ""}, want: signing.FaultMissing},
		{id: "tokenpay/post", headers: headers{"Authorization": "Bearer tp_live_other"}, want: signing.FaultCredential},
		{id: "visa-xpay/vic", headers: headers{"x-pay-token": "xv1:1:2"}, want: signing.FaultMalformed},
		{id: "cybersource/post", body: "{}", want: signing.FaultContent},
		{id: "cybersource/post", later: time.Hour},
		{id: "cybersource-jwt/post", body: "{}", want: signing.FaultContent},
		{id: "ixopay/doc", headers: headers{"Authorization": "Basic ZGVtby11c2VyOm5v"}, want: signing.FaultCredential},
		{id: "ixopay/doc", headers: headers{"X-Date": "Tue, 21 Jul 2020 13:15:04 GMT"}, want: signing.FaultSignature},
		{id: "paytrail/doc", headers: headers{"checkout-extra": "1"}, want: signing.FaultSignature},
		{id: "aws-sigv4/get-vanilla", headers: headers{"X-Amz-Unsigned": "1"}},
	} {
		v := vectorByID(t, c.id)
		request, params := withHeaders(v.received(), c.headers), v.params()
		if c.body != "" {
			request.Body = signing.Plain(c.body)
		}
		params.Time = params.Time.Add(c.later)
		_, err := builtin(t, v.Scheme).Verify(request, params)
		if c.want == "" && err != nil || c.want != "" && !slices.Equal(faults(err), []signing.Fault{c.want}) {
			t.Errorf("%+v: %v %v", c, faults(err), err)
		}
	}
}

func TestRefusalHoldsNoValidSignature(t *testing.T) {
	for _, v := range vectors(t) {
		v.Variables["secret"] = "b3RoZXI="
		trace := sign(t, v).Trace
		valid := trace[len(trace)-1].Value.Reveal()
		verified, err := builtin(t, v.Scheme).Verify(v.received(), v.params())
		if err == nil || strings.Contains(fmt.Sprint(err, verified), valid) {
			t.Errorf("%s: %v\n%v", v.ID, err, verified)
		}
	}
}

func TestVerifySaysWhichBodyHashMatched(t *testing.T) {
	for id, want := range map[string]string{"ixopay/legacy-md5": "md5", "ixopay/doc": "sha512"} {
		v := vectorByID(t, id)
		v.Options = nil
		params := v.params()
		params.Callback = true
		verified, err := builtin(t, v.Scheme).Verify(withHeaders(v.received(), map[string]string{"Authorization": ""}), params)
		if err != nil || verified.Options["body_hash"] != want {
			t.Errorf("%s: %v, %v", id, verified.Options, err)
		}
	}
}

func TestFieldsAreReadInAnyOrder(t *testing.T) {
	v := vectorByID(t, "stripe-webhook/sdk")
	timestamp, signature, _ := strings.Cut(v.Want.Headers["Stripe-Signature"], ",")
	for value, valid := range map[string]bool{
		signature + ", " + timestamp:                   true,
		timestamp + ",v1=old," + signature + ",v0=abc": true,
		timestamp + "," + signature + ",v1=old":        true,
		timestamp + ",v1=old,v1=older":                 false,
		timestamp + "," + signature + ",t=1":           false,
		timestamp:                                      false,
	} {
		_, err := builtin(t, v.Scheme).Verify(withHeaders(v.received(), map[string]string{"Stripe-Signature": value}), v.params())
		if (err == nil) != valid {
			t.Errorf("%s: %v", value, err)
		}
	}
}

func TestJWTClaimsAreReadInAnyOrder(t *testing.T) {
	v := vectorByID(t, "cybersource-jwt/post")
	encode := base64.RawURLEncoding.EncodeToString
	digest := sha256.Sum256([]byte(v.Request.Body))
	key, _ := base64.StdEncoding.DecodeString(v.Variables["secret"])
	for path, valid := range map[string]bool{`\/pts\/v2\/payments`: true, "/pts/v2/refunds": false} {
		signed := encode([]byte(`{"alg":"HS256","kid":"`+v.Variables["key_id"]+`","typ":"JWT"}`)) + "." + encode(fmt.Appendf(nil,
			`{"jti": "n", "iss": "demo_merchant", "v-c-merchant-id": "demo_merchant", "exp": 1563409203, "iat": 1563409083,
			"request-method": "post", "request-host": "apitest.cybersource.com", "request-resource-path": "%s",
			"v-c-jwt-version": "2", "digestAlgorithm": "SHA-256", "digest": %q}`, path, base64.StdEncoding.EncodeToString(digest[:])))
		mac := hmac.New(sha256.New, key)
		mac.Write([]byte(signed))
		request := withHeaders(v.unsigned(), map[string]string{"Authorization": "Bearer " + signed + "." + encode(mac.Sum(nil))})
		if _, err := builtin(t, v.Scheme).Verify(request, v.params()); (err == nil) != valid || slices.Contains(faults(err), signing.FaultMalformed) {
			t.Errorf("%s: %v", path, err)
		}
	}
}

// A scheme that sends its only secret must not verify with the sender's copy.
func TestTheRequestCannotSupplyTheKey(t *testing.T) {
	scheme := parse(t, `
name: naive
variables: {token: {secret: true}}
steps: [{name: canonical, value: body}, {name: signature, value: "canonical | hmac_sha256(token) | hex"}]
headers: [{name: Token, value: "{token}"}, {name: Sig, value: "{signature}"}]`)
	request := withHeaders(signing.Request{Method: "GET", URL: signing.Plain("http://h/")}, map[string]string{"Token": "k", "Sig": hmacHex("k", "")})
	if _, err := scheme.Verify(request, signing.Params{Time: time.Now()}); err == nil || err.Error() != "no value for token" {
		t.Errorf("got %v", err)
	}
}

func FuzzVerify(f *testing.F) {
	all := vectors(f)
	for i, v := range all {
		for name, value := range v.Want.Headers {
			f.Add(uint8(i), name, value)
		}
	}
	f.Fuzz(func(t *testing.T, i uint8, name, value string) {
		v := all[int(i)%len(all)]
		v.Variables = map[string]string{"secret": "b3RoZXI="}
		request := withHeaders(v.received(), map[string]string{name: value})
		if _, err := builtin(t, v.Scheme).Verify(request, v.params()); err == nil {
			t.Errorf("%s verified with the wrong secret", v.ID)
		}
	})
}

func TestAMisspeltVariableIsPointedOut(t *testing.T) {
	v := vectorByID(t, "ixopay/doc")
	params := v.params()
	delete(params.Variables, "password")
	params.Variables["pasword"] = signing.Secret("not the right one")
	params.Variables["base_url"] = signing.Plain("an extra, as callers may pass")
	verified, err := builtin(t, "ixopay").Verify(v.received(), params)
	if err != nil {
		t.Fatal(err)
	}
	// Printed whole, so that this also compiles against a release that cannot tell.
	told := fmt.Sprintf("%+v", *verified)
	if !strings.Contains(told, `"pasword" (did you mean "password"?)`) || strings.Contains(told, "base_url") {
		t.Errorf("the result is %s", told)
	}
}

func TestThePackageCommentPromisesNoFreshness(t *testing.T) {
	comment, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(comment), "authentic and fresh") || !strings.Contains(string(comment), "[Params.Tolerance]") {
		t.Error("the comment must say that age is checked only with a tolerance")
	}
	v := vectorByID(t, "ixopay/doc")
	params := v.params()
	params.Time = params.Time.AddDate(10, 0, 0)
	if _, err := builtin(t, "ixopay").Verify(v.received(), params); err != nil {
		t.Errorf("with no tolerance: %v", err)
	}
	params.Tolerance = time.Hour
	if _, err := builtin(t, "ixopay").Verify(v.received(), params); err == nil {
		t.Error("a request ten years old passed a tolerance of an hour")
	}
}
