package exchange

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"sigpost/internal/exchange/check"
	"sigpost/internal/exchange/wire"
	"sigpost/internal/text/printable"
)

// Exchange is a request that was sent, and what came of it.
type Exchange struct {
	Request *Signed
	Started time.Time
	// Response is the last that arrived, or nil. Beside Err, it is incomplete.
	// It is as the server sent it: pass it through [Exchange.Redactor] to store it.
	Response *wire.Response
	// Content is the body decompressed. Text is Content in UTF-8, and without the
	// scheme's encryption or wrapping if Opened says so.
	Content, Text string
	Opened        Opening
	// Unopened says why an encrypted body is left as it came. It is among the Checks too.
	Unopened error
	// Redirects are the responses that were followed, in order.
	Redirects []Redirect
	// Checks have their secrets masked. There are none without a whole response.
	Checks   check.Results
	Captures []Capture
	// Warnings are about the response; those about the request are in Request.
	Warnings []string
	// Err is a [*Problem] if the request was held back, or else a [*wire.Error].
	Err error

	// learnt are the secrets that came up on the way, such as new cookies.
	learnt []string
}

// Send sends a request once, runs its checks and stores its captures. The
// result is never nil. progress may be nil, and must not block.
//
// If the request lacks an access token, one is fetched, and the exchange has the
// request as it was then signed.
//
// A request with problems is not sent. Its captures count as failed, so a run
// should pass it here all the same, lest later requests use older values.
func (s *Session) Send(ctx context.Context, signed *Signed, progress func(wire.Progress)) *Exchange {
	signed = signed.Complete()
	e := &Exchange{Request: signed, Started: time.Now(), Err: signed.Problems.Err()}
	if e.Err == nil {
		e.Err = s.authorise(ctx, e, progress)
	}
	if e.Err == nil {
		e.Response, e.Err = s.transmit(ctx, e.Request, progress)
		s.follow(ctx, e, progress)
		s.dropRefusedToken(ctx, e)
	}
	if e.Response != nil {
		e.decode()
		e.open()
	}
	e.evaluate()
	s.remember(signed.Resolved, e.Captures)
	return e
}

// Withhold is Send for a request that may not go out, for the given reason.
func (s *Session) Withhold(signed *Signed, reason error) *Exchange {
	problem, ok := errors.AsType[*Problem](reason)
	if !ok {
		problem = newProblem(NotPermitted, "", "%v", reason)
	}
	e := &Exchange{Request: signed, Started: time.Now(), Err: problem}
	e.evaluate()
	s.remember(signed.Resolved, e.Captures)
	return e
}

// Answered returns the request that the response is to: the last of any redirects.
func (e *Exchange) Answered() *Signed {
	for _, redirect := range slices.Backward(e.Redirects) {
		if redirect.Response != e.Response { // if it is, the next request got no answer
			return redirect.Next
		}
	}
	return e.Request
}

func (s *Session) transmit(ctx context.Context, signed *Signed, progress func(wire.Progress)) (*wire.Response, error) {
	if response, handled, err := signed.simulated(ctx); handled {
		return response, err
	}
	request := wire.Request{
		Method: signed.Request.Method, Scheme: signed.url.Scheme, Host: signed.Host.Reveal(),
		Target: signed.target().Reveal(), Body: signed.Request.Body.Reveal(),
	}
	for _, h := range signed.Request.Headers {
		request.Headers = append(request.Headers, wire.Header{Name: h.Name, Value: h.Value.Reveal()})
	}
	r := signed.Resolved
	return s.client.Do(ctx, request, wire.Options{
		Proxy: signed.proxy, TLS: *r.transport.tls, Timeout: cmp.Or(r.scope.config.Timeout, DefaultTimeout),
		Progress: progress, HostLabel: signed.Host.String(),
	})
}

func (e *Exchange) warn(text string) {
	e.Warnings = append(e.Warnings, printable.Line(e.Redactor().Mask(text)))
}

func (e *Exchange) decode() {
	var err error
	if e.Content, err = wire.Decompress(e.Response.Body, e.Response.Codings()); err != nil {
		e.Text = e.Content
	} else {
		e.Text, err = wire.ToUTF8(e.Content, e.Response.Header("Content-Type"))
	}
	if err != nil {
		e.warn(err.Error())
	}
	for _, warning := range e.Response.Warnings {
		e.warn(warning)
	}
	if e.Response.Early {
		e.warn("the server answered before it had read the whole request")
	}
}

// Passed reports whether there is a whole response, every check passed, every
// capture was made, and a status of 400 or more was expected.
func (e *Exchange) Passed() bool {
	for _, capture := range e.Captures {
		if capture.Err != nil {
			return false
		}
	}
	return e.Err == nil && e.Checks.Accept(e.Response.Status)
}

// Tried reports whether the request was fit to send, whatever came of it.
func (e *Exchange) Tried() bool {
	if problem, ok := errors.AsType[*Problem](e.Err); ok && problem.unanswered {
		return true
	}
	failure, failed := errors.AsType[*wire.Error](e.Err)
	return e.WentOut() || failed && failure.Kind != wire.Invalid
}

// WentOut reports whether any of the request reached the network, so that it
// may have taken effect.
func (e *Exchange) WentOut() bool {
	failure, _ := errors.AsType[*wire.Error](e.Err)
	return e.Response != nil || failure != nil && failure.Sent
}
