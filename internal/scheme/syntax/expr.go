package syntax

import (
	"slices"

	"sigpost/internal/scheme/funcs"
)

// Expr is a node of an expression. Its value is bytes; as a condition, anything
// but the empty value is true. Nodes are immutable, and can be compared with ==.
type Expr interface{ isExpr() }

// Literal is fixed text.
type Literal string

// Input is a part of the request, or the nonce.
type Input string

// The inputs, spelt as in a scheme file.
const (
	Method   Input = "method"
	URL      Input = "url"
	Host     Input = "host"
	Path     Input = "path"
	Query    Input = "query"  // no "?", and no parameter that carries the signature
	Target   Input = "target" // path, then "?" and query if there is one
	Body     Input = "body"
	TheNonce Input = "nonce"

	PlainBody Input = "plain_body" // the body before it is wrapped or encrypted
	Protocol  Input = "protocol"
	Hostname  Input = "hostname" // the host without its port
	Port      Input = "port"     // 443 or 80 if the host has none

	// Item and ItemValue have a meaning only in the body of a [Loop].
	Item      Input = "item"
	ItemValue Input = "item_value"
)

// reservedInputs cannot be declared as other things. The rest can, because
// files older than they are may have used their names.
var (
	reservedInputs = [...]Input{Method, URL, Host, Path, Query, Target, Body, TheNonce}
	otherInputs    = [...]Input{PlainBody, Protocol, Hostname, Port}
)

// VariableRef is the value of one of the scheme's variables.
type VariableRef string

// OptionRef is the value of one of the scheme's options.
type OptionRef string

// StepRef is the value of an earlier step.
type StepRef string

// Template is its pieces, one after another.
type Template struct{ Pieces []Expr }

// Call applies a function. In a pipeline, Args[0] is the value piped in.
type Call struct {
	Func *funcs.Func
	Args []Expr
}

// Form is how a [Join] puts its parts together.
type Form int

const (
	// Plain puts Separator between the parts and End after the last.
	Plain Form = iota
	// JSON makes a compact object whose keys are the labels.
	JSON
	// Fields is written like Plain. Each part is a template that starts with
	// "name=" or "name,", and a verifier finds it by that name, in any order.
	Fields
)

// Join is a list of labelled parts.
type Join struct {
	Form           Form
	Parts          []Part
	Separator, End string
	// Order, unless it is nil, lists names. A verifier puts the parts, which are
	// "name: value" lines, in that order.
	Order Expr
}

// Loop is Body once for each item of a list, joined.
type Loop struct {
	List Expr
	// Split is the text between the items. With none, List is in the shape of a query.
	Split          string
	Body           Expr
	Separator, End string
}

// Part is one item of a [Join].
type Part struct {
	Label string
	Value Expr
	When  Expr // nil means always
	// Source is Value as the file has it.
	Source string
	// Bare is set on a JSON member that is written without quotes.
	Bare bool
	// Optional and Default are as for an [Output], in a JSON object or among fields.
	Optional, Default bool
}

func (Literal) isExpr()     {}
func (Input) isExpr()       {}
func (VariableRef) isExpr() {}
func (OptionRef) isExpr()   {}
func (StepRef) isExpr()     {}
func (Clock) isExpr()       {}
func (*Template) isExpr()   {}
func (*Call) isExpr()       {}
func (*Join) isExpr()       {}
func (*Loop) isExpr()       {}

func anyChild(e Expr, match func(Expr) bool) bool {
	switch e := e.(type) {
	case *Template:
		return slices.ContainsFunc(e.Pieces, match)
	case *Call:
		return slices.ContainsFunc(e.Args, match)
	case *Join:
		return slices.ContainsFunc(e.Parts, func(p Part) bool { return match(p.Value) })
	case *Loop:
		return match(e.List) || match(e.Body)
	}
	return false
}

// Children lists the nodes under e, with the conditions of its parts.
func Children(e Expr) []Expr {
	var all []Expr
	if join, isJoin := e.(*Join); isJoin {
		for _, part := range join.Parts {
			if part.When != nil {
				all = append(all, part.When)
			}
		}
	}
	anyChild(e, func(child Expr) bool {
		all = append(all, child)
		return false
	})
	return all
}

// Pipeline splits e into the value at its head and the calls it then goes through.
func Pipeline(e Expr) (head Expr, calls []*Call) {
	for {
		call, isCall := e.(*Call)
		if !isCall || call.Func.Kind == funcs.Special {
			slices.Reverse(calls)
			return e, calls
		}
		calls = append(calls, call)
		e = call.Args[0]
	}
}
