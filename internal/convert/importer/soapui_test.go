package importer

import (
	"crypto"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/exchange"
	"sigpost/keyring"
)

// runAll sends what a run would to a server that answers the nth request with the id
// NEW-n. It returns a line for each request that arrives: its target, X- headers and body.
func (i importResult) runAll() []string {
	i.Helper()
	arrived := make(chan string, len(i.Requests()))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		arrived <- strings.Join(strings.Fields(r.RequestURI+" "+r.Header.Get("X-A")+r.Header.Get("X-Mac")+" "+r.Header.Get("X-B")+" "+
			string(body)), " ")
		fmt.Fprintf(w, `{"id":"NEW-%d"}`, len(arrived))
	}))
	defer server.Close()
	at, _ := time.Parse(time.RFC3339, signerTime)
	session, err := exchange.NewSession(exchange.Config{Collection: i.Collection, Store: i.store,
		Vars: map[string]string{"base_url": server.URL}, Time: at})
	if err != nil {
		i.Fatal(err)
	}
	defer session.Close()
	for _, r := range i.Requests() {
		if !r.Skip {
			signed, _ := session.Prepare(i.Context(), r, exchange.TimeAndSeed{})
			session.Send(i.Context(), signed, nil)
		}
	}
	close(arrived)
	var lines []string
	for line := range arrived {
		lines = append(lines, line)
	}
	return lines
}

// expectRun compares a run with patterns. Groups of the same name must match the same
// text, and those of different names different texts.
func (i importResult) expectRun(patterns ...string) {
	i.Helper()
	got := i.runAll()
	all := regexp.MustCompile("^" + strings.Join(patterns, "\n") + "$")
	match := all.FindStringSubmatch(strings.Join(got, "\n"))
	agrees := match != nil
	names := all.SubexpNames()
	for a := range match {
		for b := range match {
			agrees = agrees && (names[a] == "" || names[b] == "" || (names[a] == names[b]) == (match[a] == match[b]))
		}
	}
	if !agrees {
		i.Errorf("got  %#q\nwant %#q\n%s", got, patterns, i.report)
	}
}

func (i importResult) expectHeldBecause(name, reason string) {
	i.Helper()
	if got := i.request(name).HeldBack; !strings.Contains(got, reason) {
		i.Errorf("%s is held back because %q, want %q", name, got, reason)
	}
}

func set(owner, name, value string) string {
	return fmt.Sprintf("testRunner.%s.setPropertyValue(%q, %s)\n", owner, name, value)
}

func withHeaders(name, a, b, body string) string {
	return httpStep(name, headerSetting(world.Field{Name: "X-A", Value: a}, world.Field{Name: "X-B", Value: b})+
		`<con:endpoint>https://a.test/x</con:endpoint><con:request>`+html.EscapeString(body)+`</con:request>`)
}

// transferStep takes the step, the property and the path of its source, and then of its target.
func transferStep(parts ...string) string {
	text := ""
	for i, name := range []string{"sourceStep", "sourceType", "sourcePath", "targetStep", "targetType", "targetPath", "type"}[:len(parts)] {
		text += "<con:" + name + ">" + parts[i] + "</con:" + name + ">"
	}
	return `<con:testStep type="transfer" name="T"><con:config><con:transfers>` + text + `</con:transfers></con:config></con:testStep>`
}

const (
	drawUUID = "UUID.randomUUID().toString()"
	project  = "testCase.testSuite.project"
	signs    = `def sign = { java.security.MessageDigest.getInstance("MD5").digest((it + context.expand('${secret}')).bytes).encodeHex().toString() }` + "\n"
)

func TestAValueThatGroovyDrawsIsDrawnOnce(t *testing.T) {
	i := run(t, fixture(t, "cases/05-shared-uuid-drawn-twice.xml"))
	i.expectRun(`/authorise {"order":"(?P<a>.{36})"}`, `/capture {"order":"(?P<a>.{36})"}`)
	same(t, "two runs are the same", slices.Equal(i.runAll(), i.runAll()), false)

	use := func(name string) string { return post(name, "${#TestCase#order}") }
	draw := groovyStep("G", set("testCase", "order", drawUUID))
	saved := properties(map[string]string{"order": "OLD-1", "secret": signerSecret})
	for name, c := range map[string]struct {
		cases string
		want  []string
	}{
		"drawn again, and in another case": {
			testCase("1", draw+use("A")+use("B")+draw+use("C")+saved) + testCase("2", draw+use("D")) + testCase("3", use("E")+saved),
			[]string{`/x (?P<a>.{36})`, `/x (?P<a>.{36})`, `/x (?P<b>.{36})`, `/x (?P<c>.{36})`, `/x OLD-1`},
		},
		"through a local, into two properties": {
			testCase("1", groovyStep("G", "def n = new Random().nextInt(1000000000)\n"+set("testCase", "a", `"A$n"`)+set("testCase", "b",
				`"B" + n`))+
				post("A", "${a}")+post("B", "${b}")),
			[]string{`/x A(?P<n>\d+)`, `/x B(?P<n>\d+)`},
		},
		"for later test cases": {
			testCase("Setup", groovyStep("G", set(project, "run", drawUUID))) + testCase("1", post("A", "${#Project#run}")) +
				testCase("2", post("B", "${run}")),
			[]string{`/x (?P<a>.{36})`, `/x (?P<a>.{36})`},
		},
		"with a disabled first request": {
			testCase("1", draw+strings.Replace(use("A"), "<con:testStep ", `<con:testStep disabled="true" `, 1)+use("B")+use("C")+saved),
			[]string{`/x (?P<a>.{36})`, `/x (?P<a>.{36})`},
		},
		"in a script that has to be run": {
			testCase("1", groovyStep("G", `["order"].each { `+"testRunner.testCase.setPropertyValue(it, "+drawUUID+") }")+use("A")+
				use("B")+saved),
			[]string{`/x (?P<a>.{36})`, `/x (?P<a>.{36})`},
		},
		"in a script that signs the first": {
			testCase("1", groovyStep("G", signs+set("testCase", "order", drawUUID)+set("testCase", "sig",
				`sign(context.expand('${A#Request}'))`))+
				withHeaders("A", "${sig}", "", "id=${order}")+use("B")+saved),
			[]string{`/x \w{32} id=(?P<a>.{36})`, `/x (?P<a>.{36})`},
		},
		"before scripts that sign each": {
			testCase("1", draw+groovyStep("S1", signs+set("testCase", "sig", `sign(context.expand('${A#Request}'))`))+withHeaders("A",
				"${sig}", "", "a=${order}")+
				groovyStep("S2", signs+set("testCase", "sig", `sign(context.expand('${B#Request}'))`))+withHeaders("B", "${sig}", "",
				"b=${order}")+saved),
			[]string{`/x (?P<s>\w{32}) a=(?P<a>.{36})`, `/x (?P<t>\w{32}) b=(?P<a>.{36})`},
		},
	} {
		t.Run(name, func(t *testing.T) { run(t, soapUIProject(c.cases)).expectRun(c.want...) })
	}
}

func TestEachRequestSendsTheLastValueBeforeIt(t *testing.T) {
	run(t, fixture(t, "cases/06-chained-transfer-keeps-old-id.xml")).expectRun(`/pay {}`, `/pay\?id=NEW-1`, `/pay\?id=NEW-1`)

	keep := func(from string) string { return transferStep(from, "Response", "$.id", "#TestCase#", "id") }
	use := func(name string) string { return post(name, "${id}") }
	saved := properties(map[string]string{"id": "OLD-1"})
	const reply = `new groovy.json.JsonSlurper().parseText(context.expand('${A#Response}'))`
	for name, c := range map[string]struct {
		cases string
		want  []string
	}{
		"a script after a capture": {
			testCase("1", use("A")+keep("A")+use("B")+groovyStep("G", set("testCase", "id", `"none"`))+use("C")+use("D")+keep("D")+
				use("E")+saved),
			[]string{"/x OLD-1", "/x NEW-1", "/x none", "/x none", "/x NEW-4"},
		},
		"a transfer some requests later": {
			testCase("1", post("A", "")+use("B")+keep("A")+use("C")+saved),
			[]string{"/x", "/x OLD-1", "/x NEW-1"},
		},
		"from property to property": {
			testCase("1", post("A", "")+keep("A")+transferStep("#TestCase#", "id", "", "#Project#", "last")+post("B", "")+saved) +
				testCase("2", post("C", "")+keep("C")+post("D", "${#Project#last} ${id}")),
			[]string{"/x", "/x", "/x", "/x NEW-1 NEW-3"},
		},
		"from body to body": {
			testCase("1", post("A", "")+transferStep("A", "Response", "$.id", "B", "Request", "$.a")+post("B", `{"a":"OLD-1"}`)+
				transferStep("B", "Request", "$.a", "C", "Request", "//c")+post("C", "<c>OLD-1</c>")+post("D", "${B#Request#$.a}")),
			[]string{"/x", `/x {"a":"NEW-1"}`, "/x <c>NEW-1</c>", "/x NEW-1"},
		},
		"a script that sets a header from a response": {
			testCase("1", post("A", "")+groovyStep("G", `def r = testRunner.testCase.testSteps["B"].testRequest
				r.requestHeaders = r.requestHeaders + ["X-B": ["id " + `+reply+`.id]]`)+withHeaders("B", "a", "OLD-1", "")+withHeaders("C", "a", "b", "")),
			[]string{"/x", "/x a id NEW-1", "/x a b"},
		},
		"the value of a Groovy step": {
			testCase("1", groovyStep("G", `"R-" + 7`)+post("A", "${G#result}")),
			[]string{"/x R-7"},
		},
	} {
		t.Run(name, func(t *testing.T) { run(t, soapUIProject(c.cases)).expectRun(c.want...) })
	}
}

func TestWhatDependsOnSomethingLeftOutIsHeldBack(t *testing.T) {
	saved := properties(map[string]string{"id": "OLD-1"})
	const reply = `new groovy.json.JsonSlurper().parseText(context.expand('${A#Response}'))`
	for reason, steps := range map[string]string{
		"comes from the transfer":    transferStep("A", "Response", "for $a in //b return $a", "#TestCase#", "id", "", "XQUERY"),
		"is changed by the transfer": transferStep("Database", "ResponseAsXml", "//id", "B", "Request", "//id"),
		"reaches for a file (File.": groovyStep("G", `def password = "PLANTED-in-a-script-1"`+"\n"+set("testCase", "id",
			`new File("id.txt").text`)),
		"reaches for the network":     groovyStep("G", set("testCase", "id", `new URL("http://127.0.0.1:9/").text`)),
		"does not finish":             groovyStep("G", "while (true) {}\n"+set("testCase", "id", "next()")),
		"does not have (Vault.fill()": groovyStep("G", "Vault.fill(testRunner.testCase)"),
		"its script":                  groovyStep("G", strings.Repeat("a[{ ", 30)+strings.Repeat("}] += 1", 30)),
		"its syntax, at line 1":       groovyStep("G", "def ("),
		"depends on a response":       groovyStep("G", `if (context.expand('${A#Response#$.id}') == "x") `+set("testCase", "id", `"y"`)),
		"on part of a response":       groovyStep("G", set("testCase", "id", reply+".items.find { it.open }.id")),
		"a properties file": `<con:testStep type="properties" name="P"><con:config><con:source>a.txt</con:source>` + saved +
			`</con:config></con:testStep>`,
	} {
		t.Run(reason, func(t *testing.T) {
			i := run(t, soapUIProject(testCase("1", post("A", "")+steps+post("B", "${id}")+post("C", "${B#Response#$.id}")+saved)))
			i.expectHeldBecause("B", reason)
			i.expectRun("/x")
			if strings.Contains(steps, "<script>") && !strings.Contains(i.request("B").OriginalScript, "S > 1 > G") {
				t.Error("the script is not kept")
			}
		})
	}
}

func TestARequestThatNeedsNothingOfALostScriptIsSent(t *testing.T) {
	i := run(t, soapUIProject(testCase("1", groovyStep("G", set("testCase", "a", `new File("a").text`)+set("testCase", "b",
		`"plain"`))+post("A", "${b}"))))
	i.expectRun("/x plain")
	i.expectReported("G: the Groovy script, line 1\n")
}

func TestInlineGroovy(t *testing.T) {
	run(t, fixture(t, "cases/09-inline-groovy.xml")).expectRun(`/pay {"ref":"\d{1,5}","due":"2024-01-09"}`)

	converted := map[string]string{
		`(int)(Math.random()*900)+100`:                                            "{{$randomInt 100 999}}",
		`Math.round(Math.random() * 10)`:                                          "{{$randomInt 0 10}}",
		`Math.abs(new Random().nextInt()) % 600 + 1`:                              "{{$randomInt 1 600}}",
		`(long)(Math.random()*1000000000000L)`:                                    "{{$randomInt 1 999999999}}{{$random 3 0-9}}",
		`String.format("%04d", new Random().nextInt(10000))`:                      "{{$random 4 0-9}}",
		`org.apache.commons.lang.RandomStringUtils.randomAlphabetic(6)`:           "{{$random 6 A-Za-z}}",
		`java.util.UUID.randomUUID().toString().replace("-", "")`:                 "{{$randomHex}}",
		`UUID.randomUUID().toString().substring(0, 8).toUpperCase()`:              "{{$random 8 0-9A-F}}",
		`System.currentTimeMillis().intdiv(1000) + 300`:                           "{{$timestamp +5m}}",
		`(new Date() - 1).format("dd/MM/yyyy HH:mm")`:                             "{{$date -1d %d/%m/%Y %H:%M}}",
		`java.time.LocalDate.now().plusWeeks(2)`:                                  "{{$date +14d}}",
		`java.time.Instant.now().minusSeconds(30)`:                                "{{$isoTimestamp -30s}}",
		`use(groovy.time.TimeCategory) { (new Date() + 2.hours).format("HHmm") }`: "{{$date +2h %H%M}}",
		`import java.text.SimpleDateFormat; def c = Calendar.instance; c.add(Calendar.DATE, -3); new SimpleDateFormat("yyyyMMdd'T'").format(c.time)`: "{{$date -3d %Y%m%dT}}",
		`String.valueOf(Math.random()).substring(0, 5)`:          "0.{{$random 3 0-9}}",
		`new Date().format("HH z", TimeZone.getTimeZone("GMT"))`: "{{$date %H GMT}}",
		`"${#Project#shop}" + "-1"`:                              "{{shop}}-1",
	}
	steps := ""
	for code := range converted {
		steps += post(html.EscapeString(code), "${="+code+"}")
	}
	i := run(t, soapUIProject(testCase("1", steps)))
	for code, want := range converted {
		same(t, code, i.request(code).Body.Text, want)
	}

	i = run(t, soapUIProject(testCase("1", post("Run", `${=(1..3).sum()} ${=new BigInteger("255").toString(16)}`)+
		withHeaders("Signed", `${=org.apache.commons.codec.digest.DigestUtils.md5Hex(request.requestContent + context.expand('${secret}'))}`, "", "a")+
		post("Year", `${=java.time.LocalDate.now().plusYears(2)}`)+
		post("Zone", `${=def f = new java.text.SimpleDateFormat("HH"); f.timeZone = TimeZone.getTimeZone("Europe/Paris"); f.format(new Date())}`)+
		properties(map[string]string{"secret": signerSecret}))))
	i.expectRun("/x 6 ff", fmt.Sprintf("/x %x a", md5Of("a"+signerSecret)))
	i.expectHeldBecause("Zone", "the time zone Europe/Paris")
	same(t, "the expression is kept", strings.Contains(i.request("Year").OriginalScript, "plusYears(2)"), true)
}

func TestNamesDifferByMoreThanCase(t *testing.T) {
	soapUI := run(t, fixture(t, "cases/10-secrets-differing-in-case.xml"))
	soapUI.expectRun(`/login {"password":"made-up-right-1"}`, `/login {"password":"wrong-on-purpose-1"}`)
	postman := run(t, `{"info":{"name":"P"},"item":[{"name":"A","request":"https://a.test/{{Shop-Id}}/{{shop_id}}/{{Token}}/{{token}}"}],"variable":[`+
		`{"key":"Shop-Id","value":"a"},{"key":"shop_id","value":"b"},{"key":"Token","value":"c3PO-r2d2"},{"key":"token","value":"d4-k2so-bb8"}]}`)
	postman.expectRun("/a/b/c3PO-r2d2/d4-k2so-bb8")
	for _, i := range []importResult{soapUI, postman} {
		names := slices.Clone(i.Secrets)
		for _, v := range i.Variables {
			names = append(names, v.Name)
		}
		inProcess := map[string]bool{}
		for _, name := range names {
			inProcess[keyring.EnvName(name)] = true
		}
		same(t, fmt.Sprint(names), len(inProcess), len(names))
	}
}

func TestScriptAssertionsOfTypesAndLengths(t *testing.T) {
	i := run(t, soapUIProject(testCase("C", post("R", "", assertion("GroovyScriptAssertion", "scriptText", `
		def json = new groovy.json.JsonSlurper().parseText(context.response)
		assert json.items instanceof List && json.items.size() > 0
		assert json.id instanceof String
		assert !(json.total instanceof Map)
		assert json.id.length() == 26
		assert json.errors.isEmpty()
		assert json.state in ["A", "B.1"]
		assert json.id.startsWith("pay_")
		assert 201 == messageExchange.responseStatusCode
		assert messageExchange.responseHeaders["Location"][0].contains("/pay")`)))))
	i.expect("R", "POST {{base_url}}/x", "json $.items type array", "not json $.items length 0", "json $.id type string",
		"not json $.total type object", "json $.id length 26", "json $.errors length 0", `json $.state matches (?s)^(?:A|B\.1)$`,
		"json $.id matches ^pay_", "status 201", "header Location contains /pay")
	same(t, "skipped", len(i.report.Skipped), 0)
}

func TestSigningScriptsInOtherPlaces(t *testing.T) {
	secret := properties(map[string]string{"secret": signerSecret})
	want := func(body string) string { return fmt.Sprintf("/x %x %s", md5Of(body+signerSecret), body) }
	library := `<con:testSuite name="Lib" disabled="true"><con:testCase name="L">` + groovyStep("Load", `class Signer { def context
		def sign(text) { org.apache.commons.codec.digest.DigestUtils.md5Hex(text + context.expand('${secret}')) } }
		context.signer = new Signer(context: context)`) + `</con:testCase></con:testSuite>`
	for name, text := range map[string]string{
		"an event handler": soapUIProject(testCase("1", post("A", "a")+post("B", "b")+secret) +
			`<con:eventHandlers type="RequestFilter.filterRequest" name="H"><con:script>` + html.EscapeString(signs) +
			`context.httpMethod.setHeader("X-A", sign(context.requestContent))</con:script></con:eventHandlers>`),
		"a setup script that goes through the steps": soapUIProject(testCase("1", post("A", "a")+post("B", "b")+secret+
			`<con:setupScript>`+html.EscapeString(signs+`testCase.testStepList.each { it.testRequest.requestHeaders = ["X-A": [sign(it.testRequest.requestContent)]] }`)+
			`</con:setupScript>`)),
		"scripts whose output was pasted": soapUIProject(testCase("1",
			groovyStep("G", signs+"def xMac = sign('a')\nlog.info xMac")+strings.ReplaceAll(withHeaders("A", "stale", "", "a"), "X-A",
				"X-Mac")+
				groovyStep("H", signs+"def mac = sign('b')\nprintln 'paste: ' + mac")+strings.ReplaceAll(withHeaders("B", "stale", "", "b"),
				"X-A", "X-Mac")+secret)),
		"a script that runs its request": soapUIProject(testCase("1",
			groovyStep("G", signs+set("testCase", "sig", "sign('a')")+`testRunner.runTestStepByName("A")`+"\n"+set("testCase", "sig",
				"sign('b')"))+
				withHeaders("A", "${sig}", "", "a")+groovyStep("H", signs+set("testCase", "sig", "sign('b')"))+withHeaders("B", "${sig}",
				"", "b")+secret)),
		"a library in another suite": strings.Replace(soapUIProject(testCase("1",
			groovyStep("Init", `testRunner.`+project+`.testSuites["Lib"].testCases["L"].testSteps["Load"].run(testRunner, context)`)+
				groovyStep("G", set("testCase", "sig", `context.signer.sign(context.expand('${A#Request}'))`))+withHeaders("A", "${sig}",
				"", "a")+
				groovyStep("H", set("testCase", "sig", `context.signer.sign(context.expand('${B#Request}'))`))+withHeaders("B", "${sig}",
				"", "b")+secret)),
			"</con:soapui-project>", library+"</con:soapui-project>", 1),
	} {
		t.Run(name, func(t *testing.T) { run(t, text).expectRun(want("a"), want("b")) })
	}
}

func TestAnAPIKeyInBothVisasScriptAndTheQueryIsOneVariable(t *testing.T) {
	for key, inQuery := range map[string]string{
		"PLANTED9I9FM7FR42J021": "PLANTED9I9FM7FR42J021",
		"PLANTED7H2KQ5TS31B744": "${#TestCase#k}",
		"YOUR_API_KEY":          "YOUR_API_KEY",
	} {
		code := strings.NewReplacer("KEY", "'PLANTED-secret-1'", `def QS = "apikey=" + testRunner.testCase.getPropertyValue("apiKey")`,
			"def APIKey = '"+key+"'\n"+`def QS = "apikey=" + APIKey`).Replace(visaScript)
		call := httpStep("A", headerSetting(world.Field{Name: "x-pay-token", Value: "${xpayToken}"})+
			"<con:endpoint>https://visa.test/vdp/helloworld?apikey="+inQuery+"</con:endpoint>")
		saved := properties(map[string]string{"k": "PLANTED7H2KQ5TS31B744"})
		if inQuery == key {
			saved = ""
		}
		i := run(t, soapUIProject(testCase("1", groovyStep("G", code)+call+saved)))
		same(t, key, i.signing("A").Scheme, "visa-xpay")
		i.expect("A", "POST {{base_url}}/vdp/helloworld?apikey={{api_key}}")
	}
}

func TestAHashWrittenAsANumberIsWarnedOf(t *testing.T) {
	const hash = `new BigInteger(1, java.security.MessageDigest.getInstance("MD5").digest(context.expand('${A#Request}${secret}').bytes))`
	for padding, isWarned := range map[string]bool{"": true, ".padLeft(32, '0')": false} {
		sign := groovyStep("G", set("testCase", "sig", hash+".toString(16)"+padding))
		i := run(t, soapUIProject(testCase("1", sign+withHeaders("A", "${sig}", "", "a")+
			properties(map[string]string{"secret": signerSecret}))))
		i.expectRun(fmt.Sprintf("/x %x a", md5Of("a"+signerSecret)))
		same(t, "warned", strings.Contains(i.report.String(), "leading zero"), isWarned)
	}
}

func TestAScriptsKeyStoreBecomesASecret(t *testing.T) {
	i := run(t, soapUIProject(testCase("1", groovyStep("G", `def password = "PLANTED-store-1"
		def store = java.security.KeyStore.getInstance("JKS")
		store.load(new FileInputStream("C:/keys/shop.jks"), password.toCharArray())
		def signer = java.security.Signature.getInstance("SHA256withRSA")
		signer.initSign(store.getKey("shop", password.toCharArray()))
		signer.update(context.expand('${A#Request}').bytes)
		`+set("testCase", "sig", "signer.sign().encodeBase64().toString()"))+withHeaders("A", "${sig}", "", "a"))))
	i.expectReported("secret set private_key --file FILE")
	i.expectSent(i.request("A"), map[string]string{"private_key": fixture(t, "groovy/throwaway-key.pem")}, "X-A: "+
		b64(rsaSignature(t, "a")))
}

func TestOAuthKeyStoresAndSessionsCarryOver(t *testing.T) {
	profile := func(name, flow, rest string) string {
		return `<con:oAuth2Profile><con:name>` + name + `</con:name><con:clientID>app</con:clientID><con:clientSecret>PLANTED-client-1</con:clientSecret>` +
			`<con:accessTokenURI>${#Project#login}/token</con:accessTokenURI><con:accessToken>PLANTED-token-2</con:accessToken>` +
			`<con:oAuth2Flow>` + flow + `</con:oAuth2Flow><con:scope>a b</con:scope>` + rest + `</con:oAuth2Profile>`
	}
	use := func(name string) string {
		step := post(name, "", `<con:credentials><con:selectedAuthProfile>`+name+
			`</con:selectedAuthProfile><con:authType>OAuth 2.0</con:authType></con:credentials>`)
		return strings.Replace(step, "<con:config ", `<con:config sslKeystore="my shop.jks" `, 1)
	}
	text := soapUIProject(strings.Replace(testCase("1", use("Machine")+use("Owner")+use("Renewed")+use("Implicit")),
		"<con:testCase ", `<con:testCase keepSession="true" `, 1))
	i := run(t, strings.Replace(text, "</con:soapui-project>", `<con:oAuth2ProfileContainer>`+
		profile("Machine", "CLIENT_CREDENTIALS_GRANT", "")+
		profile("Owner", "RESOURCE_OWNER_PASSWORD_CREDENTIALS",
			`<con:resourceOwnerName>ann</con:resourceOwnerName><con:resourceOwnerPassword>PLANTED-3</con:resourceOwnerPassword>`)+
		profile("Renewed", "AUTHORIZATION_CODE_GRANT", `<con:refreshToken>PLANTED-refresh-4</con:refreshToken>`)+
		profile("Implicit", "IMPLICIT_GRANT", "")+`</con:oAuth2ProfileContainer>`+
		`<con:wssContainer><con:crypto><con:source>C:\keys\my shop.jks</con:source><con:password>PLANTED-store-5</con:password></con:crypto></con:wssContainer>`+
		"</con:soapui-project>", 1))
	same(t, "client credentials", i.request("Machine").Auth, collections.Auth{Type: collections.AuthOAuth2, OAuth: collections.OAuth{
		TokenURL:     "{{login}}/token",
		ClientID:     "app",
		ClientSecret: "{{client_secret}}",
		ClientInBody: true,
		Scope:        "a b",
	}})
	same(t, "password grant", i.request("Owner").Auth.OAuth.Grant, collections.GrantPassword)
	same(t, "implicit grant", i.request("Implicit").Auth.Type, collections.AuthBearer)
	same(t, "tls", i.Environments[0].TLS, collections.TLS{PKCS12: "certs/my_shop.jks", Password: "{{keystore_password}}"})
	same(t, "cookies", i.Cookies, true)
	for name, want := range map[string]string{
		"client_secret":     "PLANTED-client-1",
		"password":          "PLANTED-3",
		"refresh_token":     "PLANTED-refresh-4",
		"keystore_password": "PLANTED-store-5",
	} {
		same(t, name, i.value("Machine", name), want)
	}
}

func md5Of(text string) []byte { return digest(crypto.MD5, text) }

func rsaSignature(t *testing.T, text string) []byte {
	block, _ := pem.Decode([]byte(fixture(t, "groovy/throwaway-key.pem")))
	key, err := x509.ParsePKCS8PrivateKey(block.Bytes)
	if err != nil {
		t.Fatal(err)
	}
	signature, _ := key.(crypto.Signer).Sign(nil, digest(crypto.SHA256, text), crypto.SHA256)
	return signature
}
