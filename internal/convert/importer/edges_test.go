package importer

import (
	"encoding/hex"
	"testing"

	"sigpost/collections"
)

func signatureOf(text string) string { return "X-Sign: " + hex.EncodeToString(mac(text)) }

// scriptSigning returns a script that signs the value of an expression.
func scriptSigning(expression string) string {
	return `pm.request.headers.upsert({key: 'X-Sign', value: CryptoJS.HmacSHA256(` + expression + `, pm.variables.get('hush')).toString()});`
}

func importScript(t *testing.T, script, request string) importResult {
	t.Helper()
	return run(t, postmanCollection("https://a.test", postmanItem("R", script, request)))
}

func TestAScriptMaySetThePathAfterAVariableCalledHost(t *testing.T) {
	t.Parallel()
	script := `pm.variables.set('path', 'v1/trades');` + scriptSigning("pm.request.url.getQueryString()")
	i := importScript(t, script, "GET /{{path}}?a=1")
	i.expectSent(i.request("R"), nil, "/v1/trades?a=1", signatureOf("a=1"))
}

func TestASchemeTrimsTheBodyOnlyIfItsScriptDoes(t *testing.T) {
	for expression, signed := range map[string]string{
		"pm.request.body.raw":        "{\"b\": 2}\n",
		"pm.request.body.raw.trim()": "{\"b\": 2}",
	} {
		t.Run(expression, func(t *testing.T) {
			t.Parallel()
			i := importScript(t, scriptSigning("'v1' + "+expression), "POST /pay\n\n{\"a\": 1}")
			i.expectSent(edit(i.request("R"), "POST /pay\n\n{\"b\": 2}\n"), nil, signatureOf("v1"+signed))
		})
	}
}

func TestASchemeSignsARawBodyThatIsNotJSON(t *testing.T) {
	t.Parallel()
	i := importScript(t, scriptSigning("'v1' + (pm.request.body.raw || '')"), "POST /pay\n\n{\"a\": 1}")
	r := i.request("R").Clone()
	r.Body = collections.Body{Text: "<pay/>"}
	i.expectSent(r, nil, signatureOf("v1<pay/>"))
}

func TestAFixedHeaderDoesNotFollowOneThatIsAlikeByChance(t *testing.T) {
	t.Parallel()
	script := `pm.request.headers.upsert({key: 'Content-Type', value: 'application/json'});` +
		scriptSigning("pm.request.method + pm.request.body.toString()")
	i := importScript(t, script, "GET /list\nAccept: application/json")
	i.expectSent(edit(i.request("R"), "GET /list\nAccept: text/csv"), nil, "Content-Type: application/json", signatureOf("GET"))
}

func TestQuotesThatAScriptSignsEscapedAreSentEscaped(t *testing.T) {
	t.Parallel()
	script := scriptSigning(`'v1' + pm.request.url.getQueryString().replace(/'/g, '%27')`)
	i := run(t, postmanCollection("https://a.test",
		postmanItem("First", script, "GET /list?page=1"),
		postmanItem("R", script, "GET /list?name='ada'"),
	))
	i.expectSent(i.request("R"), nil, "/list?name=%27ada%27", signatureOf("v1name=%27ada%27"))
}
