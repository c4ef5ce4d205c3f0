package eval_test

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
)

var noon = time.Date(2024, 1, 2, 3, 4, 5, 0, time.UTC)

func post(body string, headers ...string) eval.Request {
	request := eval.Request{Method: "POST", URL: eval.Plain("https://pay.test/v1/pay"), Body: eval.Plain(body)}
	for i := 0; i < len(headers); i += 2 {
		request.Headers = append(request.Headers, eval.Header{Name: headers[i], Value: eval.Plain(headers[i+1])})
	}
	return request
}

// with makes params from "name=value" words. An option's name starts with a dash.
func with(t testing.TB, list string) eval.Params {
	t.Helper()
	params := eval.Params{Variables: variables(t, pairs(list)), Options: map[string]string{}, Time: noon, Nonce: "bm9uY2U0"}
	for name, value := range params.Variables {
		if option, is := strings.CutPrefix(name, "-"); is {
			params.Options[option] = value.Reveal()
			delete(params.Variables, name)
		}
	}
	return params
}

func sign(t testing.TB, scheme *eval.Scheme, request eval.Request, params eval.Params) *eval.Signed {
	t.Helper()
	signed, err := scheme.Sign(request, params)
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

func TestAP12AndAMerchantIDAreEnough(t *testing.T) {
	scheme := builtin(t, "cybersource-mle")
	for _, name := range []string{"testmerchant", "testmerchant-3des", "testmerchant-plainbag"} {
		merchant := with(t, "merchant_id=testmerchant key_password=test-pass")
		merchant.Variables["private_key"] = eval.Plain(base64.StdEncoding.EncodeToString([]byte(file(t, "keys/"+name+".p12"))))
		signed := sign(t, scheme, post(`{"a":1}`), merchant)
		wantOutcome(t, stepOf(signed.Trace, "jwt_header").Reveal(), `{"typ":"JWT","alg":"RS256","kid":"7000000000000000000001"}`)

		gateway := with(t, "private_key=keys/client.cert.pem server_cert=keys/server.key.pem")
		verified, err := scheme.Verify(signed.Request, gateway)
		wantOutcome(t, outcome(verified, err), "valid")
		wantOutcome(t, verified.Opened.Body.Reveal(), `{"a":1}`)

		gateway.Response = true
		merchant.Response = true
		opened, err := scheme.Open(sign(t, scheme, post(`{"id":"42"}`), gateway).Request.Body, merchant)
		if err != nil || opened.Body.Reveal() != `{"id":"42"}` {
			t.Errorf("%s opens the response as %q: %v", name, opened.Body, err)
		}
	}
}

func TestEachFaultOfAKeyHasItsOwnMessage(t *testing.T) {
	scheme := builtin(t, "cybersource-mle")
	mismatched := file(t, "keys/client.key.pem") + file(t, "keys/server.cert.pem")
	for list, want := range map[string]string{
		"private_key=keys/client.pub.pem key_id=k":          "private_key: it is a public key, and the private key is needed",
		"private_key=keys/client.cert.pem":                  "private_key: it is a certificate, which holds only a public key…",
		"private_key=keys/testmerchant.p12 key_password=no": "private_key: the password does not open it; check key_password",
		"private_key=keys/testmerchant.p12":                 "no value for key_password: private_key is protected by a password",
		"private_key=keys/client.key.pem":                   "no value for key_id: private_key holds no certificate",
		"private_key=keys/p521.key.pem key_id=k":            "private_key: it is an EC P-521 key, and the scheme signs with an RSA key",
		"private_key=nonsense key_id=k":                     "private_key: it is not a key or a certificate…",
		"key_id=k":                                          "no value for private_key",
		"mismatched=1":                                      "private_key: the key does not match the certificate for CyberSource_SJC_US…",
	} {
		params := with(t, "merchant_id=m server_cert=keys/server.cert.pem "+list)
		if list == "mismatched=1" {
			params.Variables["private_key"] = eval.Plain(mismatched)
		}
		signed, err := scheme.Sign(post(`{"card":"plain"}`), params)
		wantOutcome(t, outcome(nil, err), "error: "+want)
		if strings.Contains(signed.Request.Body.Reveal(), "plain") {
			t.Errorf("%s: the body is left plain", list)
		}
	}
	late := with(t, "merchant_id=m key_id=k private_key=keys/client.key.pem server_cert=keys/server.cert.pem")
	late.Time = noon.AddDate(30, 0, 0)
	wantOutcome(t, strings.Join(sign(t, scheme, post("{}"), late).Warnings, ""), "server_cert: the certificate for CyberSource_SJC_US expired on…")
}

func TestEachEncryptionIsFresh(t *testing.T) {
	params := with(t, "key_id=k server_cert=keys/server.cert.pem")
	first := sign(t, builtin(t, "visa-mle"), post("{}"), params)
	second := sign(t, builtin(t, "visa-mle"), post("{}"), params)
	if first.Request.Body.Reveal() == second.Request.Body.Reveal() || !first.Unsigned || !first.Encrypted {
		t.Errorf("unsigned %v, encrypted %v, body %s", first.Unsigned, first.Encrypted, first.Request.Body)
	}
	wantOutcome(t, first.Request.URL.Reveal(), "https://pay.test/v1/pay")
	_, err := builtin(t, "visa-mle").Sign(post("{}"), with(t, "key_id=k server_cert=keys/server.cert.pem api_key=a"))
	wantOutcome(t, outcome(nil, err), "error: no value for secret")
}

func TestAMessageDoesNotChooseItsAlgorithm(t *testing.T) {
	scheme := builtin(t, "cybersource-jwt-rs256")
	signed := sign(t, scheme, post("{}"), with(t, "merchant_id=m key_id=k private_key=keys/client.key.pem"))
	token, _ := signed.Request.Header("Authorization")
	claims := strings.Split(token.Reveal(), ".")[1]
	encode := base64.RawURLEncoding.EncodeToString
	for _, alg := range []string{"none", "HS256"} {
		input := encode([]byte(`{"typ":"JWT","alg":"`+alg+`","kid":"k"}`)) + "." + claims
		mac := hmac.New(sha256.New, []byte(file(t, "keys/client.pub.pem")))
		mac.Write([]byte(input))
		for _, signature := range []string{"", encode(mac.Sum(nil))} {
			forged := post("{}", "Authorization", "Bearer "+input+"."+signature)
			if _, err := scheme.Verify(forged, with(t, "public_key=keys/client.pub.pem")); !isRefusal(err) {
				t.Errorf("%s with the signature %q: %v", alg, signature, err)
			}
		}
	}
	_, err := scheme.Verify(signed.Request, with(t, "merchant_id=m"))
	wantOutcome(t, outcome(nil, err), "error: no value for public_key")
}

func TestAnHMACNeedsItsSecretThoughAKeyIsGiven(t *testing.T) {
	const parameters = `();created=1704164645`
	mac := hmac.New(sha256.New, nil)
	mac.Write([]byte(`"@signature-params": ` + parameters))
	forged := post("", "Signature-Input", "a="+parameters, "Signature", "a=:"+base64.StdEncoding.EncodeToString(mac.Sum(nil))+":")
	_, err := builtin(t, "rfc9421").Verify(forged, with(t, "-alg=hmac-sha256 public_key=keys/client.pub.pem"))
	wantOutcome(t, outcome(nil, err), "error: no value for secret")
}

func TestASendersListIsHeldToTheSchemes(t *testing.T) {
	scheme := builtin(t, "cavage")
	weak := sign(t, scheme, post("{}"), with(t, "key_id=k private_key=keys/client.key.pem -headers=date"))
	verified, err := scheme.Verify(weak.Request, with(t, "public_key=keys/client.pub.pem"))
	wantOutcome(t, outcome(verified, err), "error: Authorization does not list (request-target) among what is signed")
	verified, err = scheme.Verify(weak.Request, with(t, "public_key=keys/client.pub.pem -must_cover=date"))
	wantOutcome(t, outcome(verified, err), "valid")
	wantOutcome(t, strings.Join(verified.Uncovered, ", "), "method, path, body")
	_, err = scheme.Sign(post("{}"), with(t, "key_id=k private_key=keys/client.key.pem -headers=x-absent"))
	wantOutcome(t, outcome(nil, err), "error: x-absent is listed to be signed, and the request has no such header")
}

func TestADigestThatIsThereIsChecked(t *testing.T) {
	for _, v := range vectors(t) {
		if v.Name != "B.2.6 Ed25519" {
			continue
		}
		v.Signed.Body = `{"hello": "WORLD"}`
		wantOutcome(t, outcome(builtin(t, "rfc9421").Verify(v.Signed.request(), v.params(t))), "error: Content-Digest has…")
		return
	}
	t.Fatal("the vector is gone")
}

func TestARequestMustBeEncryptedAndAResponseNeedNot(t *testing.T) {
	params := with(t, "merchant_id=m key_id=k private_key=keys/client.key.pem server_cert=keys/server.key.pem")
	plain := sign(t, builtin(t, "cybersource-jwt-rs256"), post("{}"), params)
	mle := builtin(t, "cybersource-mle")
	wantOutcome(t, outcome(mle.Verify(plain.Request, params)), "error: the body is not encrypted, as this scheme requires")
	params.Response = true
	for _, body := range []string{"", "<h1>Bad gateway", `{"status":"DECLINED"}`, `{"encryptedResponse":"x","id":1}`} {
		if opened, err := mle.Open(eval.Plain(body), params); err != nil || opened.Encrypted || opened.Body.Reveal() != body {
			t.Errorf("%q opens to %+v: %v", body, opened, err)
		}
	}
	for _, body := range []string{`{"encryptedResponse":""}`, `{"encryptedResponse":null}`, `{"encryptedResponse":"ey.a.b.c`} {
		_, err := mle.Open(eval.Plain(body), params)
		if _, is := errors.AsType[*eval.OpenError](err); !is {
			t.Errorf("%q: %v", body, err)
		}
	}
}

func TestMembersAreEncryptedWhereTheyStand(t *testing.T) {
	const body = "{\n  \"encryptionMetaData\": \"v1\",\n  \"a\": {\"encAddress\": {\"zip\":\"secret-1\"}},\n  \"encRisk\": [\"secret-2\"]\n}"
	params := with(t, "api_key=a secret=s")
	signed := sign(t, builtin(t, "visa-fle"), post(body), params)
	sent := signed.Request.Body.Reveal()
	if strings.Contains(sent, "secret-") || !strings.HasPrefix(sent, strings.Split(body, `{"zip`)[0]+`"ey`) {
		t.Errorf("it sends %s", sent)
	}
	opened, _ := builtin(t, "visa-fle").Open(signed.Request.Body, params)
	wantOutcome(t, opened.Body.Reveal(), body)
	wantOutcome(t, sign(t, builtin(t, "visa-fle"), post(`{"pan":1}`), params).Warnings[0], "nothing is encrypted…")

	params = with(t, "server_cert=keys/server.key.pem -member=a.card -into=a.encryptedValue")
	signed = sign(t, builtin(t, "mastercard-jwe"), post(`{"a":{"id":1,"card":{"pan":"x"}}}`), params)
	wantOutcome(t, signed.Request.Body.Reveal(), `{"a":{"id":1,"encryptedValue":"ey…`)
	opened, _ = builtin(t, "mastercard-jwe").Open(signed.Request.Body, params)
	wantOutcome(t, opened.Body.Reveal(), `{"a":{"id":1,"card":{"pan":"x"}}}`)
}

func TestEveryItemOfABatchIsChecked(t *testing.T) {
	scheme := builtin(t, "adyen-notification")
	params := with(t, "secret=00ff")
	item := `{"NotificationRequestItem":{"pspReference":"1","amount":{"value":5}}}`
	body := sign(t, scheme, post(`{"notificationItems":[`+item+", "+item+`]}`), params).Request.Body.Reveal()
	verified, err := scheme.Verify(post(body), params)
	if err != nil || len(verified.Items) != 2 {
		t.Fatalf("%v: %s", err, body)
	}
	for changed, want := range map[string]string{
		strings.TrimSuffix(body, "]}") + "," + item + "]}":           "item 3 of 3: there is no additionalData.hmacSignature member…",
		strings.TrimSuffix(body, "]}") + `,{"other":{}}]}`:           "notificationItems.2 has no NotificationRequestItem",
		strings.Replace(body, `"value":5`, `"value":5,"value":9`, 1): "item 1 of 2: body has amount.value more than once",
		strings.TrimSuffix(body, "}") + `,"notificationItems":[{}]}`: "notificationItems.0 has no NotificationRequestItem",
		`{"notificationItems":[]}`:                                   "the body has 0 items…",
	} {
		wantOutcome(t, outcome(scheme.Verify(post(changed), params)), "error: "+want)
	}
}

func BenchmarkKeyPair(b *testing.B) {
	large, err := rsa.GenerateKey(rand.Reader, 4096)
	if err != nil {
		b.Fatal(err)
	}
	largePEM := pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(large)})
	request := post(`{"note":"` + strings.Repeat("x", 489) + `"}`)
	for _, c := range []struct {
		name, key string
		preview   bool
	}{
		{"RSA-2048", file(b, "keys/client.key.pem"), false},
		{"RSA-4096", string(largePEM), false},
		{"RSA-4096 preview", string(largePEM), true},
	} {
		b.Run("cybersource-mle "+c.name, func(b *testing.B) {
			params := with(b, "merchant_id=m key_id=k server_cert=keys/server.cert.pem")
			params.Variables["private_key"] = eval.Secret(c.key)
			scheme := builtin(b, "cybersource-mle")
			sign(b, scheme, request, params)
			params.Defer = c.preview
			for b.Loop() {
				sign(b, scheme, request, params)
			}
		})
	}
}

// The value is that of RFC 9421, section 2.1.
func TestARepeatedHeaderIsJoinedAsTheRFCSays(t *testing.T) {
	request := post("", "Cache-Control", "max-age=60", "Cache-Control", "   must-revalidate")
	signed := sign(t, builtin(t, "rfc9421"), request, with(t, `key_id=k secret=AAAA -components="cache-control"`))
	wantOutcome(t, signed.Trace.Canonical().Reveal(), "\"cache-control\": max-age=60, must-revalidate\n…")
}

func TestTheSenderNamesTheKeyForItsResponse(t *testing.T) {
	scheme := builtin(t, "cybersource-mle")
	const merchant = "merchant_id=m key_id=k private_key=keys/client.key.pem server_cert=keys/server.cert.pem "
	for _, more := range []string{"response_key=keys/cavage.key.pem response_key_id=other", "-encrypt_response=no"} {
		signed := sign(t, scheme, post("{}"), with(t, merchant+more))
		claims := stepOf(signed.Trace, "claims").Reveal()
		if strings.Contains(claims, `"v-c-response-mle-kid":"other"`) != strings.Contains(more, "other") {
			t.Errorf("with %s the claims are %s", more, claims)
		}
		wantOutcome(t, outcome(scheme.Verify(signed.Request, with(t, merchant))), "valid")
	}
}
