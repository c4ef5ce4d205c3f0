package exchange

import (
	"errors"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange/check"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// QuickPreview is [Session.Preview] for a keystroke. If a key is slow to open or
// to sign with, the result is Deferred and has holes; see [Signed.Complete].
func (s *Session) QuickPreview(request *collections.Request, seed TimeAndSeed) *Signed {
	r := s.Resolve(request, seed)
	params := r.Params
	params.Defer = true
	signed := r.sign(r.jar.addTo(r.Request), params)
	signed.Params.Defer = false
	return signed
}

// Complete does what a quick preview put off. Any other request is returned as it is.
func (s *Signed) Complete() *Signed {
	if !s.Deferred {
		return s
	}
	return s.Resolved.Sign()
}

// Shaped reports whether the scheme sends another body than the one that was written.
func (s *Signed) Shaped() bool {
	return s.Request.Body != s.Input.Body && s.Request.Body.Reveal() != s.Input.Body.Reveal()
}

// Disguises returns the encoded copies of the body, such as its Base64 in a
// wrapper, if it holds card data or a credential. No search by shape finds those.
func (s *Signed) Disguises() []string {
	if len(s.signature.Payloads) == 0 {
		return nil
	}
	sensitive := redact.New().WithCards().WithCredentials(redact.Findings{})
	if len(sensitive.Ranges(s.PlainBody.Reveal())) == 0 {
		return nil
	}
	const shortest = 16
	var pieces []string
	for _, payload := range s.signature.Payloads {
		pieces = append(pieces, strings.Split(payload.Reveal(), ".")...) // a JWT's parts are also shown apart
	}
	return slices.DeleteFunc(pieces, func(piece string) bool { return len(piece) < shortest })
}

// fallbackType is the Content-Type that suits the body as it is sent, for a
// request in which neither the user nor the scheme gives one.
func (s *Signed) fallbackType() string {
	body := s.signature.Request.Body
	switch {
	case taint.Len(body) == 0:
		return ""
	case body != s.Input.Body && sniff(body) != "":
		return sniff(body)
	}
	return s.Resolved.fallbackType
}

// warnOfUnreadableAnswer speaks up before a payment is made whose answer could not be read.
func (s *Signed) warnOfUnreadableAnswer() {
	if len(s.Resolved.Needs) > 0 {
		return
	}
	switch err := s.Resolved.Scheme.CanOpenResponses(s.Params); {
	case errors.Is(err, eval.ErrDeferred):
		s.signature.Deferred = true
	case err != nil:
		s.signature.Warnings = append(s.signature.Warnings, "an encrypted response could not be opened: "+err.Error())
	}
}

// open takes the scheme's encryption or wrapping off a whole response.
func (e *Exchange) open() {
	answered := e.Answered()
	scheme := answered.Resolved.Scheme
	if scheme == nil || e.Err != nil {
		return
	}
	message := eval.Request{Method: answered.Request.Method, URL: answered.Request.URL, Body: taint.Plain(e.Text)}
	for _, h := range e.Response.Headers {
		message.Headers = append(message.Headers, plainHeader(h.Name, h.Value))
	}
	params := answered.Params
	params.Response = true
	opened, err := scheme.OpenMessage(message, params)
	if _, missing := errors.AsType[*eval.MissingError](err); missing {
		err = answered.Resolved.Explain(err)
	}
	e.Unopened = err
	if opened.Encrypted || opened.Wrapped {
		e.Text = opened.Body.Reveal()
		e.Opened = Unwrapped
	}
	if opened.Encrypted {
		e.Opened = Decrypted
	}
}

// Opening says how a response's text was got from its content. It prints as its own word.
type Opening string

// The ways to open a response. One that needed neither has the empty one.
const (
	Decrypted Opening = "decrypted"
	Unwrapped Opening = "unwrapped"
)

// openingFailure puts a body that cannot be opened among the failed checks, so that
// every report shows it and no run passes over it.
func (e *Exchange) openingFailure() check.Result {
	return check.Result{Description: "the response opens", Wanted: "its plain body", Got: "an error: " + e.Unopened.Error()}
}
