package eval

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/syntax"
)

// at returns the time of signing that a stamp gives.
func (s stamp) at() time.Time {
	at, _ := s.clock.Parse(s.text.Reveal()) // the reader has checked it
	return at
}

// settleTime takes the time of signing from the most exact stamp of the main
// clock, and makes claims of its others. It returns the stamps that can be stale.
func (r *reader) settleTime() []stamp {
	if len(r.stamps) == 0 {
		return nil
	}
	main := slices.DeleteFunc(slices.Clone(r.stamps), func(s stamp) bool { return !s.clock.Main() })
	rest := slices.DeleteFunc(r.stamps, func(s stamp) bool { return s.clock.Main() })
	if len(main) == 0 {
		return rest
	}
	best := slices.MinFunc(main, func(a, b stamp) int { return a.clock.Coarseness() - b.clock.Coarseness() })
	r.now = best.at()
	for _, other := range main {
		if other.clock != best.clock {
			r.claims = append(r.claims, claim{other.field, syntax.Literal(other.clock.Format(r.now)), []Text{other.text}})
		}
	}
	r.forget()
	return append([]stamp{best}, rest...)
}

// judge returns what is wrong with a claim, if anything. A claim about a value
// with a hole in it is not decided.
func (r *reader) judge(c claim) (problem *Problem, decided bool) {
	name, _, _ := strings.Cut(c.field, " ")
	if r.def.CarriesSignature(c.expr) {
		holds, decided := r.judgeSignature(c)
		if holds || !decided {
			return nil, decided
		}
		return &Problem{FaultSignature, name, "the signature in " + c.field + " does not match"}, true
	}
	want := r.value(c.expr)
	if hasHole(want) || c.holds(want) {
		return nil, !hasHole(want)
	}
	isVariable := func(x syntax.Expr) bool {
		_, is := x.(syntax.VariableRef)
		return is
	}
	if r.def.Reaches(c.expr, isVariable) && r.def.MadeFrom(c.expr, syntax.Body) {
		return &Problem{FaultContent, name, fmt.Sprintf("%s does not hold the expected %s", c.field, syntax.Name(c.expr))}, true
	}
	if r.def.Reaches(c.expr, isVariable) {
		return &Problem{FaultCredential, name, fmt.Sprintf("%s does not hold the expected %s", c.field, syntax.Name(c.expr))}, true
	}
	return &Problem{FaultContent, name, fmt.Sprintf("%s has %.200q where this request calls for %.200q", c.field, c.values[0], want)}, true
}

func (r *reader) judgeSignature(c claim) (holds, decided bool) {
	if r.params.Keyless {
		return false, false
	}
	if call := r.signingCall(); call != nil && !r.signing {
		return r.judgeKeySignature(c, call)
	}
	want := r.value(c.expr)
	return !hasHole(want) && c.holds(want), !hasHole(want)
}

func (c claim) holds(want Text) bool {
	return slices.ContainsFunc(c.values, func(got Text) bool { return equal(got, want) })
}

// judgeList holds a sender's list of what is signed against the scheme's.
func (r *reader) judgeList(c claim) *Problem {
	field, _, _ := strings.Cut(c.field, " ")
	ref := c.expr.(syntax.StepRef)
	names := r.namesIn(ref, c.values[0].Reveal())
	required := listedNames(r.value(r.def.Step(string(ref)).MustList).Reveal())
	left := slices.DeleteFunc(slices.Clone(required), func(name string) bool { return slices.Contains(names, name) })
	if len(left) > 0 {
		return &Problem{FaultUncovered, field, fmt.Sprintf("%s does not list %s among what is signed", c.field, strings.Join(left, ", "))}
	}
	seen := map[string]bool{}
	for _, name := range names {
		if seen[name] {
			return &Problem{FaultMalformed, field, fmt.Sprintf("%s lists %.80q twice among what is signed", c.field, name)}
		}
		seen[name] = true
	}
	orders := func(x syntax.Expr) bool {
		join, isJoin := x.(*syntax.Join)
		return isJoin && join.Order == c.expr && len(r.activeParts(join)) != len(names)
	}
	if r.def.Reaches(syntax.StepRef(syntax.SignatureStep), orders) {
		message := fmt.Sprintf("%s has %.200q where this request calls for %.200q", c.field, c.values[0], strings.Join(required, " "))
		return &Problem{FaultContent, field, message}
	}
	return nil
}

// namesIn cuts a sender's list as the loop over it does, so that a name which the
// loop does not see cannot count as listed.
func (r *reader) namesIn(ref syntax.StepRef, list string) []string {
	mark := ""
	r.def.Uses(func(x syntax.Expr) bool {
		if loop, isLoop := x.(*syntax.Loop); isLoop && loop.List == syntax.Expr(ref) {
			mark = loop.Split
		}
		return mark != ""
	})
	if mark == "" {
		return listedNames(list)
	}
	var names []string
	for piece := range strings.SplitSeq(strings.ToLower(list), mark) {
		if name := strings.Trim(piece, ` "`); name != "" {
			names = append(names, name)
		}
	}
	return names
}

// inspection lays open what the reader found, for diagnosis.
func (r *reader) inspection() syntax.Reading {
	if r.sent == nil {
		r.sent = map[syntax.Expr]Text{}
	}
	reading := syntax.Reading{
		Value:     r.value,
		Parts:     r.activeParts,
		Unroll:    r.unroll,
		Sent:      r.sent,
		Signature: r.keySignature(),
	}
	for _, c := range r.claims {
		claim := syntax.Claim{Field: c.field, Expr: c.expr, Values: c.values}
		if problem, _ := r.judge(c); problem != nil {
			claim.Fault = string(problem.Fault)
			claim.Message = problem.Message
		}
		reading.Claims = append(reading.Claims, claim)
	}
	return reading
}

// equal takes the same time wherever the texts differ, and hashes them first so
// that it does not tell their lengths either.
func equal(a, b Text) bool {
	x := sha256.Sum256([]byte(a.Reveal()))
	y := sha256.Sum256([]byte(b.Reveal()))
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}

// formOf shows what an output looks like.
func (r *reader) formOf(x syntax.Expr) string {
	if ref, isRef := x.(syntax.StepRef); isRef {
		x = r.def.Step(string(ref)).Value
	}
	switch x := x.(type) {
	case syntax.Clock:
		return "of " + x.Format(time.Date(2024, 1, 31, 23, 59, 58, 0, time.UTC))
	case *syntax.Join:
		var fields []string
		for _, part := range x.Parts {
			fields = append(fields, part.Source)
		}
		return strings.Join(fields, x.Separator)
	case *syntax.Template:
		last := len(x.Pieces) - 1
		if fields, isJoin := x.Pieces[last].(*syntax.Join); isJoin {
			return strings.Trim(syntax.Name(&syntax.Template{Pieces: x.Pieces[:last]}), "'") + r.formOf(fields)
		}
	}
	return syntax.Name(x)
}

func describeAge(age time.Duration) string {
	size := age.Abs().Round(time.Second).String()
	if days := int(age.Abs().Hours() / 24); days > 100*365 {
		size = "centuries"
	} else if days > 1 {
		size = fmt.Sprintf("%d days", days)
	}
	if age < 0 {
		return size + " ahead"
	}
	return size + " old"
}
