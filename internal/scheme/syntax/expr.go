package syntax

import (
	"slices"
	"strings"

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
)

var inputs = [...]Input{Method, URL, Host, Path, Query, Target, Body, TheNonce}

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

func anyChild(e Expr, match func(Expr) bool) bool {
	switch e := e.(type) {
	case *Template:
		return slices.ContainsFunc(e.Pieces, match)
	case *Call:
		return slices.ContainsFunc(e.Args, match)
	case *Join:
		return slices.ContainsFunc(e.Parts, func(p Part) bool { return match(p.Value) })
	}
	return false
}

// Pipeline splits e into the value at its head and the calls it then goes through.
func Pipeline(e Expr) (head Expr, calls []*Call) {
	for {
		call, isCall := e.(*Call)
		if !isCall || call.Func.Apply == nil {
			slices.Reverse(calls)
			return e, calls
		}
		calls, e = append(calls, call), call.Args[0]
	}
}

// Describe says in a few words what e does, such as "HMAC-SHA256 with secret → hex".
func Describe(e Expr) string {
	head, calls := Pipeline(e)
	if len(calls) == 0 {
		return Name(head)
	}
	if _, isRef := head.(StepRef); isRef {
		return describeCalls(calls)
	}
	return Name(head) + " → " + describeCalls(calls)
}

func describeCalls(calls []*Call) string {
	words := make([]string, len(calls))
	for i, call := range calls {
		words[i] = call.describe(call.Args[1:])
	}
	return strings.Join(words, " → ")
}

// Name returns a short phrase for e, for use in a sentence.
func Name(e Expr) string {
	switch e := e.(type) {
	case Literal:
		return quote(string(e))
	case Input:
		return string(e)
	case VariableRef:
		return string(e)
	case OptionRef:
		return string(e)
	case StepRef:
		return string(e)
	case Clock:
		return e.describe()
	case *Template:
		return quote(e.outline())
	case *Join:
		return e.describe()
	case *Call:
		if e.Func.Apply == nil {
			return e.describe(e.Args)
		}
		head, calls := Pipeline(e)
		return "(" + Name(head) + " → " + describeCalls(calls) + ")"
	}
	return ""
}

func (c *Call) describe(args []Expr) string {
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = Name(arg)
	}
	return c.Func.Describe(names)
}

func (j *Join) describe() string {
	switch {
	case j.Form == JSON:
		return "JSON object"
	case j.Separator == "":
		return "join with no separator"
	}
	return "join with " + quote(j.Separator)
}

func (t *Template) outline() string {
	var b strings.Builder
	for _, piece := range t.Pieces {
		if literal, isLiteral := piece.(Literal); isLiteral {
			b.WriteString(string(literal))
		} else {
			name := Name(piece)
			if _, calls := Pipeline(piece); len(calls) > 0 {
				name = name[1 : len(name)-1] // braces in place of its brackets
			}
			b.WriteString("{" + name + "}")
		}
	}
	return b.String()
}

func quote(text string) string {
	return "'" + strings.ReplaceAll(strings.ReplaceAll(text, "\n", `\n`), "\r", `\r`) + "'"
}
