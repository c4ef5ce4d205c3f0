// Package diagnose says why a signature is wrong.
package diagnose

import (
	"context"
	"errors"
	"time"

	"sigpost/internal/pasted"
	"sigpost/signing"
)

// Input is a request to judge.
type Input struct {
	Scheme  *signing.Scheme
	Request signing.Request
	// Params are the verifier's, as for [signing.Scheme.Verify].
	Params signing.Params
	// Previous holds, by variable, the values from before a rotation that are still good.
	Previous map[string]signing.Text
}

// Run verifies a request and, if it is not valid, searches for the reason. An
// error is a fault in the Params, such as a [*signing.MissingError], or the context's.
func Run(ctx context.Context, in Input) (*Report, error) {
	verified, err := in.Scheme.Verify(in.Request, in.Params)
	var refused *signing.VerifyError
	if err != nil && !errors.As(err, &refused) {
		return nil, err
	}
	r := &Report{Valid: err == nil, Scheme: in.Scheme.Name(), Causes: []Cause{}, SignedAt: verified.Time, Nonce: verified.Nonce, Options: verified.Options}
	if refused != nil {
		for _, p := range refused.Problems {
			r.Problems = append(r.Problems, Problem(p))
		}
	}
	return r, ctx.Err()
}

// RunPaste is [Run] with a pasted request in place of in.Request.
func RunPaste(ctx context.Context, in Input, paste *pasted.Paste) (*Report, error) {
	in.Request = paste.Request
	return Run(ctx, in)
}

// Summary is the verdict in one line that is safe to print.
func (r *Report) Summary() string { return r.Scheme }

// String renders the whole report as lines that are safe to print.
func (r *Report) String() string { return r.Summary() + "\n" }

// Difference is where two canonical strings part.
type Difference struct {
	Same bool `json:"same"`
	// Step is the title of the step that their text is closest to, and Part the
	// label of the part that holds the first difference.
	Step string `json:"step"`
	Part string `json:"part,omitempty"`
	// Offset counts bytes from 0; Line and Column count from 1.
	Offset int `json:"offset"`
	Line   int `json:"line"`
	Column int `json:"column"`
	// Before is the shared text that leads up to the difference; Expected and
	// Theirs are what follows it. Secrets are masked, control characters are not.
	Before   string `json:"before"`
	Expected string `json:"expected"`
	Theirs   string `json:"theirs"`
	// Message says it all in a sentence; Hints name a likely cause.
	Message string   `json:"message"`
	Hints   []string `json:"hints,omitempty"`
}

// Compare finds the first byte at which their canonical string differs from ours.
func Compare(theirs string, ours signing.Trace) Difference {
	return Difference{Same: theirs == ours.Canonical().Reveal()}
}

// String renders the difference as lines that are safe to print.
func (d Difference) String() string { return d.Message }

// ExplainRefusal returns what the scheme file says a vendor's error means, or "".
func ExplainRefusal(scheme *signing.Scheme, status int, body string) string { return "" }

// Drift is how far the local clock is ahead of a server's.
type Drift time.Duration

// ClockDrift compares a response's Date header with the local time at which it arrived.
func ClockDrift(date string, received time.Time) (drift Drift, known bool) { return 0, false }

// Explain says in a sentence how far off the clock is, or returns "" if it is close.
func (d Drift) Explain(scheme *signing.Scheme) string { return "" }

// ResponseCheck is the outcome of [CheckResponse]. It prints as its own words.
type ResponseCheck string

// The outcomes of [CheckResponse].
const (
	NotChecked  ResponseCheck = "" // the scheme or this response is not signed
	Verified    ResponseCheck = "verified"
	NotVerified ResponseCheck = "could not be verified"
)

// CheckResponse checks the signature on the response to in.Request.
func CheckResponse(in Input, headers []signing.Header, body string) ResponseCheck { return NotChecked }

// Breakage is a mistake to make on purpose.
type Breakage struct {
	Title string
	// Kind is what [Run] calls the mistake; it is empty for a replay, which only a server can tell.
	Kind Kind
	// Sign is [signing.Scheme.Sign] with the mistake made.
	Sign func(signing.Request, signing.Params) (*signing.Signed, error)
}

// Breakages lists the mistakes that would get this request refused. Earlier is a
// request that the server has already accepted, or nil.
func Breakages(scheme *signing.Scheme, request signing.Request, params signing.Params, earlier *signing.Signed) []Breakage {
	return nil
}
