package exchange

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

const maxRedirects = 10

// Redirect is a response that was followed, and the request that it led to.
type Redirect struct {
	Response *wire.Response
	Next     *Signed
}

func isRedirect(response *wire.Response) bool {
	return response.Header("Location") != "" && slices.Contains([]int{
		http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther,
		http.StatusTemporaryRedirect, http.StatusPermanentRedirect,
	}, response.Status)
}

// follow keeps each response's cookies, and goes where redirects lead if the
// request asks for that. One that cannot be followed safely stays the
// response, with a warning.
func (s *Session) follow(ctx context.Context, e *Exchange, progress func(wire.Progress)) {
	last := e.Request
	jar := s.keepCookies(ctx, e, last)
	for last.Resolved.follow && e.Err == nil && isRedirect(e.Response) {
		next, err := last.redirected(e.Response, jar, e.Redactor())
		if len(e.Redirects) == maxRedirects {
			err = fmt.Errorf("there have been %d already", maxRedirects)
		}
		if err != nil {
			e.warn("the redirect was not followed: " + err.Error())
			return
		}
		e.Redirects = append(e.Redirects, Redirect{e.Response, next})
		response, err := s.transmit(ctx, next, progress)
		if failure, ok := errors.AsType[*wire.Error](err); ok {
			failure.Sent = true // the first request did go out
		}
		e.Err = err
		last = next
		if response != nil {
			e.Response = response
			jar = s.keepCookies(ctx, e, last)
		}
	}
}

// redirected returns the request that a redirect asks for.
func (s *Signed) redirected(response *wire.Response, jar *jar, redactor *redact.Redactor) (*Signed, error) {
	to, err := locate(s.url, response.Header("Location"), redactor)
	if err != nil {
		return nil, err
	}
	r := *s.Resolved
	r.jar = jar
	request := eval.Request{Method: s.Input.Method, URL: to.Text(), Headers: without(s.Input.Headers, "Content-Length"), Body: s.Input.Body}
	if becomesGet(response.Status, request.Method) {
		request.Method, request.Body = http.MethodGet, taint.Text{}
		request.Headers = without(request.Headers, "Content-Type", "Content-Encoding", "Digest")
	}
	if origin(to) != origin(s.url) {
		safe := request.Method == http.MethodGet || request.Method == http.MethodHead
		if !safe || taint.Len(request.Body) > 0 || taint.HasSecret(request.URL) {
			return nil, fmt.Errorf("it would take the request's content or a secret to another origin, %s", to.Host)
		}
		r.forStranger(&request)
	}
	if r.Scheme != nil {
		// The old signature is for the old URL, and its nonce is spent.
		seed := NewTimeAndSeed(time.Time{}).settled(r.scope.config)
		r.Params.Time, r.Params.Nonce = seed.Time, seed.nonce(r.Scheme, r.scope.config)
	}
	next := r.sign(r.jar.addTo(request), r.Params)
	return next, next.Problems.Err()
}

// forStranger keeps only what is known to be harmless: any other header, and the
// client certificate, may be a credential.
func (r *Resolved) forStranger(request *eval.Request) {
	harmless := named("Accept", "Accept-Encoding", "Accept-Language", "User-Agent")
	request.Headers = slices.DeleteFunc(request.Headers, func(h eval.Header) bool { return !harmless(h) || taint.HasSecret(h.Value) })
	r.Signer = Signer{}
	r.oauth = nil
	if r.jar != nil {
		r.jar = &jar{cookies: r.jar.cookies} // each of these says for itself where it may go
	}
	r.transport.tls = new(r.transport.tls.Anonymous())
}

func becomesGet(status int, method string) bool {
	if status == http.StatusSeeOther {
		return method != http.MethodHead
	}
	return status < http.StatusSeeOther && method == http.MethodPost
}

func locate(from weburl.URL, location string, redactor *redact.Redactor) (weburl.URL, error) {
	base, baseErr := url.Parse(from.Text().Reveal())
	reference, err := url.Parse(location)
	if err != nil || baseErr != nil {
		return weburl.URL{}, errors.New("its Location is not a URL")
	}
	return weburl.Parse(redactor.Text(taint.Plain(base.ResolveReference(reference).String())))
}

func origin(u weburl.URL) string {
	defaultPort := ":80"
	if u.Scheme == "https" {
		defaultPort = ":443"
	}
	return u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host.Reveal()), defaultPort)
}
