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
def now = String.valueOf(System.currentTimeMillis().intdiv(1000L))
def QS = "apikey=" + testRunner.testCase.getPropertyValue("apiKey")
def token = "xv2:" + now + ":" + hmac(hush, now + URI + QS).encodeHex()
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
	for name, want := range map[string]string{"one": "PLANTED-xxx1", "literal": "PLANTED${a}{{b}}", "M - saved": "PLANTED-xxx1"} {
		same(t, name+" scheme", i.signing(name).Scheme, "visa-xpay")
		same(t, name+" secret", i.input(name, "secret"), want)
	}
	same(t, "a test of refusal", i.request("refused!").Headers, []collections.Field{{Name: "x-pay-token", Value: "wrong"}})
	if _, defined := exchange.Definitions(i.Collection, i.request("one"), i.Environments[0])["api_key"]; defined {
		t.Error("an empty variable stands in for the secret")
	}
	i.expectReported("second > sign: the script signed a fixed path", "secret set api_key")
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

func TestAScriptWithNoEffectIsStillReported(t *testing.T) {
	run(t, scripted("https://a.test/", "let a = 1\nconsole.log(a)", "")).expectReported("pre-request script: lines 1-2")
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
