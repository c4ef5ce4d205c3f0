package history

import (
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
)

const cardBody = `{"number":"` + card + `","amount":1}`

func TestUndeclaredCredentialsAreNotStored(t *testing.T) {
	const idempotencyKey = "0b0f3a52-6f0c-4c1e-9d55-1f6b1d7c2a10"
	answer := `{"access_token":"tokenMarker1","id":"pay_3Nq8x2LkdIwHu7ix0","note":"tokenMarker1 for bodyMarker2 and queryMarker3",` +
		`"seen":"` + base64.StdEncoding.EncodeToString([]byte("keyMarker4")) + `"}`
	_, file := recorded(t, collections.Request{
		URL: "?password=queryMarker3",
		Defaults: collections.Defaults{Headers: []collections.Field{
			{Name: "Ocp-Apim-Subscription-Key", Value: "keyMarker4"},
			{Name: "Idempotency-Key", Value: idempotencyKey},
		}},
		Body:   collections.Body{Text: `<login><password>bodyMarker2</password><pin>mark</pin></login>`},
		Checks: []collections.Check{{Source: "json", Path: "$.access_token", Comparison: "equals", Want: "mark"}},
	}, reply(answer, "Location", "/next?refresh_token=placeMarker5"))
	if strings.Contains(file, "a2V5TWFya2Vy") || !strings.Contains(file, idempotencyKey) || !strings.Contains(file, "pay_3Nq8x2LkdIwHu7ix0") {
		t.Errorf("got %s", file)
	}
}

// signedBy sends a body under a scheme, to a server that repeats the request's
// headers and its hash.
func signedBy(t *testing.T, scheme, body string) *exchange.Exchange {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		sum := md5.Sum([]byte(body))
		w.Header().Set("ETag", hex.EncodeToString(sum[:]))
		_ = r.Header.Write(w)
	}))
	defer server.Close()
	session, err := exchange.NewSession(exchange.Config{Scheme: scheme, Vars: map[string]string{
		"secret": "c2hhcmVkIHNlY3JldCBvZiAzMiBieXRlcyBvciBzbyE=", "password": "pa55word", "username": "me",
		"api_key": "K3Y0123456789abcdef", "key_id": "id0123456789abcdef", "merchant_id": "shop",
		"region": "eu", "service": "pay",
	}})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	request := collections.Request{Path: "pay.yaml", Method: http.MethodPost, URL: server.URL + "/vdp/pay"}
	request.Body.Text = body
	signed, err := session.Prepare(t.Context(), &request, exchange.TimeAndSeed{})
	if err != nil {
		t.Fatal(err)
	}
	return session.Send(t.Context(), signed, nil)
}

func signatureOf(e *exchange.Exchange) string {
	for _, step := range e.Request.Trace {
		if step.Name == "signature" {
			return step.Value.Reveal()
		}
	}
	return ""
}

func TestNoStoredDigestConfirmsAGuessAtACard(t *testing.T) {
	sum128 := md5.Sum([]byte(cardBody))
	sum256 := sha256.Sum256([]byte(cardBody))
	sum512 := sha512.Sum512([]byte(cardBody))
	for _, scheme := range []string{"ixopay", "cybersource", "cybersource-jwt", "aws-sigv4", "tokenpay", "visa-xpay", "rapyd"} {
		e := signedBy(t, scheme, cardBody)
		text := record(e, make(key, keySize)).Text()
		digest := base64.StdEncoding.EncodeToString(sum256[:])
		leaks := []string{signatureOf(e), digest, hex.EncodeToString(sum128[:]), hex.EncodeToString(sum256[:]), hex.EncodeToString(sum512[:])}
		for shift := range 3 {
			inToken := base64.RawURLEncoding.EncodeToString([]byte(digest[shift:]))
			leaks = append(leaks, inToken)
		}
		for _, leak := range leaks {
			if strings.Contains(text, leak[:16]) {
				t.Errorf("%s: %s is in\n%s", scheme, leak, text)
			}
		}
	}
}

func TestASignatureStaysWhenNothingCanBeGuessed(t *testing.T) {
	for _, scheme := range []string{"ixopay", "cybersource", "tokenpay", "visa-xpay", "rapyd"} {
		e := signedBy(t, scheme, `{"amount":1}`)
		if got := record(e, make(key, keySize)).Request.headerLines(); !strings.Contains(got, signatureOf(e)) {
			t.Errorf("%s: %s is not in\n%s", scheme, signatureOf(e), got)
		}
	}
}

func TestFingerprintsDependOnTheBodyAndTheUser(t *testing.T) {
	hashLine := func(s *Store, body string) string {
		entry, err := s.Add(signedBy(t, "ixopay", body))
		if err != nil {
			t.Fatal(err)
		}
		return strings.Split(entry.Canonical, "\n")[1]
	}
	mine := open(t, t.TempDir())
	first := hashLine(mine, cardBody)
	if again := hashLine(Open(t.TempDir(), mine.keyFile), cardBody); again != first {
		t.Errorf("one body is %s and then %s", first, again)
	}
	if hashLine(mine, strings.Replace(cardBody, card, "4000000000061111", 1)) == first || hashLine(open(t, t.TempDir()), cardBody) == first {
		t.Errorf("another card or another user has %s too", first)
	}
	if info, err := os.Stat(mine.keyFile); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the key's file: %v, %v", info, err)
	}
}

func TestADamagedKeyIsReplaced(t *testing.T) {
	file := filepath.Join(t.TempDir(), "history.key")
	if err := os.WriteFile(file, []byte("00\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if made := ensureKey(file); len(made) != keySize || string(readKey(file)) != string(made) {
		t.Errorf("made %x, and stored %x", made, readKey(file))
	}
}

// The fixture has one exchange twice: before credentials were masked and digests
// keyed, and after. Only the amount in the response differs.
func TestKeyedEntriesCompareWithOlderOnes(t *testing.T) {
	entries := list(t, Open("testdata/keyed/history", "testdata/keyed/history.key"), "payments/create.yaml")
	if len(entries) != 2 || !strings.Contains(entries[1].Text(), "oldToken123") {
		t.Fatalf("got %+v", entries)
	}
	var changed []string
	for line := range strings.Lines(Diff(entries[1], entries[0])) {
		if (line[0] == '-' || line[0] == '+') && line[1] != line[0] {
			changed = append(changed, line)
		}
	}
	if got := strings.Join(changed, ""); got != "-  \"amount\": 1\n+  \"amount\": 2\n" {
		t.Errorf("got\n%s", Diff(entries[1], entries[0]))
	}
}
