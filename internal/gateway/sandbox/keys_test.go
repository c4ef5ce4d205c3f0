package sandbox_test

import (
	"crypto"
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
)

// These tests encrypt and decrypt with go-jose alone, never with the engine.

func privateKey(t *testing.T, text string) crypto.Signer {
	t.Helper()
	block, _ := pem.Decode([]byte(text))
	key, err := x509.ParsePKCS8PrivateKey(block.Bytes)
	if err != nil {
		t.Fatal(err)
	}
	return key.(crypto.Signer)
}

func encrypt(t *testing.T, enc jose.ContentEncryption, to jose.Recipient, plain string) string {
	t.Helper()
	encrypter, err := jose.NewEncrypter(enc, to, new(jose.EncrypterOptions).WithHeader("iat", noon.UnixMilli()))
	if err != nil {
		t.Fatal(err)
	}
	sealed, err := encrypter.Encrypt([]byte(plain))
	if err != nil {
		t.Fatal(err)
	}
	token, _ := sealed.CompactSerialize() // it has one recipient
	return token
}

func decrypt(t *testing.T, token string, key any) string {
	t.Helper()
	algorithms := []jose.KeyAlgorithm{jose.RSA_OAEP_256, jose.A256GCMKW}
	sealed, err := jose.ParseEncryptedCompact(token, algorithms, []jose.ContentEncryption{jose.A128GCM, jose.A256GCM})
	if err != nil {
		t.Fatalf("%q: %v", token, err)
	}
	plain, err := sealed.Decrypt(key)
	if err != nil {
		t.Fatal(err)
	}
	return string(plain)
}

func TestVisaMessagesAreOpenedAndAnsweredEncrypted(t *testing.T) {
	const sales = "/cybersource/payments/v1/sales"
	c := start(t, sandbox.Config{})
	with := sandbox.Credentials("visa-mle")
	merchant := privateKey(t, with["private_key"])
	sealedFor := func(key crypto.Signer) string {
		to := jose.Recipient{Algorithm: jose.RSA_OAEP_256, Key: key.Public(), KeyID: with["key_id"]}
		return `{"encData":"` + encrypt(t, jose.A128GCM, to, `{"amount":"12.34"}`) + `"}`
	}
	withKeyID := func(r *request) *request {
		r.headers["keyId"] = with["key_id"]
		return r
	}
	body := sealedFor(privateKey(t, vendors.GatewayKey()))

	signed := c.expect(withKeyID(c.signed("visa-xpay", "POST", sales, body)), 201)
	wantText(t, decrypt(t, signed.field("encData"), merchant), `"amount":"12.34"`)

	unsigned := c.expect(withKeyID(c.request("POST", sales, body)), 201)
	wantText(t, decrypt(t, unsigned.field("encData"), merchant), `"amount":"12.34"`)
	wantText(t, unsigned.header.Get(sandbox.NoteHeader), "nothing shows who sent it")

	c.expect(withKeyID(c.signed("visa-xpay", "POST", sales, body, "secret", "wrong")), 401)
	c.expect(withKeyID(c.request("POST", sales, `{"amount":"12.34"}`)), 401)
	c.expect(withKeyID(c.request("POST", sales, sealedFor(merchant))), 401)
	wantText(t, c.expect(withKeyID(c.signed("visa-xpay", "POST", sales, sealedFor(merchant))), 401).diagnosis(), "cannot be opened")

	told := start(t, sandbox.Config{Variables: map[string]eval.Text{"secret": eval.Secret("mine")}})
	told.expect(withKeyID(told.request("POST", sales, body)), 401)
}

func TestVisaFieldsAreOpenedAndAnsweredEncrypted(t *testing.T) {
	c := start(t, sandbox.Config{})
	bodyUnder := func(secret string) string {
		to := jose.Recipient{Algorithm: jose.A256GCMKW, Key: sum256(secret), KeyID: "VISADEMOKEY"}
		return `{"encPaymentInstrument":"` + encrypt(t, jose.A256GCM, to, `{"accountNumber":"4111111111111111"}`) + `"}`
	}
	post := func(body string) *request {
		r := c.request("POST", "/vts/provisionedTokens?apiKey=VISADEMOKEY", body)
		text := fmt.Sprint(noon.Unix(), "vts/provisionedTokensapiKey=VISADEMOKEY", body)
		r.headers["x-pay-token"] = fmt.Sprintf("xv2:%d:%x", noon.Unix(), mac(sha256.New, "visa-demo-secret", text))
		return r
	}
	got := c.expect(post(bodyUnder("visa-demo-secret")), 200, "scheme", "visa-fle")
	wantText(t, decrypt(t, got.field("encTokenInfo"), sum256("visa-demo-secret")), `"tokenStatus":"ACTIVE"`)
	wantText(t, c.expect(post(bodyUnder("another")), 401).diagnosis(), "cannot be opened")
}

const ownKeyScheme = `
name: acme
variables:
  signing_key: {key: private}
  acme_cert: {key: public}
steps:
  - {name: canonical, value: body}
  - {name: signature, value: canonical | ed25519(signing_key) | hex}
encrypt: {key: acme_cert, alg: RSA-OAEP-256, enc: A256GCM, into: sealed}
headers:
  - {name: X-Signature, value: "{signature}"}
`

func TestAUsersOwnSchemeNeedsOnlyTheirPublicKey(t *testing.T) {
	scheme, err := eval.Parse([]byte(ownKeyScheme))
	if err != nil {
		t.Fatal(err)
	}
	key := ed25519.NewKeyFromSeed(sum256("a seed"))
	public, _ := x509.MarshalPKIXPublicKey(key.Public()) // that type is supported
	c := start(t, sandbox.Config{Scheme: scheme, Variables: map[string]eval.Text{"signing_key": eval.Plain(b64(public))}})

	to := jose.Recipient{Algorithm: jose.RSA_OAEP_256, Key: privateKey(t, vendors.GatewayKey()).Public()}
	r := c.request("POST", "/pay", `{"sealed":"`+encrypt(t, jose.A256GCM, to, "{}")+`"}`)
	r.headers["X-Signature"] = fmt.Sprintf("%x", ed25519.Sign(key, []byte(r.body)))
	c.expect(r, 200, "scheme", "acme")
	r.body = strings.Replace(r.body, "{", "{ ", 1)
	c.expect(r, 401)
}

func TestAnIxopayConnectorMayGoWithoutSignatures(t *testing.T) {
	for signing, status := range map[string]int{"required": 401, "off": 200} {
		c := start(t, sandbox.Config{Options: map[string]string{"signing": signing}})
		for password, want := range map[string]int{"ixopay-demo-password": status, "wrong": 401} {
			r := c.signed("ixopay", "POST", "/api/v3/transaction/k/debit", "{}", "password", password)
			delete(r.headers, "X-Signature")
			c.expect(r, want)
		}
	}
}
