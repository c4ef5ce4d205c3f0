package eval_test

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"

	"sigpost/internal/scheme/eval"
)

// judged is the outcome, with what the signature leaves open in the query and the body.
func judged(verified *eval.Verified, err error) string {
	text := outcome(verified, err)
	if err != nil {
		return text
	}
	for _, name := range verified.Uncovered {
		if strings.HasPrefix(name, "part of") {
			text += ", but for " + name
		}
	}
	return text
}

func TestAnUnsignedTwinOfASignedMemberIsRefused(t *testing.T) {
	const (
		partly    = "valid, but for part of the body"
		twice     = `error: the body has "a" more than once, so a receiver may read a value that is not signed`
		otherCase = `error: the body has "A", which differs only in case…`
	)
	for _, c := range []struct{ expression, signed, received, want string }{
		{"body | field('a')", `{"a":1}`, `{"a":1,"b":2}`, partly},
		{"body | field('a')", `{"a":1}`, `{"a":1,"A":2}`, otherCase},
		{"body | field('a')", `{}`, `{"A":2}`, otherCase},
		{"body | field('s')", `{"s":1}`, `{"s":1,"\u017f":2}`, "error: the body has…"},
		{"body | field('a.b')", `{"a":{"b":1}}`, `{"a":{"b":1},"A":{"b":2}}`, otherCase},
		{"body | field('r.a')", `<r><a>1</a></r>`, `<r><a>1</a><A>2</A></r>`, otherCase},
		{"body | field('a') or body | field('A')", `{"A":1}`, `{"A":1}`, partly},
		{"body | field('a') or body | field('A')", `{"a":1}`, `{"a":1,"A":2}`, otherCase},
		{"'{body | field('a')}{body}'", `{"a":1,"A":2}`, `{"a":1,"A":2}`, "valid"},
		{"body | json_field('a')", `{"a":1}`, `{"a":2,"a":1}`, "error: the body has a more than once…"},
		{"body | param('a')", "a=1", "a=1&a=2", twice},
		{"body | param('a')", "a=1", "a=1&%61=2", twice},
		{"body | param('a')", "a=1", "a=1&A=2", otherCase},
		{"body | param('a')", "a=1", "a=1&a=1", partly},
		{"body | members | without_empty_params", "a=1", "a=1", "valid"},
		{"body | members | without_empty_params", "a=1", "a=1&b=", partly},
		{"body | members | without_empty_params", "a=1", "a=1&a=", twice},
		{"body | members | without_values('0')", `{"a":1}`, `{"a":1,"a":0}`, twice},
		{"body | members | without_params('b')", "a=1", "a=1&b=2", partly},
		{"body | only_params('a')", "a=1", "a=1&A=2", `error: the body has "A" more than once…`},
		{"body | simple_members", `{"a":1}`, `{"a":1,"a":[2]}`, twice},
		{"body | members", "<r><a>15</a></r>", "<r><!-- note --> <a>15</a></r>", "valid"},
		{"body | members", "<r><a>15</a></r>", `<r><a unit="k">15</a></r>`, partly},
		{"body | members", "<r><a>15</a></r>", "<r><a>1<!---->5</a></r>", "error: the body has a comment…"},
		{"body | members", "<r><a>15</a></r>", `<!DOCTYPE r [<!ATTLIST a u CDATA "k">]><r><a>15</a></r>`, "error: the body has a DOCTYPE…"},
	} {
		t.Run(c.expression+" "+c.received, func(t *testing.T) {
			scheme := parse(t, simple(c.expression))
			request := sign(t, scheme, post(c.signed), with(t, "secret=s")).Request
			request.Body = eval.Plain(c.received)
			wantOutcome(t, judged(scheme.Verify(request, with(t, "secret=s"))), c.want)
		})
	}
}

func TestTwinsOfWhatABuiltinSendsAreRefused(t *testing.T) {
	const batch = `{"notificationItems":[{"NotificationRequestItem":{"success":"false"}}]}`
	const order = `{"DS_MERCHANT_ORDER":"1"}`
	for _, c := range []struct{ scheme, query, body, from, to, want string }{
		{"adyen-notification", "", batch, `"false"`, `"false","Success":"true"`, `error: the body has "Success"…`},
		{"adyen-notification", "", batch, `]}`, `],"NotificationItems":[]}`, `error: the body has "NotificationItems"…`},
		{"redsys", "", order, `{`, `{"amount":1,`, "valid, but for part of the body"},
		{"redsys", "", order, `{`, `{"ds_merchantparameters":"e30=",`, `error: the body has "ds_merchantparameters"…`},
		{"mercadopago-webhook", "data.id=1", "", "id=1", "id=1&data.id=2", `error: the query has "data.id" more than once…`},
		{"vnpay", "vnp_Amount=1", "", "t=1", "t=1&vnp_Amount=", `error: the query has "vnp_Amount" more than once…`},
	} {
		t.Run(c.scheme+" "+c.to, func(t *testing.T) {
			scheme := builtin(t, c.scheme)
			params := with(t, "secret="+strings.Repeat("ab", 16))
			request := post(c.body)
			request.URL = eval.Plain("https://pay.test/?" + c.query)
			request = sign(t, scheme, request, params).Request
			if _, err := scheme.Verify(request, params); err != nil {
				t.Fatal(err)
			}
			request.URL = eval.Plain(strings.Replace(request.URL.Reveal(), c.from, c.to, 1))
			request.Body = eval.Plain(strings.Replace(request.Body.Reveal(), c.from, c.to, 1))
			wantOutcome(t, judged(scheme.Verify(request, params)), c.want)
		})
	}
}

func TestASendersListCannotSlipPastWhatMustBeSigned(t *testing.T) {
	scheme := parse(t, `
name: t
variables: {secret: {secret: true}}
headers: [{name: S, value: "{signature}"}, {name: L, value: "{names}"}]
steps:
  - {name: names, text: "a,b", as_sent: true, must_list: "a,b"}
  - {name: canonical, for_each: names, split: ",", join: ":", value: body | field(item)}`+signing)
	params := with(t, "secret=s")
	signature, _ := sign(t, scheme, post("a=1&b=2"), params).Request.Header("S")
	for _, c := range [][3]string{
		{"b, a", "b=1&a=2", "valid"},
		{"a b", "a=9&b=9&a+b=1:2", "error: L does not list a, b among what is signed"},
		{"A,b", "a=9&b=2&A=1", `error: the body has "a", which differs only in case…`},
	} {
		wantOutcome(t, outcome(scheme.Verify(post(c[1], "L", c[0], "S", signature.Reveal()), params)), c[2])
	}
}

func TestASignatureWithoutTheSecretIsRefused(t *testing.T) {
	for _, canonical := range []string{
		`value: "'{body}&key={secret}' | only_params(header('L')) | join_values('')"`,
		`for_each: header('L'), split: ",", text: "{item}{secret}"`,
	} {
		scheme := parse(t, `
name: t
variables: {secret: {secret: true}}
headers: [{name: S, value: "{signature}"}]
steps:
  - {name: canonical, `+canonical+`}
  - {name: signature, value: canonical | sha256 | hex}`)
		params := with(t, "secret=s")
		wantOutcome(t, outcome(scheme.Verify(sign(t, scheme, post("a=1", "L", "a,key"), params).Request, params)), "valid")
		forged := post("a=1", "S", fmt.Sprintf("%x", sha256.Sum256(nil)))
		wantOutcome(t, outcome(scheme.Verify(forged, params)), "error: the signature of this message rests on no secret…")
	}
}

func TestANonceInsideTheSignatureIsReadBack(t *testing.T) {
	for _, signature := range []string{
		"'{canonical | sha256 | hex}{nonce}' | aes_cbc(secret, '') | base64",
		"'{nonce}{canonical | hmac_sha256(secret)}' | hex | upper",
	} {
		scheme := parse(t, `
name: t
nonce: alnum(4)
variables: {secret: {secret: true}}
headers: [{name: S, value: "{signature}"}]
steps:
  - {name: canonical, text: "{body}|{nonce}"}
  - {name: signature, value: "`+signature+`"}`)
		params := with(t, "secret=0123456789abcdef")
		params.Nonce = "a/1Z"
		request := sign(t, scheme, post("1"), params).Request
		params.Nonce = ""
		verified, err := scheme.Verify(request, params)
		if err != nil || verified.Nonce != "a/1Z" {
			t.Fatalf("%s gives %+v, %v", signature, verified, err)
		}
		request.Body = eval.Plain("2")
		for _, altered := range []eval.Request{request, post("1", "S", ""), post("1", "S", strings.Repeat("A", 64))} {
			wantOutcome(t, outcome(scheme.Verify(altered, params)), "error: the signature in S does not match")
		}
	}
}

func TestAFormHiddenInJSONIsPointedOut(t *testing.T) {
	scheme := parse(t, simple("body | field('a')"))
	params := with(t, "secret=s")
	request := sign(t, scheme, post(`{"a":1}`, "Content-Type", "application/x-www-form-urlencoded"), params).Request
	request.Body = eval.Plain(`{"a":1,"b":"&a=2&"}`)
	wantOutcome(t, outcome(scheme.Verify(request, params)), "valid warning: Content-Type says that the body is a form…")
}

func TestALongFormIsCheckedWithinTheLimitOfWork(t *testing.T) {
	scheme := parse(t, `
name: t
variables: {secret: {secret: true}}
body: [{name: S, value: "{signature}"}]
steps:
  - name: canonical
    for_each: body | members | without_empty_params | upper_names | sort_params
    text: "{item}={item_value}{secret}"`+signing)
	form := "empty=" + strings.Repeat("&name="+strings.Repeat("v", 90), 9000)
	params := with(t, "secret=s")
	wantOutcome(t, outcome(scheme.Verify(sign(t, scheme, post(form), params).Request, params)), "valid")
}
