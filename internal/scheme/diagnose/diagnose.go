// Package diagnose says why a signature is wrong.
//
// [Run] verifies a request. If the signature does not match, it makes the
// mistakes that integrators make, singly and in pairs, until one gives the very
// signature that was sent. A mistake is an edit to the scheme's expressions, so
// it applies to any scheme. [RunPaste] does the same for a request that may have
// been damaged in copying, or without the secret, and then has a third verdict:
// [Unknown]. [Compare] finds where two canonical strings part, [ExplainRefusal]
// and [ClockDrift] read a gateway's answer, and [Breakages] makes mistakes on purpose.
package diagnose

import (
	"context"
	"fmt"
	"slices"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// mostSearched is how many readings of one paste are searched for mistakes.
const mostSearched = 6

// Input is a request to judge.
type Input struct {
	Scheme  *eval.Scheme
	Request eval.Request
	// Params are the verifier's, as for [eval.Scheme.Verify].
	Params eval.Params
	// Previous holds, by variable, the values from before a rotation that are still good.
	Previous map[string]eval.Text
	// OtherSecrets are masked like the scheme's own, before anything is quoted in part.
	OtherSecrets []string
	// Canonical is the text that the sender says they signed, if they have said.
	Canonical string
}

// Run verifies a request and, if it is not valid, searches for the reason. An
// error is a fault in the Params, such as a [*eval.MissingError], or the context's.
func Run(ctx context.Context, in Input) (*Report, error) {
	exact := &paste.Paste{Readings: []paste.Reading{{Request: in.Request}}}
	return newDiagnosis(ctx, in, exact).judge()
}

// RunPaste is [Run] with a pasted request in place of in.Request. Of its readings,
// the one that needs the fewest mistakes is believed, and nothing is held against
// the sender that the paste's damage could explain. A missing secret is no error:
// everything else is checked.
func RunPaste(ctx context.Context, in Input, pasted *paste.Paste) (*Report, error) {
	d := newDiagnosis(ctx, in, pasted)
	d.mayLackSecret = true
	return d.judge()
}

// diagnosis is what the inquiries into the readings of one request share.
type diagnosis struct {
	given         Input
	pasted        *paste.Paste
	budget        *budget
	redactor      *redact.Redactor
	mayLackSecret bool
	// lacking names the variables that have stand-ins. With any, nothing is valid.
	lacking []string
}

func newDiagnosis(ctx context.Context, in Input, pasted *paste.Paste) *diagnosis {
	return &diagnosis{given: in, pasted: pasted, budget: newBudget(ctx), redactor: in.redactor()}
}

func (d *diagnosis) judge() (*Report, error) {
	var inquiries []*inquiry
	for i, reading := range d.readings() {
		q, err := d.inquire(reading)
		switch {
		case d.budget.ctx.Err() != nil:
			return nil, d.budget.ctx.Err()
		case err != nil && i == 0:
			return nil, err
		case err != nil:
		case q.attempts[0].authentic():
			return q.report(finding{attempt: q.attempts[0], reproduced: q.attempts[0].signed() && len(d.lacking) == 0}), nil
		default:
			inquiries = append(inquiries, q)
		}
	}
	inquiries = worthSearching(inquiries)
	chosen, found := investigate(inquiries)
	report := inquiries[chosen].report(found)
	if err := d.budget.ctx.Err(); err != nil {
		return nil, err
	}
	return report, nil
}

// inquire verifies one reading.
func (d *diagnosis) inquire(reading reading) (*inquiry, error) {
	in := d.given
	in.Request = markSecrets(reading.Request, d.redactor)
	whole := in.Scheme.Definition()
	in.Scheme = in.Scheme.Side(in.Request, in.Params)
	attempts, err := d.verifyWithStandIns(&in)
	if err != nil {
		return nil, err
	}
	q := &inquiry{
		Input:      in,
		diagnosis:  d,
		reading:    reading,
		def:        in.Scheme.Definition(),
		vendor:     vendorOf(d.given.Scheme),
		fromVendor: in.Params.Callback || in.Params.Response || whole.Callback,
		attempts:   attempts,
	}
	q.url, _ = weburl.Split(in.Request.URL) // verifying has read it
	if q.def.Batch != "" && !attempts[0].authentic() {
		q.narrowToItem()
	}
	return q, nil
}

// narrowToItem turns the inquiry to the first item of a batch that fails.
func (q *inquiry) narrowToItem() {
	whole := q.attempts[0]
	failed := slices.IndexFunc(whole.verified.Items, func(item eval.Item) bool { return len(item.Problems) > 0 })
	items, err := q.Scheme.Items(q.Request)
	if err != nil || failed < 0 || failed >= len(items) {
		return
	}
	def := *q.def
	def.Batch = ""
	in := q.Input
	in.Scheme = eval.New(&def)
	in.Request = items[failed]
	attempts, err := verifyAll(in)
	if err != nil {
		return
	}
	q.Input = in
	q.def = &def
	q.attempts = attempts
	q.batch = whole
	q.item = fmt.Sprintf("item %d of %d", failed+1, len(items))
}

// worthSearching keeps the readings that fit their own fields best, such as a
// digest, and of those that give the same signed text only the first.
func worthSearching(inquiries []*inquiry) []*inquiry {
	fewest := slices.MinFunc(inquiries, func(a, b *inquiry) int { return a.likeliest().flaws - b.likeliest().flaws }).likeliest().flaws
	var kept []*inquiry
	for _, q := range inquiries {
		isRepeat := slices.ContainsFunc(kept, func(other *inquiry) bool { return other.signedText() == q.signedText() })
		if q.likeliest().flaws == fewest && !isRepeat && !q.reading.guessed && len(kept) < mostSearched {
			kept = append(kept, q)
		}
	}
	if len(kept) == 0 {
		return inquiries[:1]
	}
	return kept
}

func (in Input) redactor() *redact.Redactor {
	secrets := slices.Clone(in.OtherSecrets)
	def := in.Scheme.Definition()
	for _, variables := range []map[string]eval.Text{in.Params.Variables, in.Previous} {
		for name, value := range variables {
			declared, _ := def.Variable(name)
			// A key is long to search for, and no request has a reason to hold it.
			if (declared.Secret || taint.HasSecret(value)) && declared.Key == "" {
				secrets = append(secrets, value.Reveal())
			}
		}
	}
	return redact.New(secrets...)
}

// markSecrets taints the secrets in a request that came as plain text, so that
// whatever quotes them is masked.
func markSecrets(request eval.Request, redactor *redact.Redactor) eval.Request {
	request.URL = redactor.Text(request.URL)
	request.Body = redactor.Text(request.Body)
	request.Headers = slices.Clone(request.Headers)
	for i, h := range request.Headers {
		request.Headers[i].Value = redactor.Text(h.Value)
	}
	return request
}
