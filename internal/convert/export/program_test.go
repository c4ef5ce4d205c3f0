package export

import (
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/builtin"
	"sigpost/internal/scheme/eval"
)

func TestAWebhookIsExportedAsItsVerifier(t *testing.T) {
	s := session(t, exchange.Config{Scheme: "stripe-webhook"})
	request := post("https://shop.test/hook", "{}")
	output, err := Render(t.Context(), s, request, Options{Format: "python"})
	if err != nil || output.File != "verifier.py" || !strings.Contains(output.Text, "def verify(") || strings.Contains(output.Text, "def sign(") {
		t.Errorf("got %+v, %v", output, err)
	}
	for _, want := range []string{"compare_digest", "timedelta(seconds=300)"} {
		if !strings.Contains(output.Text, want) {
			t.Errorf("it has no %s", want)
		}
	}
	if sender := render(t, s, request, Options{Format: "python", Side: Sender}); !strings.Contains(sender, "def sign(") {
		t.Errorf("a sender cannot be had:\n%s", sender)
	}
	if lenient := render(t, s, request, Options{Format: "python", Tolerance: time.Hour}); !strings.Contains(lenient, "seconds=3600") {
		t.Errorf("the tolerance is not an hour:\n%s", lenient)
	}
	scheme, _ := eval.Builtin("stripe-webhook")
	if offered := Offered(scheme); offered[0].Side != Verifier || slices.ContainsFunc(offered, func(f Format) bool { return f.Side == Sender }) {
		t.Errorf("its user is offered %v", offered)
	}
}

// The function is what an integrator copies, so it must leave the process alone.
func TestTheSigningFunctionHasNoSideEffects(t *testing.T) {
	for name, bounds := range map[string][2]string{
		"csharp": {"public static Request Sign(", "return new Request("},
		"go":     {"func Sign(", "return Request{Method"},
		"groovy": {"Map sign(", "return [method"},
		"java":   {"public static Message sign(", "return new Message("},
		"node":   {"export function sign(", "return toSend("},
		"php":    {"function sign(", "return new Request("},
		"python": {"def sign(", "return Request("},
		"ruby":   {"def sign(", "Request.new("},
		"shell":  {"sign() {", "signed_url="},
	} {
		source := render(t, session(t, exchange.Config{Scheme: "visa-xpay"}), post("https://api.test/vdp/helloworld", "{}"), Options{Format: name})
		_, rest, found := strings.Cut(source, bounds[0])
		function, _, ends := strings.Cut(rest, bounds[1])
		if !found || !ends || !strings.Contains(source, "SIGPOST_VAR_SECRET") {
			t.Fatalf("%s is not as expected:\n%s", name, source)
		}
		absent(t, function, "SIGPOST_VAR", "env", "exit", "fatal")
		absent(t, source, "log.Fatal", "System.setProperty", "choose[")
	}
}

func TestOptionsLeaveNoBranch(t *testing.T) {
	config := exchange.Config{Scheme: "ixopay", Options: map[string]string{"body_hash": "md5"}}
	source := render(t, session(t, config), post("https://api.test/", "{}"), Options{Format: "python"})
	absent(t, source, "hashlib.sha512", "hashlib.sha1", "multipart")
	if !strings.Contains(source, "hashlib.md5(body)") {
		t.Error(source)
	}
}

func TestKeysStayOutOfPrograms(t *testing.T) {
	key, _ := builtin.SampleKey("client")
	config := exchange.Config{Scheme: "visa-mle", Vars: map[string]string{"private_key": key, "server_cert": key, "key_id": "k"}}
	output, err := Render(t.Context(), session(t, config), post("https://api.test/pay", "{}"), Options{Format: "python"})
	if err != nil || !strings.Contains(output.Text, "SIGPOST_VAR_SERVER_CERT") || !strings.Contains(strings.Join(output.Notes, " "), "pip install cryptography") {
		t.Errorf("got %+v, %v", output, err)
	}
	absent(t, output.Text, strings.Split(key, "\n")[2])
}

func TestAKeyChoosesTheAlgorithm(t *testing.T) {
	key, _ := builtin.SampleKey("p256")
	config := exchange.Config{Scheme: "rfc9421", Vars: map[string]string{"private_key": key, "key_id": "k"}}
	source := render(t, session(t, config), post("https://api.test/pay", "{}"), Options{Format: "python"})
	if !strings.Contains(source, "sign_ecdsa(") || strings.Contains(source, "hmac") {
		t.Error(source)
	}
}

func TestWhereProgramsFindCredentials(t *testing.T) {
	withAuth := func(auth collections.Auth) *collections.Request {
		request := post("https://api.test/", "")
		request.Auth = auth
		return request
	}
	for name, c := range map[string]struct {
		manifest string
		request  *collections.Request
		want     string
	}{
		"typed password":   {"", withAuth(collections.Auth{Type: collections.AuthBasic, Username: "u", Password: "Marker"}), `("u:" + require_env("SIGPOST_VAR_AUTH_PASSWORD")).encode()`},
		"key as user":      {"", withAuth(collections.Auth{Type: collections.AuthBasic, Username: "Marker"}), "SIGPOST_VAR_AUTH_USERNAME"},
		"half-typed token": {"variables: {n: '1'}", withAuth(collections.Auth{Type: collections.AuthBearer, Token: "Marker{{n}}"}), "SIGPOST_VAR_AUTH_TOKEN"},
		"in a file":        {"variables: {t: Marker}", withAuth(collections.Auth{Type: collections.AuthBearer, Token: "{{t}}"}), `"SIGPOST_VAR_T"`},
		"alias":            {"signing: {scheme: rapyd}\nvariables: {secret: '{{mine}}', mine: Marker}", post("https://api.test/", ""), `secret=require_env("SIGPOST_VAR_MINE")`},
		"typed key":        {"signing: {scheme: tokenpay}", post("https://api.test/", "", "Authorization", "Bearer Marker"), "SIGPOST_VAR_API_KEY"},
		"another key":      {"signing: {scheme: tokenpay}\nsecrets: [other]", post("https://api.test/", "", "Authorization", "Bearer {{other}}"), `api_key=require_env("SIGPOST_VAR_OTHER")`},
		"typed id":         {"signing: {scheme: rapyd}", post("https://api.test/", "", "access_key", "mine"), `api_key="mine"`},
		"base URL":         {"secrets: [base]", post("{{base}}/pay", ""), `url=require_env("SIGPOST_VAR_BASE") + "/pay"`},
		"whole URL":        {"secrets: [hook]", post("{{hook}}", ""), `url=require_env("SIGPOST_VAR_HOOK"),`},
		"host":             {"secrets: [shop]", post("https://{{shop}}.test/", ""), `"https://" + require_env("SIGPOST_VAR_SHOP") + ".test/"`},
	} {
		t.Run(name, func(t *testing.T) {
			source := render(t, session(t, exchange.Config{Collection: collection(t, c.manifest)}), c.request, Options{Format: "python"})
			if absent(t, source, "Marker", "TWFya2Vy", "1hcmtlcg"); !strings.Contains(source, c.want) {
				t.Errorf("%s is not in\n%s", c.want, source)
			}
		})
	}
}

func TestProblemsAreNamed(t *testing.T) {
	signs := func(canonical string) exchange.Config {
		return exchange.Config{Scheme: schemeFile(t, `
name: odd
variables: {secret: {secret: true}}
steps: [{name: canonical, value: "`+canonical+`"}, {name: signature, value: canonical | hmac_md5(secret) | hex}]
headers: [{name: X-Loop, value: "{canonical}"}, {name: X-Sig, value: "{signature}"}]`)}
	}
	for _, c := range []struct {
		format string
		config exchange.Config
		url    string
		want   string
	}{
		{"pyton", exchange.Config{}, "https://api.test/", `"python"`},
		{"go", exchange.Config{}, "https://api.test/{{nowhere}}", `unknown variable "nowhere"`},
		{"node", exchange.Config{Scheme: "ixopay"}, "api.test", "must start with http"},
		{"java", exchange.Config{Scheme: "ixopay", Options: map[string]string{"body_hash": "crc"}}, "https://api.test/", "use one of sha512, md5"},
		{"shell", exchange.Config{Scheme: "visa-mle"}, "https://api.test/", "encryption as a JWE cannot be exported as Shell"},
		{"csharp", exchange.Config{Scheme: "amazon-pay"}, "https://api.test/", "a salt of 20 cannot be exported as C#"},
		{"go", exchange.Config{Scheme: "rfc9421"}, "https://api.test/", "the key's type"},
		{"node", signs("header('X-Loop')"), "https://api.test/", "made from it"},
		{"curl", exchange.Config{Scheme: "stripe-webhook"}, "https://api.test/", "SIGPOST_VAR_SECRET"},
		{"markdown", exchange.Config{}, "https://api.test/", "no scheme"},
		{"markdown", exchange.Config{Scheme: "nope"}, "https://api.test/", "unknown scheme"},
	} {
		_, err := Render(t.Context(), session(t, c.config), post(c.url, ""), Options{Format: c.format})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.format, err, c.want)
		}
	}
}
