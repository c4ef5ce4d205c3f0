package eval

import (
	"cmp"
	"errors"
	"slices"

	"sigpost/internal/scheme/keys"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// readBody reads as much of the body as the signature needs, and leaves it as
// the steps see it. What else is encrypted waits until the signature holds.
func (v *verifier) readBody() error {
	received := v.request.Body
	v.opened.Body = received
	if !v.def.ShapesBody() {
		return nil
	}
	carrier := v.carrier()
	hasMembers := len(v.def.BodyOutputs) > 0
	if !hasMembers && len(v.def.WrapOutputs) == 0 && !v.needs(syntax.PlainBody) {
		return nil
	}
	if err := v.decryptBody(); err != nil {
		return v.openFailed(err)
	}
	bodies := [...]Text{inWrapper: v.opened.Body, inHead: received}
	v.setBody(v.opened.Body)
	v.readWrapper()
	if hasMembers || v.needs(syntax.PlainBody) {
		if err := v.unseal(); err != nil {
			return v.openFailed(err)
		}
	}
	bodies[inMembers] = v.value(syntax.PlainBody)
	if hasMembers && !hasHole(bodies[inMembers]) {
		v.setBody(bodies[inMembers])
		v.readStage(inMembers)
	}
	signatures := v.signatureOutputs(carrier)
	if carrier == inWrapper && signatures[0].Name == "" {
		bodies[inWrapper] = Text{}
	}
	v.setBody(bodies[carrier])
	if carrier != inHead {
		v.dropMembers(signatures)
	}
	if carrier == inMembers {
		v.learn(syntax.PlainBody, v.request.Body)
	}
	v.takePlain(bodies[inMembers])
	return nil
}

func (v *verifier) readWrapper() {
	wraps := func(o *output) bool { return v.wanted(o) && v.holdsBody(o) }
	if taint.Len(v.request.Body) == 0 || !slices.ContainsFunc(v.outputs[inWrapper], wraps) {
		v.learn(syntax.PlainBody, v.request.Body)
		return
	}
	v.opened.Wrapped = true
	v.hasStrays = v.wrapperHasStrays()
	v.readStage(inWrapper)
}

func (v *verifier) takePlain(plain Text) {
	if !hasHole(plain) {
		v.opened.Body = plain
	}
}

// decryptBody decrypts once, and insists on it for a request.
func (v *verifier) decryptBody() error {
	if v.decrypted {
		return nil
	}
	v.decrypted = true
	opened, err := v.decrypt()
	if err != nil {
		v.opened = Opened{}
		return err
	}
	v.opened = opened
	if e := v.envelope(); e != nil && !opened.Encrypted && len(e.members) == 0 && !v.params.Response {
		v.report(FaultCiphertext, cmp.Or(e.into, "body"), "the body is not encrypted, as this scheme requires")
	}
	return nil
}

// openFailed reports the message's fault, and returns any other.
func (v *verifier) openFailed(err error) error {
	failure, isOpen := errors.AsType[*OpenError](err)
	if !isOpen {
		return err
	}
	v.report(FaultCiphertext, failure.Field, "%v", failure)
	return nil
}

// openRest opens what the signature did not need. A verifier may well lack the
// key for that.
func (v *verifier) openRest() error {
	err := v.decryptBody()
	if err == nil && len(v.sealed) > 0 {
		err = v.unseal()
		v.takePlain(v.value(syntax.PlainBody))
	}
	_, missing := errors.AsType[*MissingError](err)
	failure, isKey := errors.AsType[*keys.Error](err)
	if missing || isKey && failure.Kind == keys.NotPrivate {
		v.opened = Opened{}
		v.notes = append(v.notes, "The body was not opened: "+err.Error()+".")
		return nil
	}
	if err != nil {
		return v.openFailed(err)
	}
	return v.judgeClaims()
}
