package codegen

import (
	"reflect"
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/syntax"
)

// signer writes the function that signs, in the engine's order: the body's
// stages, the query, the rules, the steps, the headers and last the signature.
type signer struct {
	*function
	// started and written are by the index of a header or a parameter.
	started map[int]bool
	written map[int]bool
	settled bool
	// inWrapper is set while a wrapper that carries the signature is written.
	inWrapper bool
}

func (u *unit) signFunction() *ir.Function {
	s := &signer{function: u.newFunction(u.Scheme), started: map[int]bool{}, written: map[int]bool{}}
	if s.def.Batch != "" {
		s.refuse("a sender of batches")
	}
	s.before = s.headersFor
	s.now = ir.Apply("now")
	s.begin("request_url")
	if s.def.SortQuery || slices.ContainsFunc(s.def.Outputs, func(o syntax.Output) bool { return o.InQuery }) {
		s.query = s.let("query", ir.Apply("url_query", s.url))
	}
	s.paragraph("")
	s.dropSignatures()
	s.shape()
	s.settle()

	plain := func(o syntax.Output) bool { return !s.carries(o) }
	var needs []syntax.Expr
	for i, o := range s.def.Outputs {
		if !s.written[i] {
			needs = append(needs, o.When, o.Value)
		}
	}
	s.prepare(needs...)
	s.paragraph("")
	s.outputs(plain)
	s.outputs(func(o syntax.Output) bool { return !o.InQuery })
	s.outputs(func(o syntax.Output) bool { return o.InQuery })
	s.finish()
	return &ir.Function{Body: s.body, Nonce: u.nonce(s.def.Nonce)}
}

func (s *signer) finish() { s.do("return_request", s.urlPart(syntax.URL), s.headers, s.content) }

// settle completes the query and applies the rules, once the body is what is signed.
func (s *signer) settle() {
	if s.settled {
		return
	}
	s.settled = true
	if s.def.SignWhen != nil {
		s.paragraph("")
		s.outputs(func(o syntax.Output) bool { return !s.def.isGated(o) && !s.carries(o) })
		s.leaveUnsigned(ir.Negate(s.guard(s.def.SignWhen)), "")
	}
	s.outputs(func(o syntax.Output) bool { return o.InQuery && !s.carries(o) })
	if s.def.SortQuery {
		s.setQuery(ir.Apply("sort_params", s.query))
		s.sorted = true
	}
	for _, rule := range s.def.Rules {
		if rule.Effect == syntax.Refuse {
			s.failIf(s.guard(rule.When), ruleMessage(rule))
		}
	}
	for _, rule := range s.def.Rules {
		if rule.Effect == syntax.Unsigned {
			s.outputs(func(o syntax.Output) bool { return !s.carries(o) })
			s.leaveUnsigned(s.guard(rule.When), rule.Message)
		}
	}
	s.paragraph("")
}

func ruleMessage(rule syntax.Rule) string {
	if rule.Needs == "" {
		return rule.Message
	}
	return rule.Message + "; give " + rule.Needs
}

func (s *signer) leaveUnsigned(condition ir.Expr, why string) {
	if len(s.signatures) > 0 || s.inWrapper {
		s.refuse("a signature in the body that is made only under a condition")
	}
	s.paragraph(why)
	s.when(condition, s.finish)
	s.paragraph("")
}

// dropSignatures keeps an old signature out of the new one, should the function
// be given a request that was signed before.
func (s *signer) dropSignatures() {
	for _, o := range s.def.Outputs {
		switch {
		case !s.carries(o):
		case o.InQuery:
			s.setQuery(applyTo("without_params", s.query, o.Names()...))
		default:
			s.removeIfRead(o)
		}
	}
}

func (f *function) removeIfRead(o syntax.Output) {
	for _, name := range o.Names() {
		if Reads(&f.def.Definition, name) {
			f.do("remove_header", f.headers, ir.Literal(name))
		}
	}
}

func (s *signer) outputs(match func(syntax.Output) bool) {
	for i, o := range s.def.Outputs {
		if match(o) {
			s.output(i)
		}
	}
}

// headersFor adds the scheme's own headers before a call that may read them.
func (s *signer) headersFor(call syntax.Expr) {
	def := &s.def.Definition
	listsNames := func(e syntax.Expr) bool { return asCall(e, "header_names") != nil }
	isOpen := func(e syntax.Expr) bool {
		ref, _ := e.(syntax.StepRef)
		return s.open[ref]
	}
	_, fixed := Concat(syntax.Children(call)...).(syntax.Literal)
	for i, o := range def.Outputs {
		switch {
		case o.InQuery || s.written[i] || s.carries(o) || !mayName(def, call, o.Name):
		case !fixed && !listsNames(call) && reaches(def, o.Value, isOpen):
			// It is made from the value being written, so it cannot be the one that is meant.
		case !listsNames(call) || !reaches(def, o.Value, listsNames):
			s.output(i)
		case !reaches(def, o.When, listsNames):
			// The header is a list of names, its own among them.
			s.when(s.guard(o.When), func() { s.do("set_header", s.headers, ir.Literal(o.Name), ir.Literal("")) })
		}
	}
}

// yields reports whether a value that the request has already is kept. A time is
// always made anew, and so is whatever the signature reads by another way.
func (s *signer) yields(o syntax.Output) bool {
	def := &s.def.Definition
	if o.Default || s.carries(o) {
		return !s.carries(o)
	}
	return (o.InQuery || o.InBody) && !def.Reaches(o.Value, func(e syntax.Expr) bool {
		_, isVariable := e.(syntax.VariableRef)
		_, isInput := e.(syntax.Input)
		isSigned := def.IsSigned() && def.MadeFrom(syntax.StepRef(syntax.SignatureStep), e)
		return isClock(e) || isInput && e != syntax.TheNonce || (isVariable || isInput) && isSigned
	})
}

func (s *signer) output(i int) {
	if s.started[i] {
		return
	}
	o := s.def.Outputs[i]
	s.started[i] = true
	s.prepare(o.When, o.Value)
	s.written[i] = true
	var name ir.Expr = ir.Literal(o.Name)
	condition := s.guard(o.When)
	if i+1 < len(s.def.Outputs) && areTwins(o, s.def.Outputs[i+1]) {
		s.started[i+1] = true
		s.written[i+1] = true
		name = &ir.Named{Name: "name", Value: conditional(condition, name, ir.Literal(s.def.Outputs[i+1].Name))}
		condition = nil
	}
	value := &ir.Named{Name: o.Name, Value: s.value(o.Value)}
	if condition == nil && isChoice(value.Value) && !ir.CanFail(value) {
		value.Value = s.let(o.Name, value.Value)
	}
	if o.InQuery {
		s.addParam(o, condition, name, value)
		return
	}
	s.addHeader(o, condition, name, value)
	if condition == nil && len(o.Also) == 0 {
		s.certain[strings.ToLower(o.Name)] = true
	}
}

// areTwins reports whether two outputs are one, under a name that a condition chooses.
func areTwins(a, b syntax.Output) bool {
	not := asCall(b.When, "not")
	sameNames := slices.Equal(slices.Sorted(slices.Values(a.Names())), slices.Sorted(slices.Values(b.Names())))
	return not != nil && reflect.DeepEqual(not.Args[0], a.When) && reflect.DeepEqual(a.Value, b.Value) &&
		sameNames && a.InQuery == b.InQuery && a.Default == b.Default
}

func (s *signer) addParam(o syntax.Output, condition, name, value ir.Expr) {
	var rest ir.Expr = s.query
	switch {
	case s.yields(o):
		condition = ir.Both(condition, &ir.Not{Value: applyTo("has_param", s.query, o.Names()...)})
	case !s.carries(o):
		rest = applyTo("without_params", s.query, o.Names()...)
	}
	s.when(condition, func() { s.setQuery(ir.Apply("add_param", rest, name, value)) })
}

func (s *signer) addHeader(o syntax.Output, condition, name, value ir.Expr) {
	form := "set_header"
	stale := o.Also
	switch {
	case !s.yields(o):
	case len(o.Also) == 0 && s.lang.Has("default_header") && !ir.CanFail(value):
		form = "default_header"
	default:
		stale = nil
		for _, other := range o.Names() {
			condition = ir.Both(condition, &ir.Not{Value: applyTo("has_header", s.headers, other)})
		}
	}
	s.when(condition, func() {
		for _, other := range stale {
			s.do("remove_header", s.headers, ir.Literal(other))
		}
		s.do(form, s.headers, name, value)
	})
}
