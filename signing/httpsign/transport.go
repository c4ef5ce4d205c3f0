package httpsign

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"time"

	"sigpost/signing"
)

// Transport is an [http.RoundTripper] that signs each request, and encrypts its
// body if the scheme does. It never sends a request twice, and it signs a
// redirect only within the origin. The response is left as it came; see
// [signing.Scheme.Open] for one that is encrypted.
type Transport struct {
	Scheme *signing.Scheme
	// Params holds the credentials and options. Its Time and Nonce are not used.
	Params signing.Params
	// Base sends the signed request. It is http.DefaultTransport if nil.
	Base http.RoundTripper
	// MaxBody is [DefaultMaxBody] if zero.
	MaxBody int64
	// Now is time.Now if nil.
	Now func() time.Time
}

// RoundTrip signs a copy of the request and sends that.
func (t *Transport) RoundTrip(r *http.Request) (*http.Response, error) {
	body, err := readBody(r.Body, t.MaxBody)
	if err != nil {
		return nil, fmt.Errorf("httpsign: %w", err)
	}
	if leavesOrigin(r) {
		return nil, errOtherOrigin
	}
	params := t.Params
	params.Time = present(t.Now)
	params.Nonce, err = t.Scheme.Nonce(rand.Reader)
	if err != nil {
		return nil, fmt.Errorf("httpsign: %w", err)
	}
	signed := r.Clone(r.Context())
	if _, err := t.Scheme.SignHTTP(signed, body, params); err != nil {
		return nil, fmt.Errorf("httpsign: %w", err)
	}
	if signed.Body == http.NoBody && !isSafe(signed.Method) {
		withoutReplay(signed)
	}
	base := t.Base
	if base == nil {
		base = http.DefaultTransport
	}
	response, err := base.RoundTrip(signed)
	if response != nil {
		response.Request = r // the signed copy holds credentials
	}
	return response, err
}

func leavesOrigin(r *http.Request) bool {
	if r.Response == nil || r.Response.Request == nil {
		return false
	}
	from := r.Response.Request.URL
	return from.Scheme != r.URL.Scheme || from.Host != r.URL.Host
}

func isSafe(method string) bool {
	return method == "" || method == http.MethodGet || method == http.MethodHead || method == http.MethodOptions
}

// withoutReplay respells an idempotency key. net/http sends a request that has
// one, and no body, again if a connection drops, and it looks only for this spelling.
func withoutReplay(r *http.Request) {
	for usual, lower := range map[string]string{"Idempotency-Key": "idempotency-key", "X-Idempotency-Key": "x-idempotency-key"} {
		if values, found := r.Header[usual]; found {
			delete(r.Header, usual)
			r.Header[lower] = values
		}
	}
}
