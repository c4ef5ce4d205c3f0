package importer

import (
	"encoding/json"
	"html"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
)

const visaScript = `import javax.crypto.Mac
// def sharedSecret = "an old one"
def hmac(String k, String data) {
  Mac mac = Mac.getInstance("HmacSHA256")
  mac.init(new SecretKeySpec(k.getBytes("UTF-8"), "HmacSHA256"))
  return mac.doFinal(data.getBytes())
}
def hush = KEY
def URI = "helloworld"
def token = "xv2:" + now + ":" + hmac(hush, now + URI).encodeHex()
testRunner.testCase.setPropertyValue("xpayToken", token)`

func visaCase(name, key, path, token, rest string) string {
	headers := html.EscapeString(`<entry key="x-pay-token" value="` + token + `"/>`)
	return testCase(name, httpStep(name, `<con:endpoint>https://visa.test`+path+`?apikey=${#TestCase#apiKey}</con:endpoint>`+
		`<con:settings><con:setting id="WsdlRequest@request-headers">`+headers+`</con:setting></con:settings>`+rest)+
		`<con:testStep type="groovy" name="sign"><con:config><script>`+strings.Replace(visaScript, "KEY", key, 1)+`</script></con:config></con:testStep>`+
		`<con:properties><con:property><con:name>apiKey</con:name></con:property>`+
		`<con:property><con:name>k</con:name><con:value>PLANTED-`+strings.Repeat("x", len(name))+`1</con:value></con:property></con:properties>`)
}

func TestVisaScripts(t *testing.T) {
	const property, token = `context.expand('${#TestCase#k}')`, "${#TestCase#xpayToken}"
	saved := `<con:interface name="I"><con:resource path="/vdp/helloworld"><con:method name="M" method="GET">` +
		`<con:request name="saved"><con:endpoint>https://visa.test</con:endpoint></con:request></con:method></con:resource></con:interface>`
	refusal := `<con:assertion type="Valid HTTP Status Codes"><con:configuration><codes>401</codes></con:configuration></con:assertion>`
	i := run(t, soapUIProject(saved+
		visaCase("one", property, "/vdp/helloworld", token, "")+
		visaCase("second", `testRunner.testCase.getPropertyValue("k")`, "/vdp/other", token, "")+
		visaCase("literal", "‘PLANTED${a}{{b}}’", "/vdp/helloworld", token, "")+
		visaCase("refused!", property, "/vdp/helloworld", "wrong", refusal)))
	i.expect("one", "POST {{base_url}}/vdp/helloworld?apikey={{api_key}}")
	for name, want := range map[string]string{"one": "PLANTED-xxx1", "second": "PLANTED-xxxxxx1", "literal": "PLANTED${a}{{b}}", "M - saved": "PLANTED-xxx1"} {
		same(t, name+" scheme", i.signing(name).Scheme, "visa-xpay")
		same(t, name+" secret", i.input(name, "secret"), want)
	}
	same(t, "a test of refusal", i.request("refused!").Headers, []collections.Field{{Name: "x-pay-token", Value: "wrong"}})
	if _, defined := exchange.Definitions(i.Collection, i.request("one"), i.Environments[0])["api_key"]; defined {
		t.Error("an empty variable stands in for the secret")
	}
	i.expectReported("second > second: the script signed a fixed path", "secret set api_key")
}

type header struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// scripted returns a Postman collection whose one request has a pre-request script.
func scripted(url, script, rest string, headerLines ...string) string {
	headers := []header{{"Accept", "*/*"}}
	for _, line := range headerLines {
		name, value, _ := strings.Cut(line, ": ")
		headers = append(headers, header{name, value})
	}
	code, _ := json.Marshal(script)
	list, _ := json.Marshal(headers)
	return `{"info":{"name":"C"},` + rest + `"event":[{"listen":"prerequest","script":{"exec":` + string(code) + `}}],` +
		`"item":[{"name":"R","request":{"method":"POST","url":"` + url + `","header":` + string(list) + `}}]}`
}

func TestPostmanScripts(t *testing.T) {
	for scheme, test := range map[string]struct {
		file, url string
		inputs    map[string]string
	}{
		"cybersource": {scripted("https://a.test/p", `
			var mid = pm.environment.get("shop"), merchantKeyId = "kid-1";
			function sign(text, key) {
				var raw = CryptoJS.enc.Base64.parse(key);
				return CryptoJS.HmacSHA256(text, raw);
			}
			postman.setGlobalVariable("sig", sign("request-target: post /p\nv-c-merchant-id: " + mid, "PLANTED1=="));
			postman.setGlobalVariable("m", mid);`, `"variable":[{"key":"shop","value":"acme"}],`,
			"v-c-merchant-id: {{m}}", "Signature: {{sig}}", "Date: {{d}}", "Digest: {{g}}", "Host: a.test"),
			"/p", map[string]string{"merchant_id": "acme", "key_id": "kid-1", "secret": "PLANTED1=="}},
		"cybersource-jwt": {scripted("https://a.test/p", `
			const config = {merchantId: pm.environment.get("a") || pm.globals.get("a"), key: pm.variables.get("b"), raw: pm.variables.get("c")};
			const head = {alg: "HS256", kid: config.key}, claims = {"request-resource-path": path, "v-c-merchant-id": config.merchantId};
			pm.variables.set("jwt", text + "." + CryptoJS.HmacSHA256(text, CryptoJS.enc.Base64.parse(config.raw)));`,
			`"variable":[{"key":"a","value":"acme"},{"key":"b","value":"k1"},{"key":"c","value":"PLANTED0"}],"auth":{"type":"bearer","bearer":{"token":"{{jwt}}"}},`),
			"/p", map[string]string{"merchant_id": "acme", "key_id": "k1", "secret": "PLANTED0"}},
		"paytrail": {scripted("https://a.test/p", `
			const ACCOUNT = "375917", SECRET = "PLANTED-11";
			pm.request.headers.add({key: "checkout-account", value: ACCOUNT});
			pm.request.headers.add({key: "checkout-nonce", value: nonce()});
			pm.request.headers.add({key: "signature", value: CryptoJS.HmacSHA256(text, SECRET)});`, ""),
			"/p", map[string]string{"merchant_id": "375917", "secret": "PLANTED-11"}},
		"rapyd": {scripted("https://a.test/p", `
			var access = pm.environment.get('rapyd_access_key'), hush = pm.environment.get('rapyd_secret_key');
			pm.environment.set('s', CryptoJS.HmacSHA256(salt + access + hush, hush));`,
			`"variable":[{"key":"rapyd_access_key","value":"PLANTED-2"},{"key":"rapyd_secret_key","value":"PLANTED-3"}],`,
			"access_key: {{rapyd_access_key}}", "salt: {{salt}}", "timestamp: {{t}}", "signature: {{s}}"),
			"/p", map[string]string{"api_key": "PLANTED-2", "secret": "PLANTED-3"}},
		"fiserv": {scripted("https://a.test/p", `
			var key = 'PLANTED-4'
			var word = 'PLANTED-5'
			var mac = CryptoJS.algo.HMAC.create(CryptoJS.algo.SHA256, word.toString())
			postman.setEnvironmentVariable('key', key)`, "",
			"Api-Key: {{key}}", "Client-Request-Id: {{id}}", "Timestamp: {{t}}", "Auth-Token-Type: HMAC", "Authorization: {{s}}"),
			"/p", map[string]string{"api_key": "PLANTED-4", "secret": "PLANTED-5"}},
		"ixopay": {scripted("https://a.test/api/v3/transaction/PLANTED-6/debit", `
			const text = [method, CryptoJS.SHA512(body), type, date, path].join('\n');
			pm.request.headers.upsert({key: 'X-Signature', value: CryptoJS.HmacSHA512(text, pm.variables.get('k') || '')});`,
			`"variable":[{"key":"k","value":"PLANTED-7"}],"auth":{"type":"basic","basic":[{"key":"username","value":"ann"},{"key":"password","value":"PLANTED-8"}]},`),
			"/api/v3/transaction/{{api_key}}/debit", map[string]string{"username": "ann", "password": "PLANTED-8", "secret": "PLANTED-7", "api_key": "PLANTED-6"}},
		"worldpay-tms": {scripted("https://a.test/p", `
			const config = {sharedKey: "PLANTED-9"};
			pm.variables.set("s", CryptoJS.SHA256(btoa([id, config.sharedKey, nonce].join("|"))));`, "",
			"apiMerchantIdentifier: M1", "nonce: {{$guid}}", "timeStamp: {{t}}", "signature: {{s}}"),
			"/p", map[string]string{"merchant_id": "M1", "secret": "PLANTED-9"}},
		"tokenpay": {scripted("https://a.test/p", `pm.variables.set("s", CryptoJS.HmacSHA256(text, "PLANTED-10"))`, "",
			"Authorization: Bearer tp_test_PLANTED", "X-TokenPay-Timestamp: {{t}}", "X-TokenPay-Signature: {{s}}"),
			"/p", map[string]string{"api_key": "tp_test_PLANTED", "secret": "PLANTED-10"}},
	} {
		t.Run(scheme, func(t *testing.T) {
			i := run(t, test.file)
			same(t, "signing", i.Signing, collections.Signing{Scheme: scheme})
			same(t, "auth", i.Auth, collections.Auth{})
			i.expect("R", "POST {{base_url}}"+test.url, "Accept: */*")
			for name, want := range test.inputs {
				same(t, name, i.value("R", name), want)
			}
			same(t, "notes", append(i.report.Skipped, i.report.Warnings...), []Note{})
		})
	}
}

func TestMarksInCommentsAreNoScheme(t *testing.T) {
	i := run(t, scripted("https://a.test/?k=PLANTED-1", "// xv2: x-pay-token\nlet s = CryptoJS.HmacSHA1(a, 'PLANTED-1')", "", "Sig: {{s}}"))
	same(t, "scheme", i.signing("R").Scheme, "")
	i.expectReported("C > pre-request script: the script signs in a way that no built-in scheme does")
}

func TestAScriptKeptInAVariableIsNotWritten(t *testing.T) {
	library := `"variable":[{"key":"lib","value":"CryptoJS.HmacSHA256(text, 'PLANTED-1')"}],`
	i := run(t, scripted("https://a.test/", "eval(pm.variables.get('lib'))", library, "x-pay-token: {{t}}"))
	same(t, "scheme", i.Signing.Scheme, "visa-xpay")
	i.expectReported("lib, which holds a script", "pre-request script: line 1")
}

func TestAScriptWithNoEffectIsStillReported(t *testing.T) {
	run(t, scripted("https://a.test/", "let a = 1\nconsole.log(a)", "")).expectReported("pre-request script: lines 1-2")
}

func TestAKeyWithAnInnocentNameIsFound(t *testing.T) {
	const variables = `"variable":[{"key":"merchant","value":"M1"},{"key":"sk","value":"PLANTED-0123456789"}],`
	const code = `var m = pm.environment.get("merchant"), k = pm.environment.get("sk"); sign(CryptoJS.SHA256(m + k))`
	i := run(t, scripted("https://a.test/", code, variables, "apiMerchantIdentifier: {{merchant}}", "nonce: {{n}}", "signature: {{s}}"))
	same(t, "for a scheme", i.input("R", "secret"), "PLANTED-0123456789")
	same(t, "for none", run(t, scripted("https://a.test/", code, variables)).Secrets, []string{"sk"})
}

func TestSchemesKnownByHeadersAlone(t *testing.T) {
	headers := []string{"Api-Key: Api-Key", "Client-Request-Id: <string>", "Timestamp: <long>"}
	i := run(t, scripted("https://a.test/", "", "", headers...))
	same(t, "scheme", i.Signing.Scheme, "fiserv")
	same(t, "stand-ins stored", i.report.Stored, []Secret{})
	options := run(t, scripted("https://a.test/", "", "", append(headers, "Message-Signature: x")...)).Signing.Options
	same(t, "options", options, []collections.Variable{{Name: "signature_header", Value: "Message-Signature"}})
	same(t, "with a token", run(t, scripted("https://a.test/", "", "", append(headers, "Authorization: Bearer {{t}}")...)).Signing.Scheme, "")
}

func TestAWSAuthBecomesTheScheme(t *testing.T) {
	i := run(t, scripted("https://a.test/", "", `"auth":{"type":"awsv4","awsv4":{"accessKey":"{{id}}","secretKey":"PLANTED-1"}},"variable":[{"key":"id","value":"A"}],`))
	same(t, "scheme", i.signing("R").Scheme, "aws-sigv4")
	for name, want := range map[string]string{"key_id": "A", "secret": "PLANTED-1", "region": "us-east-1"} {
		same(t, name, i.input("R", name), want)
	}
}
