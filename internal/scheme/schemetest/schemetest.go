// Package schemetest runs the test vectors that a scheme file carries.
package schemetest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// Result is the outcome of one vector. It passed if it has no Failures.
type Result struct {
	Name     string   `json:"name"`
	Line     int      `json:"line"`
	Failures []string `json:"failures"`
}

// Run signs or verifies each of the scheme's vectors and compares what it wants.
func Run(scheme *eval.Scheme) []Result {
	def := scheme.Definition()
	tests := slices.Concat(def.Tests, def.OtherTests)
	slices.SortStableFunc(tests, func(a, b syntax.Test) int { return a.Line - b.Line })
	var results []Result
	for _, test := range tests {
		c := comparison{Test: test, failures: []string{}}
		if test.Received {
			c.receive(scheme)
		} else {
			c.sign(scheme)
		}
		results = append(results, Result{test.Name, test.Line, c.failures})
	}
	return results
}

type comparison struct {
	syntax.Test
	failures []string
}

func (c *comparison) fail(format string, args ...any) {
	c.failures = append(c.failures, fmt.Sprintf(format, args...))
}

// compare masks nothing, since a vector's credentials are in the file for all to read.
func (c *comparison) compare(what string, got eval.Text, want string) {
	if got.Reveal() != want {
		c.fail("%s: wanted %q, got %q", what, want, got.Reveal())
	}
}

func (c *comparison) compareIfWanted(what string, got eval.Text, want string) {
	if want != "" {
		c.compare(what, got, want)
	}
}

func (c *comparison) sign(scheme *eval.Scheme) {
	signed, err := Sign(scheme, c.Test)
	if err != nil {
		c.fail("%v", err)
		return
	}
	c.compareTrace(signed.Trace)
	for _, want := range c.WantHeaders {
		got, _ := signed.Request.Header(want.Name)
		c.compare("header "+want.Name, got, want.Value)
	}
	c.compareIfWanted("url", signed.Request.URL, c.WantURL)
	c.compareIfWanted("body", signed.Request.Body, c.WantBody)
}

func (c *comparison) compareTrace(trace eval.Trace) {
	c.compareIfWanted("canonical", trace.Canonical(), c.WantCanonical)
	for _, want := range c.WantSteps {
		i := slices.IndexFunc(trace, func(s eval.Step) bool { return s.Name == want.Name })
		if i < 0 {
			c.fail("no step %q applies to this request", want.Name)
			continue
		}
		c.compare("step "+want.Name, trace[i].Value, want.Value)
	}
}

func (c *comparison) receive(scheme *eval.Scheme) {
	request, params := Inputs(c.Test)
	if c.WantOpened != "" {
		opened, err := scheme.OpenMessage(request, params)
		if err != nil {
			c.fail("%v", err)
			return
		}
		c.compare("opened", opened.Body, c.WantOpened)
	}
	if !c.WantValid && !c.WantInvalid {
		return
	}
	params.Time = cmp.Or(params.Time, time.Unix(0, 0))
	verified, err := scheme.Verify(request, params)
	_, refused := errors.AsType[*eval.VerifyError](err)
	switch {
	case c.WantInvalid && err == nil:
		c.fail("wanted a refusal, and it verifies")
	case c.WantInvalid && refused:
	case err != nil:
		c.fail("%v", err)
	}
	if verified != nil {
		c.compareTrace(verified.Trace)
	}
}

// Sign signs a vector's request with its own credentials, time and nonce.
func Sign(scheme *eval.Scheme, test syntax.Test) (*eval.Signed, error) {
	return scheme.Sign(Inputs(test))
}

// Inputs returns a vector's message and parameters.
func Inputs(test syntax.Test) (eval.Request, eval.Params) {
	request := eval.Request{Method: test.Method, URL: eval.Plain(test.URL), Body: eval.Plain(test.Body)}
	for _, h := range test.Headers {
		request.Headers = append(request.Headers, eval.Header{Name: h.Name, Value: eval.Plain(h.Value)})
	}
	params := eval.Params{
		Variables: map[string]eval.Text{},
		Options:   map[string]string{},
		Time:      test.Time,
		Nonce:     test.Nonce,
		Callback:  test.Callback,
		Response:  test.Response,
	}
	for _, v := range test.Variables {
		params.Variables[v.Name] = eval.Plain(v.Value)
	}
	for _, o := range test.Options {
		params.Options[o.Name] = o.Value
	}
	return request, params
}
