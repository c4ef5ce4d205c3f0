package codegen

import (
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/codegen/language"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/keys"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/scheme/syntax"
)

// catalog holds the vectors that vendors published, or that their SDKs made.
const catalog = "../eval/testdata"

// specimen is a message for a scheme, with what is needed to sign or to verify it.
type specimen struct {
	name    string
	scheme  *eval.Scheme
	request eval.Request
	params  eval.Params
	// received is set if the message is signed or encrypted already.
	received bool
	// vector is nil unless the specimen comes from the catalog.
	vector *vector
}

type vector struct {
	Scheme    string
	Name      string
	Nonce     string
	Variables map[string]string
	Options   map[string]string
	Time      time.Time
	Request   *message
	Signed    *message
	Response  *message
	Want      struct {
		URL       string
		Signature string
		Plaintext string
		Headers   map[string]string
		Valid     *bool
		Key       string `json:"decrypt_with"`
	}
}

type message struct {
	Method  string
	URL     string
	Body    string
	Headers map[string]string
}

func (m message) request() eval.Request {
	request := eval.Request{Method: m.Method, URL: eval.Plain(m.URL), Body: eval.Plain(m.Body)}
	for _, name := range slices.Sorted(maps.Keys(m.Headers)) {
		request.Headers = append(request.Headers, eval.Header{Name: name, Value: eval.Plain(m.Headers[name])})
	}
	return request
}

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// schemes returns the built-in ones, and those that use the functions which they do not.
func schemes(t testing.TB) []*eval.Scheme {
	t.Helper()
	var all []*eval.Scheme
	for _, name := range eval.BuiltinNames() {
		scheme, _ := eval.Builtin(name)
		all = append(all, scheme)
	}
	paths, _ := filepath.Glob("testdata/schemes/*.yaml")
	for _, path := range paths {
		scheme, err := eval.Parse([]byte(read(t, path)))
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		all = append(all, scheme)
	}
	return all
}

// specimens returns the catalog's vectors, and then the tests in the schemes' own files.
func specimens(t testing.TB) []specimen {
	t.Helper()
	var vectors []*vector
	if err := json.Unmarshal([]byte(read(t, catalog+"/vectors.json")), &vectors); err != nil {
		t.Fatal(err)
	}
	var all []specimen
	for _, v := range vectors {
		all = append(all, v.specimens(t)...)
	}
	for _, scheme := range schemes(t) {
		def := scheme.Definition()
		for i, test := range slices.Concat(def.Tests, def.OtherTests) {
			request, params := schemetest.Inputs(test)
			name := fmt.Sprintf("%s, test %d", def.Name, i+1)
			all = append(all, specimen{name: name, scheme: scheme, request: request, params: params, received: test.Received})
		}
	}
	for i := range all {
		if all[i].params.Time.IsZero() {
			all[i].params.Time = time.Unix(1704164645, 0)
		}
	}
	return all
}

func (v *vector) specimens(t testing.TB) []specimen {
	t.Helper()
	scheme, _ := eval.Builtin(v.Scheme)
	s := specimen{name: v.Scheme + ", " + v.Name, scheme: scheme, request: v.Request.request(), vector: v}
	s.params = eval.Params{Variables: map[string]eval.Text{}, Options: v.Options, Time: v.Time, Nonce: v.Nonce}
	for name, value := range v.Variables {
		if strings.HasPrefix(value, "keys/") {
			value = read(t, catalog+"/"+value)
		}
		s.params.Variables[name] = eval.Plain(value)
	}
	theirs := s
	theirs.received = true
	switch {
	case v.Response != nil:
		theirs.request.Body = eval.Plain(v.Response.Body)
		theirs.params.Response = true
		return []specimen{theirs}
	case v.Want.Valid != nil:
		theirs.params.Callback = true
		return []specimen{theirs}
	case v.Signed == nil:
		return []specimen{s}
	}
	theirs.request = v.Signed.request()
	if v.Want.Key != "" {
		theirs.params.Variables = maps.Clone(s.params.Variables)
		theirs.params.Variables["server_cert"] = eval.Plain(read(t, catalog+"/"+v.Want.Key) + s.params.Variables["server_cert"].Reveal())
		s.params = theirs.params
	}
	return []specimen{s, theirs}
}

// asPEM writes a key as the programs take it: PKCS#8 and its certificate, or else
// the public half alone.
func asPEM(t testing.TB, value, password string, private bool) string {
	t.Helper()
	bundle, err := keys.Load(value, password)
	if err != nil {
		t.Fatal(err)
	}
	var blocks []*pem.Block
	if key, err := bundle.Private(); err == nil && private {
		der, _ := x509.MarshalPKCS8PrivateKey(key)
		blocks = append(blocks, &pem.Block{Type: "PRIVATE KEY", Bytes: der})
	}
	if certificate, err := bundle.Certificate(); err == nil {
		blocks = append(blocks, &pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw})
	}
	if public, err := bundle.Public(); err == nil && len(blocks) == 0 {
		der, _ := x509.MarshalPKIXPublicKey(public)
		blocks = append(blocks, &pem.Block{Type: "PUBLIC KEY", Bytes: der})
	}
	var text string
	for _, block := range blocks {
		text += string(pem.EncodeToMemory(block))
	}
	return text
}

// settings are those of an export of the specimen.
func (s specimen) settings(verifier bool) Settings {
	contentType, _ := s.request.Header("Content-Type")
	settings := Settings{Options: s.params.Options, Verifier: verifier, Body: s.request.Body.Reveal(), ContentType: contentType.Reveal()}
	names := KeyedSteps(s.scheme.Definition())
	if len(names) == 0 {
		return settings
	}
	var trace eval.Trace
	if verified, _ := s.scheme.Verify(s.request, s.params); verifier && verified != nil {
		trace = verified.Trace
	} else if signed, _ := s.scheme.Sign(s.request, s.params); signed != nil {
		trace = signed.Trace
	}
	settings.Steps = map[string]string{}
	for _, step := range trace {
		if slices.Contains(names, step.Name) {
			settings.Steps[step.Name] = step.Value.Reveal()
		}
	}
	return settings
}

// generate writes a program whose example is the same whatever the specimen, so
// that specimens can share a program.
func (s specimen) generate(name string, verifier bool) (language.Printed, error) {
	folded, err := Fold(s.scheme.Definition(), s.settings(verifier))
	if err != nil {
		return language.Printed{}, err
	}
	p := Program{Scheme: folded, Inputs: map[string]syntax.Expr{}}
	for _, v := range folded.Variables {
		p.Inputs[v.Name] = Env("SIGPOST_VAR_" + strings.ToUpper(v.Name))
	}
	if !verifier {
		p.Method = "POST"
		p.URL = syntax.Literal("http://127.0.0.1:1/")
		p.Body = syntax.Literal("")
	}
	if host, typed := s.request.Header("Host"); typed && !verifier {
		p.Headers = []Header{{Name: "Host", Value: syntax.Literal(host.Reveal())}}
	}
	return Generate(name, p)
}
