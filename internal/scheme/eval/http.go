package eval

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/weburl"
)

// SignHTTP signs an outgoing request in place, and makes body its body. After an
// error the request is unchanged.
func (s *Scheme) SignHTTP(r *http.Request, body []byte, params Params) (*Signed, error) {
	request, own := s.sender(params).plan().unsigned(r.Context(), fromHTTP(r, body), params)
	signed, err := s.Sign(request, params)
	if err != nil {
		return signed, err
	}
	final, err := url.Parse(signed.Request.URL.Reveal())
	if err != nil {
		return nil, fmt.Errorf("net/url cannot read the signed URL %q", signed.Request.URL)
	}
	if len(own) > 0 {
		*r = *r.WithContext(context.WithValue(r.Context(), ownFieldsKey{}, own))
	}
	r.URL.RawQuery = final.RawQuery
	r.URL.ForceQuery = final.ForceQuery
	r.Header = http.Header{}
	for _, h := range signed.Request.Headers {
		r.Header.Add(h.Name, h.Value.Reveal())
	}
	r.Header.Del("Host")
	r.Header.Del("Content-Length")
	body = []byte(signed.Request.Body.Reveal())
	r.ContentLength = int64(len(body))
	r.TransferEncoding = nil
	r.GetBody = nil // so that net/http cannot send a payment a second time
	r.Body = http.NoBody
	if len(body) > 0 {
		r.Body = io.NopCloser(bytes.NewReader(body))
	}
	return signed, nil
}

// ownFieldsKey finds, in a request's context, the names of the scheme's fields
// that the caller had set before it was first signed.
type ownFieldsKey struct{}

// unsigned removes what an earlier signing added and a later one must make anew.
// It keeps the caller's own fields, since a nonce may be an idempotency key.
func (p *plan) unsigned(ctx context.Context, request Request, params Params) (_ Request, own []string) {
	address, err := weburl.Parse(request.URL)
	if err != nil {
		return request, nil // signing reports it
	}
	e := p.evaluator(request, address, params)
	var present []*output
	wasSigned := false
	for _, o := range p.outputs[inHead] {
		_, _, found := e.find(o)
		wasSigned = wasSigned || found && o.carries
		if found && !o.carries && p.def.Reaches(o.Value, variesByMessage) {
			present = append(present, o)
			own = append(own, o.Name)
		}
	}
	if !wasSigned {
		return request, own
	}
	own, _ = ctx.Value(ownFieldsKey{}).([]string)
	query := weburl.Params(address.Query)
	for _, o := range present {
		switch {
		case slices.Contains(own, o.Name):
		case o.InQuery:
			query = slices.DeleteFunc(query, func(p weburl.Param) bool { return slices.ContainsFunc(o.names, p.Is) })
			address.Query = weburl.Query(query)
			request.URL = address.Text()
		default:
			request.Headers = slices.DeleteFunc(request.Headers, func(h Header) bool { return hasName(o.names, h.Name) })
		}
	}
	return request, nil
}

func variesByMessage(e syntax.Expr) bool {
	switch e.(type) {
	case syntax.Clock, syntax.Input:
		return true
	}
	return false
}

// VerifyHTTP is [Scheme.Verify] for a request that a net/http server received,
// whose body the caller has read.
func (s *Scheme) VerifyHTTP(r *http.Request, body []byte, params Params) (*Verified, error) {
	return s.Verify(fromHTTP(r, body), params)
}

// fromHTTP gives a request as it is on the wire. net/http keeps Host and
// Content-Length outside the headers, and a scheme may sign them.
func fromHTTP(r *http.Request, body []byte) Request {
	protocol := cmp.Or(r.URL.Scheme, "http")
	if r.TLS != nil {
		protocol = "https"
	}
	target := r.URL.RequestURI()
	if strings.HasPrefix(r.RequestURI, "/") {
		target = r.RequestURI // as it arrived, before net/url re-encoded it
	}
	host := cmp.Or(r.Host, r.URL.Host)
	request := Request{
		Method:  cmp.Or(r.Method, http.MethodGet),
		URL:     Plain(protocol + "://" + host + target),
		Headers: []Header{{"Host", Plain(host)}},
		Body:    Plain(string(body)),
	}
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		if name == "Host" || name == "Content-Length" {
			continue
		}
		for _, value := range r.Header[name] {
			request.Headers = append(request.Headers, Header{name, Plain(value)})
		}
	}
	if hasLength(r, body) {
		request.Headers = append(request.Headers, Header{"Content-Length", Plain(strconv.Itoa(len(body)))})
	}
	return request
}

func hasLength(r *http.Request, body []byte) bool {
	received := r.RequestURI != ""
	if received {
		return r.ContentLength > 0 || r.Header.Get("Content-Length") != ""
	}
	return len(body) > 0 || r.Method == http.MethodPost || r.Method == http.MethodPut || r.Method == http.MethodPatch
}
