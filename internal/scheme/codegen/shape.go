package codegen

import (
	"regexp"
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/syntax"
)

// shape takes the body through its stages, and signs on the way if the signature
// goes into it.
func (s *signer) shape() {
	for _, o := range s.def.BodyOutputs {
		if !s.carries(o) {
			s.member(o)
		}
	}
	s.signInto(s.def.BodyOutputs)
	if len(s.def.WrapOutputs) > 0 || s.def.Encrypt != nil {
		s.forget(syntax.PlainBody)
		s.known[syntax.PlainBody] = s.let("plain body", s.content)
	}
	if len(s.def.WrapOutputs) > 0 {
		s.paragraph("")
		s.when(s.content, s.wrap)
	}
	if s.def.Encrypt != nil {
		s.encrypt()
	}
}

// member sets a member of the body.
func (s *signer) member(o syntax.Output) {
	s.prepare(o.When, o.Value)
	condition := s.guard(o.When)
	value := &ir.Named{Name: o.Name, Value: s.value(o.Value)}
	switch {
	case o.Markup && s.format == document.XML && !strings.Contains(o.Name, "."):
		// It is the root, for a request that has no body.
		s.when(ir.Both(condition, &ir.Not{Value: s.content}), func() { s.setBody(value) })
		return
	case o.Markup && s.format == document.XML && !reaches(&s.def.Definition, o.Value, isClock):
		name := o.Name[strings.LastIndexByte(o.Name, '.')+1:]
		condition = ir.Both(condition, &ir.Not{Value: applyTo("matches", s.content, `<([\w.-]+:)?`+regexp.QuoteMeta(name)+`[\s/>]`)})
	case o.Markup && s.format == document.XML:
	case s.yields(o):
		for _, name := range o.Names() {
			condition = ir.Both(condition, &ir.Not{Value: s.function.member(s.wholeBody(), syntax.Literal(name))})
		}
	}
	s.when(condition, func() { s.setBody(s.withMember(s.content, s.format, o, value)) })
}

// signInto signs the body as it stands, if any of the outputs carries the signature.
func (s *signer) signInto(outputs []syntax.Output) {
	carriers := slices.DeleteFunc(slices.Clone(outputs), func(o syntax.Output) bool { return !s.carries(o) })
	if len(carriers) == 0 {
		return
	}
	s.signatures = slices.DeleteFunc(slices.Clone(carriers), func(o syntax.Output) bool { return o.Name == "" })
	s.paragraph("")
	s.settle()
	for _, o := range carriers {
		s.prepare(o.When, o.Value)
	}
	s.signatures = nil
	s.paragraph("")
	for _, o := range carriers {
		s.member(o)
	}
}

// wrap makes a new body around the plain one.
func (s *signer) wrap() {
	s.inWrapper = slices.ContainsFunc(s.def.WrapOutputs, s.carries)
	s.format = s.def.wrapper
	var first, last []syntax.Output
	for _, o := range s.def.WrapOutputs {
		if o.When != nil && reaches(&s.def.Definition, o.Value, among(syntax.PlainBody)) {
			s.refuse("a wrapper that is made only under a condition")
		}
		// A signature that does not read the wrapper can be written with the rest of it.
		if s.carries(o) && reaches(&s.def.Definition, o.Value, among(syntax.Body)) {
			last = append(last, o)
		} else {
			first = append(first, o)
		}
	}
	if s.inWrapper && len(last) == 0 {
		s.settle()
	}
	for _, o := range first {
		s.prepare(o.When, o.Value)
	}
	s.paragraph("")
	s.newBody(first)
	s.signInto(last)
	s.inWrapper = false
}

func (s *signer) newBody(outputs []syntax.Output) {
	isDeep := func(o syntax.Output) bool { return o.Name == "" || o.Markup || strings.Contains(o.Name, ".") }
	if s.format == document.JSON && !slices.ContainsFunc(outputs, isDeep) {
		var parts []syntax.Part
		for _, o := range outputs {
			parts = append(parts, syntax.Part{Label: o.Name, Value: o.Value, When: o.When, Bare: o.Bare})
		}
		s.setBody(s.object(parts))
		return
	}
	wrapper := s.let("wrapper", ir.Literal(""))
	for _, o := range outputs {
		s.when(s.guard(o.When), func() {
			s.add(&ir.Set{Var: wrapper, Value: s.withMember(wrapper, s.format, o, s.value(o.Value))})
		})
	}
	s.setBody(wrapper)
}
