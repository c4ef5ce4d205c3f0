package groovy

import (
	"slices"

	"sigpost/internal/convert/script/groovy/syntax"
)

// scope holds the variables of a block.
type scope struct {
	parent    *scope
	variables map[string]*variable
	// self is the script, class or instance that the code belongs to.
	self value
	// owner is the class whose method this is, if any.
	owner *class
	// delegate answers for the names that nothing else has, as in a with block.
	delegate value
}

type variable struct {
	typ   syntax.Type
	value value
}

func (s *scope) inner() *scope {
	return &scope{parent: s, self: s.self, owner: s.owner, delegate: s.delegate}
}

func (s *scope) find(name string) *variable {
	for ; s != nil; s = s.parent {
		if v := s.variables[name]; v != nil {
			return v
		}
	}
	return nil
}

func (m *machine) declare(s *scope, declared syntax.Variable, v value) value {
	if s.variables == nil {
		s.variables = map[string]*variable{}
	}
	v = m.coerce(v, declared.Type)
	s.variables[declared.Name] = &variable{declared.Type, v}
	return v
}

// outcome is how a statement ended. Its jump is empty, or return, break or continue.
type outcome struct {
	jump, label string
	value       value
}

func (m *machine) block(body []syntax.Statement, outer *scope) outcome {
	return m.sequence(body, outer.inner())
}

func (m *machine) sequence(body []syntax.Statement, s *scope) outcome {
	var last outcome
	for _, statement := range body {
		m.line = statement.Line
		last = m.execute(statement, s)
		if last.jump != "" {
			break
		}
	}
	return last
}

func (m *machine) execute(statement syntax.Statement, s *scope) outcome {
	m.spend(1)
	switch action := statement.Action.(type) {
	case *syntax.Declare:
		return outcome{value: m.declareAll(action, s)}
	case *syntax.Block:
		return m.block(action.Body, s)
	case *syntax.If:
		if m.truth(m.eval(action.Condition, s)) {
			return m.block(action.Then, s)
		}
		return m.block(action.Else, s)
	case *syntax.Loop:
		return m.loop(action, statement.Label, s.inner())
	case *syntax.ForIn:
		return m.forIn(action, statement.Label, s)
	case *syntax.Switch:
		return m.switchOn(action, s.inner())
	case *syntax.Try:
		return m.try(action, s)
	case *syntax.Jump:
		v := m.eval(action.Value, s)
		if action.Word == "throw" {
			panic(thrown{v, "it throws " + typeName(v), m.line})
		}
		return outcome{action.Word, action.Label, v}
	case *syntax.Assert:
		if !m.truth(m.eval(action.Condition, s)) {
			m.throw("AssertionError", "an assert does not hold")
		}
		return outcome{}
	}
	return outcome{value: m.eval(statement.Action, s)}
}

func (m *machine) declareAll(d *syntax.Declare, s *scope) value {
	var last value
	from := m.items(m.eval(d.From, s))
	for i, declared := range d.Variables {
		v := m.eval(declared.Value, s)
		if i < len(from) {
			v = from[i]
		}
		if d.IsField {
			m.program.binding[declared.Name] = m.coerce(v, declared.Type)
			continue
		}
		last = m.declare(s, declared, v)
	}
	return last
}

// leaves reports whether a pass through a loop's body ends the loop, and how.
func (o outcome) leaves(label string) (outcome, bool) {
	isOurs := o.label == "" || o.label == label
	switch {
	case o.jump == "", o.jump == "continue" && isOurs:
		return outcome{}, false
	case o.jump == "break" && isOurs:
		return outcome{}, true
	}
	return o, true
}

func (m *machine) loop(l *syntax.Loop, label string, s *scope) outcome {
	m.sequence(l.Start, s)
	for untested := l.TestsLast; untested || l.Condition == nil || m.truth(m.eval(l.Condition, s)); untested = false {
		m.spend(1)
		if result, done := m.block(l.Body, s).leaves(label); done {
			return result
		}
		m.sequence(l.Step, s)
	}
	return outcome{}
}

func (m *machine) forIn(l *syntax.ForIn, label string, outer *scope) outcome {
	for _, item := range m.items(m.eval(l.Variable.Value, outer)) {
		m.spend(1)
		s := outer.inner()
		m.declare(s, l.Variable, item)
		if result, done := m.sequence(l.Body, s).leaves(label); done {
			return result
		}
	}
	return outcome{}
}

func (m *machine) switchOn(choice *syntax.Switch, s *scope) outcome {
	v := m.eval(choice.Value, s)
	first := slices.IndexFunc(choice.Cases, func(c syntax.Case) bool {
		return c.Value != nil && m.isCase(m.eval(c.Value, s), v)
	})
	if first < 0 {
		first = slices.IndexFunc(choice.Cases, func(c syntax.Case) bool { return c.Value == nil })
	}
	if first < 0 {
		return outcome{}
	}
	var last outcome
	for _, c := range choice.Cases[first:] {
		for i := range c.Body {
			result := m.sequence(c.Body[i:i+1], s)
			switch {
			case result.jump == "break" && result.label == "":
				return last
			case result.jump != "":
				return result
			}
			last = result
		}
	}
	return last
}

// isCase is the test of switch, in and grep.
func (m *machine) isCase(pattern, v value) bool {
	switch pattern := pattern.(type) {
	case *list:
		return m.indexOf(pattern.items, v) >= 0
	case *span:
		return v != nil && m.truth(m.method(pattern, "contains", v))
	case *dict:
		return m.truth(m.lookup(pattern, v))
	case *closure:
		return m.truth(m.callClosure(pattern, v))
	case *regex:
		return v != nil && m.matches(pattern, m.show(v))
	case *class:
		return m.isInstance(v, syntax.Type{Name: pattern.Name})
	case libraryName:
		return m.isInstance(v, syntax.Type{Name: string(pattern)})
	case string:
		return v != nil && pattern == m.show(v)
	}
	return m.equal(pattern, v)
}

// attempt runs some code and returns the exception that it threw, if any.
func attempt(code func()) (caught *thrown) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case thrown:
			caught = &fault
		default:
			panic(fault)
		}
	}()
	code()
	return nil
}

func (m *machine) try(t *syntax.Try, s *scope) outcome {
	var result outcome
	caught := attempt(func() { result = m.block(t.Body, s) })
	for _, handler := range t.Catches {
		if caught != nil && m.handles(handler, caught.exception) {
			inner := s.inner()
			m.declare(inner, syntax.Variable{Name: handler.Name}, caught.exception)
			caught = attempt(func() { result = m.sequence(handler.Body, inner) })
			break
		}
	}
	if final := m.block(t.Finally, s); final.jump != "" {
		return final
	}
	if caught != nil {
		panic(*caught)
	}
	return result
}

func (m *machine) handles(handler syntax.Catch, exception value) bool {
	if len(handler.Types) == 0 {
		return m.isInstance(exception, syntax.Type{Name: "Exception"})
	}
	return slices.ContainsFunc(handler.Types, func(t syntax.Type) bool { return m.isInstance(exception, t) })
}
