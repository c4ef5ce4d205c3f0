package service

import (
	"context"
	"time"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
)

type (
	// Diagnosis is the verdict on one request's signature, with its causes.
	Diagnosis = diagnose.Report
	// Cause is one reason why a signature is wrong.
	Cause = diagnose.Cause
	// Difference is where two canonical strings part.
	Difference = diagnose.Difference
)

// The sides of a [Diagnosis]'s diff that differ.
const (
	SideExpected = diagnose.Expected
	SideTheirs   = diagnose.Theirs
)

// VerifyOptions say how to judge a paste.
type VerifyOptions struct {
	VerifierOptions
	// Callback says that the vendor sent the request.
	Callback bool
	// Now is the moment as of which the request is judged.
	Now time.Time
	// ReadFile fetches the body of a curl command that says @FILE. It may be nil.
	ReadFile func(name string) ([]byte, error)
}

// Verification is what became of one pasted request.
type Verification struct {
	// Diagnosis has its secrets and card data masked.
	*Diagnosis
	// Verifier is what judged it.
	Verifier *Verifier
}

// Verify reads someone's request from text, checks its signature, and looks for
// the mistake if it is wrong.
func (s *Service) Verify(ctx context.Context, text []byte, options VerifyOptions) (*Verification, error) {
	v, err := s.Verifier(ctx, options.VerifierOptions)
	if err != nil {
		return nil, err
	}
	pasted, err := paste.Parse(text, options.ReadFile)
	if err != nil {
		return nil, err
	}
	input := diagnose.Input{Scheme: v.Scheme, Params: v.Params, Previous: v.stillAccepted(options.Now)}
	input.Params.Time = options.Now
	input.Params.Callback = options.Callback
	report, err := diagnose.RunPaste(ctx, input, pasted)
	if err != nil {
		return nil, v.Explain(err)
	}
	report.Mask(v.Redactor())
	return &Verification{Diagnosis: report, Verifier: v}, nil
}

// Compare finds where the text that someone's code signs first differs from the
// right one, which is in the trace of their request or of one's own. mask, which
// may be nil, hides what must not be quoted.
func Compare(theirs string, ours eval.Trace, mask *redact.Redactor) *Difference {
	difference := diagnose.Compare(theirs, ours, mask)
	return &difference
}
