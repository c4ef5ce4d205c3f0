package app

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/go-jose/go-jose/v4"

	"sigpost/internal/scheme/builtin"
)

func sampleKey(t testing.TB, name string) (text string, key *rsa.PrivateKey) {
	t.Helper()
	text, err := builtin.SampleKey(name)
	if err != nil {
		t.Fatal(err)
	}
	block, _ := pem.Decode([]byte(text))
	parsed, err := x509.ParsePKCS8PrivateKey(block.Bytes)
	if err != nil {
		t.Fatal(err)
	}
	return text, parsed.(*rsa.PrivateKey)
}

// encryptedPayment is a request for Cybersource's message-level encryption.
func encryptedPayment(t testing.TB, url, privateKey string) string {
	t.Helper()
	server, _ := sampleKey(t, "server")
	_, certificate, _ := strings.Cut(server, "-----END PRIVATE KEY-----\n")
	return fmt.Sprintf("name: Pay\nmethod: POST\nurl: '%s/pay'\nsigning: cybersource-mle\nbody: '{\"amount\":\"10\"}'\n"+
		"variables: {merchant_id: shop, key_id: k1, private_key: %q, server_cert: %q}\n", url, privateKey, certificate)
}

// sealedExchange is a request as a gateway saw it.
type sealedExchange struct {
	body, plain, token string
}

// encryptingGateway opens each request with go-jose, and answers in kind.
func encryptingGateway(t *testing.T, answer string) (url string, seen <-chan sealedExchange) {
	t.Helper()
	_, own := sampleKey(t, "server")
	_, client := sampleKey(t, "client")
	requests := make(chan sealedExchange, 10)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var wrapper struct{ EncryptedRequest string }
		body, _ := io.ReadAll(r.Body)
		_ = json.Unmarshal(body, &wrapper)
		var plain []byte
		if sealed, err := jose.ParseEncryptedCompact(wrapper.EncryptedRequest, []jose.KeyAlgorithm{jose.RSA_OAEP_256}, []jose.ContentEncryption{jose.A256GCM}); err == nil {
			plain, _ = sealed.Decrypt(own)
		}
		requests <- sealedExchange{body: string(body), plain: string(plain), token: strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")}
		encrypter, _ := jose.NewEncrypter(jose.A256GCM, jose.Recipient{Algorithm: jose.RSA_OAEP_256, Key: client.Public()}, nil)
		sealed, _ := encrypter.Encrypt([]byte(answer))
		compact, _ := sealed.CompactSerialize()
		_ = json.NewEncoder(w).Encode(map[string]string{"encryptedResponse": compact})
	}))
	t.Cleanup(server.Close)
	return server.URL, requests
}

func (d *driver) signed() *driver {
	d.t.Helper()
	d.until(func() bool { return !d.composer.ws.Preview.Deferred && len(d.composer.ws.Preview.Needs) == 0 })
	return d
}

func TestAnEncryptedRequestIsShownInStagesAndSentAsShown(t *testing.T) {
	url, seen := encryptingGateway(t, `{"status":"AUTHORIZED","card":{"number":"4111111111111111"}}`)
	text, key := sampleKey(t, "client")
	s := openShop(t, "pay.yaml", encryptedPayment(t, url, text))
	s.composer.ws.Freeze(time.Now())
	s.sync()
	screen := s.signed().resize(160, 60).screen()
	from := 0
	for _, stage := range []string{"private_key: RSA-2048 private key for", `  {"amount":"10"}`, "→ JWE", `{"encryptedRequest":"eyJ`, "claims", "Authorization: Bearer"} {
		at := strings.Index(screen[from:], stage)
		if at < 0 {
			t.Fatalf("%q is missing or out of order:\n%s", stage, screen)
		}
		from += at
	}
	s.press("ctrl+r").sees("AUTHORIZED", "decrypted")
	sent := <-seen
	if !strings.Contains(screen, sent.body[len(sent.body)-12:]) || !strings.Contains(screen, sent.token[len(sent.token)-8:]) {
		t.Errorf("sent %s with %s, having shown:\n%s", sent.body, sent.token, screen)
	}

	// A send straight after a key waits for the signature of that key's body.
	s.press("end", "left", "left", "7", "ctrl+r")
	s.settle()
	sent = <-seen
	cut := strings.LastIndexByte(sent.token, '.')
	signature, _ := base64.RawURLEncoding.DecodeString(sent.token[cut+1:])
	digest := sha256.Sum256([]byte(sent.token[:cut]))
	if err := rsa.VerifyPKCS1v15(&key.PublicKey, crypto.SHA256, digest[:], signature); err != nil || sent.plain != `{"amount":"107"}` {
		t.Errorf("sent %s, whose token gives %v", sent.plain, err)
	}

	s.command("Presenter mode").sees("AUTHORIZED", "••1111").lacks("41111111")
	s.press("alt+4", "o").sees(`"encryptedResponse"`, "as it came").lacks("AUTHORIZED").press("o").sees("AUTHORIZED")
}

func TestKeysAreDescribedAndNeverDumped(t *testing.T) {
	text, _ := sampleKey(t, "client")
	s := openShop(t, "pay.yaml", encryptedPayment(t, "{{base_url}}", text))
	s.signed().press("f9").command("Go to the Signing tab").sees("RSA-2048 certificate for CyberSource_SJC_US").lacks("BEGIN")
	s.command("Variables in scope").sees("RSA-2048 private key").lacks("BEGIN").press("esc", "f5")
	for range 8 {
		s.lacks("BEGIN").lacks("MII").press("right")
	}
	s.sees("The request goes out like this", "encryptedRequest")
}

func TestEachItemOfABatchShowsItsSignature(t *testing.T) {
	item := func(reference int) string {
		return fmt.Sprintf(`{"NotificationRequestItem":{"pspReference":"%d"}}`, reference)
	}
	s := openShop(t, "hook.yaml", "method: POST\nurl: '{{base_url}}'\nsigning: adyen-notification\nvariables: {secret: '00ff'}\n"+
		`body: '{"notificationItems":[`+item(1)+","+item(2)+"]}'\n")
	s.resize(80, 24).sees("item 1 hmacSignature", "item 2 hmacSignature")
}

func TestThePickerGroupsSchemesAndMakesANewOne(t *testing.T) {
	s := openShop(t, "pay.yaml", payRequest+"variables: {key_id: k, secret: s}\n")
	s.command("Choose a signing scheme").sees("Adyen", "Sign as the folder").paste("visa encrypt").sees("Visa", "visa-mle", "visa-fle").lacks("adyen")
	s.press("esc").command("New scheme").answer("tokenpay").sees("is built in").press("ctrl+a").answer("acme").press("enter")
	s.sees("Made schemes/acme.yaml").press("l").sees("X-Signature: ")
	s.write("schemes/acme.yaml", strings.Replace(s.read("schemes/acme.yaml"), "X-Signature", "X-Acme", 1))
	s.sees("X-Acme: ").command("Choose a signing scheme").sees("This collection")
}

// BenchmarkKeystrokeWithKeys goes from a key in a body that is encrypted and signed to
// the finished frame. The target is 16 ms, whatever the size of the key.
func BenchmarkKeystrokeWithKeys(b *testing.B) {
	for _, bits := range []int{2048, 4096} {
		b.Run(fmt.Sprint("RSA-", bits), func(b *testing.B) {
			key, err := rsa.GenerateKey(rand.Reader, bits)
			if err != nil {
				b.Fatal(err)
			}
			text := pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})
			s := openShop(b, "pay.yaml", encryptedPayment(b, "{{base_url}}", string(text)))
			s.signed().View()
			keys := [...]tea.KeyPressMsg{letter('7'), {Code: tea.KeyBackspace}}
			var untilSigned time.Duration
			for i := 0; b.Loop(); i++ {
				start := time.Now()
				s.frame(keys[i%2])
				b.StopTimer()
				s.signed().View()
				untilSigned += time.Since(start)
				b.StartTimer()
			}
			b.ReportMetric(untilSigned.Seconds()*1000/float64(b.N), "ms-to-signature")
			if preview := s.composer.ws.Preview; len(preview.Problems) > 0 || !preview.Encrypted {
				b.Fatalf("the request is not encrypted: %v", preview.Problems)
			}
		})
	}
}
