// Package syntax is the language of scheme files: its syntax tree and its
// parser. Package eval evaluates the tree; diagnosis rewrites it, and
// the code generator translates it. docs/scheme-language.md is the manual.
package syntax

import (
	"slices"
	"time"
)

// The two steps that every scheme has.
const (
	CanonicalStep = "canonical"
	SignatureStep = "signature"
)

// Definition is a parsed scheme file. It is shared, so copy it to change it.
type Definition struct {
	Source             string
	Name, Title, About string
	// Checked is what the scheme was tested against: "published", "sdk" or
	// "description".
	Checked string
	// Callback is set if the vendor signs these requests and the user receives them.
	Callback  bool
	Variables []Variable
	Options   []Option
	Nonce     Nonce
	// Tolerance is 0 where the vendor publishes none.
	Tolerance time.Duration
	Steps     []Step
	// Outputs are the query parameters, then the headers.
	Outputs []Output
	// SortQuery sorts the query that is sent, and not only the one signed.
	SortQuery bool
	Rules     []Rule
	// Reply is what the receiver of a valid callback must answer.
	Reply           Reply
	SignedResponses bool
	Refusals        []Refusal
	Tests           []Test
	// Inspect is for a copy: verifying shows it what was read from the request.
	Inspect func(Reading)
}

// Variable is an input that the user supplies.
type Variable struct {
	Name, About      string
	Secret, Optional bool
}

// Option is a switch between forms of a scheme. With no Values it is free text.
type Option struct {
	Name, About, Default string
	Values               []string
	// AcceptAny makes verifying try each of Values.
	AcceptAny bool
}

// Nonce says how to make one. With no Alphabet it is a version 4 UUID.
type Nonce struct {
	Alphabet string
	Length   int
}

// Step is a named value. It may refer only to the steps before it.
type Step struct {
	Name, Title, About string
	// Operation says what Value does: in the file's own words, or else in Describe's.
	Operation string
	Value     Expr
	When      Expr // nil means always; a step that does not apply is empty
	// Secret masks a value that is as good as the key, though a hash made it.
	Secret bool
	// AsSent lets the sender choose the value: a verifier reads it from the
	// request and does not recompute it.
	AsSent bool
}

// Output is a header or a query parameter that signing adds.
type Output struct {
	Name string
	// Also lists other names that do the same job, and win over Name.
	Also    []string
	InQuery bool
	Value   Expr
	When    Expr // nil means always
	// Default marks a mere convenience: any value, or none, verifies.
	Default bool
	// RequestOnly outputs are absent from callbacks and responses.
	RequestOnly bool
}

// Names returns the output's names, the one that wins first.
func (o Output) Names() []string { return append(slices.Clip(o.Also), o.Name) }

// Effect is what a [Rule] does.
type Effect string

// The effects, spelt as their keys are in a scheme file.
const (
	Warn       Effect = "warn"
	Refuse     Effect = "error"
	Unsigned   Effect = "unsigned"
	Production Effect = "production"
)

// Rule applies an effect when signing, if its condition holds.
type Rule struct {
	When    Expr
	Effect  Effect
	Message string
	// Needs names the optional variable whose absence an error is about.
	Needs string
}

// Reply is an HTTP answer.
type Reply struct {
	Status int
	Body   string
}

// Refusal explains one of a vendor's errors. It matches a response that has the
// Status, if that is set, and any of the Codes as a word of its body.
type Refusal struct {
	Status  int
	Codes   []string
	Meaning string
}

// Test is a test vector that a scheme file carries.
type Test struct {
	Name               string
	Line               int
	Variables, Options []Pair
	Time               time.Time
	Nonce              string
	Method, URL, Body  string
	Headers            []Pair
	// What signing must give; empty fields are not compared.
	WantCanonical, WantURL string
	WantSteps, WantHeaders []Pair
}

// Pair is a name and its value.
type Pair struct{ Name, Value string }

// StepIndex returns the position of the step with this name, or -1.
func (d *Definition) StepIndex(name string) int {
	return slices.IndexFunc(d.Steps, func(s Step) bool { return s.Name == name })
}

// Step returns the step with this name, which must exist.
func (d *Definition) Step(name string) *Step { return &d.Steps[d.StepIndex(name)] }

// Variable returns the variable with this name.
func (d *Definition) Variable(name string) (Variable, bool) {
	for _, v := range d.Variables {
		if v.Name == name {
			return v, true
		}
	}
	return Variable{}, false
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
		if seen&(1<<i) != 0 {
			return false
		}
		seen |= 1 << i
		return visit(d.Steps[i].Value)
	}
	return visit(e)
}

// CarriesSignature reports whether e is made from the signature.
func (d *Definition) CarriesSignature(e Expr) bool {
	return d.Reaches(e, func(e Expr) bool { return e == Expr(StepRef(SignatureStep)) })
}

// Signs reports whether the signature is made from the named variable.
func (d *Definition) Signs(variable string) bool {
	return d.Reaches(StepRef(SignatureStep), func(e Expr) bool { return e == Expr(VariableRef(variable)) })
}

// Uses reports whether match accepts anything in the steps or the outputs.
func (d *Definition) Uses(match func(Expr) bool) bool {
	return slices.ContainsFunc(d.Steps, func(s Step) bool { return d.Reaches(s.Value, match) }) ||
		slices.ContainsFunc(d.Outputs, func(o Output) bool { return d.Reaches(o.Value, match) })
}
