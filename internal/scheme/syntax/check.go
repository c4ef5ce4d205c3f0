package syntax

import (
	"fmt"
	"slices"

	"sigpost/internal/scheme/funcs"
)

// FromMessage reports whether e itself is something that a sender chooses.
func FromMessage(e Expr) bool {
	switch e := e.(type) {
	case Input, Clock:
		return true
	case *Call:
		return e.Func.Has(funcs.ReadsHeaders)
	}
	return false
}

// KeyArgument returns what names the key that a call works with, or nil.
func (c *Call) KeyArgument() Expr {
	switch c.Func.Kind {
	case funcs.Signing:
		return c.Args[1]
	case funcs.KeyReading:
		return c.Args[0]
	}
	return nil
}

// isKeySource reports whether e gives a key that is the user's own choice.
func (d *Definition) isKeySource(e Expr) bool {
	return d.Reaches(e, d.IsKey) && !d.Reaches(e, FromMessage)
}

// checkKeys makes sure that every function of a key gets one, and never one that
// a message supplies.
func (d *decoder) checkKeys(e Expr) error {
	if call, isCall := e.(*Call); isCall && call.KeyArgument() != nil && !d.isKeySource(call.KeyArgument()) {
		return fmt.Errorf("%s needs a key, and %s is none; declare a variable with key: private or key: public",
			call.Func.Name, Name(call.KeyArgument()))
	}
	for _, child := range Children(e) {
		if err := d.checkKeys(child); err != nil {
			return err
		}
	}
	return nil
}

// checkWhole refuses a scheme that would parse but protect nothing.
func (d *decoder) checkWhole(l layers) {
	if d.file.failed() {
		return
	}
	d.checkStages(l)
	if (d.Encrypt != nil || len(d.WrapOutputs) > 0) && d.StepIndex(CanonicalStep) < 0 && !d.IsSigned() {
		return // it only encrypts or wraps
	}
	steps := l.top().Get("steps")
	outputs := d.AllOutputs()
	switch {
	case d.StepIndex(CanonicalStep) < 0:
		steps.Fail("name the step that holds the text to be signed %q", CanonicalStep)
	case !d.IsSigned():
		steps.Fail("name the step that gives the finished signature %q", SignatureStep)
	case d.Step(SignatureStep).When != nil || d.Step(SignatureStep).AsSent:
		steps.Fail("the signature step cannot have when or as_sent; use a rule with unsigned")
	case !d.Reaches(StepRef(SignatureStep), d.makesUnforgeable):
		steps.Fail("the signature uses no secret; mark its key with secret: true under variables")
	case !slices.ContainsFunc(outputs, d.carries):
		l.top().Get("headers").Fail("nothing carries the signature; put {signature} in a header, a query parameter or the body")
	case slices.ContainsFunc(outputs, func(o Output) bool { return (o.Default || o.Optional) && d.carries(o) }):
		l.top().Get("headers").Fail("what carries the signature needs value, not default, and cannot be optional")
	}
}

func (d *decoder) carries(output Output) bool { return d.CarriesSignature(output.Value) }

func (d *decoder) makesUnforgeable(e Expr) bool {
	call, isCall := e.(*Call)
	return isCall && call.Func.Kind == funcs.Signing || d.IsSecret(e) && !d.IsKey(e)
}

func (d *decoder) checkStages(l layers) {
	holdsBody := func(o Output) bool { return d.MadeFrom(o.Value, PlainBody) }
	if len(d.WrapOutputs) > 0 && !slices.ContainsFunc(d.WrapOutputs, holdsBody) {
		l.get("wrap").Fail("nothing in wrap holds the body; put {plain_body} in it, encoded as the vendor asks")
	}
	if d.Batch == "" {
		return
	}
	if !slices.ContainsFunc(d.BodyOutputs, d.carries) || len(d.Outputs)+len(d.WrapOutputs) > 0 || d.Encrypt != nil {
		l.get("batch").Fail("with batch, the signature goes under body, and there is no wrap, encrypt, query or headers")
	}
}
