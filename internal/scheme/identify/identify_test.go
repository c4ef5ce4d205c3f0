package identify_test

import (
	"errors"
	"slices"
	"testing"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/identify"
	"sigpost/internal/scheme/schemetest"
)

func builtins(t testing.TB) []*eval.Scheme {
	schemes, err := identify.Builtins()
	if err != nil {
		t.Fatal(err)
	}
	return schemes
}

func names(matches []identify.Match) []string {
	var list []string
	for _, match := range matches {
		list = append(list, match.Scheme.Name())
	}
	return list
}

func TestEachBuiltinIsToldFromTheOthers(t *testing.T) {
	schemes := builtins(t)
	for _, scheme := range schemes {
		def := scheme.Definition()
		for _, test := range slices.Concat(def.Tests, def.OtherTests) {
			if test.Response || test.WantInvalid {
				continue
			}
			request, params := schemetest.Inputs(test)
			if !test.Received {
				signed, err := scheme.Sign(request, params)
				if err != nil {
					t.Fatal(err)
				}
				// With nothing to encrypt, it is the scheme that it builds on.
				if signed.Unsigned && !signed.Encrypted || def.Encrypt != nil && !signed.Encrypted {
					continue
				}
				request = signed.Request
			}
			_, err := scheme.Verify(request, params)
			if _, refused := errors.AsType[*eval.VerifyError](err); refused {
				continue // it is only a body to open
			}
			best := identify.Best(identify.Among(schemes, request))
			if len(best) != 1 || best[0].Scheme != scheme {
				t.Errorf("%s, %s: taken for %v", scheme.Name(), test.Name, names(best))
			}
		}
	}
}

func TestOrdinaryRequestsMatchNothing(t *testing.T) {
	const jwt = "eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl"
	for _, authorization := range []string{"", "Bearer abc", "Bearer " + jwt, "Basic dTpw"} {
		request := eval.Request{
			Method: "POST",
			URL:    eval.Plain("https://shop.example/orders?version=2"),
			Body:   eval.Plain(`{"amount":10,"timestamp":1,"request":"a"}`),
			Headers: []eval.Header{
				{Name: "Date", Value: eval.Plain("Sun, 15 Mar 2026 12:00:00 GMT")},
				{Name: "Content-Type", Value: eval.Plain("application/json")},
				{Name: "X-Request-Id", Value: eval.Plain("7")},
				{Name: "Authorization", Value: eval.Plain(authorization)},
			},
		}
		if matches := identify.Among(builtins(t), request); len(matches) > 0 {
			t.Errorf("with %q: taken for %v", authorization, names(matches))
		}
	}
}

func BenchmarkAmong(b *testing.B) {
	schemes := builtins(b)
	scheme, _ := eval.Builtin("cybersource")
	signed, err := schemetest.Sign(scheme, scheme.Definition().Tests[0])
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		identify.Among(schemes, signed.Request)
	}
}
