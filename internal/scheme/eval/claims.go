package eval

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// settleTime takes the time of signing from the most exact stamp, and makes
// claims of the others. It returns that stamp's field, or "" if there is none.
func (r *reader) settleTime() string {
	if len(r.stamps) == 0 {
		return ""
	}
	best := slices.MinFunc(r.stamps, func(a, b stamp) int { return a.clock.Coarseness() - b.clock.Coarseness() })
	r.now, _ = best.clock.Parse(best.text.Reveal())
	for _, other := range r.stamps {
		if other.clock != best.clock {
			r.claims = append(r.claims, claim{other.field, syntax.Literal(other.clock.Format(r.now)), []Text{other.text}})
		}
	}
	r.forget()
	return best.field
}

// judge returns what is wrong with a claim, if anything. A claim about a value
// with a hole in it is not decided.
func (r *reader) judge(c claim) (problem *Problem, decided bool) {
	want := r.value(c.expr)
	if _, hole := taint.FirstUnknown(want); hole {
		return nil, false
	}
	if slices.ContainsFunc(c.values, func(got Text) bool { return equal(got, want) }) {
		return nil, true
	}
	name, _, _ := strings.Cut(c.field, " ")
	if r.def.CarriesSignature(c.expr) {
		return &Problem{FaultSignature, name, "the signature in " + c.field + " does not match"}, true
	}
	if r.def.Reaches(c.expr, func(x syntax.Expr) bool { _, isVariable := x.(syntax.VariableRef); return isVariable }) {
		return &Problem{FaultCredential, name, fmt.Sprintf("%s does not hold the expected %s", c.field, syntax.Name(c.expr))}, true
	}
	return &Problem{FaultContent, name, fmt.Sprintf("%s has %.200q where this request calls for %.200q", c.field, c.values[0], want)}, true
}

// inspection lays open what the reader found, for diagnosis.
func (r *reader) inspection() syntax.Reading {
	reading := syntax.Reading{Value: r.value, Sent: r.sent}
	for _, c := range r.claims {
		claim := syntax.Claim{Field: c.field, Expr: c.expr, Values: c.values}
		if problem, _ := r.judge(c); problem != nil {
			claim.Fault, claim.Message = string(problem.Fault), problem.Message
		}
		reading.Claims = append(reading.Claims, claim)
	}
	return reading
}

// equal takes the same time wherever the texts differ, and hashes them first so
// that it does not tell their lengths either.
func equal(a, b Text) bool {
	x, y := sha256.Sum256([]byte(a.Reveal())), sha256.Sum256([]byte(b.Reveal()))
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}
