// Package diagnose says why a signature is wrong.
//
// [Run] verifies a request. If the signature does not match, it makes the
// mistakes that integrators make, singly and in pairs, until one gives the very
// signature that was sent. A mistake is an edit to the scheme's expressions, so
// it applies to any scheme. [Compare] finds where two canonical strings part,
// [ExplainRefusal] and [ClockDrift] read a gateway's answer, and [Breakages]
// makes mistakes on purpose.
package diagnose

import (
	"context"
	"slices"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// Input is a request to judge.
type Input struct {
	Scheme  *eval.Scheme
	Request eval.Request
	// Params are the verifier's, as for [eval.Scheme.Verify].
	Params eval.Params
	// Previous holds, by variable, the values from before a rotation that are still good.
	Previous map[string]eval.Text
}

// Run verifies a request and, if it is not valid, searches for the reason. An
// error is a fault in the Params, such as a [*eval.MissingError], or the context's.
func Run(ctx context.Context, in Input) (*Report, error) {
	report, _, err := runBodies(ctx, in, []eval.Request{in.Request})
	return report, err
}

// RunPaste is [Run] with a pasted request in place of in.Request. Of the ways to
// read its body, the one that needs the fewest mistakes is believed.
func RunPaste(ctx context.Context, in Input, paste *paste.Paste) (*Report, error) {
	in.Request = paste.Request
	var bodies []eval.Request
	for _, reading := range paste.Readings {
		bodies = append(bodies, reading.Request)
	}
	report, chosen, err := runBodies(ctx, in, bodies)
	if err != nil {
		return nil, err
	}
	notes := slices.Clone(paste.Notes)
	notes = append(notes, paste.Readings[chosen].Notes...)
	report.Notes = append(notes, report.Notes...)
	return report, nil
}

// runBodies returns the best report, and the index of the body that it is about.
func runBodies(ctx context.Context, in Input, bodies []eval.Request) (*Report, int, error) {
	redactor, budget := in.redactor(), newBudget(ctx)
	var inquiries []*inquiry
	for i, body := range bodies {
		in.Request = markSecrets(body, redactor)
		in.Request.Body = redactor.Text(body.Body)
		attempts, err := verifyAll(in)
		if err != nil {
			return nil, 0, err
		}
		url, _ := weburl.Split(in.Request.URL) // verifying has read it
		q := &inquiry{Input: in, budget: budget, def: definitionOf(in.Scheme), vendor: vendorOf(in.Scheme), url: url, attempts: attempts}
		if attempts[0].authentic() {
			return q.report(finding{attempt: attempts[0], reproduced: true}), i, ctx.Err()
		}
		inquiries = append(inquiries, q)
	}
	chosen, found := investigate(inquiries)
	report := inquiries[chosen].report(found)
	if err := ctx.Err(); err != nil {
		return nil, 0, err
	}
	return report, chosen, nil
}

func (in Input) redactor() *redact.Redactor {
	var secrets []string
	for _, variables := range []map[string]eval.Text{in.Params.Variables, in.Previous} {
		for name, value := range variables {
			if declared, _ := definitionOf(in.Scheme).Variable(name); declared.Secret || taint.HasSecret(value) {
				secrets = append(secrets, value.Reveal())
			}
		}
	}
	return redact.New(secrets...)
}

// markSecrets taints the secrets in a URL and headers that came as plain text,
// so that whatever quotes them is masked.
func markSecrets(request eval.Request, redactor *redact.Redactor) eval.Request {
	request.URL, request.Headers = redactor.Text(request.URL), slices.Clone(request.Headers)
	for i, h := range request.Headers {
		request.Headers[i].Value = redactor.Text(h.Value)
	}
	return request
}
