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
	// Body is the body of an authentic request, decrypted and unwrapped. It is
	// empty if params lack the key for that; [Scheme.Open] then says why.
	Body Text
	// Uncovered names what could have been changed without spoiling the signature:
	// "method", "path", "query", "body", "part of the query" or "part of the body".
	Uncovered []string
	// Warnings are for the caller, not the sender. They name a variable that looks
	// misspelt and so was not checked, an expired certificate, or something that
	// the vendor refuses even in an authentic request.
	Warnings []string

	inner *eval.Verified
}

// Fingerprints identify what an authentic request signs: one for the request, or
// one for each item of a batch. A replay has the same ones, however it spells the
// signature or changes what is not signed.
func (v *Verified) Fingerprints() []string {
	if v.inner == nil {
		return nil
	}
	return v.inner.Fingerprints()
}

// Verify checks a request as it was received, in constant time. A nil error
// means that the signature and the other fields are right. The time is checked
// only if [Scheme.Tolerance] or params give a limit.
//
// A variable that the request states, such as a key id, must equal the one in
// params if that is given, and is otherwise taken on the request's word. The
// secret or key behind the signature must always be given. Variables that the
// scheme does not have are ignored, so look at [Verified.Warnings] for a misspelt one.
//
// If the request is at fault the error is a [*VerifyError], and the result is
// returned with it; other errors are faults in params. A message that the scheme
// only encrypts is never authentic, so it gives an error too; use [Scheme.Open].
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

// Open decrypts and unwraps a body, and checks no signature. For the body of a
// response, set [Params.Response]. One that is neither encrypted nor wrapped comes
// back as it is; one that was changed, or is for another key, is an error.
func (s *Scheme) Open(body Text, params Params) (Text, error) {
	opened, err := s.inner.Open(body, params.inner())
	return opened.Body, publicError(err)
}

func publicVerified(verified *eval.Verified) *Verified {
	if verified == nil {
		return nil
	}
	return &Verified{
		Time:      verified.Time,
		Nonce:     verified.Nonce,
		Options:   verified.Options,
		Trace:     publicTrace(verified.Trace),
		Body:      verified.Opened.Body,
		Uncovered: verified.Uncovered,
		inner:     verified,
		Warnings:  append(verified.Warnings, verified.KeyWarnings...),
	}
}
