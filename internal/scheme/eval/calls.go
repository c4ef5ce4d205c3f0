package eval

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// piped is the value piped into a call. A key is loaded, and never a value.
func (e *evaluator) piped(call *syntax.Call) Text {
	if call.Func.Kind == funcs.KeyReading {
		return Text{}
	}
	return e.value(call.Args[0])
}

func (e *evaluator) apply(call *syntax.Call, in Text) Text {
	if call.Func.Kind == funcs.Signing {
		return e.signWithKey(call, in)
	}
	base := len(e.arguments)
	for _, arg := range call.Args[1:] {
		value := e.spend(e.value(arg))
		e.arguments = append(e.arguments, value)
	}
	out := e.applyTo(call, in, slices.Clip(e.arguments[base:]))
	e.arguments = e.arguments[:base]
	return out
}

func (e *evaluator) applyTo(call *syntax.Call, in Text, args []Text) Text {
	f := call.Func
	// The functions that multiply their input pay before they do it.
	if f.Growth != nil && e.budget >= 0 {
		e.budget -= f.Growth(in, args)
	}
	in = e.spend(in)
	if name, hole := taint.FirstUnknown(in); hole && !f.Has(funcs.KeepsHoles) {
		return taint.Unknown(name)
	}
	for _, arg := range args {
		if name, hole := taint.FirstUnknown(arg); hole {
			return taint.Unknown(name)
		}
	}
	if f.Kind == funcs.KeyReading {
		return e.readKey(call, args)
	}
	if f.Caution != nil {
		if caution := f.Caution(in, args); caution != "" {
			e.warn("%s %s", syntax.Name(call.Args[0]), caution)
		}
	}
	out, err := e.run(f, in, args)
	if err != nil {
		return e.failCall(call, err)
	}
	return e.spend(out)
}

func (e *evaluator) run(f *funcs.Func, in Text, args []Text) (Text, error) {
	if f.ReadBody == nil {
		return f.Apply(in, args)
	}
	body, err := e.parse(in)
	if err != nil {
		return Text{}, err
	}
	return f.ReadBody(body, args)
}

// parse takes a body apart once, however many members are read from it.
func (e *evaluator) parse(body Text) (*document.Document, error) {
	if e.parsed != nil && e.parsed.Source() == body {
		return e.parsed, nil
	}
	parsed, err := document.Parse(body)
	e.parsed = parsed
	return parsed, err
}

// failCall blames the input of a call, or the argument that the error is about.
func (e *evaluator) failCall(call *syntax.Call, err error) Text {
	culprit := call.Args[0]
	if argument, is := errors.AsType[*funcs.ArgumentError](err); is {
		culprit = call.Args[1+argument.Index]
	}
	name := syntax.Name(culprit)
	err = fmt.Errorf("%s %w", name, err)
	if e.def.Reaches(culprit, syntax.FromMessage) {
		err = messageError{err}
	}
	return e.fail(name, err)
}

func (e *evaluator) special(call *syntax.Call) Text {
	first := e.value(call.Args[0])
	holds := taint.Len(first) > 0
	switch name := call.Func.Name; {
	case hasHole(first), name == "or" && holds, name == "and" && !holds:
		return first
	case name == "or", name == "and", name == "if" && holds:
		return e.value(call.Args[1])
	case name == "if":
		return e.value(call.Args[2])
	case name == "not":
		return funcs.Truth(!holds)
	case name == "fail":
		return e.fail("error", messageError{fmt.Errorf("%.500s", first)})
	case name == "header":
		return e.header(first.Reveal())
	}
	names := e.headerNames(append(e.values(call.Args[1:]), first))
	if call.Func.Name == "header_names" {
		return Plain(strings.Join(names, ";"))
	}
	return e.headerLines(names)
}
