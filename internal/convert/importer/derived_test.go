package importer

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/hex"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemetest"
	"sigpost/keyring"
)

// signed returns a request as it would be sent.
func (i importResult) signed(r *collections.Request, vars map[string]string) (*exchange.Signed, error) {
	i.Helper()
	at, _ := time.Parse(time.RFC3339, signerTime)
	session, err := exchange.NewSession(exchange.Config{Collection: i.Collection, Store: i.store, Vars: vars, Time: at, Nonce: signerNonce})
	if err != nil {
		i.Fatal(err)
	}
	defer session.Close()
	return session.Prepare(i.Context(), r, exchange.TimeAndSeed{})
}

func (i importResult) expectSent(r *collections.Request, vars map[string]string, texts ...string) {
	i.Helper()
	signed, err := i.signed(r, vars)
	if err != nil {
		i.Fatalf("%v\n%s", err, i.report)
	}
	for _, text := range texts {
		if raw := signed.Raw().Reveal(); !strings.Contains(raw, text) {
			i.Errorf("the request lacks %q:\n%s", text, raw)
		}
	}
}

// expectSchemes checks how many schemes were written, and that each passes its own tests.
func (i importResult) expectSchemes(count int) {
	i.Helper()
	paths, _ := filepath.Glob(filepath.Join(i.Dir, "schemes", "*"))
	same(i.T, "scheme files", len(paths), count)
	for _, path := range paths {
		source, _ := os.ReadFile(path)
		scheme, err := eval.Parse(source)
		if err != nil {
			i.Fatal(err)
		}
		results := schemetest.Run(scheme)
		if len(results) == 0 {
			i.Errorf("no tests in:\n%s", source)
		}
		for _, result := range results {
			if len(result.Failures) > 0 {
				i.Errorf("%+v in:\n%s", result, source)
			}
		}
	}
}

func edit(r *collections.Request, text string) *collections.Request {
	w := parseWritten(text)
	r = r.Clone()
	r.Method = w.method
	r.URL = "{{base_url}}" + w.target
	r.Headers = nil
	for _, h := range w.headers {
		r.Headers = append(r.Headers, collections.Field{Name: h.Key, Value: h.Value})
	}
	r.Body = collections.Body{Text: w.body}
	for _, f := range w.form() {
		r.Body.Kind = collections.BodyForm
		r.Body.Form = append(r.Body.Form, collections.Field{Name: f.Key, Value: f.Value})
	}
	return r
}

func TestADerivedSchemeSignsAnEditedRequestAsItsScriptWould(t *testing.T) {
	for name, s := range signers() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			i := run(t, s.collection("https://a.test"))
			if s.builtin != "" {
				same(t, "scheme", i.signing("R").Scheme, s.builtin)
			} else {
				i.expectSchemes(1)
			}
			i.expectSent(edit(i.request("R"), s.edited), nil, s.want...)
		})
	}
}

func TestScriptsThatWereOnceMisread(t *testing.T) {
	const body = `{"amount":"1.00"}`
	for file, want := range map[string][]string{
		"01-fiserv-base64-of-hex": {"Message-Signature: " + b64([]byte(hex.EncodeToString(mac("K"+signerNonce+"1704164645678"+body))))},
		"02-other-vendor-taken-for-ixopay": {
			"Authorization: Bearer T", "X-Signature: " + hex.EncodeToString(macWith(crypto.SHA512, []byte(signerSecret), "1704164645678\n"+body)),
		},
		"03-md5-signer-not-recognised":   {"X-Signature: " + hex.EncodeToString(digest(crypto.MD5, body+signerSecret))},
		"04-plain-hmac-left-behind":      {"X-Time: 1704164645678", "X-Mac: " + hex.EncodeToString(mac("1704164645678"+body))},
		"11-sha1-header-called-a-secret": {"Authorization: ACME " + b64(digest(crypto.SHA1, signerSecret+body))},
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			i := run(t, fixture(t, "cases/"+file+".json"))
			i.expectSent(i.request("pay"), map[string]string{"key": "K", "secret": signerSecret, "access": "T"}, want...)
			if strings.Contains(i.report.String(), "secret set authorization") {
				t.Errorf("the signature is taken for a secret:\n%s", i.report)
			}
		})
	}
}

func TestCopiesOfAScriptBecomeOneScheme(t *testing.T) {
	t.Parallel()
	const script = `const path = '%s', body = '%s';
		pm.variables.set('sig', CryptoJS.HmacSHA256(path + '|' + body, pm.variables.get('hush')).toString());`
	var items []object
	for n, body := range []string{"", `{"amount":1}`, "", `{"note":"x"}`} {
		path := fmt.Sprintf("/v1/thing%d", n)
		items = append(items, postmanItem(fmt.Sprint("R", n), fmt.Sprintf(script, path, body), "POST "+path+"\nX-Sig: {{sig}}\n\n"+body))
	}
	i := run(t, postmanCollection("https://a.test", items...))
	i.expectSchemes(1)
	i.expectSent(edit(i.request("R0"), "POST /new\n\n{}"), nil, "X-Sig: "+hex.EncodeToString(mac("/new|{}")))
}

func TestAScriptThatSignsAnotherPathIsKeptAndWarnedOf(t *testing.T) {
	const script = `const path = '/v1/old'; pm.variables.set('sig', CryptoJS.HmacSHA256(path, pm.variables.get('hush')).toString());`
	i := run(t, postmanCollection("https://a.test", postmanItem("R", script, "GET /v2/new\nX-Sig: {{sig}}")))
	i.expectSent(i.request("R"), nil, "X-Sig: "+hex.EncodeToString(mac("/v1/old")))
	i.expectReported("the script signed a fixed path that is not this request's")
}

func TestRSAThroughEachLibrary(t *testing.T) {
	t.Parallel()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	const text = "pm.request.method + pm.request.url.getPath()"
	var items []object
	for name, code := range map[string]string{
		"jsrsasign": `eval(pm.globals.get('jsrsasign-js'));
			const s = new KJUR.crypto.Signature({alg: 'SHA256withRSA'});
			s.init(pm.variables.get('pem')); s.updateString(` + text + `);
			pm.variables.set('sig', hextob64(s.sign()));`,
		"forge": `const md = forge.md.sha256.create().update(` + text + `, 'utf8');
			pm.variables.set('sig', forge.util.encode64(forge.pki.privateKeyFromPem(pm.variables.get('pem')).sign(md)));`,
		"subtle": `const der = Uint8Array.from(atob(pm.variables.get('pem').replace(/-----.*-----|\s/g, '')), c => c.charCodeAt(0));
			const key = await crypto.subtle.importKey('pkcs8', der, {name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256'}, false, ['sign']);
			const sig = await crypto.subtle.sign('RSASSA-PKCS1-v1_5', key, new TextEncoder().encode(` + text + `));
			pm.variables.set('sig', btoa(String.fromCharCode(...new Uint8Array(sig))));`,
	} {
		items = append(items, postmanItem(name, code, "GET /a\nX-Sig: {{sig}}"))
	}
	i := run(t, strings.Replace(postmanCollection("https://a.test", items...), signerSecret, "", 1))
	i.expectSchemes(1)
	want, _ := rsa.SignPKCS1v15(nil, key, crypto.SHA256, digest(crypto.SHA256, "GET/a"))
	vars := map[string]string{"pem": string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}))}
	for _, r := range i.Requests() {
		i.expectSent(r, vars, "X-Sig: "+b64(want))
	}
}

func (i importResult) expectHeld(name, reason string) {
	i.Helper()
	r := i.request(name)
	signed, _ := i.signed(r, nil)
	if !strings.Contains(r.HeldBack, reason) || r.OriginalScript == "" || signed.Problems.Find(exchange.HeldBack) == nil {
		i.Errorf("%s: got %q with the script %q; want it held back for %q", name, r.HeldBack, r.OriginalScript, reason)
	}
	i.expectReported(name + ": " + r.HeldBack)
}

func TestWhatCannotBeProvedIsHeldBackAndTheRestImports(t *testing.T) {
	t.Parallel()
	const sign = "pm.variables.set('sig', CryptoJS.HmacSHA256(%s, pm.variables.get('hush')).toString())"
	const request = "POST /a\nX-Sig: {{sig}}\n\n{\"n\":1}"
	i := run(t, postmanCollection("https://a.test",
		postmanItem("reversed", "// var secret = 'PLANTED-old'\n"+fmt.Sprintf(sign, "[...pm.request.body.raw].reverse().join('')"), request),
		postmanItem("network", "const apiKey = 'PLANTED-1'; pm.sendRequest('http://127.0.0.1:1/time', () => {});"+fmt.Sprintf(sign, "'a'"), request),
		postmanItem("file", "require('fs')", request),
		postmanItem("broken", "missing();\n"+fmt.Sprintf(sign, "'a'"), request),
		postmanItem("quiet", "try { missing();"+fmt.Sprintf(sign, "'a'")+"} catch (e) {}", request),
		postmanItem("stale", "", request),
		postmanItem("good", fmt.Sprintf(sign, "pm.request.body.raw"), request),
		postmanItem("plain", "['a', 'b'].forEach(k => pm.request.headers.add({key: k, value: pm.variables.get('shop') + Date.now()}))", "GET /a"),
	))
	i.expectHeld("reversed", "could not be worked out")
	i.expectHeld("network", "reaches for the network")
	i.expectHeld("file", "reaches for a file")
	i.expectHeld("broken", "line 1: ReferenceError: missing is not defined")
	i.expectHeld("quiet", "hashed nothing")
	i.expectHeld("stale", "it uses sig, which the script of another request works out")
	i.expectSent(i.request("good"), nil, "X-Sig: "+hex.EncodeToString(mac(`{"n":1}`)))
	i.expectSent(i.request("plain"), nil, "a: acme1704164645678", "b: acme1704164645678")
}

func TestWithNoScriptsNoneRuns(t *testing.T) {
	const script = "for (;;) CryptoJS.HmacSHA256('a', pm.variables.get('hush'))"
	dir := t.TempDir()
	store := keyring.Memory()
	sources := sourcesOf(postmanCollection("https://a.test", postmanItem("R", script, "GET /a")))
	report, err := Import(t.Context(), sources, Options{Dir: dir, Store: store, NoScripts: true})
	if err != nil {
		t.Fatal(err)
	}
	c, err := collections.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	importResult{t, c, report, store}.expectHeld("R", "no script was run")
	same(t, "secrets", c.Secrets, []string{"hush"})
}

func TestAScriptThatCutsItsHostOffTheURLSignsThePath(t *testing.T) {
	t.Parallel()
	const script = `const text = pm.variables.replaceIn(request.url).replace('https://a.test', '');
		pm.variables.set('sig', CryptoJS.HmacSHA256(text, pm.variables.get('hush')).toString());`
	i := run(t, postmanCollection("https://a.test/api", postmanItem("R", script, "GET /a?b=1\nX-Sig: {{sig}}")))
	i.expectSent(i.request("R"), nil, "X-Sig: "+hex.EncodeToString(mac("/api/a?b=1")))
}

func TestAnIdThatASignerDrawsServesLaterRequests(t *testing.T) {
	t.Parallel()
	const script = `pm.environment.set('order', 'O-' + Math.random().toString(36).slice(2, 10));
		const body = pm.variables.replaceIn(pm.request.body.raw);
		pm.variables.set('sig', CryptoJS.HmacSHA256(body, pm.variables.get('hush')).toString());`
	i := run(t, postmanCollection("https://a.test",
		postmanItem("Pay", script, "POST /pay\nX-Sig: {{sig}}\n\n{\"order\":\"{{order}}\"}"),
		postmanItem("Refund", "", "POST /refund/{{order}}")))
	i.expect("Pay", "POST {{base_url}}/pay", `{"order":"{{order}}"}`, "order = sent")
	i.expect("Refund", "POST {{base_url}}/refund/{{order}}")
	same(t, "the id", i.value("Pay", "random_id"), "{{$random 8 0-9a-z}}")
}

func TestARequestMakesTheTokenThatAnotherUsedToMakeForIt(t *testing.T) {
	t.Parallel()
	const script = `pm.environment.set('token', Date.now() + '.' + CryptoJS.HmacSHA256('' + Date.now(), pm.variables.get('hush')))`
	i := run(t, postmanCollection("https://a.test",
		postmanItem("Make a token", script, "GET /nothing"),
		postmanItem("Use it", "", "GET /me\nAuthorization: Bearer {{token}}")))
	i.expectSent(i.request("Use it"), nil, "Bearer 1704164645678."+hex.EncodeToString(mac("1704164645678")))
}
