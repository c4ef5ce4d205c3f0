package diagnose

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// contentCauses covers the fields that do not fit the request.
func (j *judgement) contentCauses() (explained, unexplained []Cause) {
	claims := slices.DeleteFunc(slices.Clone(j.attempt.reading.Claims), func(c syntax.Claim) bool {
		return c.Fault != string(eval.FaultContent) || j.isExcused(c.Message)
	})
	for _, claim := range claims[:min(len(claims), mostClaims)] {
		mistakes, kind := j.explain(j.attempt, claim)
		causes := inField(claim.Field, causesOf(mistakes))
		explained = append(explained, causes...)
		if len(causes) > 0 {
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

func inField(field string, causes []Cause) []Cause {
	for i := range causes {
		causes[i].Message = "In " + field + ": " + causes[i].Message
	}
	return causes
}

// fieldCauses covers what is missing, malformed or someone else's.
func (j *judgement) fieldCauses() []Cause {
	var causes []Cause
	for _, p := range j.attempt.problems {
		if j.isExcused(p.Message) {
			continue
		}
		switch p.Fault {
		case eval.FaultUnsigned:
			causes = append(causes, Cause{Header, sentence(p.Message) + " Sign the request, and check that nothing on the way removes it."})
		case eval.FaultMissing:
			causes = append(causes, j.missingCause(p))
		case eval.FaultMalformed:
			causes = append(causes, j.malformedCauses(p)...)
		case eval.FaultCredential:
			causes = append(causes, Cause{Credentials, p.Message + ". Check that both sides use the same account and environment."})
		case eval.FaultUncovered:
			causes = append(causes, Cause{Layout, sentence(p.Message) + " List it, spelt just so, and sign it."})
		case eval.FaultCiphertext:
			causes = append(causes, Cause{Encryption, sentence(p.Message) + " Check which key or certificate it was encrypted to, " +
				"and that nothing changed the body."})
		}
	}
	return causes
}

func (j *judgement) missingCause(p eval.Problem) Cause {
	message := fmt.Sprintf("%s %s requires it; add it before signing.", sentence(p.Message), j.vendor)
	if output, _ := j.output(p.Field); output.RequestOnly {
		message += fmt.Sprintf(" If it is %s that sent this, verify it as a callback.", j.vendor)
	}
	return Cause{Header, message}
}

func (j *judgement) malformedCauses(p eval.Problem) []Cause {
	plain := []Cause{{Header, p.Message + "."}}
	if p.Field == string(Body) || p.Field == string(Query) {
		plain[0].Kind = Kind(p.Field)
	}
	if strings.HasPrefix(p.Message, "the ") {
		plain[0].Message = sentence(p.Message)
	}
	if strings.Contains(p.Message, " in the form ") {
		plain[0].Message += " Write it in that form."
	}
	output, found := j.output(p.Field)
	if !found {
		return plain
	}
	for _, sent := range stampsOf(j.attempt.reading) {
		_, ok := sent.clock.Parse(sent.text)
		if !ok && j.def.MadeFrom(output.Value, sent.clock) {
			const wrongForm = "The time in %s is not in the form that %s expects. Write it like %s."
			return []Cause{{Time, fmt.Sprintf(wrongForm, p.Field, j.vendor, sent.clock.Format(j.attempt.params.Time))}}
		}
	}
	value, inHeader := j.Request.Header(p.Field)
	if !inHeader || j.def.Reaches(output.Value, j.def.IsSecret) {
		return plain
	}
	mistakes, _ := j.explain(j.attempt, syntax.Claim{Field: p.Field, Expr: output.Value, Values: []eval.Text{value}})
	if causes := causesOf(mistakes); len(causes) > 0 {
		return inField(p.Field, causes)
	}
	return plain
}
