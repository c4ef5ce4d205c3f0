package exchange

import (
	"crypto"
	"encoding/base64"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"sigpost/collections"
	"sigpost/internal/scheme/builtin"
	"sigpost/internal/scheme/keys"
)

func sampleKey(t *testing.T, name string) (string, crypto.Signer) {
	t.Helper()
	text, err := builtin.SampleKey(name)
	wantEqual(t, err, nil)
	bundle, err := keys.Load(text, "")
	wantEqual(t, err, nil)
	key, err := bundle.Private()
	wantEqual(t, err, nil)
	return text, key
}

// visaGateway opens a request with go-jose, and answers with its body inside another.
func visaGateway(t *testing.T, damage func(token string) string) *httptest.Server {
	t.Helper()
	_, own := sampleKey(t, "server")
	_, client := sampleKey(t, "client")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var wrapper struct{ EncData string }
		body, _ := io.ReadAll(r.Body)
		_ = json.Unmarshal(body, &wrapper)
		token, err := jose.ParseEncryptedCompact(wrapper.EncData, []jose.KeyAlgorithm{jose.RSA_OAEP_256}, []jose.ContentEncryption{jose.A128GCM})
		if err != nil {
			http.Error(w, "not encrypted", http.StatusBadRequest)
			return
		}
		plain, _ := token.Decrypt(own)
		encrypter, _ := jose.NewEncrypter(jose.A128GCM, jose.Recipient{Algorithm: jose.RSA_OAEP_256, Key: client.Public()}, nil)
		sealed, _ := encrypter.Encrypt([]byte(`{"id":"p1","echo":` + string(plain) + `}`))
		compact, _ := sealed.CompactSerialize()
		_ = json.NewEncoder(w).Encode(map[string]string{"encData": damage(compact)})
	}))
	t.Cleanup(server.Close)
	return server
}

func visaSession(t *testing.T, privateKey string) *Session {
	t.Helper()
	certificate, _ := sampleKey(t, "server")
	secrets := &store{values: map[string]string{"/token": "markerMarker"}}
	if privateKey != "" {
		secrets.values["/private_key"], _ = sampleKey(t, privateKey)
	}
	s := start(t, Config{Collection: open(t, "secrets: [token]"), Store: secrets, Scheme: "visa-mle"})
	s.SetRow(map[string]string{"key_id": "k1", "server_cert": certificate})
	return s
}

func payment(url string) *collections.Request {
	r := post(url, `{"amount":"10.00","token":"{{token}}"}`)
	r.Checks = []collections.Check{{Source: collections.FromJSON, Path: "$.echo.amount", Want: "10.00"}}
	r.Captures = []collections.Capture{{Name: "id", Source: collections.FromJSON, Path: "$.id"}}
	return r
}

func TestChecksAndCapturesSeeTheOpenedBody(t *testing.T) {
	server := visaGateway(t, func(token string) string { return token })
	e := send(t, visaSession(t, "client"), payment(server.URL))
	wantEqual(t, e.Passed(), true)
	wantEqual(t, e.Opened, Decrypted)
	wantEqual(t, e.Captures[0].Value.Reveal(), "p1")
	wantEqual(t, strings.HasPrefix(e.Content, `{"encData":"ey`), true)
	wantEqual(t, e.Redactor().Mask(e.Text), `{"id":"p1","echo":{"amount":"10.00","token":"••••••"}}`)
	wantEqual(t, e.Request.PlainBody.String(), `{"amount":"10.00","token":"••••••"}`)
	wantEqual(t, len(e.Request.Warnings), 0)
}

func TestAResponseThatDoesNotOpenFails(t *testing.T) {
	intact := func(token string) string { return token }
	for name, c := range map[string]struct {
		key    string
		damage func(string) string
		words  string
	}{
		"tampered":  {"client", func(token string) string { return token[:len(token)-22] + strings.Repeat("A", 22) }, "changed on the way"},
		"emptied":   {"client", func(string) string { return "" }, "not a JWE"},
		"wrong key": {"server", intact, "another key"},
		"no key":    {"", intact, "private_key"},
	} {
		t.Run(name, func(t *testing.T) {
			s := visaSession(t, c.key)
			signed := prepare(t, s, payment(visaGateway(t, c.damage).URL))
			wantEqual(t, len(signed.Warnings) == 1, c.key == "")
			e := s.Send(t.Context(), signed, nil)
			wantEqual(t, e.Passed(), false)
			wantEqual(t, e.Text, e.Content)
			wantEqual(t, e.Captures[0].Err == nil, false)
			if !strings.Contains(e.Checks[0].Got, c.words) {
				t.Errorf("the failure is %q", e.Checks[0].Got)
			}
		})
	}
}

func TestAQuickPreviewIsCompletedBeforeItIsSent(t *testing.T) {
	s := visaSession(t, "client")
	certificate, _ := sampleKey(t, "server")
	r := payment(visaGateway(t, func(token string) string { return token }).URL)
	prepare(t, s, r)
	s.SetRow(map[string]string{"key_id": "k1", "server_cert": t.Name() + "\n" + certificate}) // new to the cache of keys
	quick := s.QuickPreview(r, noon)
	wantEqual(t, quick.Deferred && hasHole(quick.Request.Body), true)
	wantEqual(t, s.Send(t.Context(), quick, nil).Passed(), true)
	wantEqual(t, s.QuickPreview(r, noon).Deferred, false)
}

func TestACardInAWrapperIsKnownToBeOne(t *testing.T) {
	s := start(t, Config{Collection: open(t, ""), Store: &store{values: map[string]string{"/secret": "salt"}}, Scheme: "phonepe"})
	s.SetRow(map[string]string{"salt_index": "1"})
	const body = `{"card":"4111111111111111"}`
	wrapped := base64.StdEncoding.EncodeToString([]byte(body))
	wantEqual(t, slices.Contains(prepare(t, s, post("https://pay.test/", body)).Findings().Credentials, wrapped), true)
	wantEqual(t, len(prepare(t, s, post("https://pay.test/", `{"amount":"1000000.00"}`)).Disguises()), 0)
}

func TestABodyThatTheSchemeMakesGetsAType(t *testing.T) {
	s := start(t, Config{Collection: open(t, ""), Store: &store{values: map[string]string{"/secret": "s"}}, Scheme: "wsse-usernametoken"})
	s.SetRow(map[string]string{"username": "u"})
	wantEqual(t, header(prepare(t, s, post("https://pay.test/", "")), "Content-Type"), "text/xml")
}
