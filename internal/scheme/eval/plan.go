package eval

import (
	"slices"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// stage is where in a message an output goes. A message is built in this order.
type stage int

const (
	inMembers stage = iota
	inWrapper
	inHead
)

// output is a [syntax.Output] and what is known of it beforehand.
type output struct {
	syntax.Output
	names []string
	// carries is set if it is made from the signature.
	carries bool
}

// plan is what can be worked out from a definition once, for all messages.
type plan struct {
	def    *syntax.Definition
	signed bool
	// hasKeyPair is set if some case of the signature is made with a key pair.
	hasKeyPair bool
	outputs    [inHead + 1][]*output
	// refs has each step's name as an expression.
	refs []syntax.Expr
	// literals spares making a Text of the same fixed text again and again.
	literals map[string]Text
}

func newPlan(def *syntax.Definition) *plan {
	p := &plan{def: def, signed: def.IsSigned(), literals: map[string]Text{}}
	p.hasKeyPair = p.signed && def.Reaches(syntax.StepRef(syntax.SignatureStep), func(x syntax.Expr) bool {
		call, isCall := x.(*syntax.Call)
		return isCall && call.Func.Kind == funcs.Signing
	})
	for at, list := range [...][]syntax.Output{def.BodyOutputs, def.WrapOutputs, def.Outputs} {
		for _, o := range list {
			p.outputs[at] = append(p.outputs[at], &output{o, o.Names(), def.CarriesSignature(o.Value)})
			p.gatherLiterals(o.Value, o.When)
		}
	}
	for _, step := range def.Steps {
		p.refs = append(p.refs, syntax.StepRef(step.Name))
		p.gatherLiterals(step.Value, step.When)
	}
	for _, rule := range def.Rules {
		p.gatherLiterals(rule.When)
	}
	for _, option := range def.Options {
		p.keep(option.Default)
	}
	p.keep("GET", "POST", "true")
	return p
}

func (p *plan) gatherLiterals(list ...syntax.Expr) {
	for _, x := range list {
		switch x := x.(type) {
		case syntax.Literal:
			p.keep(string(x))
		case *syntax.Join:
			p.keep(x.Separator, x.End)
		}
		p.gatherLiterals(syntax.Children(x)...)
	}
}

func (p *plan) keep(texts ...string) {
	for _, text := range texts {
		p.literals[text] = Plain(text)
	}
}

func (p *plan) literal(text string) Text {
	if known, found := p.literals[text]; found {
		return known
	}
	return Plain(text)
}

// carrier returns the first stage that holds this message's signature.
func (e *evaluator) carrier() stage {
	for at := range inHead {
		if slices.ContainsFunc(e.outputs[at], func(o *output) bool { return o.carries && e.wanted(o) }) {
			return at
		}
	}
	return inHead
}
