package signing

import (
	"net/http"
	"sync"

	"sigpost/internal/scheme/eval"
)

// Signed is a request that is ready to send, and how it came to be.
type Signed struct {
	// Request has the final URL, every header, and the body as it must be sent.
	Request Request
	// Added lists the headers of Request that the scheme put there.
	Added []Header
	Trace Trace
	// Warnings name likely causes of a refusal. Notes explain what the scheme did.
	Warnings, Notes []string
	// Unsigned is set if the scheme lets this request go without a signature.
	Unsigned bool
	// Production is set if the scheme can tell that the credentials are live.
	Production bool
}

// Sign returns the request with the scheme's headers and query parameters, and
// with its body completed, wrapped or encrypted if the scheme does that.
//
// A field that the request already has is kept, and signed as it is; only one
// that carries the signature is replaced. Spaces and non-ASCII bytes in the URL
// are percent-encoded first.
//
// If a variable is missing, the error is a [*MissingError]. With that and most
// other errors Sign still returns what it could work out, with holes in it. That
// is for showing, and must not be sent.
func (s *Scheme) Sign(request Request, params Params) (*Signed, error) {
	room := rooms.Get().(*eval.Room)
	defer rooms.Put(room)
	signed, err := s.inner.SignIn(room, request.inner(), params.inner())
	return publicSigned(signed), publicError(err)
}

// rooms hold the engine's own result, which is only copied from.
var rooms = sync.Pool{New: func() any { return new(eval.Room) }}

// SignHTTP signs an outgoing request in place, and makes body its body. After an
// error the request is unchanged. Signing a request again renews the time, nonce
// and digests, except those that the caller had set before it was first signed.
func (s *Scheme) SignHTTP(r *http.Request, body []byte, params Params) (*Signed, error) {
	signed, err := s.inner.SignHTTP(r, body, params.inner())
	return publicSigned(signed), publicError(err)
}

func publicSigned(signed *eval.Signed) *Signed {
	if signed == nil {
		return nil
	}
	return &Signed{
		Request:    publicRequest(signed.Request),
		Added:      publicHeaders(signed.Added),
		Trace:      publicTrace(signed.Trace),
		Warnings:   signed.Warnings,
		Notes:      signed.Notes,
		Unsigned:   signed.Unsigned,
		Production: signed.Production,
	}
}
