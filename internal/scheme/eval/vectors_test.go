package eval_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/keys"
)

// vector is a value made by a vendor's SDK, or published by the vendor.
type vector struct {
	Scheme, Name, Nonce       string
	Variables, Options        map[string]string
	Time                      time.Time
	Randomised                bool
	Request, Signed, Response *message
	Want                      struct {
		Canonical, URL, Body, Signature, Plaintext string
		Headers                                    map[string]string
		Valid                                      *bool
		DecryptWith                                string `json:"decrypt_with"`
		JWEHeader                                  string `json:"jwe_header"`
		SecurityHeader                             string `json:"security_header"`
	}
}

type message struct {
	Method, URL, Body string
	Headers           map[string]string
}

func (m message) request() eval.Request {
	request := eval.Request{Method: m.Method, URL: eval.Plain(m.URL), Body: eval.Plain(m.Body)}
	for _, name := range slices.Sorted(maps.Keys(m.Headers)) {
		request.Headers = append(request.Headers, eval.Header{Name: name, Value: eval.Plain(m.Headers[name])})
	}
	return request
}

func file(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", path))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func builtin(t testing.TB, name string) *eval.Scheme {
	t.Helper()
	scheme, err := eval.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

func vectors(t testing.TB) []vector {
	t.Helper()
	var all []vector
	if err := json.Unmarshal([]byte(file(t, "vectors.json")), &all); err != nil {
		t.Fatal(err)
	}
	if len(all) != 57 {
		t.Fatalf("there are %d vectors", len(all))
	}
	return all
}

// variables reads the values that start with keys/ from their files.
func variables(t testing.TB, values map[string]string) map[string]eval.Text {
	t.Helper()
	all := map[string]eval.Text{}
	for name, value := range values {
		if strings.HasPrefix(value, "keys/") {
			value = file(t, value)
		}
		all[name] = eval.Plain(value)
	}
	return all
}

func (v vector) params(t testing.TB) eval.Params {
	t.Helper()
	return eval.Params{Variables: variables(t, v.Variables), Options: v.Options, Time: v.Time, Nonce: v.Nonce}
}

func same(t *testing.T, what string, got eval.Text, want string) {
	t.Helper()
	if want != "" && got.Reveal() != want {
		t.Errorf("%s:\n got %q\nwant %q", what, got.Reveal(), want)
	}
}

func stepOf(trace eval.Trace, name string) eval.Text {
	for _, step := range trace {
		if step.Name == name {
			return step.Value
		}
	}
	return eval.Text{}
}

func TestVectors(t *testing.T) {
	for _, v := range vectors(t) {
		t.Run(v.Scheme+"/"+v.Name, func(t *testing.T) {
			switch {
			case v.Response != nil:
				v.checkResponse(t)
			case v.Want.Valid != nil:
				v.checkIncoming(t)
			case v.Want.Plaintext != "":
				v.checkEncrypted(t)
			default:
				v.checkSigned(t)
			}
		})
	}
}

func (v vector) checkResponse(t *testing.T) {
	params := v.params(t)
	params.Response = true
	opened, err := builtin(t, v.Scheme).Open(eval.Plain(v.Response.Body), params)
	if err != nil || !opened.Encrypted {
		t.Fatalf("encrypted is %v: %v", opened.Encrypted, err)
	}
	same(t, "plaintext", opened.Body, v.Want.Plaintext)
}

func (v vector) checkIncoming(t *testing.T) {
	params := v.params(t)
	params.Callback = true
	verified, err := builtin(t, v.Scheme).Verify(v.Request.request(), params)
	if _, refused := errors.AsType[*eval.VerifyError](err); refused == *v.Want.Valid || !refused && err != nil {
		t.Fatalf("valid should be %v: %v", *v.Want.Valid, err)
	}
	same(t, "canonical", verified.Trace.Canonical(), v.Want.Canonical)
}

func (v vector) checkSigned(t *testing.T) {
	scheme := builtin(t, v.Scheme)
	params := v.params(t)
	if v.Signed != nil {
		verified, err := scheme.Verify(v.Signed.request(), params)
		if err != nil {
			t.Fatalf("their signature: %v", err)
		}
		same(t, "their canonical", verified.Trace.Canonical(), v.Want.Canonical)
	}
	if v.Variables["private_key"] == "" && v.Variables["secret"] == "" {
		return // only the public key is published
	}
	if list := v.Want.Headers["Signature-Input"]; list != "" {
		v.Request.Headers["Signature-Input"] = list // the sender's own choice
	}
	signed, err := scheme.Sign(v.Request.request(), params)
	if err != nil || len(signed.Warnings) > 0 {
		t.Fatalf("%v, with the warnings %q", err, signed.Warnings)
	}
	same(t, "canonical", signed.Trace.Canonical(), v.Want.Canonical)
	same(t, "signature", stepOf(signed.Trace, "signature"), v.Want.Signature)
	same(t, "url", signed.Request.URL, v.Want.URL)
	for name, want := range v.Want.Headers {
		got, _ := signed.Request.Header(name)
		same(t, name, got, want)
	}
	body := signed.Request.Body.Reveal()
	if v.Want.Body != "" && !sameBody(body, v.Want.Body) || !strings.Contains(body, v.Want.SecurityHeader) {
		t.Errorf("body:\n got %s\nwant %s%s", body, v.Want.Body, v.Want.SecurityHeader)
	}
	if _, err := scheme.Verify(signed.Request, params); err != nil {
		t.Errorf("our signature: %v", err)
	}
	if v.Want.Body == "" {
		return
	}
	v.Request.Body = v.Want.Body
	if _, err := scheme.Verify(v.Request.request(), params); err != nil {
		t.Errorf("their body: %v", err)
	}
}

// sameBody overlooks the order of JSON members, and CDATA.
func sameBody(a, b string) bool {
	var x, y any
	if json.Unmarshal([]byte(a), &x) == nil && json.Unmarshal([]byte(b), &y) == nil {
		return reflect.DeepEqual(x, y)
	}
	plain := strings.NewReplacer("<![CDATA[", "", "]]>", "")
	return plain.Replace(a) == plain.Replace(b)
}

// checkEncrypted opens theirs with our code, and ours with go-jose.
func (v vector) checkEncrypted(t *testing.T) {
	scheme := builtin(t, v.Scheme)
	gateway := v.params(t)
	plain := v.Want.Plaintext
	var key any = sha256Of(v.Variables["secret"])
	if v.Want.DecryptWith == "" {
		plain = `{"encPaymentInstrument":` + plain + `}`
	} else {
		gateway.Variables["server_cert"] = eval.Plain(file(t, v.Want.DecryptWith))
		key = privateKey(t, v.Want.DecryptWith)
	}
	opened, err := scheme.Open(eval.Plain(v.Signed.Body), gateway)
	if err != nil {
		t.Fatal(err)
	}
	same(t, "their plaintext", opened.Body, plain)
	if v.Want.Canonical != "" {
		verified, err := scheme.Verify(v.Signed.request(), gateway)
		if err != nil {
			t.Fatal(err)
		}
		same(t, "their canonical", verified.Trace.Canonical(), v.Want.Canonical)
		same(t, "their verified plaintext", verified.Opened.Body, plain)
	}

	v.Request.Body = plain
	signed, err := scheme.Sign(v.Request.request(), v.params(t))
	if err != nil {
		t.Fatal(err)
	}
	token := onlyMember(t, signed.Request.Body.Reveal(), v.Signed.Body)
	same(t, "our plaintext", eval.Plain(decryptWithJose(t, token, key)), v.Want.Plaintext)
	header, _ := base64.RawURLEncoding.DecodeString(strings.Split(token, ".")[0])
	if got, want := fixedMembers(t, string(header)), fixedMembers(t, v.Want.JWEHeader); !reflect.DeepEqual(got, want) {
		t.Errorf("the JWE header is %v, and should be %v", got, want)
	}
	for name, want := range v.Want.Headers {
		got, _ := signed.Request.Header(name)
		same(t, name, got, want)
	}
	if _, err := scheme.Verify(signed.Request, gateway); (err != nil) != signed.Unsigned {
		t.Errorf("unsigned is %v, and verifying gives %v", signed.Unsigned, err)
	}
}

// onlyMember returns the one member of a body, whose name must be that in like.
func onlyMember(t *testing.T, body, like string) string {
	t.Helper()
	var members map[string]string
	if err := json.Unmarshal([]byte(body), &members); err != nil || len(members) != 1 {
		t.Fatalf("%s: %v", body, err)
	}
	return members[strings.Split(like, `"`)[1]]
}

func fixedMembers(t *testing.T, header string) map[string]any {
	t.Helper()
	var members map[string]any
	if err := json.Unmarshal([]byte(header), &members); err != nil {
		t.Fatal(err)
	}
	delete(members, "iv")
	delete(members, "tag")
	return members
}

func privateKey(t testing.TB, path string) any {
	t.Helper()
	bundle, err := keys.Load(file(t, path), "")
	if err != nil {
		t.Fatal(err)
	}
	key, err := bundle.Private()
	if err != nil {
		t.Fatal(err)
	}
	return key
}

func decryptWithJose(t *testing.T, token string, key any) string {
	t.Helper()
	algs := []jose.KeyAlgorithm{jose.RSA_OAEP_256, jose.A256GCMKW}
	parsed, err := jose.ParseEncryptedCompact(token, algs, []jose.ContentEncryption{jose.A128GCM, jose.A256GCM})
	if err != nil {
		t.Fatal(err)
	}
	plain, err := parsed.Decrypt(key)
	if err != nil {
		t.Fatal(err)
	}
	return string(plain)
}

func sha256Of(text string) []byte {
	sum := sha256.Sum256([]byte(text))
	return sum[:]
}
