package eval_test

import (
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/scheme/syntax"
)

func parse(t testing.TB, source string) *eval.Scheme {
	t.Helper()
	scheme, err := eval.Parse([]byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

// unseen returns schemes that are not built in. Their tests hold values from
// other people's libraries. They also stand for files that users have written,
// so add to them and never edit one.
func unseen(t testing.TB) []*eval.Scheme {
	t.Helper()
	paths, _ := filepath.Glob("testdata/unseen/*.yaml")
	var schemes []*eval.Scheme
	for _, path := range paths {
		schemes = append(schemes, parse(t, file(t, strings.TrimPrefix(filepath.ToSlash(path), "testdata/"))))
	}
	return schemes
}

func everyScheme(t testing.TB) []*eval.Scheme {
	t.Helper()
	schemes := unseen(t)
	for _, name := range eval.BuiltinNames() {
		schemes = append(schemes, builtin(t, name))
	}
	return schemes
}

func TestSchemesThatAreNotBuiltIn(t *testing.T) {
	schemes := unseen(t)
	if len(schemes) < 12 {
		t.Fatalf("found %d", len(schemes))
	}
	for _, scheme := range schemes {
		for _, result := range schemetest.Run(scheme) {
			if len(result.Failures) > 0 {
				t.Errorf("%s, %s: %s", scheme.Name(), result.Name, result.Failures)
			}
		}
	}
}

// sample returns a plain request that suits a scheme, and its params.
func sample(t testing.TB, scheme *eval.Scheme) (eval.Request, eval.Params) {
	t.Helper()
	def := scheme.Definition()
	test := slices.Concat(def.Tests, def.OtherTests)[0]
	if test.Received {
		test.Headers = nil
		test.Body = test.WantOpened
	}
	if test.Body == "" && def.Name != "wsse-usernametoken" && test.Method == http.MethodPost {
		test.Body = `{"a":"b"}`
	}
	request, params := schemetest.Inputs(test)
	if params.Nonce == "" {
		params.Nonce, _ = scheme.Nonce(strings.NewReader(strings.Repeat("random bytes", 50)))
	}
	return request, params
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[*eval.VerifyError](err)
	return refused
}

// Whatever a scheme makes it must also verify and open, and nothing that it says
// is covered may change.
func TestWhatIsMadeIsVerifiedAndOpened(t *testing.T) {
	for _, scheme := range everyScheme(t) {
		request, params := sample(t, scheme)
		t.Run(scheme.Name(), func(t *testing.T) { roundTrip(t, scheme, request, params) })
	}
}

func TestEachAcceptedFormVerifies(t *testing.T) {
	for _, scheme := range everyScheme(t) {
		request, params := sample(t, scheme)
		for _, option := range scheme.Definition().Options {
			for _, value := range option.Values[min(1, len(option.Values)):] {
				if !option.AcceptAny {
					continue
				}
				t.Run(scheme.Name()+"/"+value, func(t *testing.T) {
					sender := params
					sender.Options = map[string]string{option.Name: value}
					signed, err := scheme.Sign(request, sender)
					if err != nil {
						t.Fatal(err)
					}
					if _, err := scheme.Verify(signed.Request, params); err != nil && !signed.Unsigned {
						t.Error(err)
					}
				})
			}
		}
	}
}

func TestWhatTheVendorMakesIsVerifiedAndOpened(t *testing.T) {
	for _, scheme := range everyScheme(t) {
		request, _ := sample(t, scheme)
		whole := scheme.Definition()
		for side, def := range map[string]*syntax.Definition{"callback": whole.CallbackSide, "response": whole.ResponseSide} {
			if def == nil {
				continue
			}
			t.Run(scheme.Name()+"/"+side, func(t *testing.T) {
				_, vendor := sample(t, scheme)
				vendor.Callback = side == "callback"
				vendor.Response = side == "response"
				if key := vendor.Variables["private_key"]; key.Reveal() != "" {
					vendor.Variables["public_key"] = key
				} else {
					vendor.Variables["private_key"] = vendor.Variables["server_cert"]
				}
				message := eval.Request{Method: "POST", URL: eval.Plain("https://shop.example/hook"), Body: request.Body}
				if scheme.Name() == "alipay-rsa2" && vendor.Response {
					message.Body = eval.Plain(`{"pay_response": {"code":"10000"}}`)
				}
				if scheme.Name() == "trustly" && vendor.Callback {
					message.Body = eval.Plain(`{"method":"credit","params":{"data":{"amount":"1.00"}}}`)
				}
				roundTrip(t, scheme, message, vendor)
			})
		}
	}
}

func roundTrip(t *testing.T, scheme *eval.Scheme, request eval.Request, params eval.Params) {
	t.Helper()
	signed, err := scheme.Sign(request, params)
	if err != nil {
		t.Fatal(err)
	}
	opened, err := scheme.OpenMessage(signed.Request, params)
	if err != nil || opened.Body.Reveal() != signed.PlainBody.Reveal() {
		t.Errorf("it opens to %q, and was made from %q: %v", opened.Body, signed.PlainBody, err)
	}
	verified, err := scheme.Verify(signed.Request, params)
	if signed.Unsigned {
		if !errors.Is(err, eval.ErrOnlyEncrypted) {
			t.Errorf("with no signature, verifying gives %v", err)
		}
		return
	}
	if err != nil || verified.Opened.Body.Reveal() != signed.PlainBody.Reveal() {
		t.Fatalf("%v, with the body %q", err, signed.Request.Body)
	}
	again, err := scheme.Sign(signed.Request, params)
	if _, failure := scheme.Verify(again.Request, params); err != nil || failure != nil {
		t.Errorf("signed a second time: %v, %v", err, failure)
	}
	wantCoverageIsTrue(t, scheme, signed.Request, params, verified.Uncovered)
	for name, value := range params.Variables {
		shown := fmt.Sprintf("%+v %+v", signed, verified)
		if scheme.Definition().IsSecret(syntax.VariableRef(name)) && len(value.Reveal()) > 8 && strings.Contains(shown, value.Reveal()) {
			t.Errorf("%s is shown", name)
		}
	}
}

func wantCoverageIsTrue(t *testing.T, scheme *eval.Scheme, sent eval.Request, params eval.Params, uncovered []string) {
	t.Helper()
	changes := map[string]func(*eval.Request){
		"method": func(r *eval.Request) { r.Method = "PUT" },
		"path": func(r *eval.Request) {
			path, query, found := strings.Cut(r.URL.Reveal(), "?")
			if found {
				query = "?" + query
			}
			r.URL = eval.Plain(path + "x" + query)
		},
	}
	for name, change := range changes {
		changed := sent
		change(&changed)
		_, err := scheme.Verify(changed, params)
		if err == nil && !slices.Contains(uncovered, name) {
			t.Errorf("the %s can change, and the report leaves out only %q", name, uncovered)
		}
	}
	body := sent.Body.Reveal()
	if slices.Contains(uncovered, "body") || slices.Contains(uncovered, "part of the body") {
		return
	}
	for at := 0; at < len(body); at += 1 + len(body)/12 {
		if !strings.ContainsRune("0123456789abcdefghijklmnopqrstuvwxyz", rune(body[at])) {
			continue
		}
		changed := sent
		changed.Body = eval.Plain(body[:at] + "~" + body[at+1:])
		if _, err := scheme.Verify(changed, params); !isRefusal(err) && scheme.Name() != "wechatpay-v2" { // it drops an empty member's name
			t.Errorf("with byte %d of %q changed: %v", at, body, err)
		}
	}
}

// FuzzReceive feeds hostile messages to every scheme. None may be accepted.
func FuzzReceive(f *testing.F) {
	schemes := everyScheme(f)
	for i, scheme := range schemes {
		request, params := sample(f, scheme)
		if signed, err := scheme.Sign(request, params); err == nil {
			var head strings.Builder
			for _, h := range signed.Request.Headers {
				head.WriteString(h.Name + ": " + h.Value.Reveal() + "\n")
			}
			f.Add(uint8(i), signed.Request.URL.Reveal(), head.String(), signed.Request.Body.Reveal())
		}
	}
	otherKey := file(f, "keys/cavage.key.pem")
	f.Fuzz(func(t *testing.T, which uint8, url, head, body string) {
		scheme := schemes[int(which)%len(schemes)]
		_, params := sample(t, scheme)
		message := eval.Request{Method: "POST", URL: eval.Plain(url), Body: eval.Plain(body)}
		for line := range strings.Lines(head) {
			name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": ")
			message.Headers = append(message.Headers, eval.Header{Name: name, Value: eval.Plain(value)})
		}
		_, _ = scheme.OpenMessage(message, params)
		_, _ = scheme.Sign(message, params)
		for _, v := range scheme.Variables() {
			if v.Key != "" {
				params.Variables[v.Name] = eval.Plain(otherKey)
			} else if v.Secret {
				params.Variables[v.Name] = eval.Plain("0123456789abcdef0123456789abcde0")
			}
		}
		if _, err := scheme.Verify(message, params); err == nil {
			t.Errorf("%s accepts it under other keys", scheme.Name())
		}
	})
}
