//go:build outside

package export

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/internal/scheme/codegen/language"
	"sigpost/internal/scheme/eval"
)

// These tests run whole programs as a user does. Package codegen tests their functions.

const quickJVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djavax.net.ssl.trustStore=trust.p12 -Djavax.net.ssl.trustStorePassword=changeit"

// toolchain says how bash builds a file of a language, and then runs it. FILE is its name.
type toolchain struct {
	build string
	run   string
	// load, if the language has a way, loads the file as a library.
	load string
}

func toolchains() map[string]toolchain {
	return map[string]toolchain{
		"python": {run: "python3 -B -W error FILE", load: "python3 -B -c 'import request; request.sign'"},
		"node":   {run: "node FILE", load: `echo 'import { sign } from "./FILE";' >other.mjs && node other.mjs`},
		"php":    {run: "php -d curl.cainfo=trust.pem FILE", load: `php -r 'require "FILE";' && echo '<?php require "FILE";' >other.php && php other.php`},
		"ruby":   {run: "ruby FILE", load: "ruby -e 'require \"./FILE\"'"},
		"shell":  {run: "bash FILE", load: "bash -c 'source FILE'"},
		"go":     {build: "go build -ldflags='-s -w' -o program FILE", run: "./program"},
		"java":   {build: "javac -J-XX:TieredStopAtLevel=1 FILE", run: "java " + quickJVM + " $(basename FILE .java)"},
		"groovy": {run: "JAVA_OPTS='" + quickJVM + "' groovy FILE"},
		"csharp": {
			build: "mkdir -p .mono/new-certs/Trust && cp trust.pem .mono/new-certs/Trust/$(openssl x509 -noout -hash -in trust.pem).0 && " +
				"mcs -r:System.Net.Http -out:program.exe FILE",
			run: "XDG_CONFIG_HOME=$PWD mono program.exe",
		},
	}
}

func eachLanguage(t *testing.T, test func(t *testing.T, name string)) {
	t.Parallel()
	for _, l := range language.All() {
		t.Run(l.Name, func(t *testing.T) {
			t.Parallel()
			test(t, l.Name)
		})
	}
}

// installed is an exported program in a folder of its own.
type installed struct {
	toolchain
	t      *testing.T
	dir    string
	output Output
}

func install(t *testing.T, s *exchange.Session, request *collections.Request, options Options, trusted *x509.Certificate) *installed {
	t.Helper()
	output, err := Render(t.Context(), s, request, options)
	if err != nil {
		t.Fatal(err)
	}
	p := &installed{toolchain: toolchains()[options.Format], t: t, dir: t.TempDir(), output: output}
	store, err := pkcs12.Legacy.EncodeTrustStore([]*x509.Certificate{trusted}, "changeit")
	p.write(output.File, output.Text)
	p.write("trust.p12", string(store))
	p.write("trust.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: trusted.Raw})))
	if text, ok := p.bash(p.build, nil, ""); !ok || err != nil {
		t.Fatalf("it does not build: %v\n%s", err, text)
	}
	return p
}

func (p *installed) write(name, text string) {
	if err := os.WriteFile(filepath.Join(p.dir, name), []byte(text), 0o600); err != nil {
		p.t.Fatal(err)
	}
}

func (p *installed) bash(command string, secrets map[string]string, stdin string, args ...string) (output string, ok bool) {
	p.t.Helper()
	command = strings.ReplaceAll(command, "FILE", p.output.File)
	if len(args) > 0 {
		command += ` "$@"`
	}
	cmd := exec.CommandContext(p.t.Context(), "bash", append([]string{"-c", command, "bash"}, args...)...)
	cmd.Dir = p.dir
	cmd.Stdin = strings.NewReader(stdin)
	cmd.Env = append(cleanEnviron(p.dir), environ(secrets)...)
	for _, name := range []string{"SSL_CERT_FILE", "NODE_EXTRA_CA_CERTS", "CURL_CA_BUNDLE"} {
		cmd.Env = append(cmd.Env, name+"="+filepath.Join(p.dir, "trust.pem"))
	}
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		p.t.Fatal(err)
	}
	return string(out), err == nil
}

// gateway records each request, and answers it with a redirect that no program may follow.
func gateway(t *testing.T, start func(*httptest.Server), status int) (*httptest.Server, chan eval.Request) {
	requests := make(chan eval.Request, 8)
	server := httptest.NewUnstartedServer(nil)
	server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		request := eval.Request{Method: r.Method, URL: eval.Plain(server.URL + r.RequestURI), Body: eval.Plain(string(body))}
		r.Header.Set("Host", r.Host)
		for name := range r.Header {
			request.Headers = append(request.Headers, eval.Header{Name: name, Value: eval.Plain(strings.Join(r.Header[name], ","))})
		}
		requests <- request
		w.Header().Set("Location", "/again")
		w.WriteHeader(status)
		_, _ = io.WriteString(w, "answer")
	})
	start(server)
	t.Cleanup(server.Close)
	return server, requests
}

// startTLS has the address in the certificate's name too, since Mono looks only there.
func startTLS(t *testing.T) func(*httptest.Server) {
	return func(server *httptest.Server) {
		server.TLS = &tls.Config{Certificates: []tls.Certificate{wiretest.NewIdentity(t, "127.0.0.1", time.Hour).Pair}}
		server.StartTLS()
	}
}

func anyCertificate(t *testing.T) *x509.Certificate {
	return wiretest.NewIdentity(t, "unused", time.Hour).Pair.Leaf
}

// wire signs what a client could change on the way.
const wire = `
name: wire
title: "Wire */ ?> \\u000a coding: utf-7"
tolerance: 5m
variables: {secret: {secret: true, about: "a \\u000d\n\"b\""}}
steps:
  - name: canonical
    join: "\n"
    parts:
      - time: now | unix
      - request: "'{method} {host}{target}'"
      - headers: header_lines('x-*', 'content-type')
      - body: body
  - {name: signature, value: canonical | hmac_sha256(secret) | hex}
headers:
  - {name: Signature, join: ",", fields: ["t={now | unix}", "v1={signature}"]}
`

func wireSecrets() map[string]string {
	return map[string]string{"secret": "keyMarker é", "token": "tokenMarker /+é"}
}

func wireParams() eval.Params {
	return eval.Params{Variables: map[string]eval.Text{"secret": eval.Plain(wireSecrets()["secret"])}, Time: time.Now()}
}

func theOnly(t *testing.T, requests chan eval.Request, output string) eval.Request {
	t.Helper()
	if len(requests) != 1 {
		t.Fatalf("the server got %d requests, and the program printed:\n%s", len(requests), output)
	}
	request := <-requests
	scheme, _ := eval.Parse([]byte(wire))
	if _, err := scheme.Verify(request, wireParams()); err != nil {
		t.Errorf("%s %s: %v", request.Method, request.URL.Reveal(), err)
	}
	return request
}

func TestOutsideProgramsSendAwkwardRequestsOverHTTPS(t *testing.T) {
	eachLanguage(t, func(t *testing.T, name string) {
		server, requests := gateway(t, startTLS(t), http.StatusTemporaryRedirect)
		text := strings.Repeat(hostile+"\r\n\t\x1b ?> #{x} \n", 3)
		header := `"'\ ${x} $(exit 9) #{y} \u0022`
		request := post(server.URL+"/a%2Fb/Zoë|x?ref=Zoë&q='a b'", text+"{{token}} {{$uuid}} {{$date}} {{$randomInt}}\n\n",
			"X-Odd", header, "X-Twice", "1", "x-twice", "2", "Signature", "old")
		request.Query = []collections.Field{{Name: "t", Value: "{{token}}"}}
		request.Name = hostile + "\n?> \x1b"
		request.Body.Kind = collections.BodyText
		config := exchange.Config{Collection: collection(t, "secrets: [token]"), Scheme: schemeFile(t, wire), Environ: environ(wireSecrets())}
		p := install(t, session(t, config), request, Options{Format: name}, server.Certificate())
		absent(t, p.output.Text, "Marker")
		if output, ok := p.bash(p.load, wireSecrets(), ""); !ok || output != "" || len(requests) > 0 {
			t.Fatalf("loading it sent %d requests, and printed %s", len(requests), output)
		}

		output, ok := p.bash(p.run, wireSecrets(), "")
		got := theOnly(t, requests, output)
		if !ok || !strings.HasSuffix(output, "HTTP 307\nanswer\n") {
			t.Errorf("success is %v, after %q", ok, output)
		}
		u, _ := url.Parse(got.URL.Reveal())
		if u.Path != "/a/b/Zoë|x" || !strings.Contains(got.URL.Reveal(), "/a%2Fb/") ||
			u.Query().Get("ref") != "Zoë" || u.Query().Get("q") != "'a b'" || u.Query().Get("t") != wireSecrets()["token"] {
			t.Errorf("it went to %s", got.URL.Reveal())
		}
		rest, found := strings.CutPrefix(got.Body.Reveal(), text+wireSecrets()["token"])
		if !found || !regexp.MustCompile(`^ [\da-f-]{36} \d{4}-\d\d-\d\d \d{1,4}\n\n$`).MatchString(rest) {
			t.Errorf("the body is %q", got.Body.Reveal())
		}
		for name, want := range map[string]string{"X-Odd": header, "X-Twice": "1,2"} {
			if value, _ := got.Header(name); value.Reveal() != want {
				t.Errorf("%s is %q", name, value.Reveal())
			}
		}
	})
}

func TestOutsideProgramsSendBytesToAVirtualHost(t *testing.T) {
	eachLanguage(t, func(t *testing.T, name string) {
		server, requests := gateway(t, (*httptest.Server).Start, http.StatusPaymentRequired)
		body := strings.Repeat(everyByte(), 300)
		if name == "shell" {
			body = strings.ReplaceAll(body, "\x00", "")
		}
		request := post(server.URL+"/upload", body, "Host", "virtual.test")
		request.Method = http.MethodPatch
		p := install(t, session(t, exchange.Config{Scheme: schemeFile(t, wire)}), request, Options{Format: name}, anyCertificate(t))
		output, ok := p.bash(p.run, wireSecrets(), "")
		got := theOnly(t, requests, output)
		if host, _ := got.Header("Host"); ok || !strings.HasSuffix(output, "HTTP 402\nanswer\n") || host.Reveal() != "virtual.test" || got.Body.Reveal() != body {
			t.Errorf("success is %v, after %q, for %d bytes to %s", ok, output, len(got.Body.Reveal()), host)
		}
	})
}

func TestOutsideVerifiersTakeAMessageOnTheCommandLine(t *testing.T) {
	eachLanguage(t, func(t *testing.T, name string) {
		const address = "https://shop.test/hook?ref=Zo%C3%AB&q='%7e'"
		const body = "{\"name\": \"Zoë\xff\"}\r\n\n"
		p := install(t, session(t, exchange.Config{Scheme: schemeFile(t, wire)}), post(address, ""), Options{Format: name, Side: Verifier}, anyCertificate(t))
		scheme, _ := eval.Parse([]byte(wire))
		params := wireParams()
		signed, err := scheme.Sign(eval.Request{Method: "POST", URL: eval.Plain(address), Body: eval.Plain(body)}, params)
		if err != nil {
			t.Fatal(err)
		}
		// A sender that is changing its key gives two signatures.
		header := fmt.Sprintf("signature: v1=00,%s", signed.Added[0].Value.Reveal())
		if output, ok := p.bash(p.run, wireSecrets(), body, "POST", address, header); !ok || !strings.HasSuffix("\n"+output, "\nvalid\n") {
			t.Errorf("a good message: %s", output)
		}
		if output, ok := p.bash(p.run, wireSecrets(), strings.TrimSpace(body), "POST", address, header); ok || !strings.Contains(output, "does not match") {
			t.Errorf("a trimmed body: %s", output)
		}
	})
}

// A stand-in has the few members of SoapUI's objects that the script uses.
func TestOutsideGroovyRunsAsASoapUIStep(t *testing.T) {
	t.Parallel()
	server, requests := gateway(t, (*httptest.Server).Start, http.StatusOK)
	p := install(t, session(t, exchange.Config{Scheme: schemeFile(t, wire)}), post(server.URL+"/pay", "Zoë"), Options{Format: "groovy"}, anyCertificate(t))
	p.write("step.groovy", `
def project = [getPropertyValue: { it == 'SIGPOST_VAR_SECRET' ? 'keyMarker \u00e9' : null }]
def testCase = [testSuite: [project: project], setPropertyValue: { String name, String value -> println "$name=${URLEncoder.encode(value, 'UTF-8')}" }]
def source = new File('request.groovy').text
new GroovyShell().evaluate(source)
new GroovyShell(new Binding(testRunner: [testCase: testCase], log: [info: {}])).evaluate(source)
`)
	output, ok := p.bash("JAVA_OPTS='"+quickJVM+"' groovy step.groovy 2>/dev/null", nil, "")
	properties, _ := url.ParseQuery(strings.ReplaceAll(output, "\n", "&"))
	if !ok || len(requests) > 0 || properties.Get("signedBody") != "Zoë" {
		t.Fatalf("it sent %d requests, and printed %s", len(requests), output)
	}
	signed := eval.Request{Method: "POST", URL: eval.Plain(properties.Get("signedUrl")), Body: eval.Plain("Zoë")}
	for _, name := range []string{"Signature", "Content-Type"} {
		if properties.Has(name) {
			signed.Headers = append(signed.Headers, eval.Header{Name: name, Value: eval.Plain(properties.Get(name))})
		}
	}
	requests <- signed
	theOnly(t, requests, output)
}
