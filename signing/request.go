package signing

import (
	"time"

	"sigpost/internal/scheme/eval"
)

// Request is an HTTP request, byte for byte.
type Request struct {
	Method string
	// URL is absolute. Its path and query are never normalised.
	URL     Text
	Headers []Header
	Body    Text
}

// Header is one header line. Names keep their spelling, and match in any case.
type Header struct {
	Name  string `json:"name"`
	Value Text   `json:"value"`
}

// Header returns the value of the named header as a receiver reads it: trimmed,
// and joined with commas if it is repeated.
func (r Request) Header(name string) (value Text, found bool) {
	return r.inner().Header(name)
}

// Params are what a scheme needs besides the request.
type Params struct {
	// Variables holds the scheme's inputs by name. An empty one counts as
	// missing. One that the scheme calls secret is masked even if it is Plain.
	// A key is PEM or JWK text, or DER, PKCS#12 or JKS as it is or in Base64; the
	// variable key_password opens one that is protected.
	Variables map[string]Text
	// Options overrides the scheme's defaults.
	Options map[string]string
	// Time is the present.
	Time time.Time

	// Nonce is for signing; see [Scheme.Nonce].
	Nonce string

	// Tolerance, for verifying, replaces the scheme's. If both are zero, the
	// age of a request is not checked.
	Tolerance time.Duration
	// Callback says that the vendor is the sender, as of a callback or a
	// response. Those leave out the credentials that only requests carry, and
	// some schemes sign them in another way.
	Callback bool
	// Response says that the message is a response. Its method and URL are those
	// of the request that it answers.
	Response bool
}

func (r Request) inner() eval.Request {
	request := eval.Request{Method: r.Method, URL: r.URL, Body: r.Body}
	if r.Headers != nil {
		request.Headers = make([]eval.Header, len(r.Headers))
	}
	for i, header := range r.Headers {
		request.Headers[i] = eval.Header(header)
	}
	return request
}

func publicRequest(r eval.Request) Request {
	return Request{Method: r.Method, URL: r.URL, Headers: publicHeaders(r.Headers), Body: r.Body}
}

func publicHeaders(inner []eval.Header) []Header {
	if len(inner) == 0 {
		return nil
	}
	headers := make([]Header, len(inner))
	for i, header := range inner {
		headers[i] = Header(header)
	}
	return headers
}

func (p Params) inner() eval.Params {
	return eval.Params{
		Variables: p.Variables,
		Options:   p.Options,
		Time:      p.Time,
		Nonce:     p.Nonce,
		Tolerance: p.Tolerance,
		Callback:  p.Callback,
		Response:  p.Response,
	}
}
