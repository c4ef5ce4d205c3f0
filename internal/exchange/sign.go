package exchange

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/weburl"
)

// Signed is a request as it will go on the wire, and how it came to be.
type Signed struct {
	Resolved *Resolved
	// Input and Params are exactly what went into the scheme.
	Input  eval.Request
	Params eval.Params
	// Request has every header that is sent, in order.
	Request eval.Request
	// PlainBody is the body before the scheme wrapped or encrypted it.
	PlainBody taint.Text
	Encrypted bool
	// Added lists the headers that the scheme put there, and Members what it set in the body.
	Added, Members []eval.Header
	// Automatic names the headers that neither the user nor the scheme gave.
	Automatic []string
	Trace     eval.Trace
	// Unsigned is set if there is no scheme, or it let the request go unsigned.
	Unsigned        bool
	Warnings, Notes []string
	// Deferred is set on a quick preview whose signature is still to be made.
	Deferred bool

	// Production is set by the environment or by a rule of the scheme.
	Production bool
	// Insecure is set if the server's certificate will not be verified.
	Insecure bool
	// Host is where the request goes, with a port if the URL has one.
	Host taint.Text
	// Proxy is the proxy's URL without its credentials, or empty.
	Proxy string

	// Problems stop a send. They include those of Resolved.
	Problems Problems
	Needs    []Need

	url   weburl.URL
	proxy *url.URL
	// signature is what the scheme returned, before the route was planned.
	signature eval.Signed
	refusals  Problems
	// tokenRoute is the token request without its form, or nil.
	tokenRoute *Signed
	// altered is set if the request is not what its source gives, so it cannot be made again.
	altered bool
}

// Sign adds the automatic headers and signs. The result is never nil.
func (r *Resolved) Sign() *Signed { return r.sign(r.jar.addTo(r.Request), r.Params) }

// Resign signs another request, or with other parameters, in this one's place.
// Start from copies of Input and Params.
func (s *Signed) Resign(request eval.Request, params eval.Params) *Signed {
	next := s.Resolved.sign(request, params)
	next.markAltered()
	return next
}

// Replace returns s with another request to send and the same trace, as if it
// had been changed after signing. Only its framing is put right. It is meant to
// be refused, so it has no checks, and leaves what was captured alone.
func (s *Signed) Replace(request eval.Request) *Signed {
	resolved := *s.Resolved
	resolved.checks, resolved.captures = nil, nil
	next := &Signed{Resolved: &resolved, Input: s.Input, Params: s.Params, signature: s.signature, refusals: s.refusals}
	if slices.Contains(s.Automatic, proxyAuthorization) {
		request.Headers = without(request.Headers, proxyAuthorization)
	}
	next.signature.Request = request
	next.signature.Deferred = false // so that its holes stop a send
	next.finish()
	next.markAltered()
	return next
}

func (s *Signed) markAltered() {
	s.altered = true
	if s.AwaitsToken() {
		s.Problems.add(newProblem(NoToken, "", "there is no access token yet; send the request as it is once, which fetches one"))
	}
}

func (r *Resolved) sign(request eval.Request, params eval.Params) *Signed {
	s := &Signed{Resolved: r, Input: r.complete(request), Params: params}
	s.apply()
	// The scheme may have a Content-Type but not for this request, or send another kind of body.
	sent, found := s.signature.Request.Header("Content-Type")
	guessed := indexOf(request.Headers, "Content-Type") < 0 && indexOf(s.Input.Headers, "Content-Type") >= 0
	if suited := s.fallbackType(); suited != "" && (!found || guessed && sent.Reveal() != suited) {
		s.Input.Headers = append(without(s.Input.Headers, "Content-Type"), plainHeader("Content-Type", suited))
		s.apply()
	}
	return s.finish()
}

// complete adds the automatic headers before signing, since a scheme may read any of them.
func (r *Resolved) complete(request eval.Request) eval.Request {
	lacks := func(name string) bool { return indexOf(request.Headers, name) < 0 && !gives(r.Scheme, name) }
	request.Headers = slices.Clone(request.Headers)
	if to, err := weburl.Split(request.URL); err == nil && indexOf(request.Headers, "Host") < 0 {
		request.Headers = slices.Insert(request.Headers, 0, eval.Header{Name: "Host", Value: to.Host})
	}
	if lacks("User-Agent") {
		request.Headers = append(request.Headers, plainHeader("User-Agent", cmp.Or(r.scope.config.UserAgent, "sigpost")))
	}
	if r.fallbackType != "" && taint.Len(request.Body) > 0 && lacks("Content-Type") {
		request.Headers = append(request.Headers, plainHeader("Content-Type", r.fallbackType))
	}
	request.Headers = framed(request)
	return request
}

// gives reports whether a scheme may add the named header.
func gives(scheme *eval.Scheme, name string) bool {
	return scheme != nil && slices.ContainsFunc(scheme.Definition().Outputs, func(output syntax.Output) bool {
		return !output.InQuery && strings.EqualFold(output.Name, name)
	})
}

// apply runs the scheme.
func (s *Signed) apply() {
	r := s.Resolved
	s.signature = eval.Signed{Request: s.Input, PlainBody: s.Input.Body, Unsigned: true}
	s.refusals = nil
	if r.Scheme == nil {
		return
	}
	signature, err := r.Scheme.Sign(s.Input, s.Params)
	if signature != nil {
		s.signature = *signature
	}
	if err == nil {
		s.warnOfUnreadableAnswer()
	}
	s.refusals = r.missing(err)
	_, missing := errors.AsType[*eval.MissingError](err)
	if explained := len(s.refusals) > 0 || missing && (len(r.Problems) > 0 || s.AwaitsToken()); err != nil && !explained {
		s.refusals.add(newProblem(CannotSign, r.SchemeName, "%v", err))
	}
}

const proxyAuthorization = "Proxy-Authorization"

// finish works out all that follows from the request to be sent.
func (s *Signed) finish() *Signed {
	r := s.Resolved
	s.Request = s.signature.Request
	s.PlainBody = s.signature.PlainBody
	s.Encrypted = s.signature.Encrypted
	s.Added = s.signature.Added
	s.Members = s.signature.Members
	s.Trace = s.signature.Trace
	s.Unsigned = s.signature.Unsigned
	s.Deferred = s.signature.Deferred
	s.Request.Headers = framed(s.Request)
	s.Production = r.scope.environment.Production || s.signature.Production
	s.Warnings = slices.Concat(r.warnings, printableLines(s.signature.Warnings))
	s.Notes = printableLines(s.signature.Notes)
	s.Needs = r.Needs
	s.Problems = slices.Clone(r.Problems)
	for _, problem := range s.refusals {
		s.Problems.add(problem)
	}
	s.route()
	s.planToken()
	for _, h := range s.Request.Headers {
		if indexOf(r.Request.Headers, h.Name) < 0 && indexOf(s.Added, h.Name) < 0 {
			s.Automatic = append(s.Automatic, h.Name)
		}
	}
	if len(s.Problems) == 0 && !s.AwaitsToken() && !s.Deferred {
		s.refuseHoles()
	}
	return s
}

func printableLines(lines []string) []string {
	shown := make([]string, len(lines))
	for i, line := range lines {
		shown[i] = printable.Line(line)
	}
	return shown
}

// route settles where the request goes, and warns of a path that is not safe.
func (s *Signed) route() {
	var err error
	if s.url, err = weburl.Parse(s.Request.URL); err != nil {
		s.Problems.add(newProblem(BadURL, "", "%v", err))
		return
	}
	s.Request.URL, s.Host = s.url.Text(), s.url.Host
	if hasHole(s.Host) {
		return
	}
	if s.proxy, err = s.Resolved.proxyFor(s.url); err != nil {
		s.Problems.add(newProblem(BadProxy, "", "%v", err))
	}
	exposed := !wire.IsLoopback(s.Host.Reveal()) || s.proxy != nil && !wire.IsLoopback(s.proxy.Host)
	if s.url.Scheme == "http" && exposed && s.hasCredentials() {
		s.Warnings = append(s.Warnings, "credentials go to "+s.Host.String()+" over plain HTTP, where anyone on the way can read them; use https://")
	}
	if s.Insecure = s.url.Scheme == "https" && s.Resolved.transport.tls.Insecure; s.Insecure {
		s.Warnings = append(s.Warnings, "TLS verification is off, so anyone on the way can pose as "+s.Host.String()+"; set tls.ca instead of tls.insecure")
	}
	if s.proxy == nil {
		return
	}
	s.Proxy = printable.Line(s.proxy.Scheme + "://" + s.proxy.Host)
	if credentials := wire.ProxyAuthorization(s.proxy); credentials != "" && s.forwarded() && indexOf(s.Request.Headers, proxyAuthorization) < 0 {
		s.Request.Headers = append(s.Request.Headers, eval.Header{Name: proxyAuthorization, Value: taint.Secret(credentials)})
	}
}

func (s *Signed) forwarded() bool { return wire.Forwarded(s.proxy, s.url.Scheme) }

func (s *Signed) hasCredentials() bool {
	return !s.Unsigned || slices.ContainsFunc(s.texts(), taint.HasSecret) ||
		slices.ContainsFunc(s.Request.Headers, named("Authorization", "Cookie"))
}

// texts returns every part of the request that a variable can reach.
func (s *Signed) texts() []taint.Text {
	texts := []taint.Text{s.Request.URL, s.Request.Body}
	for _, h := range s.Request.Headers {
		texts = append(texts, h.Value)
	}
	return texts
}

// refuseHoles is the last guard: the name of a missing variable must never go
// out in place of its value.
func (s *Signed) refuseHoles() {
	for _, text := range s.texts() {
		if name, found := taint.FirstUnknown(text); found {
			s.Problems.add(newProblem(UnknownVariable, name, "%s has no value; give it one", name))
		}
	}
}

// Mutating reports whether the method may change something on the server.
func (s *Signed) Mutating() bool {
	return !slices.Contains([]string{http.MethodGet, http.MethodHead, http.MethodOptions, http.MethodTrace}, s.Request.Method)
}

// target is the middle of the request line.
func (s *Signed) target() taint.Text {
	if s.forwarded() {
		return s.Request.URL
	}
	return s.url.Target()
}

// Raw returns the request as raw HTTP: revealed, it is the bytes that are sent.
func (s *Signed) Raw() taint.Text {
	pieces := []taint.Text{taint.Plain(s.Request.Method + " "), s.target(), taint.Plain(" HTTP/1.1")}
	for _, h := range s.Request.Headers {
		pieces = append(pieces, taint.Plain("\r\n"+h.Name+": "), h.Value)
	}
	return taint.Concat(append(pieces, taint.Plain("\r\n\r\n"), s.Request.Body)...)
}
