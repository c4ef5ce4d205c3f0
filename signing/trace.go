package signing

import (
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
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

func publicTrace(inner eval.Trace) Trace {
	trace := make(Trace, len(inner))
	for i, step := range inner {
		trace[i] = Step{
			Name:      step.Name,
			Title:     step.Title,
			About:     step.About,
			Input:     step.Input,
			Operation: step.Operation,
			Value:     step.Value,
		}
		if step.Parts != nil {
			trace[i].Parts = make([]Part, len(step.Parts))
		}
		for j, part := range step.Parts {
			trace[i].Parts[j] = Part(part)
		}
	}
	return trace
}
