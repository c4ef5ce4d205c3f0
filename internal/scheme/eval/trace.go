package eval

import (
	"slices"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// Trace is every step that applied to a request, in the scheme's order.
type Trace []Step

// Step is one named value on the way to a signature.
type Step struct {
	Name string
	// Title and About are the scheme's words for the step.
	Title, About string
	// Parts is set if the step joins several values, and Input if it starts
	// from one.
	Parts []Part
	Input Text
	// Operation says what was done, such as "HMAC-SHA256 with secret → hex".
	Operation string
	// Value is the result. Its spans carry the labels of the parts they came from.
	Value Text
	// Shaping is set on a stage of the body, which is none of the file's steps.
	Shaping bool
}

// The names of the steps that have Shaping set.
const (
	PlainBodyStep     = "plain_body"
	WrappedBodyStep   = "wrapped_body"
	EncryptedBodyStep = "encrypted_body"
)

// Part is one of the values that a [Step] joins.
type Part struct {
	Label string
	// Expression is how the scheme computes it, such as "body | sha256 | hex".
	Expression string
	Value      Text
}

// Canonical returns the text that is signed, before its encoding and hash.
func (t Trace) Canonical() Text {
	for _, step := range t {
		if step.Name == syntax.CanonicalStep {
			return step.Value
		}
	}
	return Text{}
}

// signatureView says what a trace shows of the signature and what is made from it.
type signatureView int

const (
	showSignature signatureView = iota
	omitSignature
	maskSignature
)

// trace adds the file's steps to those so far.
func (e *evaluator) trace(trace Trace, view signatureView) Trace {
	trace = slices.Grow(trace, len(e.def.Steps))
	for i := range e.def.Steps {
		definition := &e.def.Steps[i]
		hidden := view != showSignature && e.revealsSignature(definition)
		if hidden && view == omitSignature || !e.applies(definition.When) {
			continue
		}
		result := e.step(i)
		step := Step{
			Name:      definition.Name,
			Title:     definition.Title,
			About:     definition.About,
			Parts:     result.parts,
			Input:     result.input,
			Operation: definition.Operation,
			Value:     result.value,
		}
		if definition.ByCase {
			step.Operation = syntax.Describe(e.byCase(definition.Value))
		}
		if hidden {
			step.Parts = nil
			step.Input = taint.Conceal(step.Input)
			step.Value = taint.Conceal(step.Value)
		}
		trace = append(trace, step)
	}
	return trace
}

// byCase returns a pipeline with the case that applies at its head.
func (e *evaluator) byCase(x syntax.Expr) syntax.Expr {
	x = e.chosen(x)
	call, isCall := x.(*syntax.Call)
	if !isCall || call.Func.Kind == funcs.Special {
		return x
	}
	args := slices.Clone(call.Args)
	args[0] = e.byCase(args[0])
	return &syntax.Call{Func: call.Func, Args: args}
}

// revealsSignature reports whether a step is the signature, is made from it, or
// has hashed or encrypted a secret on the way to it.
func (e *evaluator) revealsSignature(step *syntax.Step) bool {
	isSecret := func(x syntax.Expr) bool { return e.def.IsSecret(x) && !e.def.IsKey(x) }
	hidesSecret := func(x syntax.Expr) bool {
		call, isCall := x.(*syntax.Call)
		return isCall && call.Func.Has(funcs.Binary) && call.Func.Kind != funcs.Decoding && e.def.Reaches(call, isSecret)
	}
	return e.def.CarriesSignature(syntax.StepRef(step.Name)) ||
		step.Name != syntax.CanonicalStep && e.def.Reaches(step.Value, hidesSecret)
}
