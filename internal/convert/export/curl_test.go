package export

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/internal/scheme/eval"
)

// sorted puts a raw request's headers in order, since curl has an order of its own.
func sorted(raw string) string {
	head, body, _ := strings.Cut(raw, "\r\n\r\n")
	lines := strings.Split(strings.ReplaceAll(head+"\r\n", ": \r\n", ":\r\n"), "\r\n")
	slices.Sort(lines[1:])
	return strings.Join(lines, "\n") + "\n\n" + body
}

func TestCurlSendsTheSignedBytes(t *testing.T) {
	require(t, "bash")
	require(t, "curl")
	secrets := map[string]string{"secret": "keyMarker", "password": "pass'Marker\" $x é" + strings.Repeat("long", 20), "token": "token Marker/+é%"}
	form := post("/form", "")
	form.Body = collections.Body{Kind: collections.BodyForm, Form: []collections.Field{{Name: "t", Value: "{{token}}"}}}
	form.Query = []collections.Field{{Name: "t", Value: "{{token}}"}}
	form.Auth = collections.Auth{Type: collections.AuthBasic, Username: "me", Password: "{{token}}"}
	for name, request := range map[string]*collections.Request{
		"quotes":      post("/a/../b/./{x}[1]%2f?q=[a-z]&r='", hostile, "x-oDD", hostile, "X-Empty", "", "X-Twice", "1", "X-Twice", "2"),
		"at sign":     post("/", "@exported.sh"),
		"line ends":   post("/", "a\r\n\tb\n\n", "Host", "virtual.test", "X-Latin", "caf\xe9"),
		"every byte":  post("/", "-"+everyByte()+"\x001{{token}}"),
		"large":       post("/", strings.Repeat("0123456789", 120_000)),
		"empty":       post("/", ""),
		"secret text": post("/", `{"t":"{{token}}"}`, "X-Token", "{{token}}{{token}}"),
		"encoded":     form,
		"head":        {Method: "HEAD", URL: "/?"},
		"get":         {Method: "GET", URL: "/", Body: collections.Body{Text: "x"}},
	} {
		for _, reveal := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				server := wiretest.Always(t, wiretest.Response("200 OK", ""))
				request := request.Clone()
				request.URL = "http://" + server.Host + request.URL
				s := session(t, exchange.Config{Collection: collection(t, "signing: {scheme: ixopay}\nsecrets: [token]\nvariables: {username: me}"), Environ: environ(secrets)})
				draw := exchange.NewTimeAndSeed(time.Now())
				command := render(t, s, request, Options{Format: "curl", Draw: draw, Reveal: reveal})
				if reveal {
					mustRun(t, command, nil)
				} else {
					absent(t, command+render(t, s, request, Options{Format: "http"}), "Marker", "TWFya2Vy", "1hcmtlc", "NYXJrZX")
					if output, ok := execute(t, command, nil); ok || !strings.Contains(output, "SIGPOST_VAR_") {
						t.Errorf("with no secret set: %s", output)
					}
					mustRun(t, command, secrets)
				}
				want := render(t, s, request, Options{Format: "http", Draw: draw, Reveal: true})
				if signed, _ := s.Prepare(t.Context(), request, draw); want != signed.Raw().Reveal() {
					t.Errorf("raw HTTP is %.900q", want)
				}
				if got := only(t, server).raw; sorted(got) != sorted(want) {
					t.Errorf("got  %.900q\nwant %.900q\n%.900s", got, want, command)
				}
			})
		}
	}
}

// The command must carry the body as the scheme shaped it, with any secret in it
// left to the environment.
func TestCurlSendsShapedBodies(t *testing.T) {
	require(t, "bash")
	require(t, "curl")
	for _, name := range []string{"nuvei", "phonepe", "redsys", "visa-mle", "wsse-usernametoken", "truelayer", "alipay-rsa2"} {
		t.Run(name, func(t *testing.T) {
			server := wiretest.Always(t, fine)
			request, test := ownExample(name)
			request.URL = "http://" + server.Host + "/pay"
			values := map[string]string{}
			params := eval.Params{Variables: map[string]eval.Text{}, Time: time.Now()}
			for _, v := range test.Variables {
				values[v.Name] = v.Value
				params.Variables[v.Name] = eval.Plain(v.Value)
			}
			s := session(t, exchange.Config{Scheme: name, Environ: environ(values)})
			mustRun(t, render(t, s, request, Options{Format: "curl"}), values)
			absent(t, render(t, s, request, Options{Format: "http"}), "PRIVATE KEY", "MASKED", cmp.Or(values["secret"], "‹"))

			got := only(t, server)
			sent := eval.Request{Method: request.Method, URL: eval.Plain("http://" + server.Host + got.target), Body: eval.Plain(got.body)}
			for name := range got.header {
				sent.Headers = append(sent.Headers, eval.Header{Name: name, Value: eval.Plain(got.header.Get(name))})
			}
			scheme, _ := eval.Builtin(name)
			if _, err := scheme.Verify(sent, params); err != nil {
				t.Errorf("%v:\n%s", err, got.raw)
			}
		})
	}
}

func TestSecretThatNoVariableHolds(t *testing.T) {
	request := post("https://api.test/", "")
	request.Auth = collections.Auth{Type: collections.AuthBearer, Token: "Marker"}
	output, err := Render(t.Context(), session(t, exchange.Config{}), request, Options{Format: "http"})
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(output.Text, "Authorization: Bearer ${SIGPOST_VAR_MASKED_AUTHORIZATION}\r\n") || !strings.Contains(output.Notes[0], "--reveal") {
		t.Errorf("got %+v", output)
	}
	absent(t, output.Text, "Marker")
}
