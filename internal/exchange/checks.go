package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange/check"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/printable"
)

// Capture is a variable that was taken from a response, or why it was not.
type Capture struct {
	Name string
	// Value is masked where it is secret, or echoes a secret.
	Value  taint.Text
	Secret bool
	Err    error

	request string // the name of the request that made it
	// replaces is set if its file marks it as secret, and so means it to take a
	// stored secret's place.
	replaces bool
}

// expectation is a check with its variables filled in before the send.
type expectation struct {
	check      collections.Check
	path, want taint.Text
}

func (x *expander) expectations(checks []collections.Check) []expectation {
	var expectations []expectation
	for _, c := range checks {
		expectations = append(expectations, expectation{c, x.expand("check path", c.Path), x.expand("check", c.Want)})
	}
	return expectations
}

// wantedCapture is a capture with the variables in its path filled in.
type wantedCapture struct {
	capture collections.Capture
	path    taint.Text
	// sent is the value of a capture that reads no response.
	sent taint.Text
	// secret is set if the capture, the collection or the scheme says so.
	secret bool
}

func (x *expander) wantedCaptures(captures []collections.Capture) []wantedCapture {
	var wanted []wantedCapture
	for _, c := range captures {
		var sent taint.Text
		if c.Source == collections.FromSent {
			sent = x.variable(c.Name).Value
		}
		wanted = append(wanted, wantedCapture{
			capture: c,
			sent:    sent,
			path:    x.expand("capture path", c.Path),
			secret:  c.Secret || x.secrecy[c.Name] != public,
		})
	}
	return wanted
}

// Inspect returns the response as checks, captures and filters read it, or nil.
// It parses the body once, so keep it, and use it from one goroutine.
func (e *Exchange) Inspect() *check.Response {
	if e.Response == nil {
		return nil
	}
	header := make(http.Header, len(e.Response.Headers))
	for _, h := range e.Response.Headers {
		header.Add(h.Name, h.Value)
	}
	return &check.Response{Status: e.Response.Status, Header: header, Body: e.Text, Elapsed: e.Response.Timing.Total}
}

// evaluate runs the checks and takes the captures.
func (e *Exchange) evaluate() {
	r := e.Request.Resolved
	if e.Unopened != nil {
		e.Checks = append(e.Checks, e.openingFailure())
	} else if len(r.checks)+len(r.captures) == 0 {
		return
	}
	response := e.Inspect()
	if e.Err == nil {
		for _, x := range r.checks {
			x.check.Path, x.check.Want = x.path.Reveal(), x.want.Reveal()
			e.Checks = append(e.Checks, response.Check(x.check))
		}
	}
	failure := e.failure()
	for _, wanted := range r.captures {
		capture := Capture{
			Name:     wanted.capture.Name,
			Secret:   wanted.secret,
			Err:      failure,
			request:  cmp.Or(r.Name, r.Path),
			replaces: wanted.capture.Secret,
		}
		if failure == nil && wanted.capture.Source == collections.FromSent {
			capture.Value, capture.Err = r.asSent(wanted.sent)
		} else if failure == nil {
			var value string
			wanted.capture.Path = wanted.path.Reveal()
			value, capture.Err = response.Capture(wanted.capture)
			capture.Value = taint.Plain(value)
			if capture.Secret {
				capture.Value = taint.Secret(value)
			}
		}
		e.Captures = append(e.Captures, capture)
	}
	e.mask(e.Redactor())
}

// failure says why nothing may be captured: the id in an error's body is not
// the id of a payment.
func (e *Exchange) failure() error {
	switch {
	case e.Err != nil && e.WentOut():
		return errors.New("it got no complete response, and may have been processed")
	case e.Err != nil:
		return errors.New("it was not sent")
	case e.Unopened != nil:
		return errors.New("its response could not be opened")
	}
	expected := slices.ContainsFunc(e.Checks, func(r check.Result) bool { return r.Source == collections.FromStatus && r.Passed })
	if e.Response.Status >= http.StatusBadRequest && !expected {
		return fmt.Errorf("it was answered with status %d", e.Response.Status)
	}
	return nil
}

// mask hides secrets in results, which have lost their taint.
func (e *Exchange) mask(redactor *redact.Redactor) {
	for i := range e.Checks {
		result := &e.Checks[i]
		for _, text := range []*string{&result.Path, &result.Description, &result.Wanted, &result.Got} {
			*text = redactor.Mask(*text)
		}
	}
	for i := range e.Captures {
		capture := &e.Captures[i]
		if capture.Value = redactor.Text(capture.Value); capture.Err != nil {
			capture.Err = errors.New(printable.Line(redactor.Mask(capture.Err.Error())))
		}
	}
}

// remember stores captures, failed ones too, in the environment that the request
// was resolved in, whichever is in force by now.
func (s *Session) remember(r *Resolved, captures []Capture) {
	if len(captures) == 0 {
		return
	}
	if s.origin != nil {
		s.origin.remember(r, captures)
	}
	s.update(func(st *state) {
		if st.collection.ID != r.scope.collection.ID {
			return
		}
		all, own := map[string]map[string]Capture{}, map[string]Capture{}
		maps.Copy(all, st.captures)
		maps.Copy(own, st.captures[r.Environment])
		for _, capture := range captures {
			own[capture.Name] = capture
		}
		all[r.Environment], st.captures = own, all
	})
}

// Recheck judges a past exchange by the checks and captures that its request has
// now, so that trying one out takes no second payment. New captures are stored.
// It returns nil if the request has problems, or the environment is another.
func (s *Session) Recheck(e *Exchange, request *collections.Request) *Exchange {
	then := e.Request.Resolved
	now, signed, resolved := s.Resolve(request, then.TimeAndSeed), *e.Request, *then
	if now.Environment != then.Environment || len(now.Problems) > 0 {
		return nil
	}
	// A check that was there keeps the values that its variables had at the send.
	for i, x := range now.checks {
		if at := slices.IndexFunc(then.checks, func(old expectation) bool { return old.check == x.check }); at >= 0 {
			now.checks[i] = then.checks[at]
		}
	}
	resolved.checks, resolved.captures, signed.Resolved = now.checks, now.captures, &resolved
	next := *e
	next.Request, next.Checks, next.Captures = &signed, nil, nil
	next.evaluate()
	var fresh []Capture // the others may have been captured again since
	for i, wanted := range now.captures {
		if !slices.ContainsFunc(then.captures, func(old wantedCapture) bool { return old.capture == wanted.capture }) {
			fresh = append(fresh, next.Captures[i])
		}
	}
	s.remember(then, fresh)
	return &next
}

// asSent refuses a stored secret, which as a capture could go to a host that was not approved.
func (r *Resolved) asSent(value taint.Text) (taint.Text, error) {
	for _, secret := range r.Secrets {
		stored := secret.Origin == FromStore || secret.Origin == FromOAuth && r.oauth.countsAsStored()
		if stored && taint.HasSecret(value) && strings.Contains(value.Reveal(), secret.Value.Reveal()) {
			return taint.Text{}, fmt.Errorf("it holds the stored secret %s; use {{%[1]s}} where it is needed", secret.Name)
		}
	}
	return value, nil
}
