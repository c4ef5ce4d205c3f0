package importer

import (
	"encoding/json"
	"html"
	"strings"
	"testing"
)

func groovyStep(name, code string) string {
	return `<con:testStep type="groovy" name="` + name + `"><con:config><script>` + html.EscapeString(code) + `</script></con:config></con:testStep>`
}

func assertion(kind string, settings ...string) string {
	text := `<con:assertion type="` + kind + `"><con:configuration>`
	for i := 0; i < len(settings); i += 2 {
		text += "<" + settings[i] + ">" + html.EscapeString(settings[i+1]) + "</" + settings[i] + ">"
	}
	return text + `</con:configuration></con:assertion>`
}

func post(name, body string, assertions ...string) string {
	return httpStep(name, `<con:endpoint>https://a.test/x</con:endpoint><con:request>`+html.EscapeString(body)+`</con:request>`+strings.Join(assertions, ""))
}

func TestGroovyThatReadsResponses(t *testing.T) {
	i := run(t, soapUIProject(testCase("In", post("Login", "", assertion("GroovyScriptAssertion", "scriptText", `import groovy.json.JsonSlurper
		def json = new JsonSlurper().parseText(messageExchange.response.responseContent)
		assert json.state == 'OK' : "not logged in"
		assert json.roles.size() == 2
		assert (json.user != null)
		assert json.roles.size() >= 2
		context.testCase.testSuite.project.setPropertyValue("user", json.user.toString())`))+
		post("Soap", "")+groovyStep("Keep", `def slurper = new groovy.json.JsonSlurper()
		def text = context.expand('${Login#Response}')
		def reply = slurper.parseText(text)
		testRunner.testCase.testSuite.project.setPropertyValue("access_token", reply.tokens[0].value)
		context.shop = slurper.parseText(testRunner.testCase.testSteps["Login"].testRequest.response.contentAsString).shop
		def holder = new com.eviware.soapui.support.GroovyUtils(context).getXmlHolder("Soap#Response")
		context.setProperty("ticket", holder.getNodeValue("//ns1:ticket"))
		context["day"] = new Date().format('yyyy-MM-dd')
		log.info context.expand('${Login#Response#$.unused}')`)+
		post("Use", "${shop} ${ticket} ${day}"))+
		testCase("Later", post("Pay", "${#Project#access_token} ${#Project#user}"))))
	i.expect("Login", "POST {{base_url}}/x", "user = json $.user", "secret access_token = json $.tokens[0].value", "shop = json $.shop",
		"json $.state equals OK", "json $.roles length 2", "json $.user exists", "not json $.user equals null")
	i.expect("Soap", "POST {{base_url}}/x", "ticket = xpath //*:ticket")
	i.expect("Pay", "POST {{base_url}}/x", "{{access_token}} {{user}}")
	same(t, "day", i.value("Use", "day"), "{{$date}}")
	same(t, "skipped", i.report.Skipped, []Note{{Where: "S > In > Login", What: `the script assertion "GroovyScriptAssertion", line 6`}})
}

func TestSoapUIAssertions(t *testing.T) {
	i := run(t, soapUIProject(testCase("C", post("R", "",
		assertion("Simple NotContains", "token", "err(or)?", "useRegEx", "true"),
		assertion("JsonPath Match", "path", "$.a.length()", "content", "2"),
		assertion("XPath Match", "path", "declare namespace p='urn:p';\n  //p:a", "content", "*", "allowWildcards", "true")))))
	i.expect("R", "POST {{base_url}}/x", "not body matches (?s)err(or)?", "json $.a count 2", `xpath declare namespace p='urn:p'; //p:a exists`)
}

func TestTransfersToEmptyElementsAndEndpoints(t *testing.T) {
	transfer := func(property, path string) string {
		return `<con:transfers><con:sourceType>Response</con:sourceType><con:sourceStep>A</con:sourceStep><con:sourcePath>//next</con:sourcePath>` +
			`<con:targetType>` + property + `</con:targetType><con:targetStep>B</con:targetStep><con:targetPath>` + path + `</con:targetPath></con:transfers>`
	}
	i := run(t, soapUIProject(testCase("C", post("A", "")+post("Also", "")+
		`<con:testStep type="transfer"><con:config>`+transfer("Request", "//id")+transfer("Endpoint", "")+`</con:config></con:testStep>`+
		post("B", `<r><head/><id k="v"/></r>`))))
	i.expect("B", "POST {{next}}", `<r><head/><id k="v">{{next}}</id></r>`)
}

func TestARepeatedRemarkIsMadeOnce(t *testing.T) {
	const body = "${Gone#id}"
	i := run(t, soapUIProject(testCase("C", post("A", body)+post("B", body)+post("D", body)+`<con:testStep type="goto" name="Poll"/>`)))
	i.expectReported(`  In 3 places, it uses a property of "Gone", which is not a step of this test case, now the variable unconverted: ${Gone#id}:`+
		"\n    S > C > A\n    S > C > B\n    S > C > D\n", "Poll: this chose which requests were sent")
}

// item returns a Postman request with one script.
func item(name, url, listen, code string) string {
	exec, _ := json.Marshal(code)
	return `{"name":"` + name + `","request":"` + url + `","event":{"listen":"` + listen + `","script":{"exec":` + string(exec) + `}}}`
}

func TestPostmanTestScripts(t *testing.T) {
	i := run(t, `{"variable":[{"key":"host","value":"a.test:81"}],"item":[`+item("Make", "{{host}}/a", "test", `
		const {id, data: d} = pm.response.json();
		pm.environment.set("id", id);
		pm.expect(d.state).to.be.oneOf(["A.1", "B"]);
		pm.expect(d.items.length).to.be.above(0);
		pm.expect(d.note).to.not.equal(undefined);
		tests["ok"] = responseCode.code === 200 || responseCode.code === 201;
		postman.setNextRequest(null);`)+","+
		item("Unknown id", "{{host}}/a/{{id}}", "prerequest", `pm.variables.set("id", "none")`)+"]}")
	i.expect("Make", "GET {{base_url}}/a", "id = json $.id", `json $.data.state matches ^(?:A\.1|B)$`,
		"not json $.data.items length 0", "json $.data.note exists", "status 200, 201")
	i.expect("Unknown id", "GET {{base_url}}/a/{{id_2}}")
	same(t, "shielded from the capture", i.value("Unknown id", "id_2"), "none")
	same(t, "base_url", i.value("Make", "base_url"), "http://{{host}}")
	i.expectReported("Make > test script: line 8\n", "this chose which requests were sent")
}

func TestPostmanItemsThatMustNotRun(t *testing.T) {
	i := run(t, `{"info":{},"item":[`+item("By script", "a.test", "prerequest", "pm.execution.skipRequest()")+`,
		{"name":"F","disabled":true,"item":[{"name":"By folder","request":"a.test"}]},
		{"name":"No URL","request":{"method":"GET"}},
		{"name":"On","request":{"url":"a.test","header":[{"key":"A ","value":"1\n"},{"key":"B C","value":"2"}]}}]}`)
	for _, r := range i.Requests() {
		same(t, r.Name+" is skipped", r.Skip, r.Name != "On")
	}
	i.expect("On", "GET {{base_url}}", "A: 1")
	i.expectReported("skip: true): 3 requests", `the header "B C" is disabled`)
}
