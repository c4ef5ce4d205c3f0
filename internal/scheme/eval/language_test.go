package eval_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
)

const signing = `
  - {name: signature, value: canonical | hmac_sha256(secret) | hex}
`

// simple is a scheme that signs one expression.
func simple(expression string) string {
	return fmt.Sprintf("name: t\nvariables: {secret: {secret: true}, key: {key: private, optional: true}}\n"+
		"headers: [{name: S, value: '{signature}'}]\nsteps:\n  - {name: canonical, value: %q}%s", expression, signing)
}

func TestFunctions(t *testing.T) {
	const (
		json = `{"b": 1.50, "a": {"y": [true, null], "x": "é&"}, "c": "", "d.e": "dot"}`
		xml  = `<?xml version="1.0"?><s:r xmlns:s="n" t='a&amp;b'><i>1</i><i><![CDATA[<2>]]></i><k><v>3</v></k></s:r>`
		form = `b=x+y&A=%26&a10=&a9=1`
		key  = `'2b7e151628aed2a6abf7158809cf4f3c' | from_hex`
	)
	for _, c := range [][3]string{
		{json, "body | field('b')", "1.50"},
		{json, "body | field('a')", `{"y":[true,null],"x":"é&"}`},
		{json, "body | field('a.y.0')", "true"},
		{json, "body | field('d.e')", "dot"},
		{json, "body | raw_field('a.y')", "[true, null]"},
		{json, "body | members('a')", "y=[true,null]&x=é%26"},
		{json, "body | flat_members('[', ']') | without_empty_params | join_params('=', ' ')", "b=1.50 a[y][0]=true a[x]=é& d.e=dot"},
		{json, "body | simple_members | without_values('1.50', '')", "d.e=dot"},
		{json, "body | sort_json", `{"a":{"x":"é&","y":[true,null]},"b":1.50,"c":"","d.e":"dot"}`},
		{json, "body | raw_field('a') | join_json('=', ',')", "y=true,,x=é&"},
		{`[ 1, "a b" ]`, "body | minify_json", `[1,"a b"]`},
		{xml, "body | field('r.@t')", "a&b"},
		{xml, "body | field('r.i.1')", "<2>"},
		{xml, "body | field('*.k.v')", "3"},
		{xml, "body | raw_field('r.k')", "<k><v>3</v></k>"},
		{xml, "body | flat_members('.')", "i=1&i=<2>&k.v=3"},
		{xml, "body | field('r.i')", "error: body has r.i more than once"},
		{form, "body | field('b')", "x y"},
		{form, "body | sort_params_by('name, natural') | join_names(' ')", "A a9 a10 b"},
		{form, "body | sort_params_by('name, any case') | upper_names | join_names(' ')", "A A10 A9 B"},
		{form, "body | lower_names | only_params('b', 'a*') | join_values('|')", "x y|&||1"},
		{"a=2&a=1", "body | sort_params_by('name', 'value')", "a=1&a=2"},
		{"a=~*+b", "'{body | encode_params} {body | form_encode_params}'", "a=~%2A%20b a=%7E*+b"},
		{"a:b:c", "'{body | split(':', -1)}{body | split(':', 1)}{body | split(':', 7)}'", "cb"},
		{"a:b:c", "'{body | before(':')} {body | after(':')} {body | last(1)} {body | skip(4)}'", "a b:c c c"},
		{"12", "'{body | pad_left(5, '0')} {body | pad_right(5, 'ab')} {'a//' | trim_end('/')}'", "00012 12aba a"},
		{"", "'{protocol} {hostname} {port}'", "https pay.test 443"},
		{"<&>", "body | xml_escape", "&lt;&amp;&gt;"},
		// The check value of CRC-32, and block 1 of NIST SP 800-38A, F.1.1 and F.2.1.
		{"123456789", "body | crc32 | decimal", "3421780262"},
		{"6bc1bee22e409f96e93d7e117393172a", "body | from_hex | aes_ecb(" + key + ", 'none') | hex", "3ad77bb40d7a3660a89ecaf32466ef97"},
		{
			"6bc1bee22e409f96e93d7e117393172a",
			"body | from_hex | aes_cbc(" + key + ", '000102030405060708090a0b0c0d0e0f' | from_hex) | first(16) | hex",
			"7649abac8119b246cee98e9b12e9197d",
		},
		{"x", "body | des3_cbc('0123456789abcdef', '') | from_des3_cbc('0123456789abcdef', '')", "x"},
		{"x", "body | aes_cbc('short', '')", "error: 'short' is 5 bytes long, and an AES key has 16, 24 or 32"},
		{"0123456789abcdef", "body | from_aes_cbc(" + key + ", '')", "error: body was encrypted with another key, or changed on the way"},
		{"", "'{key | key_type} {key | cert_subject('CN')} {key | cert_serial | hex | first(8)}'", "RSA-2048 testmerchant 1dde55ad"},
		{"{", "body | members", "error: body is not JSON…"},
	} {
		params := with(t, "secret=s key=keys/testmerchant.p12 key_password=test-pass")
		signed, err := parse(t, simple(c[1])).Sign(post(c[0]), params)
		got := signed.Trace.Canonical().Reveal()
		if err != nil {
			got = "error: " + err.Error()
		}
		t.Run(c[1], func(t *testing.T) { wantOutcome(t, got, c[2]) })
	}
}

func TestASecretStaysMaskedThroughABody(t *testing.T) {
	for _, expression := range []string{
		"body | field('k')", "body | members | sort_params | join_params('', '')", "body | flat_members('.') | lower_names | encode_params",
		"body | sort_json", "body | minify_json", "body | join_json('', '')", "body | split('k', 1)", "body | pad_left(99, 'x')",
		"body | aes_ecb('a public key 16b') | from_aes_ecb('a public key 16b')", "key",
	} {
		request := post("")
		request.Body = eval.Secret(`{"k": "hunter2"}`)
		canonical := sign(t, parse(t, simple(expression)), request, with(t, "secret=s key=hunter2")).Trace.Canonical()
		if !strings.Contains(canonical.Reveal(), "hunter2") || strings.Contains(canonical.String(), "hunter2") {
			t.Errorf("%s shows %s", expression, canonical)
		}
	}
}

func TestLikelyMistakesAreWarnedOf(t *testing.T) {
	for expression, want := range map[string]string{
		"body | sort_params":     "body is JSON, and sort_params reads it as a form; pipe it through members first",
		"body | json_field('a')": "body has an object or a list at a, which json_field takes as empty; use field or members",
		"'{{method}}'":           "line 5 of the scheme has {{method}}, which is the fixed text {method}; write {method} for the value",
		`'{{"a":{{"b":1}}}}'`:    "",
	} {
		signed := sign(t, parse(t, simple(expression)), post(`{"a":{}}`), with(t, "secret=s"))
		wantOutcome(t, strings.Join(signed.Warnings, ""), want)
	}
}

func TestClocks(t *testing.T) {
	scheme := parse(t, `
name: t
tolerance: 1m
variables: {secret: {secret: true}}
headers:
  - {name: A, value: "{now | format('%Y-%m-%dT%H:%M:%S%Z')}"}
  - {name: B, value: "{now('other') | unix}"}
  - {name: C, value: "{now | add('30s') | deadline | unix}"}
  - {name: S, value: "{signature}"}
steps:
  - {name: canonical, value: "header_lines('a', 'b', 'c')"}`+signing)
	for _, c := range []struct {
		headers []string
		later   time.Duration
		want    string
	}{
		{[]string{"A", "2024-01-02T03:04:05Z", "B", "1704164647"}, 0, "valid"},
		{[]string{"B", "1704160000"}, 0, "error: the time in B is 1h17m25s old…"},
		{nil, 31 * time.Second, "error: the deadline in C has passed, and is 1s old"},
		{[]string{"C", "1704169999"}, 31 * time.Second, "valid"},
	} {
		params := with(t, "secret=s")
		signed := sign(t, scheme, post("", c.headers...), params)
		params.Time = noon.Add(c.later)
		wantOutcome(t, outcome(scheme.Verify(signed.Request, params)), c.want)
	}
}

func TestOlderFilesMayUseTheNewerWords(t *testing.T) {
	scheme := parse(t, `
name: t
variables: {secret: {secret: true}, port: {}, item: {}, key_password: {}}
headers: [{name: S, value: "{signature}"}]
steps:
  - {name: plain_body, value: body | upper}
  - {name: members, text: "{port}{item}{key_password}"}
  - {name: canonical, text: "{members}{plain_body}"}`+signing)
	wantOutcome(t, sign(t, scheme, post("b"), with(t, "secret=s port=1 item=2 key_password=3")).Trace.Canonical().Reveal(), "123B")
}

func TestTheSignatureIsSplicedIntoTheBody(t *testing.T) {
	scheme := parse(t, `
name: t
variables: {secret: {secret: true}}
body:
  - {name: meta.at, value: "{now | unix}", bare: true}
  - {name: auth.mac, value: "{signature | first(4)}"}
steps:
  - {name: canonical, value: body}`+signing)
	params := with(t, "secret=s")
	for typed, want := range map[string]string{
		"":                          `{"meta":{"at":1704164645},"auth":{"mac":"MAC"}}`,
		"{\n  \"n\": 1.50\n}\n":     "{\n  \"n\": 1.50,\n  \"meta\": {\"at\": 1704164645},\n  \"auth\": {\"mac\": \"MAC\"}\n}\n",
		`{"auth":{"mac":"","z":1}}`: `{"auth":{"mac":"MAC","z":1},"meta":{"at":1704164645}}`,
		"auth.mac=old&x=a+b":        "auth.mac=MAC&x=a+b&meta.at=1704164645",
	} {
		signed := sign(t, scheme, post(typed), params)
		wantOutcome(t, signed.Request.Body.Reveal(), strings.Replace(want, "MAC", stepOf(signed.Trace, "signature").Reveal()[:4], 1))
		wantOutcome(t, outcome(scheme.Verify(signed.Request, params)), "valid")
	}
	_, err := scheme.Sign(post(`{"auth":5}`), params)
	wantOutcome(t, outcome(nil, err), "error: the body has no object to put mac in")
}

func TestWhatAFileMayNotSay(t *testing.T) {
	const encrypt = "name: t\nvariables: {k: {key: public}, s: {}}\nencrypt: "
	for source, want := range map[string]string{
		simple("body | rsa_sha256(secret)"):               "rsa_sha256 needs a key, and secret is none",
		simple("body | rsa_sha256(key or header('Key'))"): "rsa_sha256 needs a key",
		simple("item"):                `unknown name "item"`,
		simple("item_value"):          "only a step with for_each has it",
		simple("body.amount"):         "read a member with body | field('amount')",
		simple("field('a')"):          "nothing is piped into field",
		simple("members"):             "that is a function",
		simple("{body}"):              "leave out the braces",
		"name: t\nextends: visa-xpey": `did you mean "visa-xpay"`,
		"name: t\nextends: tokenpay\nvariables: {secret: {remove: true}}":       "of tokenpay no longer fits: unknown name",
		"name: t\nextends: tokenpay\nsteps: [{name: other, more: [a: method]}]": `none named "other"`,
		"name: t\nextends: tokenpay\nwrap: [{name: a, value: b}]":               "nothing in wrap holds the body",
		"name: t\nextends: tokenpay\nbatch: items.*":                            "with batch, the signature goes under body",
		"name: t\nextends: tokenpay\nresponse: {extends: callback}":             "there is no callback to extend",
		"name: t\nextends: tokenpay\nvariables: {secret: {default: '{body}'}}":  "a default may use only",
		encrypt + "{key: k, alg: RSA1_5, enc: A128GCM}":                         `alg is "RSA1_5"`,
		encrypt + "{key: s, alg: dir, enc: A128GCM}":                            "secret: true",
		encrypt + "{key: k, alg: \"{header('Alg')}\", enc: A128GCM}":            "nothing of the message",
		strings.Replace(simple("body"), "{secret: true}", "{key: public}", 1):   "the signature uses no secret",
	} {
		if _, err := eval.Parse([]byte(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", source, err, want)
		}
	}
}

func TestEveryBuiltinSaysWhoseItIsAndHowItWasChecked(t *testing.T) {
	entries := eval.Catalog()
	if len(entries) != len(eval.BuiltinNames()) {
		t.Errorf("%d schemes can be read", len(entries))
	}
	manual := file(t, "../../../../docs/schemes.md")
	for _, entry := range entries {
		def := builtin(t, entry.Name).Definition()
		if def.Vendor == "" || entry.About == "" || entry.CheckedAgainst == "" || len(def.Cautions) > 0 {
			t.Errorf("%+v, with the cautions %q", entry, def.Cautions)
		}
		if !strings.Contains(manual, "`"+entry.Name+"`") {
			t.Errorf("%s is not in the manual", entry.Name)
		}
	}
}

// BenchmarkFirstUse is what a command pays for its scheme; the others cost it nothing.
func BenchmarkFirstUse(b *testing.B) {
	for _, name := range []string{"tokenpay", "cybersource-mle"} {
		source := []byte(builtin(b, name).Source())
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := eval.Parse(source); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestLoopsWithinLoopsComeToAnEnd(t *testing.T) {
	source := "name: t\nvariables: {secret: {secret: true}}\nheaders: [{name: S, value: '{signature}'}]\nsteps:\n  - {name: s0, value: method}"
	for i := range 9 {
		source += fmt.Sprintf("\n  - {name: s%d, for_each: body, value: s%d | first(0)}", i+1, i)
	}
	scheme := parse(t, source+"\n  - {name: canonical, value: s9}"+signing)
	request := post(strings.Repeat("a&", 100), "S", "00")
	wantOutcome(t, outcome(scheme.Verify(request, with(t, "secret=s"))), "error: …")
}

func TestABodyThatIsNotWhatItsTypeSaysIsPointedOut(t *testing.T) {
	scheme := builtin(t, "payfort")
	signed := sign(t, scheme, post(`{"a":"1"}`, "Content-Type", "application/x-www-form-urlencoded"), with(t, "secret=s"))
	wantOutcome(t, outcome(scheme.Verify(signed.Request, with(t, "secret=s"))), "valid warning: Content-Type says that the body is a form…")
}
