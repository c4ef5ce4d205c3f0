package eval

import (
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
}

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

func (e *evaluator) trace(view signatureView) Trace {
	trace := make(Trace, 0, len(e.def.Steps))
	for i, definition := range e.def.Steps {
		hidden := view != showSignature && e.revealsSignature(definition)
		if hidden && view == omitSignature || !e.applies(definition.When) {
			continue
		}
		result := e.step(i)
		step := Step{
			Name: definition.Name, Title: definition.Title, About: definition.About,
			Parts: result.parts, Input: result.input, Operation: definition.Operation, Value: result.value,
		}
		if hidden {
			step.Parts, step.Input, step.Value = nil, taint.Conceal(step.Input), taint.Conceal(step.Value)
		}
		trace = append(trace, step)
	}
	return trace
}

// revealsSignature reports whether a step is the signature, is made from it, or
// has hashed a secret on the way to it.
func (e *evaluator) revealsSignature(step syntax.Step) bool {
	isSecret := func(x syntax.Expr) bool {
		name, _ := x.(syntax.VariableRef)
		variable, _ := e.def.Variable(string(name))
		return variable.Secret
	}
	return e.def.CarriesSignature(syntax.StepRef(step.Name)) ||
		step.Name != syntax.CanonicalStep && e.def.Reaches(step.Value, func(x syntax.Expr) bool {
			call, isCall := x.(*syntax.Call)
			return isCall && (call.Func.Kind == funcs.Keyed || call.Func.Kind == funcs.Hashing) && e.def.Reaches(call, isSecret)
		})
}
