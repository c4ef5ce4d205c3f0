package eval

import (
	"crypto"
	"errors"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/keys"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// mostSignatures bounds the signatures of one field that are tried with a key.
const mostSignatures = 8

// signingCall returns the function that signs this message with a key pair, or nil.
func (e *evaluator) signingCall() *syntax.Call {
	var found *syntax.Call
	if !e.hasKeyPair {
		return nil
	}
	e.walk(syntax.StepRef(syntax.SignatureStep), func(x syntax.Expr) bool {
		if call, isCall := x.(*syntax.Call); isCall && call.Func.Kind == funcs.Signing && found == nil {
			found = call
		}
		return found == nil
	})
	return found
}

// publicKeys returns the keys that may have made a signature. With none, the
// evaluator has recorded why.
func (e *evaluator) publicKeys(call *syntax.Call) []crypto.PublicKey {
	x := e.standIn(call.Args[1])
	k := e.loadKey(x)
	if k.bundle == nil {
		return nil
	}
	if failure, is := errors.AsType[*keys.Error](e.checkCertificate(k)); is && failure.Kind == keys.Mismatch {
		e.failKey(k.name, failure)
		return nil
	}
	var unsuited error
	suited := slices.DeleteFunc(k.bundle.PublicKeys(), func(public crypto.PublicKey) bool {
		unsuited = call.Func.Signature.Suits(public)
		return unsuited != nil
	})
	if len(suited) == 0 {
		e.failKey(k.name, unsuited)
	}
	return suited
}

// judgeKeySignature decodes the signature of a claim, has the key check it, and
// then encodes it again, since only the scheme's own spelling of it counts.
func (r *reader) judgeKeySignature(c claim, call *syntax.Call) (holds, decided bool) {
	public := r.publicKeys(call)
	message := r.value(call.Args[0])
	args := r.values(call.Args[2:])
	if len(public) == 0 || hasHole(message) || slices.ContainsFunc(args, hasHole) {
		return false, false
	}
	for _, text := range c.values[:min(len(c.values), mostSignatures)] {
		signature, ok := r.unwind(c.expr, call, text)
		verifies := func(key crypto.PublicKey) bool {
			return call.Func.Signature.Verify(key, message, []byte(signature.Reveal()), args)
		}
		if !ok || !slices.ContainsFunc(public, verifies) {
			continue
		}
		r.fix(call, signature)
		clear(r.steps)
		if equal(text, r.value(c.expr)) {
			return true, true
		}
		delete(r.sent, call)
		clear(r.steps)
	}
	return false, true
}

// unwind guesses what target was, given the text that x made of it.
func (e *evaluator) unwind(x, target syntax.Expr, text Text) (Text, bool) {
	x = e.chosen(x)
	if x == target {
		return text, true
	}
	switch x := x.(type) {
	case syntax.StepRef:
		return e.unwind(e.def.Step(string(x)).Value, target, text)
	case *syntax.Template:
		return e.unwindTemplate(x.Pieces, target, text)
	case *syntax.Join:
		return e.unwindTemplate(flatten(x, e.activeParts(x)), target, text)
	case *syntax.Call:
		undo := x.Func.Guess
		if undo == nil && x.Func.Inverse != "" {
			undo = funcs.Lookup(x.Func.Inverse).Apply
		}
		if undo == nil {
			return Text{}, false
		}
		inner, err := undo(text, e.values(x.Args[1:]))
		if err != nil {
			return Text{}, false
		}
		return e.unwind(x.Args[0], target, inner)
	}
	return Text{}, false
}

func (e *evaluator) unwindTemplate(pieces []syntax.Expr, target syntax.Expr, text Text) (Text, bool) {
	i := slices.IndexFunc(pieces, func(piece syntax.Expr) bool { return e.def.MadeFrom(piece, target) })
	if i < 0 {
		return Text{}, false
	}
	rest, starts := strings.CutPrefix(text.Reveal(), taint.Concat(e.values(pieces[:i])...).Reveal())
	rest, ends := strings.CutSuffix(rest, taint.Concat(e.values(pieces[i+1:])...).Reveal())
	if !starts || !ends {
		return Text{}, false
	}
	return e.unwind(pieces[i], target, Plain(rest))
}

// keySignature is for diagnosis.
func (r *reader) keySignature() *syntax.KeySignature {
	call := r.signingCall()
	if call == nil {
		return nil
	}
	signature := &syntax.KeySignature{Call: call}
	before := r.outcome
	if public := r.publicKeys(call); len(public) > 0 {
		signature.Public = public[0]
	}
	r.outcome = before
	for _, c := range r.claims {
		for _, text := range c.values[:min(len(c.values), mostSignatures)] {
			if raw, ok := r.unwind(c.expr, call, text); ok {
				signature.Values = append(signature.Values, []byte(raw.Reveal()))
			}
		}
	}
	return signature
}
