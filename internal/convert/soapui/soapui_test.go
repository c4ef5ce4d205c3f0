package soapui

import (
	"html"
	"strings"
	"testing"

	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
)

// Whatever a script is, a request that is not held back has a value for what it sends.
func FuzzReadScript(f *testing.F) {
	f.Add(`def c = Calendar.instance; c.add(Calendar.DATE, 1); context.id = c.time.format("yyMMdd") + new Random().nextInt(9)`)
	f.Add(`def j = new JsonSlurper().parseText(context.expand('${A#Response}')); assert j.a.size() > 0; if (j.id) context.id = j.id[0]`)
	f.Add(`def u = UUID.randomUUID().toString().take(5); testRunner.testCase.testSteps["B"].setPropertyValue("Endpoint", "$u$u"); u`)
	f.Add(`project.testSuites["S"].testCases["C"].testSteps["G"].run(testRunner, context); String.valueOf(Math.random()).substring(1, 4)`)
	f.Fuzz(func(t *testing.T, source string) {
		code := html.EscapeString(source)
		request := func(name, body string) string {
			return `<testStep type="httprequest" name="` + name + `"><config method="POST"><endpoint>http://a.test</endpoint>` +
				`<request>` + body + `</request></config></testStep>`
		}
		project := `<soapui-project xmlns="` + namespace + `"><testSuite name="S"><testCase name="C">` + request("A", "") +
			`<testStep type="groovy" name="G"><config><script>` + code + `</script></config></testStep>` +
			request("B", "${G#result}") + request("C", "${id} ${="+code+"}") + `</testCase></testSuite></soapui-project>`
		d := imported.New()
		if Read(d, recognise.New(d), []byte(project)) != nil || strings.TrimSpace(source) == "" {
			return
		}
		b := d.Root.Requests()[1]
		if _, isDefined := imported.Lookup(b.Variables, "G_result"); !isDefined && b.HeldBack == "" && b.Body.Text == "{{G_result}}" {
			t.Fatalf("%+v", b)
		}
	})
}
