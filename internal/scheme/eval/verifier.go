package eval

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/syntax"
)

const unsentMessage = "the scheme signs a time or a nonce that it does not send, so it cannot be verified; " +
	"put it in a header, a parameter or a member, with fixed text between it and its neighbours"

// verifier checks one message against one form of a scheme.
type verifier struct {
	reader
	problems []Problem
	notes    []string
	isSigned bool
	// format is that of the body as it came.
	format document.Format
	// times are the stamps that can be too old.
	times []stamp
	// opened has the body as far as it has been opened, and decrypted says
	// whether that has been tried.
	opened    Opened
	decrypted bool
	// judged counts the claims that have been judged, and undecided is set if one
	// could not be.
	judged    int
	undecided bool
	// picks are the outputs that were read from the query or the body.
	picks []pick
	// hasStrays is set if a wrapper has members that the scheme does not name.
	hasStrays bool
	coverage  *coverage
}

func (v *verifier) report(fault Fault, field, format string, args ...any) {
	problem := Problem{fault, field, fmt.Sprintf(format, args...)}
	v.problems = append(v.problems, problem)
}

// flaws is 0 for an authentic message, and lower the nearer one comes to that.
func (v *verifier) flaws() int {
	total := 0
	for _, p := range v.problems {
		switch p.Fault {
		case FaultTime:
		case FaultMalformed:
			total += 100
		case FaultSignature:
			total += 10
		default:
			total++
		}
	}
	return total
}

// run returns an error only for a fault in the params.
func (v *verifier) run() error {
	v.isSigned = v.signs()
	v.readStage(inHead)
	if err := v.readBody(); err != nil {
		return err
	}
	v.times = v.settleTime()
	v.dropSignatures()
	if v.isSigned && !v.params.Keyless && (len(v.problems) == 0 || v.hasSignatureClaim()) {
		if err := v.checkKey(); err != nil {
			return err
		}
		v.readSalt()
	}
	for _, list := range v.lists {
		if problem := v.judgeList(list); problem != nil {
			v.problems = append(v.problems, *problem)
		}
	}
	if err := v.judgeClaims(); err != nil {
		return err
	}
	if v.isSigned && len(v.problems) == 0 && !v.hasSignatureClaim() {
		v.report(FaultUnsigned, "", "the request carries no signature")
	}
	if len(v.problems) == 0 {
		if err := v.openRest(); err != nil {
			return err
		}
	}
	if v.isSigned && len(v.problems) == 0 {
		if err := v.checkMeaning(); err != nil {
			return err
		}
	}
	v.checkTimes()
	return nil
}

func (v *verifier) judgeClaims() error {
	for _, c := range v.claims[v.judged:] {
		problem, decided := v.judge(c)
		if problem != nil {
			v.problems = append(v.problems, *problem)
		}
		v.undecided = v.undecided || !decided
	}
	v.judged = len(v.claims)
	_, sendersFault := errors.AsType[messageError](v.err)
	switch {
	case sendersFault:
		// What else is wrong follows from it.
		v.problems = slices.DeleteFunc(v.problems, func(p Problem) bool { return p.Fault == FaultUnsigned || p.Fault == FaultMissing })
		v.report(FaultMalformed, "", "%v", v.err)
		v.err = nil
	case v.err != nil:
		return v.err
	case len(v.problems) == 0 && v.undecided && !v.params.Keyless:
		return cmp.Or(v.failure(), errors.New(unsentMessage))
	}
	return nil
}

func (v *verifier) checkTimes() {
	tolerance := cmp.Or(v.params.Tolerance, v.def.Tolerance)
	for _, stamp := range v.times {
		age := v.params.Time.Sub(stamp.at())
		switch {
		case stamp.clock.Deadline && age > stamp.clock.Offset:
			v.report(FaultTime, stamp.field, "the deadline in %s has passed, and is %s", stamp.field, describeAge(age-stamp.clock.Offset))
		case !stamp.clock.Deadline && tolerance > 0 && age.Abs() > tolerance:
			v.report(FaultTime, stamp.field, "the time in %s is %s, and the tolerance is %s", stamp.field, describeAge(age), tolerance)
		}
	}
}

func (v *verifier) hasSignatureClaim() bool {
	return slices.ContainsFunc(v.claims, func(c claim) bool { return v.def.CarriesSignature(c.expr) })
}

func (v *verifier) readStage(at stage) {
	for _, o := range v.outputs[at] {
		if o.Default || !o.Optional && !v.wanted(o) {
			continue
		}
		v.noteOutput(o, at)
		name, value, found := v.find(o)
		name = cmp.Or(name, "body")
		switch {
		case found:
			if !v.readOutput(o, name, value) {
				v.report(FaultMalformed, name, "%s is not in the form %s", name, v.formOf(o.Value))
			}
		case o.carries:
			v.report(FaultUnsigned, name, "there is no %s %s, which carries the signature", name, o.Place())
		case !o.Optional && !v.uncheckedCredential(o):
			v.report(FaultMissing, name, "there is no %s %s", name, o.Place())
		}
	}
}

// uncheckedCredential reports whether an output holds only variables that the
// verifier was not given and the signature does not need.
func (v *verifier) uncheckedCredential(o *output) bool {
	hasVariable := false
	matters := v.def.Reaches(o.Value, func(x syntax.Expr) bool {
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
	if call := v.signingCall(); call != nil {
		return v.checkKeyPair(call)
	}
	lacked := v.lackedSecrets(syntax.StepRef(syntax.SignatureStep))
	if len(lacked) == 0 || slices.ContainsFunc(lacked, v.supplied) {
		return nil // if this message does without it, checkMeaning refuses that
	}
	var unread, all []string
	for _, variable := range v.def.Variables {
		if !slices.Contains(lacked, variable.Name) {
			continue
		}
		all = append(all, variable.Name)
		if _, read := v.fixed(syntax.VariableRef(variable.Name)); !read {
			unread = append(unread, variable.Name)
		}
	}
	if len(unread) == 0 {
		unread = all
	}
	return &MissingError{Names: unread}
}

// checkKeyPair asks for the public key, where the scheme lets that do.
func (v *verifier) checkKeyPair(call *syntax.Call) error {
	before := v.outcome
	defer func() { v.outcome = before }()
	v.outcome = outcome{}
	if len(v.publicKeys(call)) > 0 {
		return nil
	}
	missing, isMissing := errors.AsType[*MissingError](v.failure())
	if isMissing && missing.Reason == "" && v.def.IsKey(syntax.VariableRef(syntax.PublicKeyVariable)) {
		return &MissingError{Names: []string{syntax.PublicKeyVariable}}
	}
	return v.failure()
}
