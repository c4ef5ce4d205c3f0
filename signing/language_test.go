package signing_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
	"time"

	"sigpost/signing"
)

func parse(t *testing.T, source string) *signing.Scheme {
	t.Helper()
	scheme, err := signing.Parse([]byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

// schemeAround signs the value of one expression, which is on line 5.
func schemeAround(expression string) string {
	return fmt.Sprintf(`name: test
variables: {secret: {secret: true}, spare: {optional: true}}
steps:
  - name: canonical
    value: %q
  - {name: signature, value: "canonical | hmac_sha256(secret) | hex"}
headers:
  - {name: Sig, value: "{signature}"}
`, expression)
}

func sample() (signing.Request, signing.Params) {
	request := signing.Request{Method: "POST", URL: signing.Plain("https://h.example:8443/a/b c/?z=1&y=%7e+&x#frag"), Body: signing.Plain("nonce=7&k=a%20b")}
	return withHeaders(request, map[string]string{"X-B": " 2 ", "x-a": "1"}), signing.Params{
		Variables: map[string]signing.Text{"secret": signing.Plain("s3/cret")},
		Time:      time.Date(2024, 2, 3, 20, 5, 6, 7008009, time.UTC), Nonce: "n0",
	}
}

func TestExpressions(t *testing.T) {
	for expression, want := range map[string]string{
		`url`:                                               "https://h.example:8443/a/b%20c/?z=1&y=%7e+&x",
		`'{host} {path} {nonce}'`:                           "h.example:8443 /a/b%20c/ n0",
		`'{{\t\n\'}}'`:                                      "{\t\n'}",
		`path | drop_segments(1)`:                           "/b%20c/",
		`path | drop_segments(9)`:                           "",
		`'//a/./b/../c/' | clean_path`:                      "/a/c/",
		`query | sort_params`:                               "x&y=%7e+&z=1",
		`query | normalize_params`:                          "x=&y=~%2B&z=1",
		`query | without_params('x', 'z')`:                  "y=%7e+",
		`query | param_values`:                              "1~+",
		`query | sort_params | join_params(':', ';')`:       "x:;y:~ ;z:1",
		`'a%20b=%2B&&c=d=' | join_params('', '')`:           "a b+cd=",
		`'{{"a":[0,{{"b":10.00}}]}}' | json_field('a.1.b')`: "10.00",
		`'{{"a":"\\u00e9\\/"}}' | json_field('a')`:          "é/",
		`'[false]' | json_field('0')`:                       "false",
		`'{{"a":[1]}}' | json_field('a')`:                   "",
		`'[1]' | json_field('-1')`:                          "",
		`spare | json_field('a')`:                           "",
		`body | param('k')`:                                 "a b",
		`'é/ %' | url_encode`:                               "%C3%A9%2F%20%25",
		`'%41%zz%4' | url_decode`:                           "A%zz%4",
		`'aé"\n\0' | json_escape | upper`:                   `Aé\"\N\U0000`,
		`' a   b\t' | squeeze_spaces | trim`:                "a b",
		`body | first(5) | trim_suffix('ce')`:               "non",
		`body | length`:                                     "15",
		`'abc' | md5 | hex`:                                 "900150983cd24fb0d6963f7d28e17f72",
		`'abc' | sha1 | hex`:                                "a9993e364706816aba3e25717850c26c9cd0d89d",
		`'abc' | sha384 | hex | first(16)`:                  "cb00753f45a35e8b",
		`'fbff' | from_hex | base64url`:                     "-_8",
		`header_lines('x-*', 'Host')`:                       "host:h.example:8443\nx-a:1\nx-b:2\n",
		`header_names('x-b;x-a;x-absent')`:                  "x-a;x-b",
		`spare or header('absent') or 'last'`:               "last",
		`if(not spare and method, 'yes', 'no')`:             "yes",
		`now | unix_us`:                                     "1706990706007008",
		`now | add('-6s') | iso8601_ms`:                     "2024-02-03T20:05:00.007Z",
		`now | zone('+08:00') | format('%d %H%Z')`:          "04 04+08:00",

		`'<{secret}>' | upper`:                "<••••••>",
		`'<{secret}>' | url_encode`:           "%3C••••••%3E",
		`'<{secret}>' | replace('/', '-')`:    "<••••••>",
		`'<{secret}>' | base64`:               "••••••",
		`'b={secret}&a=1' | sort_params`:      "a=1&b=••••••",
		`'/{secret}/x' | drop_segments(2)`:    "/x",
		`secret | sha256 | hex | length`:      "64",
		`'a={secret}' | join_params(':', '')`: "a:••••••",
		`'["{secret}"]' | json_field('0')`:    "••••••",
		`'a={secret}' | normalize_params`:     "a=••••••",
		`'a={secret}' | param('a') | lower`:   "••••••",
	} {
		signed, err := parse(t, schemeAround(expression)).Sign(sample())
		if err != nil {
			t.Errorf("%s: %v", expression, err)
		} else if got := signed.Trace.Canonical().String(); got != want {
			t.Errorf("%s = %q, want %q", expression, got, want)
		}
	}
}

func TestSchemeErrorsGiveLineAndCause(t *testing.T) {
	good := schemeAround("body")
	doubling := "  - {name: s0, value: body}\n"
	for i := range 40 {
		doubling += fmt.Sprintf("  - {name: s%d, text: '{s%d}{s%[2]d}'}\n", i+1, i)
	}
	for source, want := range map[string]string{
		schemeAround("bdy"):                                       `line 5: unknown name "bdy" (did you mean "body"?)`,
		schemeAround("body | sha265"):                             `line 5: unknown function "sha265" (did you mean "sha256"?)`,
		schemeAround("body | hmac_sha1"):                          "line 5: hmac_sha1 takes the key",
		schemeAround("body | first(body)"):                        "line 5: first takes a number",
		schemeAround("method body"):                               `line 5: unexpected "body"`,
		schemeAround("'open"):                                     `line 5: expected "'" at the end`,
		schemeAround("now"):                                       "line 5: now needs a format",
		schemeAround("now | format('%q')"):                        "line 5: unknown time directive %q",
		schemeAround("signature"):                                 `line 5: unknown name "signature"`,
		schemeAround(strings.Repeat("(", 99)):                     "line 5: nested more than 40 deep",
		good + "tolerancy: 5m":                                    `line 9: unknown key "tolerancy" (did you mean "tolerance"?)`,
		good + "version: 2\nnew_key: 1":                           "line 9: this scheme is version 2",
		strings.Replace(good, "spare", "path", 1):                 `line 2: "path" is a word of the language`,
		strings.Replace(good, "secret: true", "", 1):              "line 3: the signature uses no secret",
		strings.Replace(good, "{signature}", "x", 1):              "line 7: nothing carries the signature",
		strings.Replace(good, "Sig,", "'S g',", 1):                `line 8: "S g" cannot be the name of a header`,
		strings.Replace(good, "steps:\n", "steps:\n"+doubling, 1): "more than 10000 pieces",
	} {
		if _, err := signing.Parse([]byte(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAFieldOfWhatIsNotJSONIsAnError(t *testing.T) {
	for _, body := range []string{"a=1", `{"a":1} x`, `{"a":1`, "{\"a\":\"\xe9\"}"} {
		request, params := sample()
		request.Body = signing.Plain(body)
		_, err := parse(t, schemeAround("body | json_field('a')")).Sign(request, params)
		if err == nil || !strings.Contains(err.Error(), "body is not JSON") {
			t.Errorf("%q: got %v", body, err)
		}
	}
}

func TestSignaturesInAListWithSpaces(t *testing.T) {
	scheme := parse(t, strings.Replace(schemeAround("body"), `value: "{signature}"`, `join: " ", fields: ["v1,{signature}"]`, 1))
	request, params := sample()
	mac := hmac.New(sha256.New, []byte("s3/cret"))
	mac.Write([]byte(request.Body.Reveal()))
	for list, valid := range map[string]bool{"v1,%x": true, "v1,00 v2,11  v1,%x v1,22": true, "v1,00 v1a,%x": false, "v1=%x": false} {
		_, err := scheme.Verify(withHeaders(request, map[string]string{"Sig": fmt.Sprintf(list, mac.Sum(nil))}), params)
		if (err == nil) != valid {
			t.Errorf("%s: got %v", list, err)
		}
	}
}

func TestAHeaderMadeFromItselfIsAnError(t *testing.T) {
	scheme := parse(t, schemeAround("header('Loop')")+`  - {name: Loop, value: "{canonical}"}`)
	if _, err := scheme.Sign(sample()); err == nil || !strings.Contains(err.Error(), "made from") {
		t.Errorf("got %v", err)
	}
}

// The key, message and signature are the example in Binance's REST API documentation.
func TestSigningIntoTheQuery(t *testing.T) {
	scheme := parse(t, `
name: binance
variables: {secret: {secret: true}}
steps:
  - {name: canonical, text: "{query}{body}"}
  - {name: signature, value: "canonical | hmac_sha256(secret) | hex"}
query:
  - {name: timestamp, value: "{now | unix_ms}"}
  - {name: signature, value: "{signature}"}`)
	const url = "https://h/api/v3/order?symbol=LTCBTC&side=BUY&type=LIMIT&timeInForce=GTC&quantity=1&price=0.1&recvWindow=5000"
	params := signing.Params{Time: time.UnixMilli(1499827319559), Variables: map[string]signing.Text{
		"secret": signing.Secret("NhqPtmdSJYdKjVHjA7PZj4Mge3R5YNiP1e3UZjInClVN65XAbvqqM6A7H5fATj0j"),
	}}
	signed, err := scheme.Sign(signing.Request{Method: "POST", URL: signing.Plain(url + "&signature=stale")}, params)
	want := url + "&timestamp=1499827319559&signature=c8db56825ae71d6d79447849e617115f4a920fa2acdcab2b053c4b2838bd6b71"
	if err != nil || signed.Request.URL.Reveal() != want {
		t.Fatalf("%v, %v", signed.Request.URL, err)
	}
	if verified, err := scheme.Verify(signed.Request, params); err != nil || !verified.Time.Equal(params.Time) {
		t.Errorf("%v, %v", verified, err)
	}
}

func TestBinaryHashInsideTheHMAC(t *testing.T) {
	source := strings.Replace(schemeAround(`'{path}{'{body | param('nonce')}{body}' | sha256}'`), "hmac_sha256(secret) | hex", "hmac_sha512(secret) | base64", 1)
	inner := sha256.Sum256([]byte("7nonce=7&k=a%20b"))
	mac := hmac.New(sha512.New, []byte("s3/cret"))
	mac.Write(append([]byte("/a/b%20c/"), inner[:]...))
	signed, err := parse(t, source).Sign(sample())
	if err != nil || header(signed.Request, "Sig") != base64.StdEncoding.EncodeToString(mac.Sum(nil)) {
		t.Errorf("%v, %v", signed.Added, err)
	}
}

func TestEveryTimeFormatReadsBack(t *testing.T) {
	for format, precision := range map[string]time.Duration{
		"unix": time.Second, "unix_ms": time.Millisecond, "unix_us": time.Microsecond, "iso8601": time.Second,
		"iso8601_ms": time.Millisecond, "http_date": time.Second, "format('%s.%L')": time.Millisecond,
		"add('1h') | zone('-03:30') | format('%Y-%m-%d %H:%M:%S')": time.Second,
		"zone('+08:00') | format('%a %d %b %Y %H:%M:%S.%f%z')":     time.Microsecond,
	} {
		scheme := parse(t, strings.Replace(schemeAround("now | "+format), "{signature}", "{canonical}:{signature}:end", 1))
		request, params := sample()
		signed, _ := scheme.Sign(request, params)
		if verified, err := scheme.Verify(signed.Request, params); err != nil || !verified.Time.Equal(params.Time.Truncate(precision)) {
			t.Errorf("%s: %v, %v", format, signed.Added, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range signing.BuiltinNames() {
		f.Add(builtin(f, name).Source())
	}
	f.Fuzz(func(t *testing.T, source string) {
		scheme, err := signing.Parse([]byte(source))
		if err != nil {
			return
		}
		request, params := sample()
		for _, v := range scheme.Variables() {
			params.Variables[v.Name] = signing.Plain("c2VjcmV0")
		}
		if signed, err := scheme.Sign(request, params); err == nil {
			if verified, err := scheme.Verify(signed.Request, params); verified == nil && err == nil {
				t.Error("Verify gave neither a result nor an error")
			}
		}
	})
}

func TestAListOfSignedHeadersListsItself(t *testing.T) {
	scheme := parse(t, schemeAround("header_lines('x-*')")+`  - {name: X-Signed, value: "{header_names('x-*')}"}`)
	signed, err := scheme.Sign(sample())
	if got := signed.Trace.Canonical().Reveal(); err != nil || got != "x-a:1\nx-b:2\nx-signed:x-a;x-b;x-signed\n" {
		t.Errorf("%q, %v", got, err)
	}
}
