//go:build outside

package export

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
)

func TestOutsideProgramsAreAcceptedByTheSandbox(t *testing.T) {
	eachLanguage(t, func(t *testing.T, language string) {
		for _, name := range eval.BuiltinNames() {
			scheme, _ := eval.Builtin(name)
			if scheme.Definition().Callback {
				continue
			}
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				events := make(chan sandbox.Event, 8)
				server, err := sandbox.Start(sandbox.Config{Scheme: scheme, OnEvent: func(e sandbox.Event) { events <- e }})
				if err != nil {
					t.Fatal(err)
				}
				defer server.Close()
				public, secrets := demoCredentials(scheme)
				request := post(server.URL+"/any/thing%2F?z=%C3%A9&a=1+2", "{\n  \"name\": \"Zoë\",\n  \"ref\": \"{{$uuid}}\"\n}", "X-GCS-Tag", "t")
				source := render(t, session(t, exchange.Config{Scheme: name, Vars: public}), request, Options{Format: language})
				output, _ := execute(t, runners[language], language, source, secrets)
				if len(events) != 1 {
					t.Fatalf("the sandbox got %d requests:\n%s\n%s", len(events), output, source)
				}
				// A vendor may not know the path, but says so only to an authentic request.
				event := <-events
				if event.Report != nil || event.Status == 401 || event.Status == 403 || !strings.Contains(output, fmt.Sprint("HTTP ", event.Status)) {
					t.Errorf("%v\n%s\n%s", event, output, source)
				}
				if verdict, err := scheme.Verify(event.Request, params(sandbox.Credentials(name), time.Now(), "")); err != nil {
					t.Errorf("it does not verify: %+v, %v", verdict, err)
				}
			})
		}
	})
}

func demoCredentials(scheme *eval.Scheme) (public, secrets map[string]string) {
	public, secrets = sandbox.Credentials(scheme.Name()), map[string]string{}
	for _, v := range scheme.Variables() {
		if v.Secret {
			secrets[v.Name] = public[v.Name]
			delete(public, v.Name)
		}
	}
	return public, secrets
}

func params(values map[string]string, at time.Time, nonce string) eval.Params {
	p := eval.Params{Variables: map[string]eval.Text{}, Time: at, Nonce: nonce}
	for name, value := range values {
		p.Variables[name] = eval.Plain(value)
	}
	return p
}

func TestOutsideProgramsAgreeWithTheEngine(t *testing.T) {
	const target = "/a/./b//c/../d%2Fe/?sig=old&b%20c=%C3%A9+x&a=2&a-b=*&a=1&flag&&Z=%7e"
	const text = " \ta=1&b=%C3%A9%2  ß ıİ\u00a0\v\x01\x7f~*+ " + hostile + "\r\n"
	values := map[string]string{"secret": "/+8AgMOp", "hex_key": "00FFab", "class": "Klass"}
	eachLanguage(t, func(t *testing.T, language string) {
		for _, c := range []struct{ name, file, body string }{
			{"text", "testdata/everything.yaml", text},
			{"bytes", "testdata/everything.yaml", "\xa0\xff\x00%ff\xb5\x85" + text + "\x85"},
			{"hash in text", "testdata/binary.yaml", "aéé😀"},
		} {
			t.Run(c.name, func(t *testing.T) {
				t.Parallel()
				server := wiretest.Always(t, fine)
				config := exchange.Config{Scheme: c.file, Vars: values}
				if strings.Contains(c.file, "everything") {
					config.Options = map[string]string{"mode": "two", "free": hostile}
				}
				request := post("http://"+server.Host+target, c.body, "X-Typed", "typed", "X-In-Also", "1")
				request.Name = hostile + "\n\x1b"
				source := render(t, session(t, config), request, Options{Format: language})
				if isBinary := strings.Contains(source, "one byte a character"); language != "go" && isBinary == (c.name == "text") {
					t.Errorf("strings hold bytes: %v", isBinary)
				}
				mustRun(t, language, source, values)
				if language == "go" {
					if output, ok := execute(t, []string{"go", "vet"}, language, source, nil); !ok {
						t.Error(output)
					}
				}
				compareWithEngine(t, only(t, server), config, request)
			})
		}
	})
}

// compareWithEngine signs the request with the time and nonce that a program chose.
func compareWithEngine(t *testing.T, got received, config exchange.Config, request *collections.Request) {
	t.Helper()
	micros, _ := strconv.ParseInt(got.header.Get("X-Now"), 10, 64)
	if config.Time, config.Nonce = time.UnixMicro(micros), got.header.Get("X-Nonce"); time.Since(config.Time).Abs() > time.Hour {
		t.Errorf("it was signed at %v", config.Time)
	}
	want, err := session(t, config).Prepare(t.Context(), request, exchange.TimeAndSeed{})
	if err != nil {
		t.Fatal(err)
	}
	if wantURL := want.Request.URL.Reveal(); "http://"+got.header.Get("Host")+got.target != wantURL || got.body != request.Body.Text {
		t.Errorf("got %s %q\nwant %s %q", got.target, got.body, wantURL, request.Body.Text)
	}
	for _, h := range want.Added {
		if value := got.header.Get(h.Name); value != h.Value.Reveal() {
			t.Errorf("%s:\n got %s\nwant %s", h.Name, value, h.Value.Reveal())
		}
	}
}

func TestOutsideHostileRequestsStayData(t *testing.T) {
	eachLanguage(t, func(t *testing.T, language string) {
		for _, c := range []struct{ name, method, target, body, header string }{
			{"text", "DELETE", "/a/../%2f%7e/{x}|\"'^`\\%zz?q=[1]|{}'\"%", strings.Repeat(hostile+"😀é", 900), hostile},
			{"bytes", "PATCH", "//a/./b?", strings.Repeat(everyByte(), 300), "caf\xe9\t\"x\""},
			{"ordinary client", "GET", "//a/../%2f?a&a=%7e", "", `"\${x}`},
		} {
			t.Run(c.name, func(t *testing.T) {
				t.Parallel()
				server := wiretest.Always(t, "HTTP/1.1 307 Moved\r\nLocation: /again\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nmo\r\n3\r\nved\r\n0\r\n\r\n")
				request := post("http://"+server.Host+c.target, c.body,
					"x-oDD", c.header, "X-Empty", "", "Host", "virtual.test", "user-agent", "mine", "Connection", "close", "X-Twice", "1", "x-twice", "2")
				request.Method = c.method
				output := mustRun(t, language, render(t, session(t, exchange.Config{}), request, Options{Format: language}), nil)
				if output != "HTTP 307\nmoved\n" {
					t.Errorf("it printed %q", output)
				}
				got := only(t, server)
				if !strings.HasPrefix(got.raw, c.method+" "+c.target+" HTTP/1.1\r\n") || got.body != c.body {
					t.Errorf("it sent %.600q", got.raw)
				}
				for _, line := range []string{"x-oDD: " + c.header, "Host: virtual.test", "X-Twice: 1,2", "X-Empty: "} {
					if !strings.Contains(got.raw, "\r\n"+line+"\r\n") {
						t.Errorf("%q is not in %.600q", line, got.raw)
					}
				}
				if agents := got.header.Values("User-Agent"); len(agents) != 1 || agents[0] != "mine" || c.body == "" && got.header.Get("Content-Type") != "" {
					t.Errorf("it sent %.600q", got.raw)
				}
			})
		}
	})
}

const shop = `
signing: {scheme: fiserv, with: {secret: shop_key}}
secrets: [token, pass]
variables: {api_key: public, order: "o-{{$uuid}}"}
headers: [{name: Idempotency-Key, value: "{{order}}"}]
auth: {type: api-key, name: X-Key, value: "Token {{token}}"}
`

func TestOutsideProgramsReadSecretsAndSignAfresh(t *testing.T) {
	secrets := map[string]string{"shop_key": "keyMarker", "token": "tokenMarker /+é", "pass": "passMarker"}
	eachLanguage(t, func(t *testing.T, language string) {
		server := wiretest.Always(t, wiretest.Response("402 Payment Required", "declined"))
		request := post("http://"+server.Host+"/{{pass}}", "", "Timestamp", "1000", "Client-Request-Id", "stale", "Authorization", "old")
		request.Auth = collections.Auth{Type: collections.AuthAPIKey, Name: "X-Key", Value: "Token {{pass}}"}
		request.Query = []collections.Field{{Name: "t", Value: "{{token}}"}, {Name: "at", Value: "{{$isoTimestamp}}"}}
		request.Body = collections.Body{Kind: collections.BodyForm, Form: []collections.Field{
			{Name: "token", Value: "{{token}}"}, {Name: "order", Value: "{{order}}"}, {Name: "other", Value: "{{$uuid}} {{$randomInt}} {{$randomHex}} {{$date}} {{$timestamp}}"},
		}}
		source := render(t, session(t, exchange.Config{Collection: collection(t, shop), Environ: environ(secrets)}), request, Options{Format: language, Reveal: true})
		absent(t, source, "Marker", "stale")
		if unset := render(t, session(t, exchange.Config{Collection: collection(t, shop)}), request, Options{Format: language}); unset != source {
			t.Errorf("the program differs when no secret is set:\n%s", unset)
		}

		output, ok := execute(t, runners[language], language, source, map[string]string{"token": "t", "pass": "p"})
		if ok || !strings.HasPrefix(output, "error: set the environment variable SIGPOST_VAR_SHOP_KEY\n") {
			t.Errorf("with a secret missing: %s", output)
		}
		if output, ok = execute(t, runners[language], language, source, secrets); ok || !strings.HasPrefix(output, "HTTP 402\ndeclined\n") {
			t.Fatalf("success is %v, after %s", ok, output)
		}
		got := only(t, server)
		form, _ := url.ParseQuery(got.body)
		if !strings.HasPrefix(got.target, "/passMarker?t=tokenMarker%20%2F%2B%C3%A9&at=20") || !strings.HasPrefix(got.body, "token=tokenMarker+%2F%2B%C3%A9&") ||
			got.header.Get("X-Key") != "Token passMarker" || len(form.Get("order")) != 38 || form.Get("order") != got.header.Get("Idempotency-Key") ||
			!regexp.MustCompile(`^[\da-f-]{36} \d{1,4} [\da-f]{32} \d{4}-\d\d-\d\d \d{10}$`).MatchString(form.Get("other")) || form.Get("other")[:36] == form.Get("order")[2:] {
			t.Errorf("it sent %s", got.raw)
		}
		absent(t, source, form.Get("order"))
		id, stamp := got.header.Get("Client-Request-Id"), got.header.Get("Timestamp")
		mac := hmac.New(sha256.New, []byte("keyMarker"))
		mac.Write([]byte("public" + id + stamp + got.body))
		if len(id) != 36 || len(stamp) != 13 || got.header.Get("Authorization") != base64.StdEncoding.EncodeToString(mac.Sum(nil)) {
			t.Errorf("it signed %s", got.raw)
		}
	})
}

func TestOutsideProgramsFollowRules(t *testing.T) {
	eachLanguage(t, func(t *testing.T, language string) {
		server := wiretest.Always(t, fine)
		source := render(t, session(t, exchange.Config{Scheme: "tokenpay"}), post("http://"+server.Host+"/", "{}"), Options{Format: language})
		if output, ok := execute(t, runners[language], language, source, map[string]string{"api_key": "tp_live_1"}); ok || !strings.Contains(output, "set SIGPOST_VAR_SECRET") {
			t.Errorf("a live key with no secret: %s", output)
		}
		mustRun(t, language, source, map[string]string{"api_key": "tp_test_1"})
		if got := only(t, server); got.header.Get("Authorization") != "Bearer tp_test_1" || strings.Contains(got.raw, "Signature") {
			t.Errorf("a test key with no secret sent %s", got.raw)
		}
	})
}

func TestOutsideProgramsDoNotRetry(t *testing.T) {
	eachLanguage(t, func(t *testing.T, language string) {
		server := wiretest.Answer(t, func(string) string { return "" })
		request := post("http://"+server.Host+"/", "", "Idempotency-Key", "1")
		request.Method = "GET"
		source := render(t, session(t, exchange.Config{}), request, Options{Format: language})
		if output, ok := execute(t, runners[language], language, source, nil); ok || !strings.HasPrefix(output, "error: ") {
			t.Errorf("success is %v, after %s", ok, output)
		}
		only(t, server)
	})
}

func eachLanguage(t *testing.T, test func(t *testing.T, language string)) {
	t.Parallel()
	for _, language := range []string{"java", "go", "python", "node"} {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			test(t, language)
		})
	}
}
