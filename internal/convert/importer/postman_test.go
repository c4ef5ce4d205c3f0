package importer

import (
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/keyring"
)

func collectionOf(items ...string) string {
	return `{"info":{},"variable":[{"key":"id","value":"OLD-1"},{"key":"path","value":"p/{{id}}"}],"item":[` + strings.Join(items, ",") + "]}"
}

func plainItem(name, url string) string { return `{"name":"` + name + `","request":"` + url + `"}` }

func TestLodashPathsBecomeCaptures(t *testing.T) {
	run(t, fixture(t, "lodash-capture.json")).expect("create",
		"POST {{base_url}}/pay", "Content-Type: application/json", `{"amount":"1.00"}`, "payment = json $.id")
	run(t, collectionOf(item("Make", "a.test", "test", `
		const data = _.get(pm.response.json(), "data");
		pm.environment.set("a", _.get(data, "items[0].id"));
		pm.environment.set("b", _.get(JSON.parse(responseBody), ["a b", 1]).c);`))).
		expect("Make", "GET {{base_url}}", "a = json $.data.items[0].id", "b = json $['a b'][1].c")
}

func TestTypeAndLengthAssertions(t *testing.T) {
	run(t, fixture(t, "type-assertions.json")).expect("pay", "POST {{base_url}}/pay", "Content-Type: application/json", `{"amount":"1.00"}`,
		"json $.id type string", "json $.id exists", "not json $.id length 0", "json $.id matches ^(?:NEW-1|NEW-2)$")
	run(t, collectionOf(item("Get", "a.test", "test", `
		const j = pm.response.json();
		pm.expect(j.list).to.be.an("array").with.lengthOf.at.least(1);
		pm.expect(j.id.length).to.eql(5);
		pm.expect([200, 201]).to.include(pm.response.code);
		tests["n"] = typeof j.n === "number";`))).
		expect("Get", "GET {{base_url}}", "json $.list type array", "not json $.list length 0", "json $.id length 5", "status 200, 201", "json $.n type number")
}

func TestARequestThatNeedsALostCaptureIsHeldBack(t *testing.T) {
	for _, code := range []string{
		`pm.environment.set("id", pm.response.json().list.find(p => p.open).id)`,
		`pm.response.json().list.forEach(p => { pm.environment.set("id", p.id) })`,
		`for (const name of ["id"]) pm.environment.set(name, pm.response.json()[name])`,
	} {
		i := run(t, collectionOf(
			plainItem("Before", "a.test/{{id}}"),
			item("List", "a.test", "test", code),
			plainItem("Refund", "a.test/{{id}}"),
			plainItem("Through another", "a.test/{{path}}"),
			plainItem("Unrelated", "a.test"),
			item("Make", "a.test", "test", `pm.environment.set("id", pm.response.json().id)`),
			plainItem("After", "a.test/{{id}}")))
		for _, r := range i.Requests() {
			same(t, r.Name+" is held back after "+code, r.HeldBack != "", r.Name == "Refund" || r.Name == "Through another")
		}
		same(t, "the script is kept", strings.Contains(i.request("Refund").OriginalScript, code), true)
	}
}

func TestAValueThatAScriptDrawsIsDrawnOnce(t *testing.T) {
	i := run(t, collectionOf(
		item("Authorise", "a.test/{{order}}", "prerequest", `pm.environment.set("order", pm.variables.replaceIn("{{$guid}}"))`),
		plainItem("Capture", "a.test/{{order}}")))
	i.expect("Authorise", "GET {{base_url}}/{{order}}", "order = sent")
	same(t, "drawn by the first", i.value("Authorise", "order"), "{{$guid}}")
	same(t, "the second's own variables", len(i.request("Capture").Variables), 0)
}

func withTokenScript(request string) string {
	code := `if (!pm.environment.get("token") || Date.now() > pm.environment.get("token_expiry")) {
		const options = ` + request + `;
		pm.sendRequest(options, (error, response) => {
			const answer = response.json();
			pm.environment.set("token", answer.access_token);
			pm.environment.set("token_expiry", Date.now() + answer.expires_in * 1000);
		});
	}`
	event := strings.TrimPrefix(item("", "", "prerequest", code), `{"name":"","request":"",`)
	return `{"info":{},"auth":{"type":"bearer","bearer":{"token":"{{token}}"}},"variable":[{"key":"token","value":"PLANTED-stale-token-0123456789"}],
		"item":[` + plainItem("Pay", "a.test/pay") + `],` + event
}

func TestAScriptThatFetchesATokenBecomesOAuth(t *testing.T) {
	const start = `{url: "https://login.test/token", method: "POST", `
	const credentials = `pm.environment.get("cid") + ":" + pm.environment.get("csecret")`
	const raw = `body: {mode: "raw", raw: "grant_type=client_credentials&scope=pay+read"}}`
	for inBody, requests := range map[bool][]string{
		true: {start + `header: "Content-Type: application/x-www-form-urlencoded", body: {mode: "urlencoded", urlencoded: [
			{key: "grant_type", value: "client_credentials"}, {key: "scope", value: "pay read"},
			{key: "client_id", value: pm.environment.get("cid")}, {key: "client_secret", value: pm.environment.get("csecret")},
			{key: "other", value: "x", disabled: true}]}}`},
		false: {
			start + `header: {Authorization: "Basic " + btoa(` + credentials + `)}, ` + raw,
			start + "header: [{key: 'Authorization', value: `Basic ${Buffer.from(" + credentials + ").toString('base64')}`}], " + raw,
			start + `auth: {type: "basic", basic: [{key: "username", value: "{{cid}}"}, {key: "password", value: "{{csecret}}"}]}, ` + raw,
		},
	} {
		for _, request := range requests {
			i := run(t, withTokenScript(request))
			same(t, "held back", i.request("Pay").HeldBack, "")
			same(t, request, i.Auth, collections.Auth{Type: collections.AuthOAuth2, OAuth: collections.OAuth{
				TokenURL: "https://login.test/token", ClientID: "{{cid}}", ClientSecret: "{{csecret}}", ClientInBody: inBody, Scope: "pay read",
			}})
		}
	}
	unusual := run(t, withTokenScript(start+`header: {"X-Tenant": "7"}, `+raw))
	same(t, "a token request that OAuth 2 would not send is held back", unusual.request("Pay").HeldBack != "", true)
}

func TestOAuthSettingsAndCookiesCarryOver(t *testing.T) {
	i := run(t, `{"info":{},"item":[`+plainItem("Pay", "a.test")+`],"auth":{"type":"oauth2","oauth2":[
		{"key":"grant_type","value":"client_credentials"},{"key":"accessTokenUrl","value":"https://login.test/token"},
		{"key":"clientId","value":"shop"},{"key":"clientSecret","value":"PLANTED-client"},{"key":"client_authentication","value":"body"},
		{"key":"audience","value":{"9f1":"payments"}}]}}`)
	want := collections.OAuth{TokenURL: "https://login.test/token", ClientID: "shop", ClientSecret: "{{client_secret}}", ClientInBody: true, Audience: "payments"}
	same(t, "Postman's settings", i.Auth.OAuth, want)
	same(t, "the secret", i.value("Pay", "client_secret"), "PLANTED-client")
	same(t, "cookies", i.Cookies, true)

	i = run(t, `{"openapi":"3.0.0","servers":[{"url":"https://a.test"}],"paths":{"/a":{"get":{}}},"security":[{"o":[]}],
		"components":{"securitySchemes":{"o":{"type":"oauth2","flows":{"implicit":{},"clientCredentials":{"tokenUrl":"/token"}}}}}}`)
	want = collections.OAuth{TokenURL: "{{base_url}}/token", ClientID: "{{client_id}}", ClientSecret: "{{client_secret}}"}
	same(t, "OpenAPI's flow", i.Auth.OAuth, want)
	same(t, "cookies", i.Cookies, false)
}

func TestOtherClientsFilesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"meta {\n  name: Pay\n  type: http\n}\n\npost {\n  url: {{host}}/pay\n}\n":            "a Bruno file",
		`{"version":"1","name":"Shop","type":"collection"}`:                                   "a Bruno collection",
		"@host = https://a.test\n\n### Pay\nPOST {{host}}/pay\nAccept: */*\n\n{\"a\": 1}\n":   "an .http file",
		"### One\nGET https://a.test/1\n\n### Two\nPOST https://a.test/2\nAccept: */*\n\nx\n": "an .http file",
	} {
		_, err := Import(t.Context(), sourcesOf(text), Options{Dir: t.TempDir(), Store: keyring.Memory()})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", text, err)
		}
	}
}
