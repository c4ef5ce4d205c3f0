//go:build unix

package e2e

import (
	"encoding/base64"
	"strings"
	"testing"
)

func TestQueryTableAndURLStayInStep(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	d.types("?a=%2F&flag&a=2").do("query tab").sees("Query 3", "● flag").press("down", "down", "down").types("q=x&y")
	d.sendsTarget("/pay?a=%2F&flag&a=2&q=x%26y")
	d.press("up", "ctrl+d").sees("○ a").picture("query")
	d.sendsTarget("/pay?a=%2F&flag&q=x%26y")
	d.press("ctrl+s").quit()
	d.reopen().do("query tab").sees("○ a").press("down", "down", "down", "ctrl+d", "alt+up", "alt+up")
	d.sendsTarget("/pay?a=%2F&a=2&flag&q=x%26y")
}

func TestMouseSwitchesARowAndSelectsText(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", "name: Pay\nmethod: POST\nurl: '{{base_url}}/?a=1&b=2'\nbody: abcdef\n")
	d.sees("abcdef").must(d.Drag(5, 4, 8, 4))
	d.types("-").must(d.Click(9, 3))
	d.sees("● a").must(d.Click(2, 4))
	request := d.sent()
	d.same("the request", request.target+" "+request.body, "/?b=2 a-ef")
}

func TestTableUndoCrossesCells(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	d.do("query tab").types("a\t1\tb\t2").press("up", "ctrl+x")
	d.sendsTarget("/pay?b=2")
	d.press("ctrl+z")
	d.sendsTarget("/pay?a=1&b=2")
	d.press("ctrl+z", "ctrl+z", "ctrl+z", "ctrl+z").gone("unsaved").press("ctrl+y", "ctrl+y")
	d.sendsTarget("/pay?a=1")
}

func TestHeadersCompleteDisableAndShowWhatIsInherited(t *testing.T) {
	d := openDesk(t, "headers: {X-Shop: one}", "pay.yaml", deskGet)
	d.do("headers tab").sees("Inherited", "X-Shop: one")
	d.types("idem").sees("Idempotency-Key").picture("header-completion").press("tab").answer("k1")
	d.types("Accept\tapplication/j").sees("application/json").press("enter", "enter")
	d.paste("X-One: 1\nX-Two: a: b\n").press("up", "ctrl+d").sees("○ X-One").picture("headers")
	header := d.sent().header
	for name, want := range map[string]string{"Idempotency-Key": "k1", "Accept": "application/json", "X-One": "", "X-Two": "a: b", "X-Shop": "one"} {
		d.same(name, header.Get(name), want)
	}
	d.press("down", "down").types("X-Shop: two").gone("Inherited")
	d.same("X-Shop", strings.Join(d.sent().header.Values("X-Shop"), ","), "two")
}

func TestVariablesCompleteShowTheirOriginAndCanBeSet(t *testing.T) {
	d := openDesk(t, "variables: {currency: AUD}", "pay.yaml", deskGet)
	d.types("/{{cur").sees("AUD · collection Shop").picture("variable-completion").press("tab").sees("{{currency}}", "AUD · collection Shop")
	d.sendsTarget("/pay/AUD")
	d.press("alt+v").answer("NZD").sees("NZD · collection")
	d.types("/{{shop}}").sees("shop is not defined").press("ctrl+r").sees("plain text").answer("s1").sees("s1 · environment test")
	d.do("vars tab").types("currency=EUR")
	d.sendsTarget("/pay/EUR/s1")
	d.onDisk("sigpost.yaml", "NZD", "s1")
	d.do("Variables in scope").sees("request Pay", "environment test").picture("variables-in-scope")
}

func TestUnknownVariableNamedLikeACredentialIsOfferedAsASecret(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet+"headers: {X-Mine: '{{access_token}}'}\n")
	d.press("ctrl+r").sees("Is {{access_token}} a secret?").picture("secret-or-not").press("enter").answer("bearer-value-1").press("r").sees("is kept")
	d.same("X-Mine", d.sent("y").header.Get("X-Mine"), "bearer-value-1")
	d.quit()
	d.neverWritten("bearer-value-1")
}

func TestBadInputIsNamedAndNothingTypedIsLost(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskPost+"body: keep\n")
	d.types("me-")
	d.press("ctrl+l", "ctrl+a").types("http://[bad/x").press("ctrl+r").sees("Not sent", "http://[bad/x", "me-keep").picture("bad-url")
	d.press("ctrl+a").types("{{base_ur}}/x").press("ctrl+r").sees("base_ur", "did you mean").press("esc").sees("{{base_ur}}/x")
	d.press("ctrl+a").types("http://"+d.closedAddress()).press("ctrl+r").sees("refused", "me-keep")
	d.press("ctrl+a").types("{{base_url}}/x").do("headers tab").types("X-A:").paste("1\nX-B: 2").press("ctrl+r").sees("Not sent", "line break", "X-B: 2")
	d.press("ctrl+x", "ctrl+s").sees("Saved")
	d.write("pay.yaml", d.read("pay.yaml")+"signing: tokenpy\n")
	d.sees("tokenpy").press("ctrl+r").sees("Not sent", "tokenpay").do("Choose a signing scheme").answer("none")
	d.sendsBody("me-keep")
}

func TestPastedCurlFillsTheRequestAndItsCredentialsReachNoFile(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	secrets := []string{"query-credential", "bearer-credential", "header-credential", "body-credential"}
	command := "curl -X PUT '" + d.api.url + "/v1?api_key=query-credential&n=1' \\\n  -H 'Authorization: Bearer bearer-credential' \\\n" +
		"  -H 'X-Auth-Token: header-credential' -d 'sum=10.00&client_secret=body-credential'"
	d.paste(command).sees("Where should the secret be kept?").press("esc")
	d.drafted("sum=10.00")
	d.neverWritten(secrets...)
	d.do("headers tab").sees("X-Auth-Token").picture("typed-credential")
	if strings.Contains(d.Screen(), "header-cred") {
		t.Errorf("a credential is on screen:\n%s", d.Screen())
	}
	d.press("ctrl+s", "r", "r", "r", "r").sees("Saved pay.yaml")
	d.onDisk("pay.yaml", "Bearer {{token}}", "api_key={{api_key}}", "client_secret={{client_secret}}", "{{x_auth_token}}")
	request := d.sent("y")
	d.same("the request", strings.Join([]string{request.method, request.target, request.header.Get("Authorization"), request.header.Get("X-Auth-Token"), request.body}, " "),
		"PUT /v1?api_key=query-credential&n=1 Bearer bearer-credential header-credential sum=10.00&client_secret=body-credential")
	d.quit()
	d.neverWritten(secrets...)
}

func TestCredentialInAPastedJSONBodyBecomesASecret(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	const body = `{"token":"tok_1","clientSecret": "json\"credential"}`
	d.paste("curl --json '"+body+"' "+d.api.url).press("r", "ctrl+s").sees("Saved")
	d.onDisk("pay.yaml", "tok_1", "{{client_secret}}")
	d.same("the body", d.sent("y").body, body)
	d.quit()
	d.neverWritten("credential")
}

func TestCredentialPastedAgainReusesItsSecret(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	command := func(token string) string { return "curl -H 'Authorization: Bearer " + token + "' " + d.api.url }
	d.paste(command("first-token")).press("r").paste(command("other-token")).press("r", "ctrl+s")
	d.onDisk("pay.yaml", "{{token_2}}")
	d.paste(command("first-token")).press("ctrl+s")
	d.onDisk("pay.yaml", "{{token}}")
	d.same("Authorization", d.sent("y").header.Get("Authorization"), "Bearer first-token")
}

func TestPastedCurlIsUndoneWhole(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	d.paste("curl 'unclosed").sees("✗", "{{base_url}}/pay")
	d.paste("curl -u me:pass-word-1 -d x=1 "+d.api.url+"/other").press("r").sees("{{password}}", "undoes").press("ctrl+z").gone("unsaved")
	d.sendsTarget("/pay")
}

func TestCurlPastedIntoAnEmptyCollectionMakesARequest(t *testing.T) {
	d := openDesk(t, "")
	d.sees("paste a curl").picture("empty-collection").paste("curl -d x=1 " + d.api.url + "/charges").sees("POST charges")
	d.sendsBody("x=1")
}

func TestAuthTypesAreSentAndSavedAsSecrets(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	d.do("auth tab").press("enter").answer("basic").press("down").types("me\ttyped-password").sees("Saving makes this a secret").picture("auth")
	d.same("basic", d.sent().header.Get("Authorization"), "Basic "+base64.StdEncoding.EncodeToString([]byte("me:typed-password")))
	d.press("up", "up", "enter").answer("bearer").press("down").types("typed-token")
	d.same("bearer", d.sent().header.Get("Authorization"), "Bearer typed-token")
	d.press("up", "enter").answer("api-key").press("down").answer("X-Key").types("typed-api-key")
	d.same("X-Key", d.sent().header.Get("X-Key"), "typed-api-key")
	d.press("down", "enter", "ctrl+c").sees("Quit?").press("n", "ctrl+s", "r").sees("Saved")
	d.same("the target", d.sent("y").target, "/pay?X-Key=typed-api-key")
	d.quit()
	d.neverWritten("typed-password", "typed-token", "typed-api-key")
}

func TestMethodAndOptionsAreSaved(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", "# mine\n"+deskGet)
	d.press("f3").answer("another").answer("two words").sees("one word").press("ctrl+a").answer("report")
	d.same("the method", d.sent().method, "REPORT")
	d.do("options tab").press("down", "down", "enter", "down", "enter", "down", "enter").answer("2s").press("down").types("Why").picture("options").press("ctrl+s")
	d.onDisk("pay.yaml", "# mine", "REPORT", "follow_redirects: true", "skip: true", "delay: 2s", "description: Why")
}

func TestChecksAndCapturesAreEdited(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet, "then.yaml", "name: Then\nurl: '{{base_url}}/{{ok}}'\n")
	d.do("Add a check").answer("stats 200").sees("✗", "stats 200").picture("check-prompt").press("ctrl+a").answer("status 201")
	d.do("Add a check").answer("json $.ok equals true").do("Add a capture").answer("ok = json $.ok")
	d.sent()
	d.sees("✗ status 201", "✓ json $.ok equals true", "✓ ok = json $.ok").picture("checks")
	d.press("home", "enter", "backspace").answer("0").press("down", "delete", "ctrl+s")
	d.onDisk("pay.yaml", "status: 200", "capture:")
	d.notInFile("pay.yaml", "equals")
	d.press("ctrl+o").answer("then")
	d.sendsTarget("/true")
}

func TestEditThatCannotBeSavedIsKept(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	d.do("vars tab").answer("a=1").types("a=2").press("ctrl+s").sees("not saved", "● unsaved").picture("not-saved")
	d.same("the file", d.read("pay.yaml"), deskGet)
	d.press("left", "left").types("b").press("ctrl+s").sees("Saved")
}

func TestCaptureIsCompletedBeforeItHasAValue(t *testing.T) {
	d := openDesk(t, "", "a.yaml", deskGet, "b.yaml", "name: Create\nurl: '{{base_url}}/'\ncapture: {id: {json: $.id}}\n")
	d.types("/{{id").sees("capture Create").press("enter").sees("/pay/{{id}}", "Send Create first")
}

func TestEveryMissingValueIsAskedForAndNothingIsSent(t *testing.T) {
	d := openDesk(t, "secrets: [pin]", "pay.yaml", "name: Pay\nurl: '{{base_url}}/{{shop}}/{{pin}}/{{till}}'\n")
	d.sees("to enter", "pin").press("ctrl+r").sees("┏ shop").answer("s1").sees("┏ pin").answer("pin-value").press("r").sees("┏ till").answer("t1").gone("✗")
	d.same("the target", d.sent("y").target, "/s1/pin-value/t1")
	d.api.sentNoMore()
}

func TestTabInTheSecondRowIsClicked(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	d.must(d.Click(d.sees("Options").cellOf("Vars")))
	d.sees("add a variable")
}
