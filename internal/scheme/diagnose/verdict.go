package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// judgement turns what an inquiry found into a report.
type judgement struct {
	*inquiry
	finding
	*Report
	// standing are the problems that are the sender's, whatever became of the paste.
	standing []eval.Problem
	// unchecked is set if the signature fails only for all that can be told.
	unchecked bool
}

func (q *inquiry) report(f finding) *Report {
	j := &judgement{inquiry: q, finding: f, Report: &Report{Scheme: q.given.Scheme.Name()}}
	j.Notes = withoutRepeats(slices.Concat(q.pasted.Notes, q.reading.Notes))
	j.addWhatWasRead()
	judged := f.attempt
	if judged.wrongOption != nil {
		j.Causes = append(j.Causes, *judged.wrongOption)
		judged = q.attempts[0]
	}
	j.weigh(judged)
	j.addCauses()
	j.addCanonical(judged)
	j.addComparison()
	j.addSearch()
	j.conclude()
	return j.Report
}

func (j *judgement) addWhatWasRead() {
	verified := j.attempt.verified
	j.Nonce = j.attempt.reading.Sent[syntax.TheNonce].String()
	if year := verified.Time.Year(); 0 <= year && year <= 9999 { // JSON has no others
		j.SignedAt = verified.Time
	}
	j.NotCovered = verified.Uncovered
	if verified.Opened.Encrypted || verified.Opened.Wrapped {
		j.Opened = j.diagnosis.redactor.Text(verified.Opened.Body)
	}
	if len(j.lacking) == 0 {
		j.Notes = append(j.Notes, sentences(verified.Notes)...)
	}
	// A rule may be about a part that has only a stand-in.
	if !j.pasted.Lacks(paste.Body) && !j.pasted.Lacks(paste.URL) {
		j.Warnings = sentences(verified.Warnings)
	}
}

// weigh sets aside each problem that the paste or a missing secret can account for.
func (j *judgement) weigh(judged *attempt) {
	j.unchecked = judged.params.Keyless
	for _, p := range judged.problems {
		doubts := j.doubtsOn(judged, p)
		switch {
		case p.Fault == eval.FaultTime && hasMalformedTime(judged):
		case p.Fault == eval.FaultSignature && j.reproduced && unshakable(j.mistakes, doubts, j.pasted.Length):
			j.standing = append(j.standing, p)
		case p.Fault == eval.FaultContent && j.explainsDespite(doubts, p):
			j.standing = append(j.standing, p)
		case len(doubts) > 0 || len(j.lacking) > 0 && j.needsSecret(judged, p):
			j.addDoubts(doubts)
			j.unchecked = j.unchecked || p.Fault == eval.FaultSignature
		default:
			j.standing = append(j.standing, p)
		}
	}
	if j.unchecked {
		j.noteGuess()
	}
	problems := j.standing
	if j.batch != nil && len(problems) > 0 {
		problems = j.batch.problems
	}
	for _, p := range problems {
		j.Problems = append(j.Problems, Problem(p))
	}
}

// noteGuess keeps mistakes that the paste's damage may have made as no more than a note.
func (j *judgement) noteGuess() {
	if j.reproduced && !j.pasted.Lacks(paste.Body) && !j.pasted.Lacks(paste.URL) {
		for _, cause := range causesOf(j.mistakes) {
			j.Notes = append(j.Notes, "If the paste is exact after all: "+cause.Message)
		}
	}
	j.reproduced = false
	j.mistakes = nil
}

func (j *judgement) needsSecret(a *attempt, p eval.Problem) bool {
	if p.Fault == eval.FaultSignature || p.Fault == eval.FaultCiphertext {
		return true
	}
	return slices.ContainsFunc(a.reading.Claims, func(c syntax.Claim) bool {
		restsOnStandIn := slices.ContainsFunc(j.lacking, func(name string) bool { return j.def.MadeFrom(c.Expr, syntax.VariableRef(name)) })
		return c.Message == p.Message && restsOnStandIn
	})
}

// explainsDespite reports whether a mistake accounts for a field such as a digest,
// although the part that it is made from is in doubt.
func (j *judgement) explainsDespite(doubts []paste.Doubt, p eval.Problem) bool {
	i := slices.IndexFunc(j.attempt.reading.Claims, func(c syntax.Claim) bool { return c.Message == p.Message })
	if len(doubts) == 0 || i < 0 {
		return false
	}
	mistakes, _ := j.explain(j.attempt, j.attempt.reading.Claims[i])
	return len(causesOf(mistakes)) > 0 && unshakable(mistakes, doubts, j.pasted.Length)
}

func (j *judgement) stands(fault eval.Fault) bool {
	return slices.ContainsFunc(j.standing, func(p eval.Problem) bool { return p.Fault == fault })
}

// isExcused reports whether a problem of the finding's attempt was set aside.
func (j *judgement) isExcused(message string) bool {
	if j.attempt.wrongOption != nil {
		return slices.ContainsFunc(j.attempt.problems, func(p eval.Problem) bool {
			return p.Message == message && len(j.doubtsOn(j.attempt, p)) > 0
		})
	}
	return !slices.ContainsFunc(j.standing, func(p eval.Problem) bool { return p.Message == message })
}

func (j *judgement) addCauses() {
	explained, unexplained := j.contentCauses()
	j.Causes = slices.Concat(j.Causes, explained, causesOf(j.mistakes), j.fieldCauses())
	if j.reproduced {
		j.addForm()
	} else {
		j.Causes = append(j.Causes, j.visibleCauses()...)
	}
	if j.reproduced && len(j.Causes)+len(unexplained) == 0 && j.stands(eval.FaultSignature) && j.attempt.reading.Signature != nil {
		const spelling = "The signature's bytes are right, but not written as %s expects. Check its padding, its case and its percent-encoding."
		j.Causes = append(j.Causes, Cause{Output, fmt.Sprintf(spelling, j.vendor)})
	}
	j.addTime()
	for _, cause := range unexplained {
		if !slices.ContainsFunc(j.Causes, func(c Cause) bool { return c.Kind == cause.Kind }) {
			j.Causes = append(j.Causes, cause)
		}
	}
}

// addForm says which secret and which form of the scheme made the signature.
func (j *judgement) addForm() {
	j.Secret = j.attempt.secret
	for _, option := range j.def.Options {
		if !option.AcceptAny {
			continue
		}
		value := j.attempt.option(option)
		j.Options = merged(j.Options, map[string]string{option.Name: value})
		if value != option.Default && option.About != "" {
			j.Notes = append(j.Notes, fmt.Sprintf("It has the form %s=%s. %s", option.Name, value, sentence(option.About)))
		}
	}
	j.forms = Forms(j.Input.Scheme, j.Options)
}

// addCanonical shows their string beside the one that the judged attempt calls for.
func (j *judgement) addCanonical(judged *attempt) {
	const canonical = syntax.StepRef(syntax.CanonicalStep)
	j.Trace = judged.verified.Trace
	if !judged.signed() {
		return
	}
	contradicts := j.stands(eval.FaultContent) || j.stands(eval.FaultMalformed)
	right := newGraph(j.def, judged.reading, contradicts)
	j.Expected = right.show(right.build(canonical))
	switch {
	case !j.reproduced:
	case j.search == nil:
		j.Theirs = j.Expected
	default:
		j.Theirs = j.search.graph.show(j.search.graph.build(canonical), j.mistakes...)
		j.Diff = diff(j.Expected, j.Theirs)
	}
}

// addComparison takes the sender's own word for what they signed.
func (j *judgement) addComparison() {
	if j.Canonical == "" {
		return
	}
	if len(j.Trace) == 0 {
		j.Notes = append(j.Notes, "Their canonical string was not compared, because the request lacks what it is built from.")
		return
	}
	difference := Compare(j.Canonical, j.Trace, j.diagnosis.redactor.WithCards())
	j.Comparison = &difference
	if difference.finding != "" && !j.reproduced && len(j.Doubts) == 0 {
		j.Causes = append(j.Causes, Cause{kindOfPart(j.def, j.attempt.reading, difference.Part), difference.finding})
	}
}

// addSearch says what was tried, and what can be ruled out without the signature.
func (j *judgement) addSearch() {
	if j.reproduced || !j.attempt.signed() {
		return
	}
	j.RuledOut = j.ruledOut()
	if j.unchecked || j.search == nil || len(j.search.trials) == 0 && !j.budget.cutSingles {
		return
	}
	j.Tried = tried(j.search)
	switch {
	case j.budget.cutSingles && j.budget.guesses <= 0:
		j.Incomplete = true
		j.Notes = append(j.Notes, "Checking a guess against this kind of key is slow, so only the likeliest mistakes were tried. "+
			"Their canonical string would settle it.")
	case j.budget.cutSingles:
		j.Incomplete = true
		j.Tried = nil
		j.Notes = append(j.Notes, "The request is too large to try every single mistake, or any pairs. Try a smaller one.")
	case j.budget.cutPairs:
		j.Incomplete = true
		j.Notes = append(j.Notes, "There was too much to compute, so pairs of mistakes and the rarer single ones were not all searched.")
	}
}

func (j *judgement) conclude() {
	j.addSecretDoubt()
	switch {
	case len(j.standing) > 0 || len(j.Causes) > 0:
		j.Verdict = Invalid
	case len(j.Doubts) == 0:
		j.Verdict = Valid
		j.addProviso()
	case j.lacksOnlyBody():
		j.Verdict = Valid
		j.proviso = "the body is not in the paste, so it was not compared with the digest that is signed"
	default:
		j.Verdict = Unknown
	}
	j.Valid = j.Verdict == Valid
	j.confirmed = j.reproduced && len(causesOf(j.mistakes)) == 0
	for i, cause := range j.Causes {
		j.Causes[i] = j.reword(cause)
	}
	if j.Causes == nil {
		j.Causes = []Cause{}
	}
}

func (j *judgement) addSecretDoubt() {
	var doubt Doubt
	switch {
	case len(j.lacking) > 0:
		names := strings.Join(j.lacking, " and ")
		if names == "secret" {
			names = "the secret"
		}
		doubt = Doubt{Part: SecretPart, Name: j.lacking[0], Reason: "the signature cannot be checked without " + names}
		doubt.Ask = "Verify it again with " + names + ", or ask the sender for the text that their code signs."
	case j.attempt.onlyEncrypted:
		doubt = Doubt{Part: "signature", Reason: "the message is only encrypted, which does not show who sent it"}
		doubt.Ask = "Check the connection's client certificate, or give the variables that make the scheme sign."
	default:
		return
	}
	j.Doubts = append(j.Doubts, doubt)
}

// lacksOnlyBody reports whether the signature is right, and all that is left open
// is a digest of a body that the paste does not have.
func (j *judgement) lacksOnlyBody() bool {
	return j.reproduced && len(j.Doubts) == 1 && j.Doubts[0].Part == string(paste.Body) && j.pasted.Lacks(paste.Body)
}

func (j *judgement) addProviso() {
	for _, doubt := range j.pasted.Doubts {
		if doubt.Part == paste.Body && doubt.State == paste.Altered && j.pasted.Length >= 0 {
			j.Warnings = append(j.Warnings,
				"Content-Length does not fit the body that is signed. If it was sent so, the receiver read another body.")
		}
	}
	doubts := j.unconfirmed(j.attempt)
	if len(doubts) == 0 {
		return
	}
	j.addDoubts(doubts)
	j.proviso = "only if it was sent as " + j.address() + ", which the paste does not show"
}

// sentence leaves a name such as encData at its start as it is spelt.
func sentence(message string) string {
	message = strings.TrimSuffix(cmp.Or(message, "?"), ".") + "."
	first, _, _ := strings.Cut(message, " ")
	if first != strings.ToLower(first) || strings.ContainsAny(strings.TrimSuffix(first, "."), "_.") {
		return message
	}
	return strings.ToUpper(message[:1]) + message[1:]
}

func withoutRepeats(list []string) []string {
	var kept []string
	for _, item := range list {
		if !slices.Contains(kept, item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func sentences(messages []string) []string {
	list := make([]string, len(messages))
	for i, message := range messages {
		list[i] = sentence(message)
	}
	return list
}
