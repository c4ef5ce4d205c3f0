package eval

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/weburl"
)

// Verified is what a verifier learnt from a request.
type Verified struct {
	// Time and Nonce are the sender's; they are zero if the request has none.
	Time  time.Time
	Nonce string
	// Options holds the value that matched, for each option that the scheme
	// accepts in any form.
	Options map[string]string
	// Trace shows how the request should have been signed. The signature itself
	// is masked, since it would be valid.
	Trace Trace
}

// Verify checks a request as it was received, in constant time. A nil error
// means that the signature, the other fields and the time are all right.
//
// A variable that the request states, such as a key id, must equal the one in
// params if that is given, and is otherwise taken on the request's word. The
// secret that makes the signature must always be given.
//
// If the request is at fault the error is a [*VerifyError], and the result is
// returned with it; other errors are faults in params.
func (s *Scheme) Verify(request Request, params Params) (*Verified, error) {
	def := s.def
	if err := checkOptions(def, params.Options); err != nil {
		return nil, err
	}
	if params.Time.IsZero() {
		return nil, errors.New("verifying needs the present time")
	}
	url, err := weburl.Split(request.URL)
	if err != nil {
		return nil, err
	}
	var best *verifier
	for _, options := range optionsToTry(def, params.Options) {
		params.Options = options
		v := &verifier{reader: reader{evaluator: newEvaluator(def, request, url, params)}}
		if err := v.run(); err != nil {
			return nil, err
		}
		if def.Inspect != nil {
			def.Inspect(v.inspection())
		}
		if best == nil || v.authentic() || best.has(FaultMalformed) && !v.has(FaultMalformed) {
			best = v
		}
		if v.authentic() {
			break
		}
	}
	if len(best.problems) > 0 {
		return best.result(), &VerifyError{best.problems}
	}
	return best.result(), nil
}

// optionsToTry returns the given options, and then each other accepted form.
func optionsToTry(def *syntax.Definition, given map[string]string) []map[string]string {
	const limit = 64
	tries := []map[string]string{given}
	for _, option := range def.Options {
		if !option.AcceptAny {
			continue
		}
		for _, base := range tries {
			for _, value := range option.Values {
				if value != cmp.Or(given[option.Name], option.Default) && len(tries) < limit {
					try := map[string]string{}
					maps.Copy(try, base)
					try[option.Name] = value
					tries = append(tries, try)
				}
			}
		}
	}
	return tries
}

type verifier struct {
	reader
	problems []Problem
}

func (v *verifier) report(fault Fault, field, format string, args ...any) {
	v.problems = append(v.problems, Problem{fault, field, fmt.Sprintf(format, args...)})
}

func (v *verifier) has(fault Fault) bool {
	return slices.ContainsFunc(v.problems, func(p Problem) bool { return p.Fault == fault })
}

func (v *verifier) authentic() bool {
	return !slices.ContainsFunc(v.problems, func(p Problem) bool { return p.Fault != FaultTime })
}

func (v *verifier) run() error {
	for _, output := range v.def.Outputs {
		if !output.Default && v.wanted(output) {
			v.readRequired(output)
		}
	}
	timeField := v.settleTime()
	v.dropSignatures()
	if len(v.problems) == 0 || v.hasSignatureClaim() {
		if err := v.checkKey(); err != nil {
			return err
		}
	}
	undecided := false
	for _, c := range v.claims {
		problem, decided := v.judge(c)
		if problem != nil {
			v.problems = append(v.problems, *problem)
		}
		undecided = undecided || !decided
	}
	switch {
	case v.err != nil:
		return v.err
	case len(v.problems) > 0:
	case undecided:
		return cmp.Or(v.failure(), errors.New("the scheme signs a time or a nonce that it does not send, so it cannot be verified"))
	case !v.hasSignatureClaim():
		v.report(FaultUnsigned, "", "the request carries no signature")
	}
	tolerance := cmp.Or(v.params.Tolerance, v.def.Tolerance)
	if age := v.params.Time.Sub(v.now); timeField != "" && tolerance > 0 && age.Abs() > tolerance {
		v.report(FaultTime, timeField, "the time in %s is %s, and the tolerance is %s", timeField, describeAge(age), tolerance)
	}
	return nil
}

func (v *verifier) hasSignatureClaim() bool {
	return slices.ContainsFunc(v.claims, func(c claim) bool { return v.def.CarriesSignature(c.expr) })
}

func (v *verifier) readRequired(output syntax.Output) {
	name, value, found := v.find(output)
	kind := "header"
	if output.InQuery {
		kind = "query parameter"
	}
	switch {
	case found:
		if !v.readOutput(output, name, value) {
			v.report(FaultMalformed, name, "%s is not in the form %s", name, formOf(v.def, output))
		}
	case v.def.CarriesSignature(output.Value):
		v.report(FaultUnsigned, name, "there is no %s %s, which carries the signature", name, kind)
	case !v.uncheckedCredential(output):
		v.report(FaultMissing, name, "there is no %s %s", name, kind)
	}
}

// uncheckedCredential reports whether an output holds only variables that the
// verifier was not given and the signature does not need.
func (v *verifier) uncheckedCredential(output syntax.Output) bool {
	hasVariable := false
	matters := v.def.Reaches(output.Value, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case syntax.VariableRef:
			hasVariable = true
			return v.supplied(string(x)) || v.def.Signs(string(x))
		case syntax.Clock, syntax.Input:
			return true
		}
		return false
	})
	return hasVariable && !matters
}

// checkKey makes sure that the signature rests on a secret of the verifier's, and
// not on an empty one or on one that the request itself supplied.
func (v *verifier) checkKey() error {
	var unread, all []string
	for _, variable := range v.def.Variables {
		if !variable.Secret || !v.def.Signs(variable.Name) {
			continue
		}
		if v.supplied(variable.Name) {
			return nil
		}
		all = append(all, variable.Name)
		if _, read := v.sent[syntax.VariableRef(variable.Name)]; !read {
			unread = append(unread, variable.Name)
		}
	}
	if len(unread) == 0 {
		unread = all
	}
	return &MissingError{Names: unread}
}

func (v *verifier) result() *Verified {
	result := &Verified{Time: v.now, Nonce: v.sent[syntax.TheNonce].Reveal(), Trace: v.trace(maskSignature)}
	for _, option := range v.def.Options {
		if option.AcceptAny {
			if result.Options == nil {
				result.Options = map[string]string{}
			}
			result.Options[option.Name] = v.option(option.Name)
		}
	}
	return result
}
