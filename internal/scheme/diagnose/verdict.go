package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// usualTolerance is when a time is worth a note, if the vendor publishes no limit.
const usualTolerance = 15 * time.Minute

func (q *inquiry) report(f finding) *Report {
	a := f.attempt
	r := &Report{Valid: a.authentic() && len(a.problems) == 0, Scheme: q.def.Name, Causes: []Cause{}, Nonce: a.reading.Sent[syntax.TheNonce].String()}
	if year := a.verified.Time.Year(); 0 <= year && year <= 9999 { // JSON has no others
		r.SignedAt = a.verified.Time
	}
	judged := a
	if a.wrongOption != nil {
		judged, r.Causes = q.attempts[0], append(r.Causes, *a.wrongOption)
	}
	r.Trace = judged.verified.Trace
	for _, p := range judged.problems {
		r.Problems = append(r.Problems, Problem(p))
	}
	explained, unexplained := q.contentCauses(a)
	r.Causes = slices.Concat(r.Causes, explained, causesOf(f.mistakes), q.fieldCauses(a))
	if f.reproduced {
		q.addReproduced(r, a, unexplained)
	} else if f.search != nil && len(f.search.trials) > 0 {
		r.RuledOut = ruledOut(f.search)
	}
	if r.Causes == nil {
		r.Causes = []Cause{}
	}
	q.addCanonical(r, f, judged)
	q.noteLimits(r, f.reproduced && len(unexplained) == 0)
	return r
}

// addReproduced adds what can be said only once the signature is accounted for:
// then the time, and any field that does not fit, are what the sender signed.
func (q *inquiry) addReproduced(r *Report, a *attempt, unexplained []Cause) {
	r.Secret = a.secret
	for _, option := range q.def.Options {
		if option.AcceptAny {
			r.Options = merged(r.Options, map[string]string{option.Name: a.option(option)})
		}
	}
	if stamps := stampsOf(a.reading); len(stamps) > 0 && !a.verified.Time.IsZero() {
		tolerance := cmp.Or(a.params.Tolerance, q.def.Tolerance)
		causes := judgeTime(q.vendor, stamps[0], a.verified.Time, a.params.Time, cmp.Or(tolerance, usualTolerance))
		if a.has(eval.FaultTime) {
			r.Causes = append(r.Causes, causes...)
		} else if tolerance == 0 && len(causes) > 0 {
			r.Notes = append(r.Notes, q.timeNote(causes[0], a))
		}
	}
	for _, cause := range unexplained {
		if !slices.ContainsFunc(r.Causes, func(c Cause) bool { return c.Kind == cause.Kind }) {
			r.Causes = append(r.Causes, cause)
		}
	}
}

func (q *inquiry) timeNote(cause Cause, a *attempt) string {
	if strings.Contains(cause.Message, "tolerance") {
		cause.Message = fmt.Sprintf("The time is %s the present.", apart(a.verified.Time.Sub(a.params.Time)))
	}
	return fmt.Sprintf("%s %s publishes no tolerance, so the time was not held against the request.", cause.Message, q.vendor)
}

// contentCauses covers the fields that do not fit the request.
func (q *inquiry) contentCauses(a *attempt) (explained, unexplained []Cause) {
	claims := slices.DeleteFunc(slices.Clone(a.reading.Claims), func(c syntax.Claim) bool { return c.Fault != string(eval.FaultContent) })
	for _, claim := range claims[:min(len(claims), mostClaims)] {
		causes, kind := q.explain(a, claim)
		if explained = append(explained, causes...); len(causes) > 0 {
			continue
		}
		message := claim.Message + ". Make it from the request as it is sent."
		if kind == Body {
			message = claim.Field + " is not that of the body that was sent, so the body changed after it was hashed. " + signWhatIsSent
		}
		unexplained = append(unexplained, Cause{kind, message})
	}
	return explained, unexplained
}

// fieldCauses covers what is missing, malformed or someone else's.
func (q *inquiry) fieldCauses(a *attempt) []Cause {
	var causes []Cause
	for _, p := range a.problems {
		switch p.Fault {
		case eval.FaultUnsigned:
			causes = append(causes, Cause{Header, sentence(p.Message) + " Sign the request, and check that nothing on the way removes it."})
		case eval.FaultMissing:
			causes = append(causes, Cause{Header, fmt.Sprintf("%s %s requires it; add it before signing.", sentence(p.Message), q.vendor)})
		case eval.FaultMalformed:
			causes = append(causes, q.malformedCauses(a, p)...)
		case eval.FaultCredential:
			causes = append(causes, Cause{Credentials, p.Message + ". Check that both sides use the same account and environment."})
		}
	}
	return causes
}

func (q *inquiry) malformedCauses(a *attempt, p eval.Problem) []Cause {
	plain := []Cause{{Header, p.Message + ". Write it in that form."}}
	i := slices.IndexFunc(q.def.Outputs, func(o syntax.Output) bool { return slices.Contains(o.Names(), p.Field) })
	if i < 0 {
		return plain
	}
	for _, sent := range stampsOf(a.reading) {
		_, ok := sent.clock.Parse(sent.text)
		if !ok && q.def.Reaches(q.def.Outputs[i].Value, func(x syntax.Expr) bool { return x == syntax.Expr(sent.clock) }) {
			return []Cause{{Time, fmt.Sprintf("The time in %s is not in the form that %s expects. Write it like %s.", p.Field, q.vendor, sent.clock.Format(a.params.Time))}}
		}
	}
	if claim, searchable := q.malformed(q.def.Outputs[i], p.Field); searchable {
		if causes, _ := q.explain(a, claim); len(causes) > 0 {
			return causes
		}
	}
	return plain
}

func sentence(message string) string { return strings.ToUpper(message[:1]) + message[1:] + "." }

// addCanonical shows their string beside the one that the judged attempt calls for.
func (q *inquiry) addCanonical(r *Report, f finding, judged *attempt) {
	const canonical = syntax.StepRef(syntax.CanonicalStep)
	contradicts := judged.has(eval.FaultContent) || judged.has(eval.FaultMalformed)
	right := newGraph(q.def, judged.reading, contradicts)
	r.Expected = right.show(right.build(canonical))
	switch {
	case !f.reproduced:
	case f.search == nil:
		r.Theirs = r.Expected
	default:
		r.Theirs = f.search.graph.show(f.search.graph.build(canonical), f.mistakes...)
		r.Diff = diff(r.Expected, r.Theirs)
	}
}

func (q *inquiry) noteLimits(r *Report, solved bool) {
	switch {
	case solved:
	case q.budget.cutSingles:
		r.Incomplete, r.Notes = true, append(r.Notes, "The request is too large to try every single mistake, or any pairs. Try a smaller one.")
		r.RuledOut = nil
	case q.budget.cutPairs:
		r.Incomplete, r.Notes = true, append(r.Notes, "The request is large, so pairs of mistakes and the rarer single ones were not all searched. Try a smaller body.")
	}
}

// ruledOut names the kinds of mistake that could have changed this signature.
func ruledOut(s *search) []string {
	var list []string
	for _, kind := range []struct {
		Kind
		examples string
	}{
		{Body, "reformatted, empty, or with another ending"},
		{Layout, "parts left out or swapped, other separators, cases and hashes"},
		{Query, "left out, reordered or encoded differently"},
		{Time, "another unit, or the clock read twice"},
		{Path, "segments, slashes, or the whole URL"},
		{Key, "decoded or not, stray whitespace, or another credential in its place"},
		{LineEndings, "CRLF, LF or a literal backslash-n"},
		{Charset, "other encodings, or a byte-order mark"},
		{Output, "other forms of hex and Base64"},
	} {
		if slices.ContainsFunc(s.trials, func(t *trial) bool { return t.kind == kind.Kind && !t.latent }) {
			list = append(list, string(kind.Kind)+": "+kind.examples)
		}
	}
	if !s.cutPairs {
		list = append(list, "any two of these together")
	}
	return list
}
