package diagnose

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/scheme/syntax"
)

// example is a request from a built-in scheme's own file.
type example struct {
	name            string
	scheme          *eval.Scheme
	params          eval.Params
	request, signed eval.Request
}

// examples returns one for each built-in scheme, with a body if it has such a one.
func examples(t testing.TB) []example {
	var all []example
	for _, name := range eval.BuiltinNames() {
		all = append(all, exampleOf(t, name))
	}
	return all
}

func exampleOf(t testing.TB, name string) example {
	t.Helper()
	e := example{name: name, scheme: builtin(t, name)}
	def := e.scheme.Definition()
	tests := slices.DeleteFunc(slices.Concat(def.Tests, def.OtherTests), func(test syntax.Test) bool {
		return test.WantInvalid || test.Response || test.Callback
	})
	best := max(0, slices.IndexFunc(tests, func(test syntax.Test) bool { return test.Body != "" }))
	e.request, e.params = schemetest.Inputs(tests[best])
	if opened := tests[best].WantOpened; opened != "" {
		e.request.Body = eval.Plain(opened)
	}
	e.params.Tolerance = 5 * time.Minute
	signed, err := e.scheme.Sign(e.request, e.params)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	e.signed = signed.Request
	return e
}

func TestEveryBuiltinIsVerifiedBrokenAndDiagnosed(t *testing.T) {
	for _, e := range examples(t) {
		t.Run(e.name, func(t *testing.T) {
			want := map[bool]Verdict{true: Valid, false: Unknown}[e.scheme.Signs(e.params)]
			if r := run(t, Input{Scheme: e.scheme, Request: e.signed, Params: e.params}); r.Verdict != want {
				t.Fatalf("without a mistake:\n%s", r)
			}
			list := Breakages(e.scheme, e.request, e.params, nil)
			if len(list) == 0 {
				t.Error("there is no way to break it")
			}
			for _, b := range list {
				broken, err := b.Sign(e.request, e.params)
				if err != nil {
					t.Fatal(err)
				}
				r := run(t, Input{Scheme: e.scheme, Request: broken.Request, Params: e.params})
				if r.Verdict != Invalid || !slices.Equal(slices.Compact(kinds(r)), []Kind{b.Kind}) {
					t.Errorf("%s: want the cause %s, got:\n%s", b.Title, b.Kind, r)
				}
			}
		})
	}
}

// withAnotherText returns a request whose signature is that of a text which no
// mistake gives, so that every guess is made.
func withAnotherText(t testing.TB, e example) eval.Request {
	def := *e.scheme.Definition()
	def.Steps = slices.Clone(def.Steps)
	canonical := def.Step(syntax.CanonicalStep)
	canonical.Value = &syntax.Template{Pieces: []syntax.Expr{syntax.Literal("unheard of"), canonical.Value}}
	signed, err := eval.New(&def).Sign(e.request, e.params)
	if err != nil {
		t.Fatal(err)
	}
	return signed.Request
}

func TestSignatureShowsWhetherTheKeyIsRight(t *testing.T) {
	e := exampleOf(t, "wechatpay-v3")
	r := run(t, Input{Scheme: e.scheme, Request: withAnotherText(t, e), Params: e.params})
	wantKinds(t, r)
	wantText(t, r.String(), "The key is right")

	params := e.params
	params.Variables = maps.Clone(params.Variables)
	params.Variables["private_key"] = exampleOf(t, "visa-mle").params.Variables["server_cert"]
	r = run(t, Input{Scheme: e.scheme, Request: e.signed, Params: params})
	wantKinds(t, r, Key)
	wantText(t, r.String(), "does not open with this key")
}

func TestTheItemAtFaultIsNamed(t *testing.T) {
	e := exampleOf(t, "adyen-notification")
	item := `{"NotificationRequestItem":{"pspReference":"%d","amount":{"value":1050,"currency":"EUR"}}}`
	e.request.Body = eval.Plain(`{"notificationItems":[` + fmt.Sprintf(item, 1) + "," + fmt.Sprintf(item, 2) + "]}")
	signed, err := e.scheme.Sign(e.request, e.params)
	if err != nil {
		t.Fatal(err)
	}
	body := signed.Request.Body.Reveal()
	at := strings.LastIndex(body, "1050")
	signed.Request.Body = eval.Plain(body[:at] + "10.50" + body[at+len("1050"):])
	r := run(t, Input{Scheme: e.scheme, Request: signed.Request, Params: e.params})
	wantKinds(t, r, Body)
	wantText(t, r.Causes[0].Message, "In item 2 of 2", "amount.value was signed as 1050")
}

// BenchmarkKeyPair is the worst case under each kind of key: nothing is found.
func BenchmarkKeyPair(b *testing.B) {
	for _, name := range []string{"wechatpay-v3", "mastercard-oauth1", "amazon-pay", "truelayer", "rfc9421"} {
		b.Run(name, func(b *testing.B) {
			e := exampleOf(b, name)
			in := Input{Scheme: e.scheme, Request: withAnotherText(b, e), Params: e.params}
			for b.Loop() {
				if r := run(b, in); r.Valid {
					b.Fatal(r)
				}
			}
		})
	}
}
