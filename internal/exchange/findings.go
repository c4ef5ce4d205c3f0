package exchange

import (
	"strings"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// How much of a body is searched for credentials whose echoes to mask. A preview
// is searched at every key.
const (
	searchedInPreview  = 128 << 10
	searchedInExchange = 1 << 20
)

// Findings returns the request's signature, and what looks like a credential in
// it or in its variables though nobody declared it secret.
func (s *Signed) Findings() redact.Findings { return s.findings(searchedInPreview) }

func (s *Signed) findings(bodyLimit int) redact.Findings {
	var found redact.Findings
	s.addSignatures(&found)
	for _, input := range s.Resolved.Inputs {
		if input.From.Problem == nil {
			found.AddVariable(input.Name, input.From.Value.Reveal())
		}
	}
	for _, h := range s.Request.Headers {
		found.AddHeader(h.Name, h.Value.Reveal())
	}
	found.AddText(s.Request.URL.Reveal())
	for _, variable := range s.Resolved.Variables() {
		if variable.Problem == nil {
			found.AddVariable(variable.Name, variable.Value.Reveal())
		}
	}
	found.AddText(taint.Slice(s.PlainBody, 0, bodyLimit).Reveal())
	if s.Request.Body != s.PlainBody {
		found.AddText(taint.Slice(s.Request.Body, 0, bodyLimit).Reveal())
	}
	found.Credentials = append(found.Credentials, s.Disguises()...)
	return found
}

func (s *Signed) addSignatures(found *redact.Findings) {
	for _, step := range s.Trace {
		if step.Name != syntax.SignatureStep || taint.Len(step.Value) == 0 {
			continue
		}
		signature := step.Value.Reveal()
		found.AddSignature(signature)
		for _, h := range s.Added {
			if strings.Contains(h.Value.Reveal(), signature) {
				found.AddSignature(h.Value.Reveal())
			}
		}
	}
}

// Findings is [Signed.Findings] with the credentials in the responses.
func (e *Exchange) Findings() redact.Findings {
	found := e.Request.findings(searchedInExchange)
	addHeaders := func(response *wire.Response) {
		for _, h := range response.Headers {
			found.AddHeader(h.Name, h.Value)
		}
	}
	for _, hop := range e.Redirects {
		addHeaders(hop.Response)
	}
	if e.Response != nil {
		addHeaders(e.Response)
	}
	for _, capture := range e.Captures {
		found.AddVariable(capture.Name, capture.Value.Reveal())
	}
	found.AddText(e.Text[:min(len(e.Text), searchedInExchange)])
	return found
}
