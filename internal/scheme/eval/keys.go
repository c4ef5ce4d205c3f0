package eval

import (
	"crypto"
	"errors"
	"fmt"
	"time"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/keys"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

const (
	// maxKeyOperations is about how many signatures one evaluation can afford.
	maxKeyOperations = 64
	// quickEnough is the most that a preview spends on a signature.
	quickEnough = 2 * time.Millisecond
)

// key is a loaded key, or the hole that stands for it.
type key struct {
	// bundle is nil if there is a hole.
	bundle *keys.Bundle
	name   string
	hole   Text
}

// madeSignature keeps a signature from being made twice, since that is slow and
// may give other bytes.
type madeSignature struct {
	call           *syntax.Call
	message, value Text
}

func (e *evaluator) failKey(name string, err error) Text {
	return e.fail(name, &KeyError{Variable: name, Err: err})
}

// standIn lets a verifier give public_key where the scheme names the key that signs.
func (e *evaluator) standIn(x syntax.Expr) syntax.Expr {
	const public = syntax.VariableRef(syntax.PublicKeyVariable)
	name, _ := x.(syntax.VariableRef)
	declared, _ := e.def.Variable(string(name))
	if e.signing || declared.Key != syntax.PrivateKey || !e.def.IsKey(public) || !e.supplied(string(public)) {
		return x
	}
	// With both, the private key is the user's and the public one the vendor's.
	if e.supplied(declared.Name) && !e.params.fromVendor() {
		return x
	}
	return public
}

// givenKey picks the variable from "a or b", since each has its own password.
func (e *evaluator) givenKey(x syntax.Expr) syntax.Expr {
	either, isCall := x.(*syntax.Call)
	if !isCall || either.Func.Name != "or" {
		return x
	}
	if first := e.givenKey(either.Args[0]); e.supplied(syntax.Name(first)) {
		return first
	}
	return e.givenKey(either.Args[1])
}

func (e *evaluator) loadKey(x syntax.Expr) key {
	x = e.givenKey(x)
	k := key{name: syntax.Name(x)}
	value := e.value(x)
	declared, isVariable := e.def.Variable(k.name)
	if isVariable && taint.Len(value) == 0 {
		value = e.lack(k.name)
	}
	var password Text
	if _, exists := e.def.Variable(declared.Password); exists {
		password = e.params.Variables[declared.Password]
	}
	if name, hole := taint.FirstUnknown(value); hole {
		k.hole = taint.Unknown(name)
		return k
	}
	// A password with no value matters only if the key turns out to need one.
	passwordIsHole := hasHole(password)
	if passwordIsHole {
		password = Text{}
	}
	if e.params.Defer && !keys.Cached(value.Reveal(), password.Reveal()) {
		k.hole = e.postpone(k.name)
		return k
	}
	var err error
	k.bundle, err = keys.Load(value.Reveal(), password.Reveal())
	switch {
	case keys.IsPasswordError(err) && taint.Len(password) == 0 && e.def.IsSecret(syntax.VariableRef(declared.Password)):
		e.reason = k.name + " is protected by a password"
		k.hole = e.lack(declared.Password)
	case keys.IsPasswordError(err):
		k.hole = e.failKey(k.name, fmt.Errorf("%w; check %s", err, declared.Password))
	case err != nil:
		k.hole = e.failKey(k.name, err)
	}
	return k
}

func (e *evaluator) postpone(name string) Text {
	e.deferred = true
	return taint.Unknown(name)
}

// checkCertificate refuses a key that comes with another's certificate, and
// warns of one that has expired.
func (e *evaluator) checkCertificate(k key) error {
	if len(k.bundle.Certificates()) == 0 {
		return nil
	}
	certificate, err := k.bundle.Certificate()
	if err != nil {
		return err
	}
	if e.params.Time.After(certificate.NotAfter) {
		e.warn("%s: %v", k.name, keys.CheckDates(certificate, e.params.Time))
	}
	return nil
}

func (e *evaluator) privateKey(k key) (crypto.Signer, error) {
	signer, err := k.bundle.Private()
	if err != nil {
		return nil, err
	}
	return signer, e.checkCertificate(k)
}

func (e *evaluator) readKey(call *syntax.Call, args []Text) Text {
	k := e.loadKey(e.standIn(call.Args[0]))
	if k.bundle == nil {
		return k.hole
	}
	value, err := call.Func.ReadKey(k.bundle, args)
	if err != nil {
		return e.failKey(k.name, err)
	}
	return value
}

// signWithKey makes a signature. A verifier has only the ones that it has checked.
func (e *evaluator) signWithKey(call *syntax.Call, message Text) Text {
	if !e.signing {
		return taint.Unknown(syntax.SignatureStep)
	}
	k := e.loadKey(call.Args[1])
	if k.bundle == nil {
		return k.hole
	}
	signer, err := e.privateKey(k)
	if err == nil {
		err = call.Func.Signature.Suits(signer.Public())
	}
	if err != nil {
		return e.failKey(k.name, err)
	}
	args := e.values(call.Args[2:])
	if name, hole := taint.FirstUnknown(taint.Concat(append(args, e.spend(message))...)); hole {
		return taint.Unknown(name)
	}
	if e.made != nil && e.made.call == call && e.made.message.Reveal() == message.Reveal() {
		return e.made.value
	}
	if e.params.Defer && call.Func.Signature.Cost(signer.Public()) > quickEnough {
		return e.postpone(syntax.SignatureStep)
	}
	e.budget -= workLimit / maxKeyOperations
	signature, err := call.Func.Signature.Sign(signer, message, args)
	if _, isArgument := errors.AsType[*funcs.ArgumentError](err); isArgument {
		return e.failCall(call, err)
	}
	if err != nil {
		return e.failKey(k.name, fmt.Errorf("it cannot make this signature: %w", err))
	}
	e.made = &madeSignature{call, message, Plain(string(signature))}
	return e.made.value
}
