package signing

import (
	"net/http"
	"time"

	"sigpost/internal/scheme/eval"
)

// Verified is what a verifier learnt from a request.
type Verified struct {
	// Time and Nonce are the sender's; they are zero if the request has none.
	Time  time.Time
	Nonce string
	// Options holds the value that matched, for each option that the scheme
	// accepts in any form.
	Options map[string]string
	// Trace shows how the request should have been signed. The signature itself
	// is masked, since it would be valid.
	Trace Trace
}

// Verify checks a request as it was received, in constant time. A nil error
// means that the signature, the other fields and the time are all right.
//
// A variable that the request states, such as a key id, must equal the one in
// params if that is given, and is otherwise taken on the request's word. The
// secret that makes the signature must always be given.
//
// If the request is at fault the error is a [*VerifyError], and the result is
// returned with it; other errors are faults in params.
func (s *Scheme) Verify(request Request, params Params) (*Verified, error) {
	verified, err := s.inner.Verify(request.inner(), params.inner())
	return publicVerified(verified), publicError(err)
}

// VerifyHTTP is [Scheme.Verify] for a request that a net/http server received,
// whose body the caller has read.
func (s *Scheme) VerifyHTTP(r *http.Request, body []byte, params Params) (*Verified, error) {
	verified, err := s.inner.VerifyHTTP(r, body, params.inner())
	return publicVerified(verified), publicError(err)
}

func publicVerified(verified *eval.Verified) *Verified {
	if verified == nil {
		return nil
	}
	return &Verified{
		Time:    verified.Time,
		Nonce:   verified.Nonce,
		Options: verified.Options,
		Trace:   publicTrace(verified.Trace),
	}
}
