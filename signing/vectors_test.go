package signing_test

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/signing"
)

// vector is a case of testdata/vectors.json. Its origin says whether the wanted
// values are the vendor's own, came from the vendor's SDK, or were derived from
// the vendor's description by other code.
type vector struct {
	ID, Scheme, Nonce  string
	Variables, Options map[string]string
	Time               time.Time
	Request            struct {
		Method, URL, Body string
		Headers           map[string]string
	}
	Want struct {
		Canonical string
		Headers   map[string]string
	}
}

func vectors(t testing.TB) []vector {
	t.Helper()
	data, err := os.ReadFile("testdata/vectors.json")
	if err != nil {
		t.Fatal(err)
	}
	var all []vector
	if err := json.Unmarshal(data, &all); err != nil {
		t.Fatal(err)
	}
	return all
}

func vectorByID(t testing.TB, id string) vector {
	t.Helper()
	all := vectors(t)
	return all[slices.IndexFunc(all, func(v vector) bool { return v.ID == id })]
}

func builtin(t testing.TB, name string) *signing.Scheme {
	t.Helper()
	scheme, err := signing.Builtin(name)
	if err != nil {
		t.Fatal(err)
	}
	return scheme
}

func (v vector) params() signing.Params {
	params := signing.Params{Variables: map[string]signing.Text{}, Options: v.Options, Time: v.Time, Nonce: v.Nonce}
	for name, value := range v.Variables {
		params.Variables[name] = signing.Plain(value)
	}
	return params
}

func (v vector) unsigned() signing.Request {
	request := signing.Request{Method: v.Request.Method, URL: signing.Plain(v.Request.URL), Body: signing.Plain(v.Request.Body)}
	return withHeaders(request, v.Request.Headers)
}

// received is the signed request, built from the vector alone.
func (v vector) received() signing.Request { return withHeaders(v.unsigned(), v.Want.Headers) }

// withHeaders sets headers; an empty value removes one.
func withHeaders(request signing.Request, headers map[string]string) signing.Request {
	request.Headers = slices.Clone(request.Headers)
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		request.Headers = slices.DeleteFunc(request.Headers, func(h signing.Header) bool { return strings.EqualFold(h.Name, name) })
		if headers[name] != "" {
			request.Headers = append(request.Headers, signing.Header{Name: name, Value: signing.Plain(headers[name])})
		}
	}
	return request
}

func header(request signing.Request, name string) string {
	value, _ := request.Header(name)
	return value.Reveal()
}

func faults(err error) []signing.Fault {
	var refused *signing.VerifyError
	if !errors.As(err, &refused) {
		return nil
	}
	var all []signing.Fault
	for _, p := range refused.Problems {
		all = append(all, p.Fault)
	}
	return all
}

func TestVectorsSign(t *testing.T) {
	for _, v := range vectors(t) {
		t.Run(v.ID, func(t *testing.T) {
			signed, err := builtin(t, v.Scheme).Sign(v.unsigned(), v.params())
			if err != nil {
				t.Fatal(err)
			}
			if got := signed.Trace.Canonical().Reveal(); got != v.Want.Canonical {
				t.Errorf("canonical\n got %q\nwant %q", got, v.Want.Canonical)
			}
			for name, want := range v.Want.Headers {
				if got := header(signed.Request, name); got != want {
					t.Errorf("%s\n got %q\nwant %q", name, got, want)
				}
			}
			if len(signed.Warnings) > 0 {
				t.Errorf("warnings: %q", signed.Warnings)
			}
		})
	}
	for _, name := range signing.BuiltinNames() {
		if builtin(t, name).Name() != name {
			t.Errorf("the file of %s gives another name", name)
		}
	}
}

func TestVectorsVerify(t *testing.T) {
	for _, v := range vectors(t) {
		t.Run(v.ID, func(t *testing.T) {
			scheme := builtin(t, v.Scheme)
			verified, err := scheme.Verify(v.received(), v.params())
			if err != nil {
				t.Fatal(err)
			}
			if !verified.Time.Equal(v.Time) || verified.Nonce != v.Nonce {
				t.Errorf("read time %v and nonce %q", verified.Time, verified.Nonce)
			}

			// The request states everything but the secret and the portfolio.
			params := v.params()
			maps.DeleteFunc(params.Variables, func(name string, _ signing.Text) bool { return name != "secret" && name != "portfolio_id" })
			params.Options = nil
			if _, err := scheme.Verify(v.received(), params); err != nil {
				t.Errorf("with the secret alone: %v", err)
			}

			params.Variables["secret"] = signing.Secret("b3RoZXI=")
			if _, err := scheme.Verify(v.received(), params); !slices.Equal(faults(err), []signing.Fault{signing.FaultSignature}) {
				t.Errorf("with another secret: %v", err)
			}

			delete(params.Variables, "secret")
			var missing *signing.MissingError
			if _, err := scheme.Verify(v.received(), params); !errors.As(err, &missing) || !slices.Contains(missing.Names, "secret") {
				t.Errorf("with no secret: %v", err)
			}
		})
	}
}

func BenchmarkSign(b *testing.B) {
	v := vectorByID(b, "cybersource/post")
	scheme, request, params := builtin(b, v.Scheme), v.unsigned(), v.params()
	for b.Loop() {
		if _, err := scheme.Sign(request, params); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkVerify(b *testing.B) {
	v := vectorByID(b, "cybersource/post")
	scheme, request, params := builtin(b, v.Scheme), v.received(), v.params()
	for b.Loop() {
		if _, err := scheme.Verify(request, params); err != nil {
			b.Fatal(err)
		}
	}
}
