package syntax

import "slices"

// StepIndex returns the position of the step with this name, or -1.
func (d *Definition) StepIndex(name string) int {
	for i := range d.Steps {
		if d.Steps[i].Name == name {
			return i
		}
	}
	return -1
}

// Step returns the step with this name, which must exist.
func (d *Definition) Step(name string) *Step { return &d.Steps[d.StepIndex(name)] }

// Variable returns the variable with this name.
func (d *Definition) Variable(name string) (Variable, bool) {
	for i := range d.Variables {
		if d.Variables[i].Name == name {
			return d.Variables[i], true
		}
	}
	return Variable{}, false
}

// IsSigned reports whether there is a signature. One that only encrypts has none.
func (d *Definition) IsSigned() bool { return d.StepIndex(SignatureStep) >= 0 }

// ShapesBody reports whether the body that is sent can differ from the one typed.
func (d *Definition) ShapesBody() bool {
	return d.Encrypt != nil || len(d.BodyOutputs) > 0 || len(d.WrapOutputs) > 0
}

// AllOutputs returns the outputs of every stage.
func (d *Definition) AllOutputs() []Output {
	return slices.Concat(d.BodyOutputs, d.WrapOutputs, d.Outputs)
}

// Reaches reports whether match accepts e or anything that e is made from,
// following references to steps.
func (d *Definition) Reaches(e Expr, match func(Expr) bool) bool {
	var seen uint64 // a scheme has at most maxSteps steps
	var visit func(Expr) bool
	visit = func(e Expr) bool {
		if match(e) {
			return true
		}
		ref, isRef := e.(StepRef)
		if !isRef {
			return anyChild(e, visit)
		}
		i := d.StepIndex(string(ref))
		if i < 0 || seen&(1<<i) != 0 {
			return false
		}
		seen |= 1 << i
		return visit(d.Steps[i].Value)
	}
	return visit(e)
}

// MadeFrom reports whether e is made from part, following references to steps.
func (d *Definition) MadeFrom(e, part Expr) bool {
	return d.Reaches(e, func(e Expr) bool { return e == part })
}

// CarriesSignature reports whether e is made from the signature.
func (d *Definition) CarriesSignature(e Expr) bool { return d.MadeFrom(e, StepRef(SignatureStep)) }

// Signs reports whether the signature is made from the named variable.
func (d *Definition) Signs(variable string) bool {
	return d.MadeFrom(StepRef(SignatureStep), VariableRef(variable))
}

// Uses reports whether match accepts anything in the steps or the outputs.
func (d *Definition) Uses(match func(Expr) bool) bool {
	return slices.ContainsFunc(d.Steps, func(s Step) bool { return d.Reaches(s.Value, match) }) ||
		slices.ContainsFunc(d.AllOutputs(), func(o Output) bool { return d.Reaches(o.Value, match) })
}

// IsKey reports whether e is a variable that holds a key.
func (d *Definition) IsKey(e Expr) bool {
	name, isVariable := e.(VariableRef)
	variable, _ := d.Variable(string(name))
	return isVariable && variable.Key != ""
}

// IsSecret reports whether e is a secret variable.
func (d *Definition) IsSecret(e Expr) bool {
	name, isVariable := e.(VariableRef)
	variable, _ := d.Variable(string(name))
	return isVariable && variable.Secret
}
