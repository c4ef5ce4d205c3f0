package eval

import (
	"strings"
	"time"

	"sigpost/internal/secret/taint"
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
func (r Request) Header(name string) (value Text, found bool) { return r.joinedHeader(name, ",") }

func (r Request) joinedHeader(name, between string) (value Text, found bool) {
	var buffer [2]Text
	values := buffer[:0]
	for _, h := range r.Headers {
		if len(h.Name) == len(name) && strings.EqualFold(h.Name, name) {
			values = append(values, taint.Trim(h.Value, " \t"))
		}
	}
	switch len(values) {
	case 0:
		return Text{}, false
	case 1:
		return values[0], true
	}
	return taint.Join(values, between), true
}

// Params are what a scheme needs besides the request.
type Params struct {
	// Variables holds the scheme's inputs by name. An empty one counts as
	// missing. One that the scheme calls secret is masked even if it is Plain.
	Variables map[string]Text
	// Options overrides the scheme's defaults.
	Options map[string]string
	// Time is the present.
	Time time.Time

	// Nonce is for signing; see [Scheme.Nonce].
	Nonce string
	// Defer, for a preview, leaves a hole in place of each slow operation: opening
	// a key for the first time, and signing with a large one. See [Signed.Deferred].
	Defer bool

	// Tolerance, for verifying, replaces the scheme's. If both are zero, the
	// age of a request is not checked.
	Tolerance time.Duration
	// Callback says that the vendor is the sender, as of a callback or a
	// response. Those leave out the credentials that only requests carry.
	Callback bool
	// Response says that the message is a response. Its method and URL are those
	// of the request that it answers.
	Response bool
	// Keyless, for verifying, checks all but the signature, and needs no secret.
	// The best outcome is then [ErrSignatureNotChecked].
	Keyless bool
}

func (p *Params) fromVendor() bool { return p.Callback || p.Response }
