package export

import (
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
)

func TestEveryBuiltinTranslates(t *testing.T) {
	for _, name := range eval.BuiltinNames() {
		for _, language := range []string{"go", "python", "node", "java"} {
			source := render(t, session(t, exchange.Config{Scheme: name}), post("https://api.test/v1/pay", "{}"), Options{Format: language})
			if !strings.Contains(source, "sign(") {
				t.Errorf("%s in %s does not sign:\n%s", name, language, source)
			}
		}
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
		"typed password":   {"", withAuth(collections.Auth{Type: collections.AuthBasic, Username: "u", Password: "Marker"}), `base64.b64encode(("u:" + require_env("SIGPOST_VAR_AUTH_PASSWORD"))`},
		"key as user":      {"", withAuth(collections.Auth{Type: collections.AuthBasic, Username: "Marker"}), "SIGPOST_VAR_AUTH_USERNAME"},
		"half-typed token": {"variables: {n: '1'}", withAuth(collections.Auth{Type: collections.AuthBearer, Token: "Marker{{n}}"}), "SIGPOST_VAR_AUTH_TOKEN"},
		"in a file":        {"variables: {t: Marker}", withAuth(collections.Auth{Type: collections.AuthBearer, Token: "{{t}}"}), `"SIGPOST_VAR_T"`},
		"alias":            {"signing: {scheme: rapyd}\nvariables: {secret: '{{mine}}', mine: Marker}", post("https://api.test/", ""), `secret = require_env("SIGPOST_VAR_MINE")`},
		"typed key":        {"signing: {scheme: tokenpay}", post("https://api.test/", "", "Authorization", "Bearer Marker"), "SIGPOST_VAR_API_KEY"},
		"another key":      {"signing: {scheme: tokenpay}\nsecrets: [other]", post("https://api.test/", "", "Authorization", "Bearer {{other}}"), `api_key = require_env("SIGPOST_VAR_OTHER")`},
		"typed id":         {"signing: {scheme: rapyd}", post("https://api.test/", "", "access_key", "mine"), `api_key = "mine"`},
		"base URL":         {"secrets: [base]", post("{{base}}/pay", ""), `url = require_env("SIGPOST_VAR_BASE") + "/pay"`},
		"whole URL":        {"secrets: [hook]", post("{{hook}}", ""), "url = require_env(\"SIGPOST_VAR_HOOK\")\n"},
		"host":             {"secrets: [shop]", post("https://{{shop}}.test/", ""), `"https://" + require_env("SIGPOST_VAR_SHOP") + ".test/"`},
		"default port":     {"", post("https://api.test:443/", ""), `"Host": "api.test:443"`},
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
		{"node", signs("body" + strings.Repeat(" | replace(path, 'x')", 40)), "https://api.test/", "split it into steps"},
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
