package eval

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// SignHTTP signs an outgoing request in place, and makes body its body. After an
// error the request is unchanged.
func (s *Scheme) SignHTTP(r *http.Request, body []byte, params Params) (*Signed, error) {
	signed, err := s.Sign(fromHTTP(r, body), params)
	if err != nil {
		return signed, err
	}
	final, err := url.Parse(signed.Request.URL.Reveal())
	if err != nil {
		return nil, fmt.Errorf("net/url cannot read the signed URL %q", signed.Request.URL)
	}
	r.URL.RawQuery, r.URL.ForceQuery = final.RawQuery, final.ForceQuery
	r.Header = http.Header{}
	for _, h := range signed.Request.Headers {
		r.Header.Add(h.Name, h.Value.Reveal())
	}
	body = []byte(signed.Request.Body.Reveal())
	r.ContentLength = int64(len(body))
	r.GetBody = nil // so that net/http cannot send a payment a second time
	if r.Body = http.NoBody; len(body) > 0 {
		r.Body = io.NopCloser(bytes.NewReader(body))
	}
	return signed, nil
}

// VerifyHTTP is [Scheme.Verify] for a request that a net/http server received,
// whose body the caller has read.
func (s *Scheme) VerifyHTTP(r *http.Request, body []byte, params Params) (*Verified, error) {
	return s.Verify(fromHTTP(r, body), params)
}

func fromHTTP(r *http.Request, body []byte) Request {
	scheme, target := cmp.Or(r.URL.Scheme, "http"), r.URL.RequestURI()
	if r.TLS != nil {
		scheme = "https"
	}
	if strings.HasPrefix(r.RequestURI, "/") {
		target = r.RequestURI // as it arrived, before net/url re-encoded it
	}
	request := Request{
		Method: cmp.Or(r.Method, http.MethodGet),
		URL:    Plain(scheme + "://" + cmp.Or(r.Host, r.URL.Host) + target),
		Body:   Plain(string(body)),
	}
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		for _, value := range r.Header[name] {
			request.Headers = append(request.Headers, Header{name, Plain(value)})
		}
	}
	return request
}
