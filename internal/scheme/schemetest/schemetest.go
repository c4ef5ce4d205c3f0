// Package schemetest runs the test vectors that a scheme file carries.
package schemetest

import (
	"fmt"
	"slices"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// Result is the outcome of one vector. It passed if it has no Failures.
type Result struct {
	Name     string   `json:"name"`
	Line     int      `json:"line"`
	Failures []string `json:"failures"`
}

// Run signs each of the scheme's vectors and compares what it wants.
func Run(scheme *eval.Scheme) []Result {
	var results []Result
	for _, test := range scheme.Definition().Tests {
		results = append(results, Result{test.Name, test.Line, failures(scheme, test)})
	}
	return results
}

func failures(scheme *eval.Scheme, test syntax.Test) []string {
	signed, err := Sign(scheme, test)
	if err != nil {
		return []string{err.Error()}
	}
	found := []string{}
	// A vector's credentials are in the file for all to read, so nothing is masked.
	compare := func(what string, got eval.Text, want string) {
		if got.Reveal() != want {
			found = append(found, fmt.Sprintf("%s: wanted %q, got %q", what, want, got.Reveal()))
		}
	}
	if test.WantCanonical != "" {
		compare("canonical", signed.Trace.Canonical(), test.WantCanonical)
	}
	for _, want := range test.WantSteps {
		if i := slices.IndexFunc(signed.Trace, func(s eval.Step) bool { return s.Name == want.Name }); i >= 0 {
			compare("step "+want.Name, signed.Trace[i].Value, want.Value)
		} else {
			found = append(found, fmt.Sprintf("no step %q applies to this request", want.Name))
		}
	}
	for _, want := range test.WantHeaders {
		got, _ := signed.Request.Header(want.Name)
		compare("header "+want.Name, got, want.Value)
	}
	if test.WantURL != "" {
		compare("url", signed.Request.URL, test.WantURL)
	}
	return found
}

// Sign signs a vector's request with its own credentials, time and nonce.
func Sign(scheme *eval.Scheme, test syntax.Test) (*eval.Signed, error) {
	request := eval.Request{Method: test.Method, URL: eval.Plain(test.URL), Body: eval.Plain(test.Body)}
	for _, h := range test.Headers {
		request.Headers = append(request.Headers, eval.Header{Name: h.Name, Value: eval.Plain(h.Value)})
	}
	params := eval.Params{Variables: map[string]eval.Text{}, Options: map[string]string{}, Time: test.Time, Nonce: test.Nonce}
	for _, v := range test.Variables {
		params.Variables[v.Name] = eval.Plain(v.Value)
	}
	for _, o := range test.Options {
		params.Options[o.Name] = o.Value
	}
	return scheme.Sign(request, params)
}
